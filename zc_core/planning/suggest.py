"""The best lengths for a band, for either method."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from zc_core.common.arrays import Complex, Indices, Real
from zc_core.common.notices import InputError
from zc_core.common.units import DB_PER_NEPER, format_frequency, format_length, tidy
from zc_core.models.lines import Line
from zc_core.planning.forecast import forecast, relative_intervals
from zc_core.planning.scenario import Scenario
from zc_core.planning.search import best_addition, best_pair, best_steps

COUNTS = (2, 3, 4)
# The longest line must leave the signal this far above the noise.
LEAST_SIGNAL_DB = 30.0
# The conditioning is sampled this often between two half-wave points of the longest line, which finds the
# bottom of a dip to 0.01. Beyond 150 half waves the samples thin out, to 0.06 at the limit.
POINTS_A_HALF_WAVE = 160
LEAST_POINTS = 2000
MOST_POINTS = 26_000
# Even a sweep of 2001 points could hardly follow the phase of a longer line.
MOST_HALF_WAVES = 1000
# A finer grid than this is searched in multiples of its step.
MOST_STEPS = 100_000
# For the broadband method the span is halved while that helps, at most this often.
MOST_HALVINGS = 5
# A shorter set must narrow the intervals by this share, which is about what they vary by chance.
LEAST_GAIN = 0.03
# An eighth of a turn from point to point, which Extract asks for when it finds a sweep too coarse.
MOST_STEP_RAD = np.pi / 4
# Lines after the second are tried at this many lengths at most.
INNER_PLACES = 200


@dataclass(frozen=True)
class Limits:
    shortest_m: float
    longest_m: float
    step_m: float

    @classmethod
    def of(cls, scenario: Scenario) -> "Limits":
        return cls(scenario.shortest_m, scenario.longest_m, scenario.step_m)

    def steps(self, least: int) -> int:
        """How many steps there is room for."""
        steps = math.floor(tidy((self.longest_m - self.shortest_m) / self.step_m) + 1e-9)
        if steps < least:
            raise InputError(
                f"There is no room for {least + 1} lengths from {format_length(self.shortest_m)} to "
                f"{format_length(self.longest_m)} in steps of {format_length(self.step_m)}. Allow a longer "
                "line or a smaller step."
            )
        return steps

    def lengths_m(self, steps: Indices) -> tuple[float, ...]:
        return tuple(tidy(self.shortest_m + step * self.step_m) for step in steps)


@dataclass(frozen=True)
class Suggestion:
    lengths_m: tuple[float, ...]
    remark: str = ""  # why the longest lines allowed were not tried


def suggest(scenario: Scenario, count: int) -> Suggestion:
    """For the method that the scenario aims at. Raises InputError."""
    if scenario.aim == "direct":
        return _best_conditioned(*_problem(scenario), count)
    # The present lengths have no say, so that moving them finds the answer in the cache.
    return _narrowest(scenario.changed(lengths_m=()), count)


def loud_reach_m(alpha_np_per_m: float, noise_db: float) -> float:
    """The longest line that leaves the signal well above the noise."""
    return (-noise_db - LEAST_SIGNAL_DB) / max(alpha_np_per_m * DB_PER_NEPER, 1e-30)


def quarter_wave_rule(scenario: Scenario, count: int = 2) -> tuple[float, ...]:
    """The textbook choice. Raises InputError.

    The band is cut into parts of equal ratio, one for each line after the first. That line is longer than
    the first by a quarter wave at the middle of its part.
    """
    line, band_hz, limits, _ = _problem(scenario)
    return limits.lengths_m(_rule(line, band_hz, limits.step_m, limits.steps(count - 1), count))


def worst_conditioning(scenario: Scenario, lengths_m: tuple[float, ...]) -> float:
    """Over the whole band, and not only at the points of the sweep."""
    _, gamma = dense_band(scenario, float(np.ptp(lengths_m)))
    # Where the phase passes a half wave on every pair at once, the dip is too sharp to sample.
    half_waves = np.pi / np.diff(np.unique(lengths_m)).min() * np.arange(1, len(gamma))
    half_waves = half_waves[(half_waves > gamma[0].imag) & (half_waves < gamma[-1].imag)]
    gamma = np.append(gamma, np.interp(half_waves, gamma.imag, gamma))
    return float(best_pair(gamma, np.array(lengths_m)).min())


def dense_band(scenario: Scenario, span_m: float) -> tuple[Real, Complex]:
    """Enough frequencies to show every dip of lines that differ by up to `span_m`, and γ at them."""
    return _dense_band(scenario.line(), (scenario.start_hz, scenario.stop_hz), span_m)


def _problem(scenario: Scenario) -> tuple[Line, tuple[float, float], Limits, float]:
    if scenario.stop_hz <= scenario.start_hz:
        raise InputError("The band does not rise. Give a highest frequency above the lowest.")
    return scenario.line(), (scenario.start_hz, scenario.stop_hz), Limits.of(scenario), scenario.noise_db


@lru_cache(256)
def _best_conditioned(
    line: Line, band_hz: tuple[float, float], limits: Limits, noise_db: float, count: int
) -> Suggestion:
    """The lengths with the highest worst-case |sinh γΔl| over the band."""
    most_steps, remark = _room(line, band_hz, limits, noise_db, count)
    stride = math.ceil(most_steps / MOST_STEPS)
    step_m, most_steps = limits.step_m * stride, most_steps // stride
    _, gamma = _dense_band(line, band_hz, most_steps * step_m)
    steps = best_steps(gamma * step_m, most_steps, count, _rule(line, band_hz, step_m, most_steps, count))
    return Suggestion(limits.lengths_m(steps * stride), remark)


@lru_cache(256)
def _narrowest(scenario: Scenario, count: int) -> Suggestion:
    """The lengths spread as widely as helps the broadband method, which is asked for its own intervals."""
    line, band_hz, limits, noise_db = _problem(scenario)
    most_steps, remark = _room(line, band_hz, limits, noise_db, count)
    # A line whose phase the sweep cannot follow gets a wrong γ.
    gamma = line.constants(scenario.changed(lengths_m=(0.0, 1.0)).board().f_hz)[0]
    followed_steps = math.floor(MOST_STEP_RAD / np.diff(gamma.imag).max() / limits.step_m)
    if followed_steps < most_steps:
        most_steps = max(followed_steps, count - 1)
        remark = "Longer lines were not tried: a sweep of so few points could not follow their phase."
    best, least = Suggestion(()), np.inf
    for halvings in range(MOST_HALVINGS + 1):
        if (span := most_steps >> halvings) < count - 1:
            break
        lengths_m = _spread(gamma, limits, span, count)
        width = _mean_width(scenario.changed(lengths_m=lengths_m))
        if width < least - LEAST_GAIN:
            best, least = Suggestion(lengths_m, remark), width
        elif least < 0:
            break
        remark = "Longer lines gave wider intervals."
    if least == 0:
        raise InputError(
            "The broadband method gives no answer for any of the lengths tried. Lower the noise or the band, "
            "choose another launch, or aim at equation 27."
        )
    return best


def _spread(gamma_per_m: Complex, limits: Limits, span: int, count: int) -> tuple[float, ...]:
    lengths_m = np.array(limits.lengths_m(np.array([0, span])))
    places_m = np.array(limits.lengths_m(np.unique(np.linspace(0, span, INNER_PLACES).round())))
    while len(lengths_m) < count:
        added_m = best_addition(gamma_per_m, lengths_m, np.setdiff1d(places_m, lengths_m), "broadband")
        lengths_m = np.append(lengths_m, added_m)
    return tuple(sorted(lengths_m.tolist()))


def _mean_width(scenario: Scenario) -> float:
    """The mean logarithm of one simulated set's relative intervals. A masked point counts as ±100 %."""
    line = forecast(scenario.board(), scenario.tolerance_m, sets=1).broadband
    return float(np.log(np.fmin(list(relative_intervals(line).values()), 1)).mean()) if line else 0.0


