"""From the pointwise results and the fit to both methods' values and intervals. No point is masked yet."""

from dataclasses import dataclass, replace

import numpy as np

from zc_core.common.arrays import Real
from zc_core.common.notices import Notice
from zc_core.extraction.estimate import Estimate
from zc_core.extraction.settings import Settings
from zc_core.extraction.steps.budget import find_doubts
from zc_core.extraction.steps.connectors import BARE, find_connectors
from zc_core.extraction.steps.pointwise import Pointwise
from zc_core.extraction.steps.whole_sweep import Fit
from zc_core.extraction.uncertainty import intervals


@dataclass(frozen=True, eq=False)
class Estimates:
    direct: Estimate
    broadband: Estimate | None
    bare: bool  # the launches are absent, or have been removed
    asymmetry: Real  # the size of the relative error that a ≠ d causes in equation 27
    other_errors: Real  # and that of all its others
    notices: tuple[Notice, ...]


def estimate(
    pointwise: Pointwise, fit: Fit | None, settings: Settings, reference_ohm: float, calibrated: bool
) -> Estimates:
    """Files that are not `calibrated` give γ, and NaN for Zc."""
    connectors = (
        fit.connectors if fit else find_connectors(pointwise, None, settings.no_connectors and calibrated)
    )
    f_hz, doubts = pointwise.boards.f_hz, find_doubts(pointwise, fit, connectors, settings)
    bounds = doubts.asymmetry_bound, doubts.launch_bound
    smooth = (
        intervals.smooth_estimate(fit.line, f_hz, reference_ohm, fit.gamma_residual, doubts.gamma, doubts.zc)
        if fit
        else None
    )
    direct, asymmetry, other_errors = intervals.direct_estimate(
        f_hz,
        pointwise.propagation.gamma_per_m,
        pointwise.solution.zc * (reference_ohm if calibrated else np.nan),
        pointwise.errors,
        doubts.gamma,
        settings.length_tolerance_m,
        bounds,
        smooth,
    )
    broadband = None
    if fit and smooth:
        # A known capacitance takes the place of the level that the files give, and so of equation 27's.
        compared = fit.points & (settings.capacitance_f_per_m is None)
        inconsistency = intervals.inconsistency_ohm(smooth, direct, bounds, compared)
        follow = compared if connectors.reflection < BARE else None
        broadband = intervals.broadband_estimate(smooth, fit.gamma_residual, inconsistency, direct, follow)
        # It also sets Zc = γ/(G + jωC) in ohms, whatever the S-parameters refer to.
        if settings.capacitance_f_per_m is None:
            broadband = _with_reference_tolerance(broadband, settings.reference_tolerance_percent)
    direct = _with_reference_tolerance(direct, settings.reference_tolerance_percent)
    return Estimates(direct, broadband, connectors.bare, asymmetry, other_errors, connectors.notices)


def _with_reference_tolerance(line: Estimate, percent: float) -> Estimate:
    """S-parameters give Zc as a multiple of the reference impedance, so it takes that one's error in full."""
    if not percent:
        return line
    return replace(line, zc_budget_ohm={**line.zc_budget_ohm, "reference": percent / 100 * abs(line.zc_ohm)})
