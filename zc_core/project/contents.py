"""What a project holds."""

import hashlib
from dataclasses import dataclass, field

from zc_core.charts import View
from zc_core.extraction import Settings
from zc_core.models import CrossSection
from zc_core.project.tolerance import Tolerance


@dataclass(frozen=True)
class InputFile:
    name: str
    content: bytes = field(repr=False)

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


@dataclass(frozen=True)
class Project:
    files: tuple[InputFile, ...]
    settings: Settings
    view: View = field(default_factory=View)
    tolerance: Tolerance | None = None
    cross_section: CrossSection | None = None
    line_length_m: float | None = None
