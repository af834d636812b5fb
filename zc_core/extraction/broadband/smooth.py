"""The smooth, causal line that explains γ. That gives the shape of Zc over frequency, but not its level."""

from dataclasses import dataclass

import numpy as np

from zc_core.common.arrays import Complex, Real
from zc_core.extraction.arithmetic import log_steps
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

    def per_contact(self, ln_zc: Complex) -> Complex:
        """How ln γ and ln Zc move when a part of the apparent R/2 is put down to the contacts."""
        return -1 / (2j * np.pi * self.f_hz * np.exp(self.ln_slowness) * np.exp(ln_zc))

    def gamma_per_m(self, f_hz: Real) -> Complex:
        return 2j * np.pi * f_hz * resampled(self.f_hz, np.exp(self.ln_slowness), f_hz)


def smooth_line(
    f_hz: Real, gamma_per_m: Complex, phase: Errors, loss: Errors, longest_m: float, sweep_hz: Real
) -> SmoothLine:
    """From γ at the points `f_hz`, with the errors of its phase and of its loss, over all of `sweep_hz`."""
    ripple_rad = 2 * np.ptp(gamma_per_m.imag) * longest_m
    ln_size, angle = (
        np.log(np.abs(gamma_per_m) / (2 * np.pi * f_hz)),
        np.arctan2(-gamma_per_m.real, gamma_per_m.imag),
    )
    parts = [(ln_size, phase.noise * 0.5**0.5, phase.unlike), (angle, loss.noise * 0.5**0.5, loss.unlike)]
    real, imaginary = binned(f_hz, parts, ripple_rad)
    upper = (4 * imaginary.deviation - 2 * imaginary.values)[len(imaginary.f_hz) // 2 :]
    most_tangent = max(typical(upper, 0.2), 0.0)
    model = LineModel(float(min(real.f_hz[0], imaginary.f_hz[0])), float(sweep_hz[-1]), most_tangent)
    low_hz, high_hz = sweep_hz[0], sweep_hz[-1]
    grid_hz = np.sort(np.append(log_steps(low_hz, high_hz, 120), np.linspace(low_hz, high_hz, 80)[1:-1]))
    shapes = model.shapes(np.concatenate([real.f_hz, imaginary.f_hz, grid_hz]))
    everywhere, count = Curves.of(shapes), len(real.f_hz)
    curves, on_grid = everywhere.at(slice(-len(grid_hz))), everywhere.at(slice(-len(grid_hz), None))
    groups = np.repeat(np.arange(len(shapes)), [shape.columns.shape[1] for shape in shapes.values()])
    columns = {name: groups == i for i, name in enumerate(shapes)}

    def predict(coefficients: Real) -> tuple[Real, Real]:
        value, slope = (
            np.concatenate([part.real[:count], part.imag[count:]])
            for part in curves.evaluate(coefficients, +1)
        )
        return value, slope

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
            (slice(count), slice(count, None)),
        ),
        predict,
        vector(model.expected_sizes(by_name(start))),
        groups,
        widening=np.array([10.0 if name in OFFERED_FIRST else 1.0 for name in shapes]),
        limits=np.array(
            [(LEAST_WIDENING.get(name, 1.0), MOST_WIDENING.get(name, 300.0)) for name in shapes]
        ).T,
        start=start,
    )

    ln_slowness, gamma_slope = on_grid.evaluate(posterior.coefficients, +1)
    ln_zc, zc_slope = on_grid.evaluate(posterior.coefficients, -1)
    misfit = np.sqrt(np.maximum(posterior.deviation**2 - noise**2 - unlike**2, 0))
    sources = {
        "noise": posterior.gain * noise,
        "unlike": posterior.gain * unlike,
        "model": np.hstack([posterior.gain * misfit, posterior.pull]),
    }
    middle = np.searchsorted(grid_hz, grid_hz[-1] / 4)
    ln_zc -= ln_zc[middle].real
    return SmoothLine(
        grid_hz,
        ln_slowness,
        ln_zc,
        of_coefficients(gamma_slope, {cause: errors @ errors.T for cause, errors in sources.items()}),
        (zc_slope - zc_slope[middle].real) @ posterior.errors,
        model.definitions(grid_hz, by_name(posterior.coefficients)),
    )
