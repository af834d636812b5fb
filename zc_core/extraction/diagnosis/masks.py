"""Which points to trust, and why not the others."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from zc_core.common.arrays import Flags, Indices, Real
from zc_core.extraction.arithmetic import hypot
from zc_core.extraction.estimate import Estimate, Reason
from zc_core.extraction.settings import Band, Settings
from zc_core.extraction.smoothing import closed, speck, within

# Errors reach equation 27 divided by |sinh γΔl|. Under this, they grow sevenfold.
LEAST_SINH = 0.15
# A trusted direct value is within 3 % of the truth; its estimated error must leave a margin to that.
MOST_DIRECT_ERROR = 0.025
# Half of the usual ±10 % tolerance on impedance: a wider interval decides nothing.
MOST_BROADBAND_U95 = 0.05
# A forward-only file's interval rests on a cautious assumption, and may reach the whole of that tolerance.
MOST_FORWARD_ONLY_U95 = 0.1

Against = dict[Reason, Flags]


def merged(bands: tuple[Band, ...]) -> tuple[Band, ...]:
    joined: list[Band] = []
    for low_hz, high_hz in sorted(bands):
        if joined and low_hz <= joined[-1][1]:
            joined[-1] = (joined[-1][0], max(high_hz, joined[-1][1]))
        else:
            joined.append((low_hz, high_hz))
    return tuple(joined)


def resonances_in_force(
    quarter_wave: tuple[Band, ...], narrow: tuple[Band, ...], moved: Collection[int]
) -> tuple[tuple[Band, ...], tuple[Band, ...]]:
    """Both kinds, less those that the user has `moved`, which go by their places among all."""
    gone = [band for place, band in enumerate(merged(quarter_wave + narrow)) if place in moved]

    def kept(bands: tuple[Band, ...]) -> tuple[Band, ...]:
        return tuple(band for band in bands if not any(low <= band[0] <= high for low, high in gone))

    return kept(quarter_wave), kept(narrow)


def withheld(calibrated: bool, in_the_files: bool) -> Reason | None:
    """Why the files can give γ and no Zc."""
    return Reason.UNCALIBRATED if not calibrated else None if in_the_files else Reason.WITHHELD


def common_reasons(
    f_hz: Real, settings: Settings, drowned: Flags, spoiled: Flags, whole: Reason | None
) -> Against:
    """Those that hold against both methods. `whole` is a reason against every point."""
    doubts = {
        Reason.DROWNED: drowned & settings.auto_mask,
        Reason.SPOILED: spoiled & ~drowned & settings.auto_mask,
        Reason.USER: within(f_hz, settings.masks_hz),
    }
    return doubts | ({whole: np.ones(len(f_hz), bool)} if whole else {})


def masked_direct(
    paper: Estimate,
    common: Against,
    settings: Settings,
    resonances: tuple[tuple[Band, ...], tuple[Band, ...]],
    sinh_magnitude: Real,
    span_m: float,
    asymmetry: Real,
    other_errors: Real,
) -> Estimate:
    """`asymmetry` and `other_errors` bound the relative error of equation 27."""
    f_hz, chosen = paper.f_hz, tuple(settings.moved_resonances_hz.values())
    quarter_wave, narrow = resonances if settings.auto_mask else ((), ())
    spoiled = within(f_hz, narrow + chosen)
    doubts = {Reason.RESONANCE: spoiled | within(f_hz, quarter_wave)}
    if settings.auto_mask:
        wrong = closed(~(hypot(asymmetry, other_errors) <= MOST_DIRECT_ERROR), speck(f_hz))
        weak, first = sinh_magnitude < LEAST_SINH, np.abs(paper.gamma_per_m.imag) * span_m < np.pi / 2
        if settings.no_connectors:  # with no launch to magnify, the interval alone decides
            weak &= wrong
        doubts[Reason.UNCERTAIN] = wrong
        doubts[Reason.ASYMMETRY] = wrong & closed(asymmetry > MOST_DIRECT_ERROR / np.sqrt(2), speck(f_hz))
        doubts[Reason.HALF_WAVE], doubts[Reason.TOO_SHORT] = weak, weak & first
    return replace(
        paper, reasons=_reasons(paper, common | doubts, np.isfinite(paper.zc_ohm)), resonant=spoiled
    )


def masked_broadband(
    line: Estimate, common: Against, auto_mask: bool, one_way: bool, blocked: tuple[Band, ...]
) -> Estimate:
    """A glitch is bridged, but a `blocked` band is too wide for that. The length tolerance masks nothing."""
    relative = line.zc_u95_of_data_ohm / np.abs(line.zc_ohm)
    most = MOST_FORWARD_ONLY_U95 if one_way else MOST_BROADBAND_U95
    vague = closed(~(relative <= most), speck(line.f_hz)) & auto_mask
    resonant = within(line.f_hz, blocked) & auto_mask
    doubts = common | {Reason.UNCERTAIN: vague, Reason.RESONANCE: resonant}
    return replace(line, reasons=_reasons(line, doubts, np.isfinite(relative)), resonant=resonant)


def _reasons(line: Estimate, doubts: Against, finite: Flags) -> Indices:
    doubts = doubts | {Reason.DROWNED: doubts[Reason.DROWNED] | ~np.isfinite(line.gamma_per_m)}
    reasons = ~finite * np.int8(Reason.UNCERTAIN)
    for reason in sorted(doubts):
        reasons[doubts[reason]] = reason.value
    return reasons
