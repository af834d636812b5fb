"""The best lengths for a band, and the one more line that would help a measurement most."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from zc_core.arrays import Complex, Indices, Real
from zc_core.extraction import LEAST_SINH, Result
from zc_core.models.lines import Line
from zc_core.notices import InputError
from zc_core.planning.scenario import Scenario
from zc_core.planning.search import best_pair, best_steps, conditioning
from zc_core.units import DB_PER_NEPER, format_frequency, format_length, tidy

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
# An extra line is tried at this many lengths at most, on this many of the measured frequencies.
MOST_EXTRA_LENGTHS = 600
MOST_EXTRA_POINTS = 1000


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
    """The lengths with the highest worst-case |sinh γΔl| over the band. Raises InputError."""
    return _suggest(*_problem(scenario), count)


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
def _suggest(
    line: Line, band_hz: tuple[float, float], limits: Limits, noise_db: float, count: int
) -> Suggestion:
    allowed, top = limits.steps(count - 1), line.constants([band_hz[1]])[0][0]
    most_steps, remark = allowed, ""
    loud_m = (-noise_db - LEAST_SIGNAL_DB) / max(top.real * DB_PER_NEPER, 1e-30) - limits.shortest_m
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
    stride = math.ceil(most_steps / MOST_STEPS)
    step_m, most_steps = limits.step_m * stride, most_steps // stride
    _, gamma = _dense_band(line, band_hz, most_steps * step_m)
    steps = best_steps(gamma * step_m, most_steps, count, _rule(line, band_hz, step_m, most_steps, count))
    return Suggestion(limits.lengths_m(steps * stride), remark)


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


@dataclass(frozen=True, eq=False)
class ExtraLine:
    """The conditioning of the best pair, without the new line and with it."""

    length_m: float
    f_hz: Real
    before: Real
    after: Real


def limits_around(lengths_m: tuple[float, ...], unit_m: float = 1.0) -> Limits:
    """Limits on the scale of lines that exist: up to twice the longest, in about 100 round steps."""
    step_m = tidy(unit_m * 10.0 ** round(math.log10(max(lengths_m) / unit_m / 50)))
    shortest_m, longest_m = (round(m / step_m) * step_m for m in (min(lengths_m) / 2, max(lengths_m) * 2))
    return Limits(tidy(shortest_m), tidy(longest_m), step_m)


def extra_line(result: Result, limits: Limits) -> ExtraLine:
    """The length that most lowers the mean of 1/|sinh γΔl|² over the sweep, by the measured γ.

    A worst case would not do: a measured sweep starts so low that its first point is always the worst.
    Masked points all count alike. Raises InputError.
    """
    line, lengths_m = result.chosen, np.array(result.settings.lengths_m)
    good = line.gamma_trusted & np.isfinite(line.gamma_per_m)
    if good.sum() < 2:
        raise InputError("This measurement has no trusted γ to plan from. Remove a mask, or check its files.")
    f_hz, gamma = line.f_hz[good], line.gamma_per_m[good]
    steps = limits.steps(0)
    tried_m = np.array(limits.lengths_m(np.arange(0, steps + 1, steps // MOST_EXTRA_LENGTHS + 1)))
    sampled = gamma[:: len(gamma) // MOST_EXTRA_POINTS + 1]
    best = np.maximum(best_pair(sampled, lengths_m), LEAST_SINH)
    for length_m in lengths_m:
        best = np.maximum(best, conditioning(sampled, tried_m[:, None] - length_m))
    length_m = float(tried_m[np.argmin(np.mean(best**-2.0, axis=1))])
    before = best_pair(gamma, lengths_m)
    after = np.maximum(before, conditioning(gamma, length_m - lengths_m[:, None]).max(axis=0))
    return ExtraLine(length_m, f_hz, before, after)
