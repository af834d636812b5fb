"""γ at each frequency.

In: the boards' S-parameters and lengths. Out: γ on its right branch (`gamma`, with `phase` and `branch` for
the whole turns), and each board's own loss (`absorption`).
"""