def _room(
    line: Line, band_hz: tuple[float, float], limits: Limits, noise_db: float, count: int
) -> tuple[int, str]:
    """How many steps the longest line may have, and why that is less than the limits allow."""
    allowed, top = limits.steps(count - 1), line.constants([band_hz[1]])[0][0]
    most_steps, remark = allowed, ""
    loud_m = loud_reach_m(top.real, noise_db) - limits.shortest_m
    for reach_m, why in (
        (MOST_HALF_WAVES * np.pi / top.imag, f"have over {MOST_HALF_WAVES} half-wave points below"),
        (loud_m, f"leave the signal under {LEAST_SIGNAL_DB:g} dB above the noise at"),
    ):
        if reach_m < most_steps * limits.step_m:
            most_steps = math.floor(reach_m / limits.step_m)
            longest = format_length(float(f"{limits.shortest_m + reach_m:.3g}"))
            remark = f"Lines longer than {longest} were not tried: they {why} {format_frequency(band_hz[1])}."
    if most_steps < count - 1:
        raise InputError(
            f"{remark} That leaves no room for {count} lengths. Allow a shorter line or a smaller step, or "
            "lower the band or the noise."
        )
    return most_steps, remark


def _rule(line: Line, band_hz: tuple[float, float], step_m: float, most_steps: int, count: int) -> Indices:
    edges_hz = np.geomspace(band_hz[1], band_hz[0], count)
    beta = line.constants((edges_hz[1:] + edges_hz[:-1]) / 2)[0].imag
    # Lines that would fall on one step, or beyond the last, are moved to free ones.
    order = np.arange(1, count)
    slack = np.clip(np.rint(np.pi / 2 / beta / step_m) - order, 0, most_steps - count + 1)
    return np.append(0, np.maximum.accumulate(slack) + order).astype(int)


def _dense_band(line: Line, band_hz: tuple[float, float], span_m: float) -> tuple[Real, Complex]:
    """γ is smooth, so it is computed at a few frequencies and interpolated to many."""
    few_hz = np.geomspace(*band_hz, 200)
    slowness = line.constants(few_hz)[0] / few_hz
    half_waves = span_m * slowness[-1].imag * (band_hz[1] - band_hz[0]) / np.pi
    points = min(LEAST_POINTS + int(POINTS_A_HALF_WAVE * half_waves), MOST_POINTS)
    f_hz = np.union1d(few_hz, np.linspace(*band_hz, points))
    return f_hz, f_hz * np.interp(np.log(f_hz), np.log(few_hz), slowness)


def limits_around(lengths_m: tuple[float, ...], unit_m: float = 1.0) -> Limits:
    """Limits on the scale of lines that exist: up to twice the longest, in about 100 round steps."""
    step_m = tidy(unit_m * 10.0 ** round(math.log10(max(lengths_m) / unit_m / 50)))
    shortest_m, longest_m = (round(m / step_m) * step_m for m in (min(lengths_m) / 2, max(lengths_m) * 2))
    return Limits(tidy(shortest_m), tidy(longest_m), step_m)
