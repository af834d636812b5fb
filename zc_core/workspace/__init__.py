"""What a visitor is working on, without the page that shows it.

A `Workspace` is a set of `Loaded` files, their `Line`s and its settings. It gives the full result, and a
quick one for a drag. A `Desk` holds one visitor's workspaces and takes their uploads. The `Keeper` holds the
desks of all visitors.

Other packages use only the names in `__init__.pyi`, each of which loads on first use.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
