"""The paper's method at every frequency, with what is needed to judge it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from zc_core.arrays import Complex, Flags, Real
from zc_core.extraction.boards import abcd, nonzero, symmetrised
from zc_core.extraction.direct.impedance import Solution, solve
from zc_core.extraction.propagation.gamma import Propagation, propagation
from zc_core.extraction.propagation.phase import track_phase
from zc_core.extraction.settings import Settings
from zc_core.extraction.smoothing import block_median, bridged
from zc_core.extraction.uncertainty.scatter import Imperfections, imperfections
from zc_core.extraction.uncertainty.sensitivity import Sensitivity, power, sensitivity
from zc_core.measurement import Measurement
from zc_core.two_line import entries

# The median of |S12 − S21|/|S21| is under 0.02 on calibrated data and about 1 on raw data.
RAW_NON_RECIPROCITY = 0.1
# Symmetrising ends that differ by more than this would put a ripple of over 0.1 % into S21, and so into γ.
DIFFERENT_ENDS = 0.03
# Beyond this relative error, first-order propagation no longer describes equation 27.
LINEAR_RANGE = 0.1
# A phase this noisy means that the signal is within about 10 dB of the noise.
DROWNED_PHASE_RAD = 0.3
# A launch's delay is the same from either end, so no measurement shows its scatter. This share is assumed.
DELAY_SCATTER = 0.01
# A longer launch is mostly the cables of an uncalibrated analyser, which all boards share.
LONGEST_CONNECTOR_S = 100e-12


@dataclass(frozen=True, eq=False)
class Errors:
    """Standard deviations of a complex logarithm, by the two causes that differ from board to board."""

    noise: Real
    unlike: Real

    @cached_property
    def total(self) -> Real:
        return np.hypot(self.noise, self.unlike)


@dataclass(frozen=True, eq=False)
class Direct:
    """Boards are sorted by length. `solution` is in units of `reference_ohm`."""

    names: tuple[str, ...]
    lengths_m: Real
    f_hz: Real
    s: Complex
    reference_ohm: float
    non_reciprocity: float
    gamma_per_m: Complex
    propagation: Propagation
    solution: Solution
    sensitivity: Sensitivity
    imperfections: Imperfections
    launch_delay_s: float
    zc_errors: Errors
    gamma_errors: Errors
    loss_errors: Errors  # `gamma_errors` without what changes only the phase

    @property
    def calibrated(self) -> bool:
        return self.non_reciprocity < RAW_NON_RECIPROCITY

    @property
    def delay_scatter_s(self) -> float:
        """The assumed standard deviation of the delay of a board's two launches together."""
        return DELAY_SCATTER * np.sqrt(2) * min(abs(self.launch_delay_s), LONGEST_CONNECTOR_S)

    @cached_property
    def turn_error(self) -> Real:
        """The relative error of β if it is off by a whole turn, where that may be so. Elsewhere zero."""
        doubtful = np.any([track.doubtful for track in self.propagation.tracks], axis=0)
        phase_rad = np.abs(self.gamma_per_m.imag) * np.ptp(self.lengths_m)
        return np.where(doubtful, 2 * np.pi / np.maximum(phase_rad - 2 * np.pi, 2 * np.pi), 0.0)

    @cached_property
    def loss_scatter_np_per_m(self) -> Real:
        """The deviation of α that follows from how far three or more lines disagree on their loss."""
        per_v = self.sensitivity.gamma_per_v * self.gamma_per_m
        return self.imperfections.line_loss * np.sqrt(power(per_v))

    @cached_property
    def drowned(self) -> Flags:
        """Where the signal through the longer lines is lost in the noise."""
        phase_noise = self.gamma_errors.noise * np.abs(self.gamma_per_m) * np.ptp(self.lengths_m)
        return ~(block_median(np.nan_to_num(phase_noise, nan=np.inf), 5, 200) < DROWNED_PHASE_RAD)

    @cached_property
    def launch_tangent(self) -> Real:
        """tan θ of the launch's electrical length θ, taken as the mean of its series and shunt parts."""
        return self.of_launch(self.solution.tangent)

    def of_launch(self, values: Real) -> Real:
        """A property of the launch, carried smoothly over the points where the lines cannot show it."""
        known = (self.zc_errors.total < LINEAR_RANGE) & np.isfinite(values)
        return block_median(np.nan_to_num(bridged(self.f_hz, values, known)), 1, 200)


