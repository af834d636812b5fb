"""The reflection Γ_L of an analyser's second port, which a one-path calibration leaves in the data.

Let Γ be the reflection of a launch followed by an endless line. If the launch is lossless, then from the
line it reflects −Γ*, apart from its delay. With g the transmission of the whole board, both launches'
delay included, the waves at its two ends give

    S11 = Γ + g·S21·(Γ_L − Γ*)          and          g = S21·(1 − Γ·Γ_L) / (1 − Γ*·S11).

These need neither γ nor a length, so they hold for one board as for several. Γ is short in time, and Γ_L
is a few echoes that return after the whole round trip, which is what tells them apart.
"""

from dataclasses import dataclass

import numpy as np

from zc_core.common.arrays import Complex, Flags, Real
from zc_core.extraction.arithmetic import log_steps, phasor, squared, straight_line
from zc_core.extraction.boards import Boards, symmetrised
from zc_core.extraction.launch.seen import group_delay_s
from zc_core.extraction.smoothing import sample
from zc_core.two_line import entries, matrix

LEAST_POINTS = 20
MOST_ECHOES = 4
# Each echo is a complex polynomial in frequency with so many terms. They take up a small error in its delay.
TERMS = 4
# A connector with an adapter has a round trip of up to this. The launch is cut into at most so many cells.
LONGEST_LAUNCH_S, MOST_CELLS = 400e-12, 40
# The reflections to be expected of an echo (20 dB), of a cell, of a contact (0.3 Ω), and of a line's
# departure from the others.
ECHO, CELL, CONTACT, LINE_SPREAD = 0.1, 0.3, 0.003, 0.005
# The two launches of a board differ by about this reflection, so a closer fit means nothing.
UNLIKE_ENDS = 0.002
# Each pass takes g from the last one, and cuts its error by about |Γ|².
PASSES = 3
# An echo counts if it leaves at most this share of the squared residuals, and is over this rms (54 dB).
MOST_LEFT, LEAST_ECHO = 0.6, 0.002
# A file with both directions has usually had a full calibration. It is taken to be merged from two one-path
# sweeps only if its second port reflects more than such a calibration leaves (36 dB), and that explains most.
MERGED_LEFT, LEAST_MERGED = 0.25, 0.015


@dataclass(frozen=True, eq=False)
class LoadMatch:
    reflection: Complex  # at each frequency
    delays_s: Real  # the round trip of each echo from the end of the board, the strongest first

    @property
    def rms(self) -> float:
        return float(np.sqrt(squared(self.reflection).mean()))


def echo_shapes(f_hz: Real, delays_s: Real, top_hz: float) -> Complex:
    """The rows whose sum, with real coefficients, is any set of echoes near these delays."""
    polynomials = np.polynomial.legendre.legvander(2 * f_hz / top_hz - 1, TERMS - 1).T
    rows = (phasor(-2 * np.pi * np.outer(delays_s, f_hz))[:, None] * polynomials).reshape(-1, len(f_hz))
    return np.vstack([rows, 1j * rows])


def corrected(s: Complex, load: Complex) -> Complex:
    """S-parameters with a matched port in place of `load`, as switch terms are removed from raw ones."""
    s11, s12, s21, s22 = entries(s)
    returned = load * (s12 * s21)
    scale = 1 / (1 - load * returned)
    return matrix(
        (s11 - returned) * scale,
        s12 * (1 - load * s11) * scale,
        s21 * (1 - load * s22) * scale,
        (s22 - returned) * scale,
    )


def exposed_boards(boards: Boards) -> Flags:
    """Of the measured boards, those on the one-path analyser: the forward-only ones, or else all."""
    forward_only = boards.forward_only[boards.measured]
    return forward_only | ~forward_only.any()


def find_load_match(boards: Boards) -> LoadMatch | None:
    """Echoes are added one at a time, each at the delay that best explains what the others leave."""
    if boards.folded or len(boards.f_hz) < LEAST_POINTS:
        return None
    few, one_way = sample(len(boards.f_hz)), boards.forward_only.any()
    s11, _, s21, _ = entries(symmetrised(boards.s[boards.measured, few]))
    if not (one_way or _absorbs_unevenly(s11, s21)):
        return None

    f_hz = boards.f_hz[few]
    launch = _launch_shapes(f_hz, _launch_round_trip_s(boards), len(s11))
    regression = _Regression(f_hz, s11, s21, exposed_boards(boards), *launch)
    fit = matched = regression.fit(np.zeros(0))
    while len(fit.delays_s) < MOST_ECHOES:
        # Until there is an echo, the fit hides one that is near 0 s in the step to Zc.
        candidates_s = {_strongest_delay_s(f_hz, fit.leftover), *([] if len(fit.delays_s) else [0.0])}
        trials = [regression.fit(np.append(fit.delays_s, delay_s), fit) for delay_s in candidates_s]
        best = min(trials, key=lambda trial: trial.variance)
        if not best.variance < MOST_LEFT * fit.variance:
            break
        fit = best
    if fit is matched:
        return None
    found = LoadMatch(fit.coefficients @ echo_shapes(boards.f_hz, fit.delays_s, f_hz[-1]), fit.delays_s)
    merged = found.rms > LEAST_MERGED and fit.variance < MERGED_LEFT * matched.variance
    return found if merged or (one_way and found.rms > LEAST_ECHO) else None


