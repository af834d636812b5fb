"""What the connectors are, as far as single frequencies show it.

In: the boards, γ and equation 27's solution. Out: the launch's delay, its size, its reflection into an
endless line, its own loss, the bands in which it resonates, and signs that the `reference` is not the
files' own.
"""
