"""What a visitor is working on, without the page that shows it.

A `Workspace` is one set of `Line`s with its settings. It gives the full result, and a quick one for a drag.
"""

from zc_core.workspace.line import Line
from zc_core.workspace.space import Workspace

__all__ = ["Line", "Workspace"]
