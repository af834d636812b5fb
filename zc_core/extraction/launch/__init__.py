"""What the connectors are, as far as single frequencies show it.

properties    the launch's delay, its size and its reflection into an endless line
resonances    the bands in which it resonates
reference     signs that the S-parameters do not refer to the impedance that the files name
"""
