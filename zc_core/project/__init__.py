"""A piece of work as a whole: its files, every choice made about them, and the file that saves both.

Other packages use only the names in `__init__.pyi`, each of which loads on first use.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