def _absorbs_unevenly(s11: Complex, s21: Complex) -> bool:
    """A quick test, which spares most calibrated files the search.

    A symmetric board absorbs 1 − |S11 ± S21|² of an even and of an odd drive. The two differ by
    4·Re(S11·S21*), which is 0 without loss, and under about 4·|S11| times their mean with it. Γ_L adds up to
    4·|Γ_L·S21³|.
    """
    size = np.abs(s21)
    absorbed = np.maximum(1 - squared(s11) - size**2, 0)
    allowed = absorbed * size * np.abs(s11).max(axis=1, keepdims=True) + LEAST_MERGED / 2 * size**3
    return bool(np.mean(np.abs((s11 * s21.conj()).real) > allowed) > 0.05)


def _launch_round_trip_s(boards: Boards) -> float:
    """A generous bound. The launches' delay is what the boards have beyond their lines."""
    own = boards.measured
    delays_s = np.array([group_delay_s(boards.f_hz, s21.conj()) for s21 in boards.s[own, :, 1, 0]])
    if boards.alone:
        return float(min(abs(delays_s[0]) / 2, LONGEST_LAUNCH_S))
    stated_s = straight_line(boards.lengths_m, delays_s)[1]
    return float(max(min(abs(delays_s[0]), LONGEST_LAUNCH_S), 1.5 * stated_s))


def _launch_shapes(f_hz: Real, round_trip_s: float, count: int) -> tuple[Complex, Complex, Real]:
    """The terms of Γ on each of `count` boards, the same terms seen from the line, and their deviations."""
    cells = int(np.clip(4 * f_hz[-1] * round_trip_s, 2, MOST_CELLS))
    edges = phasor(-2 * np.pi * np.outer(np.linspace(0, round_trip_s, cells + 1), f_hz))
    lossless = np.vstack([edges[:1], edges[:-1] - edges[1:]])
    # Loss makes Zc complex, and the step to it is not conjugated. Relaxations, two a decade, can follow it.
    corners_hz = log_steps(f_hz[0] / 3, 3 * f_hz[-1], int(2 * np.log10(f_hz[-1] / f_hz[0])) + 4)
    lossy = 1 / (1 + 1j * f_hz / corners_hz[:, None])
    # A contact's resistance reflects the same from either side.
    one = np.ones((1, len(f_hz)))
    shared = np.vstack([lossless, lossy, one]), np.vstack([lossless.conj(), lossy, -one])
    own = np.eye(count)[:, :, None] * one
    near, far = (np.concatenate([np.tile(rows[:, None], (1, count, 1)), own]) for rows in shared)
    return near, far, np.repeat([1.0, CELL, CELL, CONTACT, LINE_SPREAD], [1, cells, len(lossy), 1, count])


@dataclass(frozen=True, eq=False)
class _Fit:
    delays_s: Real
    coefficients: Real  # of their `echo_shapes`
    round_trip: Complex  # g·S21
    variance: float  # of the residuals
    leftover: Complex  # what the residuals say of Γ_L


@dataclass(frozen=True, eq=False)
class _Regression:
    """Least squares with Gaussian priors on the first equation. The second gives g for the next pass."""

    f_hz: Real
    s11: Complex
    s21: Complex
    exposed: Flags
    near: Complex  # the terms of Γ: (terms, boards, frequencies)
    far: Complex  # and of Γ*
    deviations: Real

    def fit(self, delays_s: Real, start: _Fit | None = None) -> _Fit:
        echoes = echo_shapes(self.f_hz, delays_s, self.f_hz[-1])[:, None] * self.exposed[:, None]
        expected = np.resize(ECHO / 2.0 ** np.arange(TERMS), len(echoes))
        precisions, split = np.append(self.deviations, expected) ** -2, len(self.near)
        round_trip, variance = (start.round_trip, start.variance) if start else (self.s21**2, 1e-4)
        for _ in range(PASSES):
            terms = np.concatenate([self.near - self.far * round_trip, echoes * round_trip])
            rows, values = terms.reshape(len(terms), -1).view(float), self.s11.ravel().view(float)
            normal = rows @ rows.T
            # Neighbouring residuals are alike, so the sweep counts as about a tenth of its points.
            normal += np.diag(10 * variance * precisions + 1e-12 * normal.diagonal())
            found = np.linalg.solve(normal, rows @ values)
            residuals = (values - found @ rows).view(complex).reshape(self.s11.shape)
            variance = float(squared(residuals).mean()) + UNLIKE_ENDS**2
            near, far = (np.tensordot(found[:split], side, 1) for side in (self.near, self.far))
            load = np.tensordot(found[split:], echoes, 1)
            round_trip = self.s21**2 * (1 - near * load) / (1 - far * self.s11)
        leftover = np.sum((residuals * round_trip.conj())[self.exposed], axis=0)
        return _Fit(delays_s, found[split:], round_trip, variance, leftover)


def _strongest_delay_s(f_hz: Real, echoes: Complex) -> float:
    """The peak of the impulse response, in the half of its period that lies after 0 s."""
    even_hz, step_hz = np.linspace(f_hz[0], f_hz[-1], len(f_hz), retstep=True)
    response = np.abs(np.fft.ifft(np.interp(even_hz, f_hz, echoes), 8 * len(f_hz)))
    return float(np.argmax(response[: len(response) // 2]) / (len(response) * step_hz))
