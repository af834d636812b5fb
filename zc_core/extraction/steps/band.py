"""Find the band in which the boards hold one line, so that a bad part of the sweep costs only that part.

Launches, calibrations and the line's single mode all fail first at the top of a sweep. Where the whole
sweep does not fit, the fit is therefore tried on narrower bands. Their tops are fixed by the board's delay
and not by the sweep, so that a few points more or less at its top cannot change whether there is a result.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from zc_core.common.arrays import Flags
from zc_core.extraction.analyser.bad_readings import MOST_ERROR
from zc_core.extraction.diagnosis.applicability import NotAnchoredError, NotOneLineError, least_u95
from zc_core.extraction.launch.resonances import ringing_from
from zc_core.extraction.steps.pointwise import Pointwise
from zc_core.extraction.steps.whole_sweep import Fit

# The narrowest band holds so many ripples of the longest board's S11, which resolves it into twice as many
# parts. In a narrower one, any board would look uniform.
LEAST_RIPPLES = 3.0
# There a board must be plainly uniform, within twice the rms by which a production coupon wanders.
# Empirical.
MOST_NONUNIFORMITY = 0.05
# Each band is this many times as wide as the last, and there are at most so many.
WIDENING, MOST_BANDS = 1.5, 7
# A Zc that is this certain needs no narrower band: it leaves room for the other errors before the
# result is masked at ±5 %.
SOUND_U95 = 0.04
# A part of the sweep is given up only if that divides the interval by this.
LEAST_GAIN = 2.0
# A launch that somewhere passes under this share of its best power has stopped working, from where it rings.
# Empirical.
FAILING = 0.5
# A calibration that is poor at the bottom, where couplers lose their directivity, spoils about so much.
BOTTOM_SHARES = (1 / 32, 1 / 10)


@dataclass(frozen=True, eq=False)
class Attempt:
    """The fit in a band, or why there is none."""

    band: Flags
    fit: Fit | None = None
    failure: NotAnchoredError | NotOneLineError | None = None

    u95: float = np.inf  # the relative half-width of Zc where it is least, or inf if the fit is of no use


def widest_fit(pointwise: Pointwise, usable: Flags, fit: Callable[[Flags], Fit]) -> Attempt:
    """`fit` takes the points to use. If no band serves, the attempt on the whole sweep is returned."""
    f_hz = pointwise.boards.f_hz

    def attempt(band: Flags) -> Attempt:
        try:
            found = fit(usable & band)
        except (NotAnchoredError, NotOneLineError) as failure:
            return Attempt(band, failure=failure)
        if _loss_falls(pointwise, found):
            return Attempt(band, found)
        # A fit of γ alone has nothing to improve.
        return Attempt(band, found, u95=least_u95(found.line.zc_variances) if found.level else 0.0)

    # Nothing removes the loss of a single board's launches from its γ, and that soars as they fail.
    passed = pointwise.launch.power_passed
    failing = pointwise.boards.single_line and passed.min() < FAILING * passed.max()
    whole = attempt(~(failing & ringing_from(passed, ~pointwise.errors.under_noise)))
    usable = usable & whole.band

    # A line behind cables is a small part of its board, which a narrower band would only blur.
    if whole.u95 < SOUND_U95 or pointwise.line_share < 1 or not usable.any():
        return whole
    low_hz, high_hz = f_hz[usable][[0, -1]]
    ripples = 2 * pointwise.setup.longest_delay_s * (f_hz - low_hz)
    widths = LEAST_RIPPLES * WIDENING ** np.arange(MOST_BANDS)
    # Within less than an octave, a launch may happen to match the line to the port, and so seem to be absent.
    octave = 2 * pointwise.setup.longest_delay_s * low_hz
    bands = [ripples <= width for width in widths if octave < width < ripples[usable][-1]]
    if not bands:
        return whole

    # If the narrowest band serves, take the widest that does.
    narrowest, needed = attempt(bands[0]), min(whole.u95 / LEAST_GAIN, SOUND_U95)
    # So narrow a band can also fit by taking a part of another impedance for a long launch.
    level = narrowest.fit.level if narrowest.fit else None
    if narrowest.u95 < needed and not (level and level.nonuniformity > MOST_NONUNIFORMITY):
        return next((wider for band in bands[:0:-1] if (wider := attempt(band)).u95 < needed), narrowest)

    # Otherwise the fault may be at the bottom. But a line that tapers shows it only there, so the bottom
    # cannot be dropped to make it one line.
    if not isinstance(whole.failure, NotOneLineError):
        for share in BOTTOM_SHARES:
            later = attempt(whole.band & (f_hz > low_hz + share * (high_hz - low_hz)))
            if later.u95 < needed:
                return later
    return whole


def _loss_falls(pointwise: Pointwise, fit: Fit) -> bool:
    """Whether the line's loss seems to fall over the top octave while the shortest board absorbs ever more.

    A higher mode does that. The loss of nickel plating falls too, but then on every board.
    """
    f_hz = pointwise.boards.f_hz
    ends_hz = f_hz[fit.points][-1] * np.array([0.5, 1])
    line_np, board_np = (
        np.diff(np.interp(ends_hz, f_hz, curve)).item()
        for curve in (fit.gamma_per_m.real * pointwise.boards.span_m, pointwise.absorbed_np[0])
    )
    return line_np < -MOST_ERROR and board_np > MOST_ERROR
