"""Which points to trust, and why not the others."""

import numpy as np

from zc_core.arrays import Flags, Indices, Real
from zc_core.extraction.direct.solved import Direct
from zc_core.extraction.estimate import Reason
from zc_core.extraction.settings import Band, Settings
from zc_core.extraction.smoothing import closed, runs

# Errors reach equation 27 divided by |sinh γΔl| and by |a·d|. Under these, they grow sevenfold and fourfold.
LEAST_SINH = 0.15
LEAST_AD = 0.25
# A trusted direct value is within 3 % of the truth; its estimated error must leave a margin to that.
MOST_DIRECT_ERROR = 0.025
# Half of the usual ±10 % tolerance on impedance: a wider interval decides nothing.
MOST_BROADBAND_U95 = 0.05
# A forward-only file's interval rests on a cautious assumption, and may reach the whole of that tolerance.
MOST_FORWARD_ONLY_U95 = 0.1


def within(f_hz: Real, bands: tuple[Band, ...]) -> Flags:
    inside = np.zeros(len(f_hz), bool)
    for low_hz, high_hz in bands:
        inside |= (f_hz >= low_hz) & (f_hz <= high_hz)
    return inside


def resonances(direct: Direct) -> tuple[Band, ...]:
    """The bands in which the launch is near a quarter wave long, so that a·d is near zero."""
    if not direct.calibrated:
        return ()
    f_hz = direct.f_hz
    weak = (direct.of_launch(np.abs(direct.solution.ad)) < LEAST_AD) & ~direct.drowned
    return tuple((float(f_hz[first]), float(f_hz[last])) for first, last in runs(closed(weak, _speck(f_hz))))


def direct_reasons(
    direct: Direct, detected: tuple[Band, ...], settings: Settings, asymmetry: Real, other_errors: Real
) -> Indices:
    """`asymmetry` and `other_errors` bound the relative error of equation 27."""
    f_hz, chosen = direct.f_hz, settings.resonance_hz
    automatic = detected if settings.auto_mask else ()
    if chosen is not None:
        automatic = (chosen, *automatic[1:])
    doubts = {Reason.RESONANCE: within(f_hz, automatic)}
    if settings.auto_mask:
        wrong = closed(~(np.hypot(asymmetry, other_errors) <= MOST_DIRECT_ERROR), _speck(f_hz))
        doubts[Reason.UNCERTAIN] = wrong | (direct.turn_error > 0)
        doubts[Reason.ASYMMETRY] = wrong & closed(asymmetry > MOST_DIRECT_ERROR / np.sqrt(2), _speck(f_hz))
        doubts[Reason.HALF_WAVE] = direct.solution.sinh_magnitude < LEAST_SINH
    return _reasons(direct, settings, doubts, np.isfinite(direct.solution.zc))


def broadband_reasons(direct: Direct, settings: Settings, relative_u95: Real) -> Indices:
    most = MOST_FORWARD_ONLY_U95 if direct.imperfections.one_way.any() else MOST_BROADBAND_U95
    vague = closed(~(relative_u95 <= most), _speck(direct.f_hz)) & settings.auto_mask
    return _reasons(direct, settings, {Reason.UNCERTAIN: vague}, np.isfinite(relative_u95))


def _reasons(direct: Direct, settings: Settings, doubts: dict[Reason, Flags], finite: Flags) -> Indices:
    doubts = doubts | {
        Reason.UNCALIBRATED: np.full(len(finite), not direct.calibrated),
        Reason.DROWNED: (direct.drowned & settings.auto_mask) | ~np.isfinite(direct.gamma_per_m),
        Reason.USER: within(direct.f_hz, settings.masks_hz),
    }
    reasons = np.where(finite, Reason.NONE, Reason.UNCERTAIN).astype(np.int8)
    for reason in sorted(doubts):
        reasons[doubts[reason]] = reason
    return reasons


def _speck(f_hz: Real) -> int:
    """A trusted stretch of fewer points than this, between masked ones, is luck."""
    return max(3, len(f_hz) // 250) | 1