def extract_direct(measurement: Measurement, settings: Settings) -> Direct:
    order = np.argsort(settings.lengths_m, kind="stable")
    lengths_m, f_hz, s = np.array(settings.lengths_m)[order], measurement.f_hz, measurement.s[order]
    non_reciprocity = _non_reciprocity(s)
    calibrated = non_reciprocity < RAW_NON_RECIPROCITY

    used = symmetrised(s) if settings.symmetrise and calibrated else s
    m = abcd(used)
    found = propagation(f_hz, used, m, lengths_m, settings.eps_eff_guess)
    solution = solve(m, found.gamma_per_m, lengths_m)
    slopes = sensitivity(found, solution, lengths_m, calibrated)
    if used is not s and _ends_differ_alike(s):
        found = propagation(f_hz, s, abcd(s), lengths_m, settings.eps_eff_guess)

    both_launches = np.nan_to_num(slopes.g[0] / nonzero(used[0, :, 1, 0]), nan=1.0)
    launch_delay_s = track_phase(f_hz, nonzero(both_launches)).group_delay_s / 2
    forward_only = np.array(measurement.forward_only)[order]
    faults = imperfections(f_hz, s, found, solution, slopes, forward_only, calibrated)
    gamma, loss = gamma_errors(slopes, faults, solution.sinh_magnitude)
    return Direct(
        names=tuple(measurement.names[i] for i in order),
        lengths_m=lengths_m,
        f_hz=f_hz,
        s=s,
        reference_ohm=measurement.reference_ohm,
        non_reciprocity=non_reciprocity,
        gamma_per_m=found.gamma_per_m,
        propagation=found,
        solution=solution,
        sensitivity=slopes,
        imperfections=faults,
        launch_delay_s=launch_delay_s,
        zc_errors=zc_errors(slopes, faults, symmetrised=used is not s),
        gamma_errors=gamma,
        loss_errors=loss,
    )


def zc_errors(slopes: Sensitivity, faults: Imperfections, symmetrised: bool = True) -> Errors:
    noise = power(slopes.zc_per_s11) * faults.s11_noise**2 + power(slopes.zc_per_s21) * faults.s21_noise**2
    per_u, per_v = power(slopes.zc_per_u), power(slopes.zc_per_v)
    unlike = per_u * (2 * faults.launch_reflection**2 + faults.drift**2)
    unlike += per_v * (faults.launch_phase**2 + faults.drift**2)
    # As printed, equation 27 averages nothing, and takes the difference between the ends in full.
    factor = 1 if symmetrised else 4
    return Errors(np.sqrt(factor * noise), np.sqrt(factor * unlike))


def gamma_errors(slopes: Sensitivity, faults: Imperfections, sinh_magnitude: Real) -> tuple[Errors, Errors]:
    noise = power(slopes.gamma_per_s11) * faults.s11_noise**2
    noise += power(slopes.gamma_per_s21) * faults.s21_noise**2
    # Unlike reflections reach γ in second order, except at half-wave points.
    reflection = 2 * faults.launch_reflection
    second_order = 2 * reflection**2 / np.maximum(sinh_magnitude, 2 * reflection + 1e-30)
    per_v = np.sqrt(power(slopes.gamma_per_v))
    loss = Errors(np.sqrt(noise), per_v * np.hypot(faults.drift, second_order))
    return Errors(loss.noise, np.hypot(loss.unlike, per_v * faults.launch_phase)), loss


def _non_reciprocity(s: Complex) -> float:
    """The median of |S12 − S21|/|S21| over the stronger half of each sweep, on the worst board."""
    worst = 0.0
    for _, s12, s21, _ in map(entries, s[:, :: max(1, s.shape[1] // 1000)]):
        size = np.abs(nonzero(s21))
        strong = size >= max(np.median(size), 0.1 * size.max())
        worst = max(worst, float(np.median(np.abs(s12 - s21)[strong] / size[strong])))
    return worst


def _ends_differ_alike(s: Complex) -> bool:
    """Whether the two ends have different launches, the same way round on every board."""
    ends = s[:, :, 0, 0] - s[:, :, 1, 1]
    common = np.mean(ends[0] * ends[1:].conj()).real
    return bool(common > (2 * DIFFERENT_ENDS) ** 2)
