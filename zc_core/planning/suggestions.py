"""The best lengths for a scenario. The two methods want different things of them.

The point-by-point method needs a pair of lines that is clear of a half-wave point at every frequency. The
whole-sweep fit has no such points: it gains from lines far apart in length, until the longest loses too much.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from zc_core.common.arrays import Complex, Indices, Real
from zc_core.common.notices import InputError
from zc_core.common.units import DB_PER_NEPER, format_frequency, format_length, tidy
from zc_core.planning.conditioning import best_conditioned, conditioning, ranked_places
from zc_core.planning.forecasting import forecast
from zc_core.planning.scenario import Scenario

LINE_COUNTS = (2, 3, 4)
# The longest line must leave the signal this far above the noise.
LEAST_SIGNAL_DB = 30.0
# Even a sweep of 2001 points could hardly follow the phase of a line with more half-wave points.
MOST_HALF_WAVES = 1000
# An eighth of a turn from point to point, which Extract asks for when it finds a sweep too coarse.
MOST_STEP_RAD = np.pi / 4
# A finer grid than this is searched in multiples of its step.
MOST_STEPS = 100_000
# The conditioning is sampled this often between two half-wave points of the longest line, which finds the
# bottom of a dip to 0.01. Beyond 150 half waves the samples thin out, to 0.06 at the limit.
POINTS_A_HALF_WAVE, LEAST_POINTS, MOST_POINTS = 160, 2000, 26_000
# The whole-sweep fit is tried with the longest Δl allowed, and with these shares of it.
SPAN_SHARES = 2.0 ** -np.array([0, 0.5, 1, 1.5, 2, 3, 4, 5])
# A shorter set must narrow the intervals by this share, which is about what they vary by chance.
LEAST_GAIN = 0.03
# A further line for the fit gives up this share of the lengths' spread, to suit the other method as well.
SPREAD_SPARED = 0.05


@dataclass(frozen=True)
class Suggestion:
    lengths_m: tuple[float, ...]
    remark: str  # why the longest line allowed is not among them, if that needs saying
    # For the whole-sweep fit: the longest line of each set that was tried, and that set's median intervals.
    tried: tuple[tuple[float, dict[str, float]], ...] = ()


def suggest(scenario: Scenario, count: int) -> Suggestion:
    """The best `count` lengths for the method that the scenario aims at. Raises InputError."""
    # The present lengths have no say, so that moving them finds the answer in the cache.
    scenario = scenario.changed(lengths_m=(0.0, 1.0))
    return _for_point_by_point(scenario, count) if scenario.aim == "direct" else _for_the_fit(scenario, count)


def quarter_wave_rule(scenario: Scenario, count: int) -> tuple[float, ...]:
    """The textbook choice. Raises InputError.

    The band is cut into parts of equal ratio, one for each line after the first. That line is longer than
    the first by a quarter wave at the middle of its part.
    """
    return _lengths_m(scenario, _rule(scenario, scenario.step_m, _allowed_steps(scenario, count), count))


def conditioning_over_band(scenario: Scenario) -> tuple[Real, Real]:
    """Frequencies close enough to show every dip, and |sinh γΔl| of the scenario's best pair at them."""
    f_hz, gamma = _dense_band(scenario, float(np.ptp(scenario.lengths_m)))
    return f_hz, conditioning(gamma, np.array(scenario.lengths_m))


@lru_cache(256)
def _for_point_by_point(scenario: Scenario, count: int) -> Suggestion:
    most_steps, remark = _useful_steps(scenario, count)
    stride = math.ceil(most_steps / MOST_STEPS)
    step_m, most_steps = scenario.step_m * stride, most_steps // stride
    _, gamma = _dense_band(scenario, most_steps * step_m)
    steps = best_conditioned(gamma * step_m, most_steps, _rule(scenario, step_m, most_steps, count))
    return Suggestion(_lengths_m(scenario, steps * stride), remark)


@lru_cache(256)
def _for_the_fit(scenario: Scenario, count: int) -> Suggestion:
    """Run the extraction on ever shorter sets, and take the one with the narrowest intervals."""
    most_steps, remark = _useful_steps(scenario, count)
    gamma = scenario.line().constants(scenario.board().f_hz)[0] * scenario.step_m
    if (followed := math.floor(MOST_STEP_RAD / np.diff(gamma.imag).max())) < most_steps:
        most_steps = max(followed, count - 1)
        remark = "Longer lines were not tried: a sweep of so few points could not follow their phase."
    best_m, least, tried = None, 0.0, []
    for span in np.unique(np.maximum(np.rint(most_steps * SPAN_SHARES), count - 1))[::-1]:
        lengths_m = _lengths_m(scenario, _spread_out(gamma, int(span), count))
        try:
            outcome = forecast(scenario.changed(lengths_m=lengths_m))
        except InputError:
            continue
        tried.append((lengths_m[-1], outcome.median_intervals("broadband")))
        # The mean logarithm of all the relative intervals, in which a masked point counts as ±100 %.
        width = float(np.log(np.fmin(list(outcome.intervals("broadband").values()), 1)).mean())
        if width < least - LEAST_GAIN:
            best_m, least = lengths_m, width
    if best_m is None:
        raise InputError(
            "The whole-sweep fit gives no answer for any of the lengths tried. Lower the noise or the band, "
            "choose other connectors, or ask what is best point by point."
        )
    if best_m[-1] < tried[0][0]:
        remark = "Longer lines gave wider intervals."
    return Suggestion(best_m, remark, tuple(tried))


