"""The steps of an extraction, in order."""

from dataclasses import replace

import numpy as np

from zc_core.arrays import Flags
from zc_core.extraction.broadband.anchor import NotAnchoredError
from zc_core.extraction.broadband.fit import fit_broadband
from zc_core.extraction.diagnosis.lengths import aliased_eps_eff, check_delays, check_lengths
from zc_core.extraction.diagnosis.masks import resonances, within
from zc_core.extraction.diagnosis.notices import check_measurement, nothing_trusted
from zc_core.extraction.direct.solved import Direct, extract_direct
from zc_core.extraction.result import Launch, Result
from zc_core.extraction.settings import Settings
from zc_core.extraction.uncertainty.broadband import broadband_estimate
from zc_core.extraction.uncertainty.budget import Comparison
from zc_core.extraction.uncertainty.direct import direct_estimate
from zc_core.measurement import Measurement
from zc_core.notices import Notice


# Singular points are part of the method: they come out as inf or NaN and are masked.
@np.errstate(divide="ignore", invalid="ignore", over="ignore")
def solve(measurement: Measurement, settings: Settings) -> Direct:
    """The paper's method, which no mask affects."""
    check_lengths(measurement, settings)
    direct = extract_direct(measurement, settings)
    if settings.eps_eff_guess is None and (eps_eff := aliased_eps_eff(direct)):
        direct = extract_direct(measurement, replace(settings, eps_eff_guess=eps_eff))
    check_delays(direct)
    return direct


@np.errstate(divide="ignore", invalid="ignore", over="ignore")
def analyse(measurement: Measurement, direct: Direct, settings: Settings) -> Result:
    """The broadband fit, the intervals, the masks and the checks."""
    # The fit serves both methods: it is also how the direct one learns of its launches' asymmetry.
    notices, fit = list(measurement.notices), None
    if direct.calibrated:
        try:
            fit = fit_broadband(direct, _usable(direct, settings), settings)
        except NotAnchoredError as cause:
            notices.append(_not_anchored(cause, settings))
    comparison = Comparison.of(direct, fit) if fit else None
    detected = resonances(direct)
    paper = direct_estimate(direct, comparison, settings, detected)
    broadband = broadband_estimate(direct, comparison, paper, settings) if comparison else None
    notices += check_measurement(direct, paper, fit, settings)
    notices += nothing_trusted(direct, paper, broadband)

    solution, reference_ohm = direct.solution, measurement.reference_ohm
    known = 1.0 if direct.calibrated else np.nan
    launch = Launch(
        solution.b_over_d * reference_ohm * known,
        solution.c_over_a / reference_ohm * known,
        solution.ad * known,
        direct.launch_delay_s * known,
        detected,
    )
    return Result(settings, measurement, tuple(notices), paper, broadband, launch, solution.sinh_magnitude)


def _usable(direct: Direct, settings: Settings) -> Flags:
    """A segment that may be off by a turn is kept from bending the fit to the others."""
    usable = ~within(direct.f_hz, settings.masks_hz) & ~direct.drowned
    sure = usable & (direct.turn_error == 0)
    return sure if sure.any() else usable


def _not_anchored(cause: NotAnchoredError, settings: Settings) -> Notice:
    return Notice(
        "not-anchored",
        f"There is no broadband estimate, so the values are those of equation 27: {cause}.",
        "warning" if settings.method == "broadband" else "info",
    )
