"""Fit the smooth, causal line (D12) that explains γ and, as far as the launches allow, equation 27 (D13).

γ = √(ZY) gives the product of the series impedance and the shunt admittance. Equation 27 adds Y = γ/Zc, which
divides the loss between R and G, and so by causality decides how Zc varies with frequency. Each observation
counts by its own errors. Equation 27 also gives a level of Zc, but only from the bottom of the sweep.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from zc_core.common.arrays import Complex, Real
from zc_core.extraction.arithmetic import hypot, log_steps, paired
from zc_core.extraction.broadband.line.basis import Basis
from zc_core.extraction.broadband.line.binning import Binned, Curve, binned
from zc_core.extraction.broadband.line.model import LineModel
from zc_core.extraction.broadband.line.priors import Prior, feature_priors, usual_priors
from zc_core.extraction.broadband.line.solver import Posterior, Priors, Rows, iterate
from zc_core.extraction.smoothing import quantile, resampled
from zc_core.extraction.uncertainty.variances import Variances, of_coefficients, of_errors, total

# For the first guess, a measured G/ωC counts by half if it is this uncertain: as much as a poor laminate has.
USUAL_TANGENT = 0.03
# A level with a smaller deviation than this is a better start for the reflections than 50 Ω is.
KNOWN_LEVEL = 0.05


@dataclass(frozen=True, eq=False)
class LineFit:
    """On a grid of its own. Each column of an `errors` is what one independent deviation does."""

    f_hz: Real
    ln_slowness: Complex  # ln(γ/jω)
    ln_zc: Complex  # less a constant, so this is only how Zc varies with frequency
    ln_level: float  # that constant, as equation 27 gives it
    zc_variances: Variances  # of their sum
    gamma_variances: Variances
    zc_errors: Complex
    definition_errors: Complex  # more `zc_errors`: a line that disperses has no unique Zc

    @property
    def likely_level(self) -> float:
        """`ln_level`, or the reference impedance where equation 27 leaves it open."""
        variance = total(self.zc_variances).real.min()
        return self.ln_level if variance < KNOWN_LEVEL**2 else 0.0

    def per_contact(self, ln_zc: Complex) -> Complex:
        """How ln γ and ln Zc move when a part of the apparent R/2 is put down to the contacts."""
        return -1 / (2j * np.pi * self.f_hz * np.exp(self.ln_slowness) * np.exp(ln_zc))

    def gamma_per_m(self, f_hz: Real) -> Complex:
        return 2j * np.pi * f_hz * resampled(self.f_hz, np.exp(self.ln_slowness), f_hz)


@dataclass(frozen=True, eq=False)
class Observations:
    """The real and the imaginary parts of ln(γ/jω) and of ln(Y/jω), at the points to be fitted."""

    f_hz: Real
    gamma_size: Curve
    gamma_angle: Curve
    y_size: Curve
    y_angle: Curve


def fit_line(observations: Observations, ripple_rad: float, sweep_hz: Real) -> LineFit:
    """The result spans all of `sweep_hz`.

    `ripple_rad` is the phase by which the longest board's round trip turns over the observed points.
    """
    # The four observed curves, in bins.
    curves = observations.gamma_size, observations.gamma_angle, observations.y_size, observations.y_angle
    bins = size, angle, y_size, y_angle = tuple(binned(observations.f_hz, curves, ripple_rad))
    shrunk_angle = _shrunk(y_angle, angle.f_hz)
    model = _model(float(observations.f_hz[-1]), size, angle, shrunk_angle)

    # The model is evaluated at the bins, and on a grid that is dense at both ends of the sweep.
    first_hz, last_hz = sweep_hz[[0, -1]]
    grid_hz = np.sort(np.append(log_steps(first_hz, last_hz, 120), np.linspace(first_hz, last_hz, 80)[1:-1]))
    basis = Basis.of(model.shapes(np.concatenate([*(part.f_hz for part in bins), grid_hz])))
    ln_slowness = paired(np.interp(angle.f_hz, size.f_hz, size.values), angle.values)
    start = basis.vector(model.first_guess(angle.f_hz, ln_slowness, shrunk_angle))
    priors = usual_priors(model, basis.by_shape(start), c_measured=len(y_size.f_hz) > 0)
    priors += feature_priors(model, angle.f_hz, -angle.values)
    posterior = _fit(bins, basis, priors, start)

    # The result is that of the last linearisation, so it agrees with its covariance even if not converged.
    on_grid, kept = basis.at(slice(-len(grid_hz), None)), posterior.kept
    (ln_slowness, gamma_slope), (ln_zc, zc_slope) = (
        (offset + matrix @ posterior.coefficients, matrix[:, kept])
        for offset, matrix in (on_grid.linearised(posterior.around, sign) for sign in (1, -1))
    )
    covariances = _covariances(bins, posterior)
    definition_errors = model.definition_errors(grid_hz, basis.by_shape(posterior.coefficients))
    zc_variances = of_coefficients(zc_slope, covariances)
    zc_variances["model"] += of_errors(definition_errors)
    # The launches' asymmetry is no cause in the budget of γ, which it hardly reaches.
    covariances["unlike"] += covariances.pop("asymmetry")
    # The variation of Zc is counted from a quarter of the top frequency. Any other would serve.
    middle = np.searchsorted(grid_hz, model.high_hz / 4)
    return LineFit(
        grid_hz,
        ln_slowness,
        ln_zc - ln_zc[middle].real,
        float(ln_zc[middle].real),
        zc_variances,
        of_coefficients(gamma_slope, covariances),
        (zc_slope - zc_slope[middle].real) @ posterior.errors,
        definition_errors,
    )


def _model(high_hz: float, size: Binned, angle: Binned, y_angle: Real) -> LineModel:
    upper = slice(len(angle.f_hz) // 2, None)
    # The loss angle of γ is half of R/ωL + G/ωC. This is their sum at its lowest, plus two deviations.
    most_tangent = max(quantile(2 * (2 * angle.deviation - angle.values)[upper], 0.2), 0.0)
    return LineModel(
        float(min(size.f_hz[0], angle.f_hz[0])), high_hz, most_tangent, -quantile(y_angle[upper])
    )


def _fit(bins: Sequence[Binned], basis: Basis, priors: list[Prior], start: Real) -> Posterior:
    """The `bins` are those of the four observed curves, and the `basis` begins with their frequencies."""
    ends = np.cumsum([0, *(len(part.f_hz) for part in bins)])
    kinds = tuple(slice(*pair) for pair in pairwise(ends))
    of_gamma, of_y = basis.at(slice(ends[2])), basis.at(slice(ends[2], ends[4]))

    def parts(values: Complex, sizes: int) -> Real:
        """The first rows measure a size, which is the real part of a logarithm, and the rest an angle."""
        return np.concatenate([values.real[:sizes], values.imag[sizes:]])

    matrix = np.vstack(
        [parts(of_gamma.linearised(start, +1)[1], ends[1]), parts(of_y.measured_y, ends[3] - ends[2])]
    )
    offset = np.zeros(len(matrix))

    def linearise(around: Real) -> tuple[Real, Real]:
        new = (parts(each, ends[1]) for each in of_gamma.linearised_conductor(around))
        offset[: ends[2]], matrix[: ends[2], basis.conductor] = new
        return offset, matrix

    variances = np.array([basis.vector(prior.deviations) for prior in priors]) ** 2
    factors = np.array([(prior.first, prior.least, prior.most) for prior in priors]).T
    rows = Rows(_joined(bins, "values"), _joined(bins, "deviation"), kinds)
    return iterate(rows, linearise, Priors(variances, *factors), start)


def _covariances(bins: Sequence[Binned], posterior: Posterior) -> dict[str, Real]:
    """Of the coefficients, by cause (D11). The priors and the rows' misfit count as the model's."""
    deviations = {
        "noise": _joined(bins, "noise"),
        "unlike": _joined(bins, "unlike"),
        "asymmetry": _joined(bins, "systematic"),
    }
    deviations["model"] = np.sqrt(np.maximum(posterior.deviation**2 - hypot(*deviations.values()) ** 2, 0))
    errors = {cause: posterior.gain * deviation for cause, deviation in deviations.items()}
    errors["model"] = np.hstack([errors["model"], posterior.pull])
    return {cause: each @ each.T for cause, each in errors.items()}


def _joined(bins: Sequence[Binned], name: str) -> Real:
    return np.concatenate([getattr(part, name) for part in bins])


def _shrunk(y_angle: Binned, f_hz: Real) -> Real:
    """The measured angle of Y/jω at these frequencies, shrunk towards zero where it is uncertain."""
    if not len(y_angle.f_hz):
        return np.zeros_like(f_hz)
    share = 1 / (1 + (y_angle.deviation / np.maximum(np.abs(y_angle.values) / 2, USUAL_TANGENT)) ** 2)
    return np.interp(f_hz, y_angle.f_hz, np.minimum(y_angle.values, 0) * share)