def _spread_out(gamma_per_step: Complex, span: int, count: int) -> Indices:
    """The two ends of the span, and further lines near them.

    γ is a slope against length, and its error is inversely as the standard deviation of the lengths.
    """
    steps = np.array([0, span])
    while len(steps) < count:
        places = ranked_places(gamma_per_step, steps, span)
        spreads = np.std(np.broadcast_arrays(*steps, places), axis=0)
        steps = np.append(steps, places[spreads >= (1 - SPREAD_SPARED) * spreads.max()][0])
    return np.sort(steps)


def _rule(scenario: Scenario, step_m: float, most_steps: int, count: int) -> Indices:
    edges_hz = np.geomspace(scenario.stop_hz, scenario.start_hz, count)
    beta = scenario.line().constants((edges_hz[1:] + edges_hz[:-1]) / 2)[0].imag
    # Lines that would fall on one step, or beyond the last, are moved to free ones.
    order = np.arange(1, count)
    slack = np.clip(np.rint(np.pi / 2 / beta / step_m) - order, 0, most_steps - count + 1)
    return np.append(0, np.maximum.accumulate(slack) + order).astype(int)


def _lengths_m(scenario: Scenario, steps: Indices) -> tuple[float, ...]:
    return tuple(tidy(scenario.shortest_m + step * scenario.step_m) for step in steps)


def _allowed_steps(scenario: Scenario, count: int) -> int:
    """How many steps lie between the shortest and the longest line that the user allows."""
    steps = math.floor(tidy((scenario.longest_m - scenario.shortest_m) / scenario.step_m) + 1e-9)
    if steps < count - 1:
        shortest, longest, step = (
            format_length(length_m, scenario.unit)
            for length_m in (scenario.shortest_m, scenario.longest_m, scenario.step_m)
        )
        raise InputError(
            f"There is no room for {count} lengths from {shortest} to {longest} in steps of {step}. Allow a "
            "longer line or a smaller step."
        )
    return steps


def _useful_steps(scenario: Scenario, count: int) -> tuple[int, str]:
    """As many of those as leave a line that can be measured, and why they are fewer, if they are."""
    most_steps, remark = _allowed_steps(scenario, count), ""
    top = scenario.line().constants(scenario.board().f_hz[-1:])[0][0]
    loud_m = (-scenario.noise_db - LEAST_SIGNAL_DB) / max(top.real * DB_PER_NEPER, 1e-30)
    for reach_m, why in (
        (MOST_HALF_WAVES * np.pi / top.imag, f"have over {MOST_HALF_WAVES} half-wave points below"),
        (loud_m - scenario.shortest_m, f"leave the signal under {LEAST_SIGNAL_DB:g} dB above the noise at"),
    ):
        if reach_m < most_steps * scenario.step_m:
            most_steps = math.floor(reach_m / scenario.step_m)
            longest = format_length(float(f"{max(scenario.shortest_m + reach_m, 0):.3g}"), scenario.unit)
            at = format_frequency(scenario.stop_hz)
            remark = f"Lines longer than {longest} were not tried: they {why} {at}."
    if most_steps < count - 1:
        raise InputError(
            f"{remark} That leaves no room for {count} lengths. Allow a shorter line or a smaller step, or "
            "lower the band or the noise."
        )
    return most_steps, remark


def _dense_band(scenario: Scenario, span_m: float) -> tuple[Real, Complex]:
    """γ is smooth, so it is computed at a few frequencies and interpolated to many."""
    band_hz = scenario.start_hz, scenario.stop_hz
    few_hz = np.geomspace(*band_hz, 200)
    gamma_per_hz = scenario.line().constants(few_hz)[0] / few_hz
    half_waves = span_m * gamma_per_hz[-1].imag * abs(band_hz[1] - band_hz[0]) / np.pi
    points = min(LEAST_POINTS + int(POINTS_A_HALF_WAVE * half_waves), MOST_POINTS)
    f_hz = np.union1d(few_hz, np.linspace(*band_hz, points))
    return f_hz, f_hz * np.interp(np.log(f_hz), np.log(few_hz), gamma_per_hz)
