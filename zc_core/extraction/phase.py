"""From the phase of e^(γΔl), known only modulo 2π, to βΔl itself."""

import cmath
from dataclasses import dataclass

import numpy as np

from zc_core.arrays import Complex, Real

TURN = 2 * np.pi
# The phase is followed in at most this many blocks, whatever the number of points.
MOST_BLOCKS = 96
# One block may pull the track by this much, so an outlier cannot drag it to the next branch.
LARGEST_PULL_RAD = 0.6
SLOPE_BASELINE_BLOCKS = 8
# A causal line's phase delay exceeds its group delay by (2/π)·α/ω for dielectric loss and by α/2ω for
# skin loss. Its tangent therefore meets 0 Hz at about this multiple of αΔl.
INTERCEPT_PER_NEPER = 0.6
# Beyond this distance from a whole turn, the intercept does not single out a branch.
DOUBTFUL_TURNS = 0.3
# Group delay falls this fast with frequency (d ln τ / d ln f) only above a cut-off. Loss gives under 0.03.
WAVEGUIDE_DISPERSION = -0.12


@dataclass(frozen=True, eq=False)
class Track:
    """A smooth estimate of βΔl at every frequency, good to well under π."""

    phase_rad: Real
    group_delay_s: float
    doubtful: bool
    has_cut_off: bool


def wrapped(angle_rad: Real) -> Real:
    return angle_rad - TURN * np.rint(angle_rad / TURN)


def track_phase(f_hz: Real, growth: Complex, delay_guess_s: float | None = None) -> Track:
    """Find the phase of `growth` = e^(γΔl), whole turns included."""
    omega, measured = TURN * f_hz, np.angle(growth)
    centres, phases, coherence = _follow(omega, measured, delay_guess_s or 0.0)
    clear = coherence >= min(0.7, np.median(coherence))
    if clear.sum() < 2:
        clear[:] = True
    group_delay = float(np.median(np.diff(phases[clear]) / np.diff(centres[clear])))
    smooth = omega * group_delay + np.interp(omega, centres, phases - centres * group_delay)

    centres, phases = centres[clear], phases[clear]
    cut_off_turns = _turns_above_cut_off(centres, phases)
    if cut_off_turns is not None:
        turns = float(cut_off_turns)
    elif delay_guess_s is not None:
        turns = round(float(np.median((centres * delay_guess_s - phases)[:3])) / TURN)
    else:
        # The lowest octave or two disperse least, and lie nearest to 0 Hz.
        low = slice(max(5, int(np.searchsorted(centres, 3 * centres[0]))))
        loss_np = np.median(np.log(np.abs(growth[omega <= centres[low][-1]])))
        turns = (INTERCEPT_PER_NEPER * max(loss_np, 0) - _intercept(centres[low], phases[low])) / TURN
    return Track(
        smooth + TURN * round(turns),
        group_delay,
        doubtful=abs(turns - round(turns)) > DOUBTFUL_TURNS,
        has_cut_off=cut_off_turns is not None,
    )


def _follow(omega: Real, measured: Real, delay_guess_s: float) -> tuple[Real, Real, Real]:
    """Centre, continuous phase and coherence of each block, each predicted from the blocks below it."""
    count = len(omega)
    size = max(-(-count // MOST_BLOCKS), 3 if count >= 48 else 1)
    first = slice(max(9, count // 12))
    steps = np.diff(omega[first])
    slope = delay_guess_s + np.median(wrapped(np.diff(measured[first]) - delay_guess_s * steps) / steps)
    start = np.angle(np.exp(1j * (measured[first] - slope * (omega[first] - omega[0])))[: max(size, 5)].sum())

    # The track is extended backwards along its first slope, so that it has a baseline from the start.
    span = np.ptp(omega[first])
    centres, phases, coherence = [omega[0] - span, omega[0]], [start - slope * span, start], []
    lows = np.arange(0, count, size)
    sizes = np.diff(lows, append=count)
    middles = np.add.reduceat(omega, lows) / sizes
    offsets, phasors = (
        1j * (omega - np.repeat(middles, sizes)),
        np.exp(1j * measured) / np.repeat(sizes, sizes),
    )
    for low, centre in zip(lows.tolist(), middles.tolist(), strict=True):
        block = slice(low, low + size)
        back = max(0, len(centres) - SLOPE_BASELINE_BLOCKS)
        while back > 0 and centres[-1] - centres[back] < 2 * (centre - centres[-1]):
            back -= 1
        slope = (phases[-1] - phases[back]) / (centres[-1] - centres[back])
        predicted = phases[-1] + slope * (centre - centres[-1])
        surprise = complex(phasors[block] @ np.exp(-slope * offsets[block])) * cmath.exp(-1j * predicted)
        pull = min(max(cmath.phase(surprise), -LARGEST_PULL_RAD), LARGEST_PULL_RAD) * abs(surprise) ** 2
        phases.append(predicted + pull)
        centres.append(centre)
        coherence.append(surprise.real)
    return np.array(centres[2:]), np.array(phases[2:]), np.array(coherence)


def _intercept(x: Real, y: Real) -> float:
    """Where the Theil–Sen line through the points meets x = 0."""
    i, j = np.triu_indices(len(x), 1)
    return float(np.median(y - x * np.median((y[j] - y[i]) / (x[j] - x[i]))))


def _turns_above_cut_off(omega: Real, phases: Real) -> int | None:
    """The whole turns that make β² = k² − k_c² hold, or None for a line that reaches down to 0 Hz."""
    if len(omega) < 9 or omega[-1] > 4 * omega[0]:
        return None
    x = omega / omega.mean() - 1
    cubic = np.polynomial.Polynomial.fit(x, phases, 3, domain=[-1, 1])
    slope, curvature = cubic.coef[1], 2 * cubic.coef[2]
    sag = abs(curvature) * np.ptp(x) ** 2 / 8
    if slope <= 0 or curvature / slope > WAVEGUIDE_DISPERSION or sag < 10 * np.std(phases - cubic(x)):
        return None
    candidates = np.arange(np.ceil(-phases[0] / TURN), np.ceil((slope - cubic.coef[0]) / TURN) + 1)
    if not candidates.size:
        return None
    total = phases[:, None] + TURN * candidates
    design = np.column_stack([np.ones_like(x), (1 + x) ** 2])
    fit = np.linalg.lstsq(design, total**2)[0]
    misfit = np.std(total**2 - design @ fit, axis=0) / total.mean(axis=0)
    best = int(np.argmin(misfit))
    return int(candidates[best]) if fit[0, best] < 0 else None
