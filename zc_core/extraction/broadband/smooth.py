"""The smooth, causal line that explains γ and, as far as the launches allow, equation 27.

γ = √(ZY) gives the product of the series impedance and the shunt admittance. Equation 27 adds Y = γ/Zc, which
divides the loss between R and G, and so by causality decides how Zc varies with frequency. Each counts by
its own errors. The level of Zc is left to the reflections.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from zc_core.common.arrays import Complex, Real
from zc_core.extraction.arithmetic import hypot, log_steps, paired
from zc_core.extraction.broadband.binning import Binned, Curve, binned
from zc_core.extraction.broadband.line_model import Curves, LineModel
from zc_core.extraction.broadband.regression import Priors, Rows, regress
from zc_core.extraction.broadband.variances import Variances, of_coefficients, of_errors
from zc_core.extraction.smoothing import resampled, typical

# For the first guess, a measured G/ωC counts by half if it is this uncertain: as much as a poor laminate has.
USUAL_TANGENT = 0.03
# A level with a smaller deviation than this is a better start for the reflections than 50 Ω is.
KNOWN_LEVEL = 0.05


@dataclass(frozen=True, eq=False)
class SmoothLine:
    """On a grid of its own. Each column of an `errors` is what one independent deviation does."""

    f_hz: Real
    ln_slowness: Complex  # ln(γ/jω)
    ln_zc: Complex  # less a constant
    ln_level: float  # that constant, as equation 27 gives it
    zc_variances: Variances  # of their sum
    gamma_variances: Variances
    zc_errors: Complex
    definitions: Complex  # more `zc_errors`: a line that disperses has no unique Zc

    @property
    def likely_level(self) -> float:
        """`ln_level`, or the reference impedance where equation 27 leaves it open."""
        variance = min(sum(self.zc_variances.values()).real)
        return self.ln_level if variance < KNOWN_LEVEL**2 else 0.0

    def per_contact(self, ln_zc: Complex) -> Complex:
        """How ln γ and ln Zc move when a part of the apparent R/2 is put down to the contacts."""
        return -1 / (2j * np.pi * self.f_hz * np.exp(self.ln_slowness) * np.exp(ln_zc))

    def gamma_per_m(self, f_hz: Real) -> Complex:
        return 2j * np.pi * f_hz * resampled(self.f_hz, np.exp(self.ln_slowness), f_hz)


@dataclass(frozen=True, eq=False)
class Measured:
    """The real and the imaginary parts of ln(γ/jω) and of ln(Y/jω), at the points to be fitted."""

    f_hz: Real
    gamma_size: Curve
    gamma_angle: Curve
    y_size: Curve
    y_angle: Curve


def smooth_line(measured: Measured, ripple_rad: float, sweep_hz: Real) -> SmoothLine:
    """Over all of `sweep_hz`. `ripple_rad` is how far the longest board's round trip turns over the points."""
    curves = measured.gamma_size, measured.gamma_angle, measured.y_size, measured.y_angle
    bins = size, angle, _, y_angle = tuple(binned(measured.f_hz, curves, ripple_rad))
    upper = (4 * angle.deviation - 2 * angle.values)[len(angle.f_hz) // 2 :]
    low_hz = float(min(size.f_hz[0], angle.f_hz[0]))
    credible = _credible(y_angle, angle.f_hz)
    tangents = max(typical(upper, 0.2), 0.0), -typical(credible[len(credible) // 2 :])
    model = LineModel(low_hz, float(measured.f_hz[-1]), *tangents)

    first_hz, last_hz = sweep_hz[[0, -1]]
    grid_hz = np.sort(np.append(log_steps(first_hz, last_hz, 120), np.linspace(first_hz, last_hz, 80)[1:-1]))
    shapes = model.shapes(np.concatenate([*(part.f_hz for part in bins), grid_hz]))
    everywhere, ends = Curves.of(shapes), np.cumsum([0, *(len(part.f_hz) for part in bins)])
    kinds = tuple(slice(*pair) for pair in pairwise(ends))
    of_gamma, on_grid = everywhere.at(slice(ends[2])), everywhere.at(slice(ends[-1], None))
    of_y = np.vstack([everywhere.columns[kinds[2]].real, everywhere.columns[kinds[3]].imag])
    of_y *= everywhere.ln_y | everywhere.equation_27
    counts = np.cumsum([0, *(shape.columns.shape[1] for shape in shapes.values())])
    columns = {name: slice(*pair) for name, pair in zip(shapes, pairwise(counts), strict=True)}

    def predict(coefficients: Real) -> tuple[Real, Real]:
        value, slope = of_gamma.evaluate(coefficients, +1)
        return (
            np.concatenate([value.real[kinds[0]], value.imag[kinds[1]], of_y @ coefficients]),
            np.concatenate([slope.real[kinds[0]], slope.imag[kinds[1]], of_y]),
        )

    def by_name(coefficients: Real) -> dict[str, Real]:
        return {name: coefficients[own] for name, own in columns.items()}

    def vector(values: dict[str, Real | float]) -> Real:
        result = np.zeros(counts[-1])
        for name, value in values.items():
            result[columns[name]] = value
        return result

    def joined(name: str) -> Real:
        return np.concatenate([getattr(part, name) for part in bins])

    ln_slowness = paired(np.interp(angle.f_hz, size.f_hz, size.values), angle.values)
    start = vector(model.first_guess(angle.f_hz, ln_slowness, credible))
    guess = by_name(start)
    expected = [*model.usual_priors(guess), *model.feature_priors(guess, angle.f_hz, -angle.values)]
    priors = Priors(
        np.array([vector(prior.deviations) for prior in expected]) ** 2,
        *np.array([(prior.first, prior.least, prior.most) for prior in expected]).T,
    )
    posterior = regress(Rows(joined("values"), joined("deviation"), kinds), predict, priors, start)

    ln_slowness, gamma_slope = on_grid.evaluate(posterior.coefficients, +1)
    ln_zc, zc_slope = on_grid.evaluate(posterior.coefficients, -1)
    causes = {"noise": joined("noise"), "unlike": joined("unlike"), "asymmetry": joined("systematic")}
    causes["model"] = np.sqrt(np.maximum(posterior.deviation**2 - hypot(*causes.values()) ** 2, 0))
    sources = {cause: posterior.gain * deviation for cause, deviation in causes.items()}
    sources["model"] = np.hstack([sources["model"], posterior.pull])
    covariances = {cause: errors @ errors.T for cause, errors in sources.items()}
    definitions = model.definitions(grid_hz, by_name(posterior.coefficients))
    zc_variances = of_coefficients(zc_slope, covariances)
    zc_variances["model"] += of_errors(definitions)
    # The launches' asymmetry does not reach γ.
    covariances["unlike"] += covariances.pop("asymmetry")
    middle = np.searchsorted(grid_hz, model.high_hz / 4)
    return SmoothLine(
        grid_hz,
        ln_slowness,
        ln_zc - ln_zc[middle].real,
        float(ln_zc[middle].real),
        zc_variances,
        of_coefficients(gamma_slope, covariances),
        (zc_slope - zc_slope[middle].real) @ posterior.errors,
        definitions,
    )


def _credible(y_angle: Binned, f_hz: Real) -> Real:
    """The measured angle of Y/jω at these frequencies, shrunk towards zero where it is uncertain."""
    if not len(y_angle.f_hz):
        return np.zeros_like(f_hz)
    share = 1 / (1 + (y_angle.deviation / np.maximum(np.abs(y_angle.values) / 2, USUAL_TANGENT)) ** 2)
    return np.interp(f_hz, y_angle.f_hz, np.minimum(y_angle.values, 0) * share)
