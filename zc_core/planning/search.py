"""The lengths, on a grid, whose worst conditioning over a band is the best, and the best one to add.

A candidate is a row of rising whole numbers: each line's length in steps, beyond the shortest line's.
"""

import itertools
import math

import numpy as np

from zc_core.common.arrays import Complex, Indices, Real
from zc_core.extraction import LEAST_SINH, Method

# A quarter wave gives 1. More comes from loss alone, which costs as much signal as it gains.
BEST_CONDITIONING = 1.0
# Up to this many candidates are all tried, in about 0.1 s. Of more, a sample is tried and then refined.
MOST_CANDIDATES = 600_000
SAMPLES = 150_000
REFINED = 4  # of the sample's successive winners
NEIGHBOURS = 2000
# About a millisecond's work, which is what scoring one candidate costs.
VALUES_A_ROUND = 200_000
# These bound the time where the lines have hundreds of half-wave points. Other searches end sooner.
ROUNDS_OF_ALL = 150
ROUNDS_OF_SAMPLE = 60
ROUNDS_OF_NEIGHBOURS = 6
# Scores closer than this differ by rounding.
TIE = 1e-6
# Ties are broken over this many places for each line, and at this many frequencies.
TIE_PLACES = 200
TIE_POINTS = 240
# An added line is judged at this many frequencies at most.
ADDITION_POINTS = 1000
# The broadband method gives up this share of its lever so that equation 27, which checks it, is well served.
LEVER_SPARED = 0.05


def conditioning(gamma_per_m: Complex, delta_m: Real) -> Real:
    """|sinh γΔl|, up to its cap, in the precision of γ. The arguments broadcast."""
    delta_m = delta_m.astype(gamma_per_m.real.dtype)
    loss = np.sinh(np.minimum(np.abs(gamma_per_m.real * delta_m), 1))
    return np.minimum(np.sqrt(loss**2 + np.sin(gamma_per_m.imag * delta_m) ** 2), BEST_CONDITIONING)


def best_pair(gamma_per_m: Complex, lengths_m: Real) -> Real:
    """The conditioning of the best pair of lines, at each frequency."""
    return conditioning(gamma_per_m, _differences(np.asarray(lengths_m))[:, None]).max(axis=0)


def lever_m(lengths_m: Real) -> Real:
    """√Σ(l − mean)² along the first axis. An error of each board reaches γ divided by it."""
    return np.std(lengths_m, axis=0) * np.sqrt(len(lengths_m))


