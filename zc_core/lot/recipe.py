"""What is asked of every coupon of a lot."""

import math
from dataclasses import dataclass, field, replace
from typing import Literal

from zc_core.charts import View
from zc_core.common.notices import InputError
from zc_core.common.units import length_unit
from zc_core.extraction import Band, Settings
from zc_core.lot.coupon import Coupon
from zc_core.lot.limits import MOST_FREQUENCIES
from zc_core.project import InputFile, LossLimit, Project, Tolerance


@dataclass(frozen=True)
class Recipe:
    """`settings.lengths_m` pair the files, and may be empty. The last five fields are those of `Tolerance`.

    They stand apart here, since a table may give a coupon the target that the lot lacks.
    """

    settings: Settings = field(default_factory=lambda: Settings(()))
    at_hz: tuple[float, ...] = ()
    target_ohm: float | None = None
    percent: float = 10.0
    band_hz: Band | None = None
    judge: Literal["zc", "tdr"] = "zc"
    loss_limits: tuple[LossLimit, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "at_hz", tuple(dict.fromkeys(self.at_hz)))
        if len(self.at_hz) > MOST_FREQUENCIES or not all(0 < f_hz < math.inf for f_hz in self.at_hz):
            raise InputError(f"A lot takes up to {MOST_FREQUENCIES} frequencies, each above zero.")
        # Refuse what cannot be meant now, and not once for each coupon.
        self.tolerance_for(Coupon("", target_ohm=50.0 if self.target_ohm is None else None))

    def tolerance_for(self, coupon: Coupon) -> Tolerance | None:
        target_ohm = coupon.target_ohm or self.target_ohm
        if target_ohm is None and not self.loss_limits:
            return None
        return Tolerance(
            target_ohm, coupon.percent or self.percent, self.band_hz, self.judge, self.loss_limits
        )

    def project(self, coupon: Coupon) -> Project:
        """The coupon as `zc extract` and the Extract page know it. Reading it may raise InputError."""
        if coupon.problem:
            raise InputError(coupon.problem)
        names = [file.parts[-1] for file in coupon.files]
        if len(set(names)) < len(names):
            names = [file.name for file in coupon.files]
        tolerance = self.tolerance_for(coupon)
        view = View(
            at_hz=self.at_hz[0] if self.at_hz else None,
            also_at_hz=self.at_hz[1:],
            nominal_ohm=tolerance.target_ohm if tolerance else None,
            length_unit=length_unit(coupon.lengths_m),
        )
        files = tuple(InputFile(name, file.read()) for name, file in zip(names, coupon.files, strict=True))
        return Project(files, replace(self.settings, lengths_m=coupon.lengths_m), view, tolerance)
