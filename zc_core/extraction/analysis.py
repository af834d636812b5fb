"""An extraction, in order. `solve` comes first, and its outcome can be kept while masks move."""

from dataclasses import replace

import numpy as np

from zc_core.common.measurement import Measurement
from zc_core.extraction.broadband.combination import Capacitance
from zc_core.extraction.diagnosis import checks, masks
from zc_core.extraction.diagnosis.applicability import NotAnchoredError, NotOneLineError
from zc_core.extraction.estimate import Estimate, OwnImpedance, Reason
from zc_core.extraction.launch.resonances import from_first_notch
from zc_core.extraction.result import Extraction, Launch
from zc_core.extraction.settings import Settings
from zc_core.extraction.smoothing import resampled, within
from zc_core.extraction.steps.band import widest_fit
from zc_core.extraction.steps.estimates import estimate
from zc_core.extraction.steps.findings import find_notices, reference_contradicted, setup_notices
from zc_core.extraction.steps.pointwise import Pointwise
from zc_core.extraction.steps.whole_sweep import Fit, fit_broadband
from zc_core.extraction.uncertainty import intervals
from zc_core.extraction.uncertainty.budgets import together

# The lines' own values are uncertain too, so the interval reaches a little beyond them.
SPREAD_MARGIN = 1.25


@np.errstate(divide="ignore", invalid="ignore", over="ignore")
def analyse(measurement: Measurement, pointwise: Pointwise, settings: Settings) -> Extraction:
    boards, solution = pointwise.boards, pointwise.solution
    f_hz, reference_ohm = measurement.f_hz, measurement.reference_ohm
    resonances = masks.resonances_in_force(
        pointwise.quarter_wave, pointwise.narrow, settings.moved_resonances_hz
    )
    in_the_files = measurement.reference_known and measurement.reflections_known
    against_all = masks.withheld(
        boards.calibrated, in_the_files and not reference_contradicted(measurement, pointwise)
    )
    calibrated = not against_all
    zc_known = 1.0 if calibrated else np.nan

    # The fit serves both methods: it is also how the direct one learns of its own errors.
    notches = from_first_notch(pointwise.blocked, f_hz[0])
    notices, fit, unfitted = list(measurement.notices), None, np.zeros(len(f_hz), bool)
    if boards.calibrated:
        left_out = (*settings.masks_hz, *notches, *resonances[1], *settings.moved_resonances_hz.values())
        given = settings.capacitance_f_per_m
        known = Capacitance(given * reference_ohm, settings.capacitance_at_hz) if given else None
        attempt = widest_fit(
            pointwise,
            ~(within(f_hz, left_out) | pointwise.errors.under_noise | pointwise.bad_readings),
            lambda points: fit_broadband(pointwise, points, known, calibrated, settings.no_connectors),
        )
        fit, unfitted = attempt.fit, ~attempt.band
        if isinstance(attempt.failure, NotAnchoredError):
            notices.append(checks.not_anchored(attempt.failure, settings.method == "broadband"))
        elif isinstance(attempt.failure, NotOneLineError):
            notices.append(checks.not_one_line(attempt.failure, boards.single_line))
            against_all = Reason.NOT_ONE_LINE

    both = estimate(pointwise, fit, settings, reference_ohm, calibrated)
    notices += both.notices
    common = masks.common_reasons(
        f_hz, settings, pointwise.errors.under_noise, pointwise.bad_readings | unfitted, against_all
    )
    direct = masks.masked_direct(
        both.direct,
        common,
        settings,
        resonances,
        solution.sinh_magnitude,
        boards.span_m,
        both.asymmetry,
        both.other_errors,
    )

    broadband = None
    lines: list[OwnImpedance] = []
    if fit and both.broadband:
        broadband = masks.masked_broadband(
            both.broadband, common, settings.auto_mask, bool(pointwise.scatter.one_way.any()), notches
        )
        broadband, lines = _with_own_impedances(broadband, fit, boards.names[boards.measured])
    notices += setup_notices(measurement, pointwise, unfitted)
    notices += find_notices(pointwise, fit, direct, broadband, lines, settings, both.bare)

    launch_known = np.nan if boards.single_line else zc_known
    launch = Launch(
        solution.b_over_d * (launch_known * reference_ohm),
        solution.c_over_a * (launch_known / reference_ohm),
        solution.ad * launch_known,
        pointwise.launch.delay_s * launch_known,
        masks.merged(pointwise.quarter_wave + pointwise.narrow),
    )
    in_order = tuple(lines[i] for i in np.argsort(boards.order)) if lines else ()
    return Extraction(
        settings,
        measurement,
        tuple(notices),
        direct,
        broadband,
        launch,
        solution.sinh_magnitude,
        in_order,
        pointwise.scatter,
        calibrated,
        boards.single_line and not both.bare,
        pointwise.setup.pad_np,
    )


def _with_own_impedances(
    line: Estimate, fit: Fit, names: tuple[str, ...]
) -> tuple[Estimate, list[OwnImpedance]]:
    """The interval of the lines' mean is widened to hold them all, which masks nothing."""
    if not (level := fit.level):
        return line, []
    covariances = resampled(fit.line.f_hz, level.ratio_covariances, line.f_hz)
    lines = [
        intervals.own_impedance(name, line, ln_ratio, deviation, covariance, not enough)
        for name, ln_ratio, deviation, covariance, enough in zip(
            names, level.ln_ratios, level.ratio_deviations, covariances, level.mostly_line, strict=True
        )
    ]
    spread = SPREAD_MARGIN * np.abs(np.expm1(level.ln_ratios)).max() * line.zc_ohm.real
    line = replace(line, zc_budget_ohm=together(line.zc_budget_ohm, {"unlike": spread}))
    return line, lines