def best_addition(gamma_per_m: Complex, lengths_m: Real, tried_m: Real, aim: Method) -> float:
    """The length that most lowers the mean of 1/|sinh γΔl|², where masked points all count alike.

    For the broadband method it is chosen among those that give nearly the longest lever.
    """
    if aim == "broadband":
        levers = lever_m(np.array(np.broadcast_arrays(*lengths_m, tried_m)))
        tried_m = tried_m[levers >= (1 - LEVER_SPARED) * levers.max()]
    gamma = gamma_per_m[:: len(gamma_per_m) // ADDITION_POINTS + 1]
    best = np.maximum(best_pair(gamma, lengths_m) if len(lengths_m) > 1 else 0, LEAST_SINH)
    for length_m in lengths_m:
        best = np.maximum(best, conditioning(gamma, tried_m[:, None] - length_m))
    return float(tried_m[np.argmin(np.mean(best**-2.0, axis=1))])


def best_steps(gamma_per_step: Complex, most_steps: int, count: int, rivals: Indices) -> Indices:
    """The best candidate of `count` lines. It is at least as good as each of the `rivals`."""
    gamma_per_step = gamma_per_step.astype(np.complex64)  # its sine is several times faster
    if math.comb(most_steps, count - 1) <= 2 * MOST_CANDIDATES:
        winners = _winners(gamma_per_step, np.vstack([rivals, _every(most_steps, count)]), ROUNDS_OF_ALL)
    else:
        random = np.random.default_rng(0)
        winners = _winners(
            gamma_per_step, np.vstack([rivals, _sample(random, most_steps, count)]), ROUNDS_OF_SAMPLE
        )
        winners = [_refined(gamma_per_step, random, most_steps, *winner) for winner in winners[-REFINED:]]
    worst, steps = max(winners, key=lambda winner: winner[0])
    return _quietest(gamma_per_step, most_steps, worst, steps)


def _winners(
    gamma: Complex, candidates: Indices, rounds: int, to_beat: float = -1.0
) -> list[tuple[float, Indices]]:
    """Each candidate that beat all before it, with its worst conditioning. The last is the best of all.

    The conditioning at any one frequency bounds the worst. So the most promising candidate is scored in
    full, the frequency at which it is worst tightens every bound, and whatever can no longer win is dropped.
    Once few are left, more frequencies are added, which drop them faster than scoring each would.
    """
    random, differences = np.random.default_rng(0), _differences(candidates.T)
    every_step = np.arange(differences.max() + 1)
    alive, bounds, winners = np.arange(len(candidates)), np.full(len(candidates), np.inf, np.float32), []
    for _ in range(rounds):
        if not alive.size:
            break
        steps = candidates[alive[leader := np.argmax(bounds)]]
        curve = best_pair(gamma, steps)
        if curve.min() > to_beat:
            to_beat = float(curve.min())
            winners.append((to_beat, steps))
        # Its rivals are likely to be weak within an octave of where it is.
        weakest, count = np.argmin(curve), min(VALUES_A_ROUND // differences.size, len(gamma))
        near = gamma.imag[weakest] * 2 ** random.uniform(-1, 1, count)
        cuts = gamma[np.append(weakest, np.searchsorted(gamma.imag[:-1], near.astype(np.float32))), None]
        if every_step.size < differences.size:
            there = conditioning(cuts, every_step).take(differences, axis=1)
        else:
            there = conditioning(cuts[..., None], differences)
        bounds = np.minimum(bounds, there.max(axis=1).min(axis=0))
        bounds[leader] = -np.inf
        kept = np.flatnonzero(bounds > to_beat + TIE)
        alive, bounds, differences = alive[kept], bounds[kept], differences.take(kept, axis=1)
    return winners


def _refined(
    gamma: Complex, random: np.random.Generator, most_steps: int, worst: float, steps: Indices
) -> tuple[float, Indices]:
    """The best among ever nearer neighbours."""
    for reach in (0.2, 0.05, 0.01):
        gaps = np.diff(steps)
        moves = np.rint(random.normal(size=(NEIGHBOURS, len(gaps))) * (1 + reach * gaps)).astype(int)
        neighbours = _from_gaps(np.maximum(gaps + moves, 1), most_steps)
        worst, steps = [
            (worst, steps),
            *_winners(gamma, np.vstack([steps, neighbours]), ROUNDS_OF_NEIGHBOURS, worst),
        ][-1]
    return worst, steps


def _quietest(gamma: Complex, most_steps: int, worst: float, steps: Indices) -> Indices:
    """Move one line at a time to where the mean noise is least, as long as the worst case gets no worse.

    Where the lowest frequency sets the worst case, it settles only the longest line.
    """
    sampled = gamma[np.linspace(0, len(gamma) - 1, TIE_POINTS).astype(int)]
    spaces = (space(1, most_steps, TIE_PLACES // 2) for space in (np.linspace, np.geomspace))
    places = np.unique(np.rint(np.concatenate(list(spaces))).astype(int))
    for index in 2 * list(range(1, len(steps))):
        others = np.delete(steps, index)
        tried = np.append(steps[index], np.setdiff1d(places, steps))
        # The variance of Zc goes as 1/Σ|gᵢ² − gⱼ²|² over the pairs of lines.
        fixed, moved = (np.exp(-2 * lines[:, None] * sampled) for lines in (others, tried))
        spread = np.sum(np.abs(_differences(fixed)) ** 2, axis=0)
        spread = spread + sum(np.abs(moved - line) ** 2 for line in fixed)
        weakest = [0]
        for place in tried[np.argsort(np.mean(1 / (spread + 1e-30), axis=1), kind="stable")]:
            candidate = np.sort(np.append(others, place))
            if best_pair(gamma[weakest], candidate).min() < worst - TIE:
                continue
            curve = best_pair(gamma, candidate)
            if curve.min() >= worst - TIE:
                steps = candidate
                break
            weakest.append(int(np.argmin(curve)))
    return steps


def _every(most_steps: int, count: int) -> Indices:
    """All candidates but their mirror images, which have the same differences and longer lines."""
    rows = np.zeros((1, 1), np.int32)
    for _ in range(count - 1):
        room = most_steps - rows[:, -1]
        rows = np.repeat(rows, room, axis=0)
        beyond = 1 + np.arange(len(rows), dtype=np.int32) - np.repeat(np.cumsum(room) - room, room)
        rows = np.column_stack([rows, (rows[:, -1] + beyond).astype(np.int32)])
    return rows[rows[:, 1] <= rows[:, -1] - rows[:, -2]]


def _sample(random: np.random.Generator, most_steps: int, count: int) -> Indices:
    """Gaps spread evenly over their decades, since a wide band needs both very short and very long ones."""
    gaps = (2.0 * most_steps) ** random.random((SAMPLES, count - 1))
    return _from_gaps(gaps.astype(int), most_steps)


def _from_gaps(gaps: Indices, most_steps: int) -> Indices:
    """A last line that is too long is cut to fit."""
    rows = np.minimum(np.cumsum(np.pad(gaps, ((0, 0), (1, 0))), axis=1), most_steps)
    return rows[rows[:, -2] < most_steps]


def _differences(lines: Real) -> Real:
    """The later less the earlier, for every pair along the first axis."""
    return np.array([later - earlier for earlier, later in itertools.combinations(lines, 2)])
