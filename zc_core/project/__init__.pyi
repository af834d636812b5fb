from .archive import SUFFIX, check_size, is_project, open_project, save_project
from .contents import InputFile, Project
from .tolerance import LossLimit, Tolerance

__all__ = [
    "SUFFIX",
    "InputFile",
    "LossLimit",
    "Project",
    "Tolerance",
    "check_size",
    "is_project",
    "open_project",
    "save_project",
]
