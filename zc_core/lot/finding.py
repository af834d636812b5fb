"""One coupon through the pipeline, and the few numbers that a lot keeps of its result."""

import math
import os
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from zc_core.charts import frequencies
from zc_core.common.delay import group_delay_s
from zc_core.common.measurement import Mode
from zc_core.common.notices import InputError, Notice
from zc_core.common.units import format_frequency
from zc_core.exports import Outcome, verdict_on
from zc_core.extraction import Estimate, Extraction, Reason, Settings, gaps, tdr_readings
from zc_core.pipeline import Pipeline
from zc_core.project import Project
from zc_core.reading import read_file

# A point this near to the frequency asked for stands for it. Loss grows about as fast as the frequency.
NEAR_SHARE = 0.01

Verdict = Outcome | Literal["error", ""]


@dataclass(frozen=True)
class Values:
    """For the frequency `f_hz`, as read at the sweep's point `point_hz`. `remark` says why any is NaN."""

    f_hz: float
    zc_re_ohm: float = math.nan
    zc_im_ohm: float = math.nan
    zc_u95_ohm: float = math.nan
    trusted: bool = False
    eps_eff: float = math.nan
    eps_eff_u95: float = math.nan
    loss_db_per_m: float = math.nan
    loss_u95_db_per_m: float = math.nan
    point_hz: float = math.nan
    remark: str = ""


@dataclass(frozen=True)
class Finding:
    """`message` gives the reason for the verdict, or the cause of an error.

    `lengths_m` and `tdr_ohm` are in the order of the lines, and `checksums` in that of the files.
    """

    verdict: Verdict = ""
    message: str = ""
    values: tuple[Values, ...] = ()
    lengths_m: tuple[float, ...] = ()
    tdr_ohm: tuple[float, ...] = ()
    mode: Mode | None = None
    notices: tuple[Notice, ...] = ()
    checksums: tuple[str, ...] = ()
    unfinished: bool = False  # the error is not the input's fault

    @classmethod
    def of_fault(cls, cause: str) -> "Finding":
        return cls("error", f"Zc Lab could not finish this coupon: {cause}. Try it alone.", unfinished=True)


def measure(project: Project, by_delay: bool = False) -> Finding:
    """What `zc extract` gives for the project. `by_delay` deals its lengths out by the files' delays."""
    try:
        found = _judged(project, _extracted(project, by_delay))
    except InputError as error:
        found = Finding("error", str(error))
    except MemoryError:
        found = Finding.of_fault("the memory ran out")
    except Exception as error:  # one coupon must not stop the rest
        if os.environ.get("ZC_TRACEBACK"):
            raise
        found = Finding.of_fault(f"{type(error).__name__}: {' '.join(str(error).split())}")
    return replace(found, checksums=tuple(file.sha256 for file in project.files))


def values_at(line: Estimate, at_hz: float) -> Values:
    """`zc extract` quotes the nearest point with a value, however far off. A lot's column must not."""
    f_hz, where = line.f_hz, format_frequency(at_hz)

    def is_near(index: int) -> bool:
        return bool(abs(f_hz[index] - at_hz) <= NEAR_SHARE * at_hz)

    i = line.nearest_trusted(at_hz)
    if i is None or not is_near(i):
        i = int(np.argmin(np.abs(f_hz - at_hz)))
    swept = f_hz[0] <= at_hz <= f_hz[-1] and not any(f_hz[gap] < at_hz < f_hz[gap + 1] for gap in gaps(f_hz))
    if not (swept or is_near(i)):
        return Values(at_hz, remark=f"{where} is outside the sweep.")
    reason = Reason(line.reasons[i]).label
    if not (line.trusted[i] or line.gamma_trusted[i]):
        return Values(at_hz, remark=f"{where} is masked ({reason or 'connector resonance'}).")
    found = Values(
        at_hz,
        eps_eff=float(line.eps_eff[i]),
        eps_eff_u95=float(line.eps_eff_u95[i]),
        loss_db_per_m=float(line.loss_db_per_m[i]),
        loss_u95_db_per_m=float(line.loss_u95_db_per_m[i]),
        point_hz=float(f_hz[i]),
        remark="" if is_near(i) else f"The sweep's point nearest to {where} is {format_frequency(f_hz[i])}.",
    )
    if not line.trusted[i]:
        return replace(found, remark=f"Zc is masked at {where} ({reason}). {found.remark}".strip())
    zc_ohm, half_ohm = complex(line.zc_ohm[i]), float(line.zc_u95_ohm[i])
    return replace(found, zc_re_ohm=zc_ohm.real, zc_im_ohm=zc_ohm.imag, zc_u95_ohm=half_ohm, trusted=True)


def _extracted(project: Project, by_delay: bool) -> Extraction:
    read = (read_file(file.name, file.content, project.settings.columns) for file in project.files)
    pipeline = Pipeline([reading for readings in read for reading in readings])
    result = pipeline.run(_in_order_of_delay(pipeline, project.settings) if by_delay else project.settings)
    if project.settings.mode == "common" and result.measurement.mode is None:
        raise InputError("The common mode is a pair's, and these are single lines. Leave the mode out.")
    return result


def _in_order_of_delay(pipeline: Pipeline, settings: Settings) -> Settings:
    """The longer line has the longer delay. The extraction refuses delays that do not fit the lengths."""
    boards = pipeline.measure(settings)
    if len(boards.s) != len(settings.lengths_m):
        return settings
    ranks = np.argsort(np.argsort([group_delay_s(boards.f_hz, s[:, 1, 0]) for s in boards.s]))
    return replace(settings, lengths_m=tuple(np.sort(settings.lengths_m)[ranks]))


def _judged(project: Project, result: Extraction) -> Finding:
    found = Finding(
        values=tuple(values_at(result.chosen, at_hz) for at_hz in frequencies(result, project.view)),
        lengths_m=result.settings.lengths_m,
        tdr_ohm=tuple(math.nan if ohm is None else ohm for ohm in tdr_readings(result)),
        mode=result.measurement.mode,
        notices=result.notices,
    )
    if project.tolerance is None:
        return found
    try:
        verdict = verdict_on(result, project.tolerance)
    except InputError as error:  # ε_eff and the loss still hold
        return replace(found, verdict="error", message=str(error))
    return replace(found, verdict=verdict.outcome, message=verdict.message)
