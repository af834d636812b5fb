"""How well a set of lengths suits the point-by-point method, and the search for the set that suits it best.

Equation 27 divides by sinh γΔl, where Δl is the difference between two lines. It vanishes wherever Δl is a
whole number of half wavelengths. A set's *conditioning* at a frequency is |sinh γΔl| of its best pair, and
the best set is the one whose lowest conditioning over the band is highest.

The search counts lengths in steps beyond the shortest line, so a candidate is a row of rising whole numbers
that starts with 0, and γ is given per step.
"""

import itertools

import numpy as np

from zc_core.common.arrays import Complex, Indices, Real
from zc_core.extraction import LEAST_SINH

# A quarter wave gives 1. More comes from loss alone, which costs as much signal as it gains.
BEST_CONDITIONING = 1.0
# By the number of lines, how many sizes of gap between neighbours are tried. That takes about 0.1 s.
GAP_SIZES = {2: 20_000, 3: 600, 4: 100}
# Where the grid has more sizes than that, the winner's gaps are then varied by these shares, in turn.
REFINEMENTS = (0.1, 0.01)
NEIGHBOURS = 31
# This bounds the time where the lines have hundreds of half-wave points. Other searches end sooner.
MOST_ROUNDS = 200
# Conditionings closer than this differ by rounding.
TIE = 1e-6
# A single line is tried at about this many places, and judged at about this many frequencies.
PLACES, PLACE_POINTS = 200, 500


def conditioning(gamma_per_m: Complex, lengths_m: Real) -> Real:
    """|sinh γΔl| of the best pair of lines, at each frequency."""
    return _sinh(gamma_per_m, _differences(lengths_m)[:, None]).max(axis=0)


def best_conditioned(gamma: Complex, most_steps: int, rival: Indices) -> Indices:
    """The best candidate with as many lines as `rival`, and never a worse one than that."""
    gamma, count = gamma.astype(np.complex64), len(rival)  # the sine is several times faster in 32 bits
    sizes = _grid(most_steps, GAP_SIZES[count])
    rows = _candidates([sizes] * (count - 1), most_steps)
    # A candidate's mirror image has the same differences, and longer lines.
    best = _best_of(gamma, rows[rows[:, 1] <= rows[:, -1] - rows[:, -2]], rival)
    for share in REFINEMENTS if len(sizes) < most_steps else ():
        near = np.rint(np.outer(np.diff(best), np.linspace(1 - share, 1 + share, NEIGHBOURS))).astype(int)
        best = _best_of(gamma, _candidates(list(map(np.unique, near)), most_steps), best)
    return _break_tie(gamma, most_steps, best)


def ranked_places(gamma: Complex, others: Indices, most_steps: int) -> Indices:
    """The free places for one more line. First comes the one with the least mean of 1/|sinh γΔl|².

    That is the factor by which equation 27 amplifies the variance of the noise. Masked points count alike.
    """
    gamma = gamma[:: len(gamma) // PLACE_POINTS + 1]
    places = np.setdiff1d(
        np.append(_grid(most_steps, PLACES), most_steps - _grid(most_steps, PLACES)), others
    )
    best = np.maximum(conditioning(gamma, others) if len(others) > 1 else 0, LEAST_SINH)
    for other in others:
        best = np.maximum(best, _sinh(gamma, places[:, None] - other))
    return places[np.argsort(np.mean(best**-2.0, axis=1), kind="stable")]


def _best_of(gamma: Complex, candidates: Indices, best: Indices) -> Indices:
    """The best of the candidates, if it beats `best`, by branch and bound.

    A candidate's conditioning at any one frequency is an upper bound of its lowest. So the candidate with the
    highest bound is scored over the whole band, the frequency at which it is weakest tightens the bounds of
    all the others, and those that can no longer win are dropped.
    """
    to_beat = conditioning(gamma, best).min()
    differences, bounds = _differences(candidates.T), np.full(len(candidates), np.inf, np.float32)
    alive, every_step = np.arange(len(candidates)), np.arange(candidates.max(initial=0) + 1)
    for _ in range(MOST_ROUNDS):
        if not alive.size:
            break
        leader = candidates[alive[np.argmax(bounds)]]
        curve = conditioning(gamma, leader)
        if curve.min() > to_beat + TIE:
            to_beat, best = curve.min(), leader
        bounds = np.minimum(bounds, _sinh(gamma[np.argmin(curve)], every_step).take(differences).max(axis=0))
        kept = np.flatnonzero(bounds > to_beat + TIE)
        alive, bounds, differences = alive[kept], bounds[kept], differences.take(kept, axis=1)
    return best


def _break_tie(gamma: Complex, most_steps: int, steps: Indices) -> Indices:
    """Move each line in turn to its quietest place among those that leave the lowest conditioning as high.

    Where the bottom of the band is the weakest point, it settles only the longest line.
    """
    least = conditioning(gamma, steps).min() - TIE
    for line in steps[1:]:
        others, weak_points = steps[steps != line], [0]
        for place in ranked_places(gamma, others, most_steps):
            moved = np.sort(np.append(others, place))
            if conditioning(gamma[weak_points], moved).min() < least:
                continue  # it fails where an earlier one did, which is quick to see
            if (curve := conditioning(gamma, moved)).min() >= least:
                steps = moved
                break
            weak_points.append(int(np.argmin(curve)))
    return steps


def _grid(most_steps: int, count: int) -> Indices:
    """1 to `most_steps`, or `count` of those: a wide band needs both very short and very long gaps."""
    if most_steps <= count:
        return np.arange(1, most_steps + 1)
    spaced = [space(1, most_steps, count // 2) for space in (np.linspace, np.geomspace)]
    return np.unique(np.rint(spaced)).astype(int)


def _candidates(gaps: list[Indices], most_steps: int) -> Indices:
    """Every candidate that fits, with its first gap from `gaps[0]`, its second from `gaps[1]`, and so on."""
    rows = np.zeros((1, 1), np.int32)
    for sizes in gaps:
        row, size = np.nonzero(rows[:, -1:] + sizes <= most_steps)
        rows = np.column_stack([rows[row], rows[row, -1] + sizes[size].astype(np.int32)])
    return rows


def _sinh(gamma: Complex, delta: Real) -> Real:
    """|sinh γΔl| = √(sinh² αΔl + sin² βΔl), up to its cap, in the precision of γ. The arguments broadcast."""
    delta = delta.astype(gamma.real.dtype)
    loss = np.sinh(np.minimum(np.abs(gamma.real * delta), 1))
    return np.minimum(np.sqrt(loss**2 + np.sin(gamma.imag * delta) ** 2), BEST_CONDITIONING)


def _differences(lines: Real) -> Real:
    """The later less the earlier, for every pair along the first axis."""
    return np.array([later - earlier for earlier, later in itertools.combinations(lines, 2)])
