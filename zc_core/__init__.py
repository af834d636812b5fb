"""Zc Lab: a line's impedance, propagation constant and RLGC from boards of different length.

The public names are in `__init__.pyi`. Each loads on first use, so that `zc app` and `zc --help` do not wait
for the numerical libraries.
"""

import lazy_loader

from zc_core.common.version import VERSION

__version__ = VERSION
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
