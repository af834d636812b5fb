"""Last: every check of the measurement, with what each needs to see."""

import numpy as np

from zc_core.common.notices import Notice
from zc_core.extraction.diagnosis import checks
from zc_core.extraction.diagnosis.odd_line import line_disagrees
from zc_core.extraction.estimate import Estimate, OwnImpedance
from zc_core.extraction.settings import Settings
from zc_core.extraction.smoothing import typical, within
from zc_core.extraction.steps.fitting import Fit
from zc_core.extraction.steps.pointwise import Pointwise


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
    if level and checks.differ(level.ln_ratios, level.ratio_deviations):
        at = line.nearest_trusted(1e9) or 0
        differ = checks.lines_differ(names, np.array([own.zc_ohm[at] for own in lines]))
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
        gain=checks.gain(f_hz, names, s, scatter.s21_noise, clear) if boards.calibrated else None,
        negative_loss=checks.negative_loss(paper),
        under_noise=checks.under_noise(f_hz, names[-1], seen.errors.drowned & ~within(f_hz, seen.narrow)),
        coarse_sweep=checks.coarse_sweep(f_hz, seen.propagation.delays_s[-1], bool(settings.eps_eff_guess)),
        branch_uncertain=checks.branch_uncertain(f_hz, seen.errors.turn > 0),
        slow_line=checks.slow_line(paper.eps_eff),
        capacitance_conflict=checks.capacitance_conflict(
            settings.capacitance_f_per_m, fit.capacitance_conflict if fit else 0
        ),
        nothing_trusted=checks.nothing_trusted(paper, broadband, seen.launch.delay_s),
    )
    if boards.alone:
        length_m = settings.lengths_m[0]
        return [
            *found,
            checks.one_line(length_m, float(np.nanmedian(line.loss_db_per_m[-9:])) * length_m, bare),
        ]
    if level and not bare:
        delay_s_per_m = typical(line.delay_s_per_m)
        found += checks.lengths_include_launches(
            2 * seen.launch.delay_s,
            level.launch_end_s,
            level.resolution_s,
            float(seen.launch.power_passed.max()),
            delay_s_per_m,
            settings.method,
        )
    return found
