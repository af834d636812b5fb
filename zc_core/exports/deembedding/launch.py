"""The launch of a result as a two-port, and how well it stands for the next board's."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import skrf

from zc_core.common.arrays import Complex, Flags, Real
from zc_core.common.delay import group_delay_s
from zc_core.common.notices import InputError, Notice
from zc_core.common.units import DB_PER_NEPER, format_band
from zc_core.exports.deembedding.terms import Standards, Terms, fit_terms
from zc_core.exports.headers import BANDS_IN_A_MESSAGE, name_bands
from zc_core.extraction import Band, Estimate, Extraction, Reason
from zc_core.models import line_s, matrices, network

LEAST_POINTS = 5
# The boards' misfit is averaged over this share of the sweep on either side of a point.
AVERAGED_SHARE = 0.04
# From the rms misfit of one S-parameter to a bound on the worst of four.
COVERAGE = 3.0
# A launch that passes less than this hides what lies behind it.
LEAST_TRANSMISSION = 0.2
# Where Zc is only too uncertain, the launch is known from a trusted point within this share of the sweep.
BRIDGED_SHARE = 0.02
# An error in |S| over this leaves little to learn of a device.
MOST_ERROR = 0.25
# A launch without loss comes out this near to a gain of 1, on either side.
NOTABLE_GAIN = 0.005
WHY_UNKNOWN = "where Zc is masked, the boards differ widely or the launches block the signal"


@dataclass(frozen=True, eq=False)
class Launch:
    """The mean of the boards' launches, from the analyser (port 1) to the start of the line (port 2).

    The last four are bounds at about 95 %. `scatter` is what one board's own launches and noise change in
    its S-parameters, and `step` the reflection at port 2 that the interval of Zc leaves open. `loss_np` and
    `turn_rad` are what the intervals of γ and of the lengths leave open in the way through two launches.
    """

    f_hz: Real
    terms: Terms
    reference_ohm: float
    known: Flags
    scatter: Real
    step: Real
    loss_np: Real
    turn_rad: Real

    @property
    def band_hz(self) -> Band:
        return float(self.f_hz[0]), float(self.f_hz[-1])

    @property
    def notices(self) -> tuple[Notice, ...]:
        notices, gains = [], gain(self.network().s)
        if not self.known.all():
            bands = name_bands(self.f_hz, ~self.known, BANDS_IN_A_MESSAGE)
            message = f"The launch is not known at {bands}, {WHY_UNKNOWN}."
            notices.append(Notice("launch-unknown", message, "warning"))
        if (active := self.known & (gains > 1 + NOTABLE_GAIN)).any():
            bands = name_bands(self.f_hz, active, BANDS_IN_A_MESSAGE)
            message = (
                f"The launch is not passive at {bands}, with a gain of up to {gains[active].max():.3f}. The "
                "boards differ, or the lengths include part of the launch."
            )
            notices.append(Notice("launch-not-passive", message))
        return tuple(notices)

    def describe(self) -> str:
        return (
            f"The launch covers {format_band(*self.band_hz)}, refers to {self.reference_ohm:g} Ω and is "
            f"{round(self.terms.delay_s * 1e12, 1) + 0:g} ps long. Port 1 is at the analyser, and port 2 "
            "at the end of the line, as the given lengths define it. It is the mean of the boards' launches."
        )

    def network(self) -> skrf.Network:
        near, far, determinant = self.terms.at(self.f_hz)
        through = _root(self.f_hz, near * far - determinant, self.terms.delay_s)
        return network(self.f_hz, matrices(near, through, through, far), self.reference_ohm, "launch")


@dataclass(frozen=True, eq=False)
class BoardModel:
    """Launch, line and mirrored launch, fitted to the boards of a result."""

    f_hz: Real
    gamma_per_m: Complex
    zc_ohm: Complex
    reference_ohm: float
    terms: Terms

    @cached_property
    def launch(self) -> Complex:
        """e₁, e₂ and Δ of `terms.py`, at `f_hz`."""
        return self.terms.at(self.f_hz)

    def s(self, lengths_m: Sequence[float]) -> Complex:
        """The S-parameters of a board for each length of line."""
        near, far, determinant = self.launch
        loads = _modes(_bare(self.gamma_per_m, self.zc_ohm, self.reference_ohm, lengths_m))
        return _from_modes((near - determinant * loads) / (1 - far * loads))


def fit_boards(result: Extraction, line: Estimate, kept: slice = slice(None)) -> BoardModel:
    """With `line` as the line, over the points `kept`. Those where it is masked are bridged."""
    _check(result, line)
    reference_ohm = result.measurement.reference_ohm
    f_hz, trusted, boards = line.f_hz[kept], line.trusted[kept], result.measurement.s[:, kept]
    gamma, zc = _bridged(line, line.gamma_per_m / line.f_hz)[kept] * f_hz, _bridged(line, line.zc_ohm)[kept]
    bare = _bare(gamma, zc, reference_ohm, result.settings.lengths_m)
    both_launches = (boards[..., 1, 0] * bare[..., 1, 0].conj()).sum(axis=0)
    unlike = np.mean(np.abs(boards[..., 0, 0] - boards[..., 1, 1]) ** 2, axis=0) / 2
    standards = Standards(f_hz, _modes(boards), _modes(bare), trusted, unlike)
    terms = fit_terms(standards, group_delay_s(f_hz[trusted], both_launches[trusted], near_s=0) / 2)
    return BoardModel(f_hz, gamma, zc, reference_ohm, terms)


def find_launch(result: Extraction) -> Launch:
    """From the start of the sweep to the last trusted Zc."""
    line, measurement, lengths_m = result.chosen, result.measurement, result.settings.lengths_m
    kept = slice(np.flatnonzero(line.trusted).max(initial=0) + 1)
    model = fit_boards(result, line, kept)
    f_hz, trusted, boards = model.f_hz, line.trusted[kept], measurement.s[:, kept]
    gamma, zc, terms = model.gamma_per_m, model.zc_ohm, model.terms

    def bridged(values: Complex) -> Complex:
        return _bridged(line, values)[kept]

    near, far, determinant = model.launch
    modelled = model.s(lengths_m)
    misfit = np.mean(np.abs(boards - modelled) ** 2, axis=(0, 2, 3))
    # The fit took up the boards' mean error. It is missing from their misfit, and adds to the next board's.
    scatter = COVERAGE * np.sqrt(_averaged(f_hz, misfit, trusted) * (len(boards) + 1) / (len(boards) - 1))
    passed = np.abs(near * far - determinant)
    known = (
        _supported(f_hz, line.reasons[kept])
        & (passed > LEAST_TRANSMISSION**2)
        & (scatter < MOST_ERROR * passed)
    )

    # An error in γ is carried from the boards' mean length back to none, and so ends up in the launches.
    mean_m, beta = np.mean(lengths_m), gamma.imag
    loss_np = bridged(line.loss_u95_db_per_m) / DB_PER_NEPER * mean_m
    turn_rad = beta * np.hypot(
        bridged(line.eps_eff_u95 / line.eps_eff) / 2 * mean_m, result.settings.length_tolerance_m
    )
    step = bridged(line.zc_u95_ohm) / (2 * np.abs(zc))
    return Launch(f_hz, terms, measurement.reference_ohm, known, scatter, step, loss_np, turn_rad)


def gain(s: Complex) -> Real:
    """The largest singular value of a one-port or a two-port, without the time that an SVD takes."""
    total = np.sum(np.abs(s) ** 2, axis=(1, 2))
    product = np.abs(np.linalg.det(s)) if s.shape[1] == 2 else 0.0
    return np.sqrt((total + np.sqrt(np.maximum(total**2 - 4 * product**2, 0))) / 2)


def _bridged(line: Estimate, values: Complex) -> Complex:
    return np.interp(line.f_hz, line.f_hz[line.trusted], values[line.trusted])


def _bare(gamma_per_m: Complex, zc_ohm: Complex, reference_ohm: float, lengths_m: Sequence[float]) -> Complex:
    return np.array([line_s(gamma_per_m * length_m, zc_ohm, reference_ohm) for length_m in lengths_m])


def _check(result: Extraction, line: Estimate) -> None:
    count = np.count_nonzero(line.trusted)
    if len(result.measurement.names) < 2:
        raise InputError(
            "One line cannot be told from its launches. Add a second board, with the same launches and a "
            "line of another length."
        )
    if count < LEAST_POINTS:
        found = f"only {count} of its values are trusted" if count else "Zc is withheld"
        remedy = "Remove or narrow a mask" if result.settings.masks_hz else "The notices say why"
        raise InputError(f"The launch follows from Zc, and {found}. {remedy}.")


def _modes(s: Complex) -> Complex:
    """S11 + S21 of each board, then S11 − S21 of each, with the two directions averaged."""
    reflection, through = (s[..., 0, 0] + s[..., 1, 1]) / 2, (s[..., 1, 0] + s[..., 0, 1]) / 2
    return np.concatenate([reflection + through, reflection - through])


def _from_modes(modes: Complex) -> Complex:
    even, odd = np.split(modes[..., None, None], 2)
    return (even + odd * np.array([[1, -1], [-1, 1]])) / 2


def _root(f_hz: Real, square: Complex, delay_s: float) -> Complex:
    """The root that runs on from +1 at 0 Hz."""
    phase = np.unwrap(np.angle(square * np.exp(4j * np.pi * f_hz * delay_s)))
    return np.sqrt(np.abs(square)) * np.exp(1j * (phase / 2 - 2 * np.pi * f_hz * delay_s))


def _supported(f_hz: Real, reasons: Real) -> Flags:
    trusted = reasons == Reason.NONE
    first, last = _within(f_hz[trusted], f_hz, BRIDGED_SHARE * np.ptp(f_hz))
    near = np.isin(reasons, (Reason.UNCERTAIN, Reason.TOO_SHORT)) & (first < last)
    return trusted | near | (reasons == Reason.HALF_WAVE)


def _averaged(f_hz: Real, values: Real, trusted: Flags) -> Real:
    """The mean of the trusted values around each point, or half of the point's own if that is more."""
    at_hz, sums = f_hz[trusted], np.append(0, np.cumsum(values[trusted]))
    first, last = _within(at_hz, at_hz, AVERAGED_SHARE * np.ptp(f_hz))
    return np.maximum(
        np.interp(f_hz, at_hz, (sums[last] - sums[first]) / (last - first)), trusted * values / 2
    )


def _within(f_hz: Real, centres_hz: Real, reach_hz: float) -> tuple[Real, Real]:
    return np.searchsorted(f_hz, centres_hz - reach_hz), np.searchsorted(f_hz, centres_hz + reach_hz, "right")
