"""The smooth, causal line that explains γ. That gives the shape of Zc over frequency, but not its level."""

from dataclasses import dataclass

import numpy as np

from zc_core.arrays import Complex, Real
from zc_core.extraction.broadband.binning import binned
from zc_core.extraction.broadband.line_model import Curves, LineModel
from zc_core.extraction.broadband.regression import Rows, regress
from zc_core.extraction.broadband.variances import of_coefficients
from zc_core.extraction.smoothing import resampled, typical
from zc_core.extraction.uncertainty.errors import Errors

# These start wide and shrink if unneeded. Otherwise a heap of relaxations grows to imitate them.
OFFERED_FIRST = ("dispersion", "radiation")
# γ cannot tell the conductor from the dielectric, and a free conductor would take the loss of both.
MOST_WIDENING = {"conductor": 2.0, "skin onset": 2.0, "dielectric": 3.0, "leakage": 1.0}
LEAST_WIDENING = {"conductor": 0.4, "dielectric": 0.4}


@dataclass(frozen=True, eq=False)
class SmoothLine:
    """On a grid of its own. Each column of an `errors` is what one independent deviation does."""

    f_hz: Real
    ln_slowness: Complex  # ln(γ/jω)
    ln_zc: Complex  # less a constant
    gamma_variances: dict[str, Complex]  # by cause, as in `Fitted`
    zc_errors: Complex
    definitions: Complex  # more `zc_errors`: a line that disperses has no unique Zc

    def gamma_per_m(self, f_hz: Real) -> Complex:
        return 2j * np.pi * f_hz * resampled(self.f_hz, np.exp(self.ln_slowness), f_hz)


def smooth_line(
    f_hz: Real, gamma_per_m: Complex, phase: Errors, loss: Errors, longest_m: float, sweep_hz: Real
) -> SmoothLine:
    """From γ at the points `f_hz`, with the errors of its phase and of its loss, over all of `sweep_hz`."""
    ripple_rad = 2 * np.ptp(gamma_per_m.imag) * longest_m
    parts = (
        np.log(np.abs(gamma_per_m) / (2 * np.pi * f_hz)),
        np.arctan2(-gamma_per_m.real, gamma_per_m.imag),
    )
    real, imaginary = (
        binned(f_hz, part, errors.noise / np.sqrt(2), errors.unlike, ripple_rad)
        for part, errors in zip(parts, (phase, loss), strict=True)
    )
    upper = (4 * imaginary.deviation - 2 * imaginary.values)[len(imaginary.f_hz) // 2 :]
    most_tangent = max(typical(upper, 0.2), 0.0)
    model = LineModel(float(min(real.f_hz[0], imaginary.f_hz[0])), float(sweep_hz[-1]), most_tangent)
    shapes = model.shapes(np.concatenate([real.f_hz, imaginary.f_hz]))
    curves, count = Curves.of(shapes), len(real.f_hz)
    groups = np.repeat(np.arange(len(shapes)), [shape.columns.shape[1] for shape in shapes.values()])
    columns = {name: groups == i for i, name in enumerate(shapes)}

    def predict(coefficients: Real) -> tuple[Real, Real]:
        value, slope = curves.evaluate(coefficients, +1)
        return np.append(value.real[:count], value.imag[count:]), np.vstack(
            [slope.real[:count], slope.imag[count:]]
        )

    def by_name(coefficients: Real) -> dict[str, Real]:
        return {name: coefficients[own] for name, own in columns.items()}

    def vector(values: dict[str, Real | float]) -> Real:
        result = np.zeros(len(groups))
        for name, value in values.items():
            result[columns[name]] = value
        return result

    noise, unlike = np.append(real.noise, imaginary.noise), np.append(real.unlike, imaginary.unlike)
    start = vector(model.first_guess(real.values, imaginary.f_hz, imaginary.values))
    posterior = regress(
        Rows(
            np.append(real.values, imaginary.values),
            np.append(real.deviation, imaginary.deviation),
            (np.arange(len(noise)) >= count).astype(int),
        ),
        predict,
        vector(model.expected_sizes(by_name(start))),
        groups,
        widening=np.where(np.isin(list(shapes), OFFERED_FIRST), 10.0, 1.0),
        limits=np.array(
            [(LEAST_WIDENING.get(name, 1.0), MOST_WIDENING.get(name, 300.0)) for name in shapes]
        ).T,
        start=start,
    )

    grid_hz = np.union1d(
        np.geomspace(sweep_hz[0], sweep_hz[-1], 120), np.linspace(sweep_hz[0], sweep_hz[-1], 80)
    )
    on_grid = Curves.of(model.shapes(grid_hz))
    ln_slowness, gamma_slope = on_grid.evaluate(posterior.coefficients, +1)
    ln_zc, zc_slope = on_grid.evaluate(posterior.coefficients, -1)
    misfit = np.sqrt(np.maximum(posterior.deviation**2 - noise**2 - unlike**2, 0))
    sources = {
        "noise": posterior.gain * noise,
        "unlike": posterior.gain * unlike,
        "model": np.hstack([posterior.gain * misfit, posterior.pull]),
    }
    # The triangle of a QR has the same covariance in far fewer columns.
    together = np.asarray(np.linalg.qr(posterior.errors.T, mode="r")).T
    middle = np.searchsorted(grid_hz, grid_hz[-1] / 4)
    ln_zc -= ln_zc[middle].real
    return SmoothLine(
        grid_hz,
        ln_slowness,
        ln_zc,
        of_coefficients(gamma_slope, {cause: errors @ errors.T for cause, errors in sources.items()}),
        (zc_slope - zc_slope[middle].real) @ together,
        model.definitions(grid_hz, by_name(posterior.coefficients)),
    )
