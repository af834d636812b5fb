"""Last: every check of the measurement, with what each needs to see."""

import numpy as np

from zc_core.common.arrays import Flags
from zc_core.common.measurement import Measurement
from zc_core.common.notices import Notice
from zc_core.common.units import DB_PER_NEPER, length_unit
from zc_core.extraction.diagnosis import checks, setup
from zc_core.extraction.diagnosis.odd_line import line_disagrees
from zc_core.extraction.estimate import Estimate, OwnImpedance
from zc_core.extraction.settings import Settings
from zc_core.extraction.smoothing import typical, within
from zc_core.extraction.steps.fitting import Fit
from zc_core.extraction.steps.pointwise import Pointwise

# What a file says when nobody has told it otherwise: for one line, and for the two modes of a pair.
DEFAULT_REFERENCE_OHM = {None: 50.0, "differential": 100.0, "common": 25.0}


def reference_in_doubt(measurement: Measurement, seen: Pointwise) -> bool:
    """Whether the data contradict the files' reference impedance, and the user has not settled it."""
    return not measurement.reference_stated and bool(seen.setup.pad_np or _wave_ports(measurement, seen))


def _wave_ports(measurement: Measurement, seen: Pointwise) -> bool:
    """Matched ports whose impedance is still the default. A file that names another one means it."""
    by_default = measurement.reference_ohm == DEFAULT_REFERENCE_OHM[measurement.mode]
    return (
        seen.matched_ports and by_default and measurement.reference_known and not measurement.reference_stated
    )


def setup_notices(measurement: Measurement, seen: Pointwise, unfitted: Flags) -> list[Notice]:
    """Those about the analyser and what was connected to it. `unfitted` is outside the band that fits."""
    f_hz, window, reference_ohm = seen.boards.f_hz, seen.setup.window, measurement.reference_ohm
    smoothed = None
    if window.smoothing_points > 1:
        false_loss_db = DB_PER_NEPER * typical(window.false_loss_np(f_hz, seen.setup.longest_delay_s))
        smoothed = setup.smoothed(window.smoothing_points, false_loss_db)
    return [
        *setup.pads(seen.setup.pad_np, reference_ohm, measurement.reference_stated),
        *setup.load_match(seen.setup.load_match),
        *checks.warnings(
            matched_ports=setup.matched_ports(reference_ohm) if _wave_ports(measurement, seen) else None,
            smoothed=smoothed,
            bad_band=setup.bad_band(f_hz, seen.spoiled, unfitted, window.gate_points > 0),
        ),
    ]


def find_notices(
    seen: Pointwise,
    fit: Fit | None,
    paper: Estimate,
    broadband: Estimate | None,
    lines: list[OwnImpedance],
    settings: Settings,
    bare: bool,
) -> list[Notice]:
    boards, scatter, level = seen.boards, seen.scatter, fit.level if fit else None
    f_hz, names, s = boards.f_hz, boards.names[boards.measured], boards.s[boards.measured]
    line, clear, differ = broadband or paper, paper.gamma_trusted, None
    if (
        fit
        and level
        and checks.differ(level.ln_ratios, level.ratio_deviations, -fit.line.ln_slowness[-1].imag)
    ):
        at = line.nearest_trusted(1e9) or 0
        differ = checks.lines_differ(names, np.array([own.zc_ohm[at] for own in lines]))
    unit = length_unit(settings.lengths_m)
    ends_s, span_s = seen.ends_s, seen.propagation.delays_s[-1]
    between_boards = bool(level and level.reactance_scatter_s > max(ends_s, checks.MOST_REACTANCE * span_s))
    found = checks.warnings(
        uncalibrated=None if boards.calibrated else checks.uncalibrated(boards.non_reciprocity),
        forward_only=checks.mirrored(names, scatter.mirrored),
        lines_differ=differ,
        line_disagrees=line_disagrees(boards.names, boards.lengths_m, seen.propagation, clear),
        unlike_launches=None
        if differ or boards.alone
        else checks.unlike_launches(names, s, scatter.end_difference, between_boards, line),
        gain=checks.gain(
            f_hz, names, s, scatter.s21_noise, ~(seen.setup.window.spoiled(len(f_hz)) | seen.errors.drowned)
        )
        if boards.calibrated
        else None,
        negative_loss=checks.negative_loss(paper),
        under_noise=checks.under_noise(f_hz, names[-1], seen.errors.drowned & ~within(f_hz, seen.narrow)),
        coarse_sweep=checks.coarse_sweep(f_hz, seen.propagation.delays_s[-1], bool(settings.eps_eff_guess)),
        branch_uncertain=checks.branch_uncertain(f_hz, seen.errors.turn > 0),
        slow_line=checks.slow_line(paper.eps_eff),
        capacitance_conflict=checks.capacitance_conflict(
            settings.capacitance_f_per_m, fit.capacitance_conflict if fit else 0
        ),
        nothing_trusted=None
        if seen.line_share < 1
        else checks.nothing_trusted(paper, broadband, seen.launch.delay_s, unit),
    )
    if boards.alone:
        length_m = settings.lengths_m[0]
        if seen.line_share < 1:
            found.append(checks.unexplained_delay(length_m, span_s / (1 + boards.folded), unit))
        top_loss_db = float(np.nanmedian(line.loss_db_per_m[-9:])) * length_m
        return [*found, checks.one_line(length_m, top_loss_db, bare, settings.no_connectors, unit)]
    if level and not bare:
        delay_s_per_m = typical(line.delay_s_per_m)
        found += checks.lengths_include_launches(
            2 * seen.launch.delay_s,
            level.launch_end_s,
            level.resolution_s,
            float(seen.launch.power_passed.max()),
            delay_s_per_m,
            settings.method,
            unit,
        )
    return found
