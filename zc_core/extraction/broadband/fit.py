"""Zc across the whole sweep, as γ/(G + jωC).

One fit explains two things with the line of `line_model.py`: γ, which is good at every frequency, and
equation 27 below the first resonance, where its errors have the known shapes of `anchor.py`. Those errors
are fitted along with the line, so what the data cannot tell apart stays in the uncertainty.
"""

from dataclasses import dataclass

import numpy as np

from zc_core.arrays import Complex, Flags, Real
from zc_core.extraction.broadband.anchor import Anchor, NotAnchoredError, find_anchor
from zc_core.extraction.broadband.binning import Binned, binned
from zc_core.extraction.broadband.faults import (
    Differences,
    Fault,
    board_faults,
    delay_faults,
    differences_found,
    length_faults,
)
from zc_core.extraction.broadband.line_model import Curves, LineModel
from zc_core.extraction.broadband.regression import Posterior, Rows, regress
from zc_core.extraction.direct.solved import Direct
from zc_core.extraction.settings import Settings

# A capacitance from the user is taken to be good to ±1 % at 95 %.
CAPACITANCE_DEVIATION = 0.005
# No insulating laminate or wafer has a loss tangent near this.
CONDUCTIVE_TANGENT = 0.12
# A typical residual above this, beyond the noise, is a line that the model does not describe.
WORST_MISFIT = 0.03
LEAST_POINTS = 8
# These start wide and shrink if unneeded. Otherwise a heap of relaxations grows to imitate them.
OFFERED_FIRST = ("dispersion", "radiation")
# These shapes are so like others that the data cannot speak for their size.
FIXED_WIDTH = ("definition", "contact", "asymmetry")
# A γ noisier than this has no usable logarithm.
NOISIEST_GAMMA = 0.3


@dataclass(frozen=True, eq=False)
class Fit:
    """The fitted line on a grid of its own, with Zc in units of the reference impedance.

    A deviation holds that of the real part of a logarithm in its real part, and likewise the imaginary.
    """

    f_hz: Real
    ln_zc: Complex
    ln_slowness: Complex  # ln(γ/jω)
    zc_deviation: dict[str, Complex]
    gamma_deviation: dict[str, Complex]
    zc_per_length_error: Real  # the deviation of Re ln Zc when each length has a deviation of 1 m
    anchor: Anchor | None
    asymmetry: Complex  # ln(a/d), valid up to the top of the anchor
    asymmetry_deviation: Complex
    differences: Differences | None
    capacitance_conflict: float  # ln(Zc by equation 27 / Zc by the given capacitance)


def fit_broadband(direct: Direct, usable: Flags, settings: Settings) -> Fit:
    """Raises NotAnchoredError where the method does not apply."""
    f_hz = direct.f_hz
    if any(track.has_cut_off for track in direct.propagation.tracks):
        raise NotAnchoredError(
            "the line has a cut-off frequency, as a waveguide does, so it is not quasi-TEM"
        )
    ln_slowness = np.log(direct.gamma_per_m / (2j * np.pi * f_hz))
    points = np.flatnonzero(usable & (direct.gamma_errors.noise < NOISIEST_GAMMA) & np.isfinite(ln_slowness))
    if len(points) < LEAST_POINTS:
        raise NotAnchoredError(
            f"it needs {LEAST_POINTS} unmasked points above the noise. Measure or unmask more"
        )
    ripple_rad = 2 * direct.gamma_per_m.imag * direct.lengths_m[-1]
    gamma = binned(f_hz, ln_slowness, direct.gamma_errors, points, ripple_rad)

    try:
        anchor = find_anchor(direct, usable, settings.resonance_hz)
    except NotAnchoredError:
        if settings.capacitance_f_per_m is None:
            raise
        anchor = None
    points = anchor.points if anchor else points[:0]
    zc = binned(f_hz, np.log(direct.solution.zc), direct.zc_errors, points, ripple_rad)
    _refuse_conductive(gamma, zc, zc.mean(ln_slowness[zc.points]))

    problem = _Problem(direct, settings, gamma, zc, anchor)
    posterior = problem.solve()
    problem.refuse_misfit(posterior)
    return problem.summary(posterior)


def _refuse_conductive(gamma: Binned, zc: Binned, ln_slowness_at_zc: Complex) -> None:
    """G/ωC is seen directly in the anchor. Above it, R/ωL only falls, so a rising total must be G/ωC."""
    shunt_tangent = -(ln_slowness_at_zc - zc.values).imag - 4 * zc.deviation
    total_tangent = -2 * gamma.values.imag
    rise = total_tangent - np.minimum.accumulate(total_tangent + 8 * gamma.deviation) - 8 * gamma.deviation
    if any(np.sum(tangent > CONDUCTIVE_TANGENT) > len(tangent) / 10 for tangent in (shunt_tangent, rise)):
        raise NotAnchoredError(
            f"the substrate conducts (G/ωC is above {CONDUCTIVE_TANGENT}), so C is not the smooth quantity "
            "that the method needs. Use the direct value where it is trusted"
        )


class _Problem:
    """Rows: Re and Im of ln(γ/jω), Re and Im of ln Zc, then the given capacitance. Columns: line, faults."""

    def __init__(self, direct: Direct, settings: Settings, gamma: Binned, zc: Binned, anchor: Anchor | None):
        self.direct, self.gamma, self.zc, self.anchor = direct, gamma, zc, anchor
        most_tangent = max(float(np.percentile(4 * gamma.deviation - 2 * gamma.values.imag, 10)), 0.0)
        self.model = LineModel(float(gamma.f_hz[0]), float(direct.f_hz[-1]), most_tangent)
        shapes = self.model.shapes(gamma.f_hz)
        self.gamma_curves, self.zc_curves = Curves.of(shapes), Curves.of(self.model.shapes(zc.f_hz))

        faults = board_faults(direct, anchor, gamma, zc) if anchor else {}
        self.ln_c: list[float] = []
        if settings.capacitance_f_per_m is not None:
            self.ln_c = [np.log(settings.capacitance_f_per_m * direct.reference_ohm)]
            faults["conflict"] = Fault(np.zeros((len(gamma.f_hz), 1)), np.ones((len(zc.f_hz), 1)))
        self.c_row, self.c_deviation = np.zeros((0, self.gamma_curves.ln_y.shape[1])), 0.0
        if self.ln_c:
            self.c_row, doubt = self.model.ln_capacitance(settings.capacitance_at_hz)
            self.c_deviation = float(np.hypot(CAPACITANCE_DEVIATION, doubt))

        sizes = {name: shape.columns.shape[1] for name, shape in shapes.items()}
        self.line_size = sum(sizes.values())
        sizes |= {name: fault.ln_zc.shape[1] for name, fault in faults.items()}
        self.groups = np.repeat(np.arange(len(sizes)), list(sizes.values()))
        self.columns = {name: self.groups == i for i, name in enumerate(sizes)}
        nothing = np.zeros((2 * len(gamma.f_hz) + 2 * len(zc.f_hz) + len(self.ln_c), 0))
        self.fault_rows = np.hstack([nothing, *map(self._rows_of, faults.values())])

    def _rows_of(self, fault: Fault) -> Real:
        return _stack(fault.ln_gamma, fault.ln_zc, np.zeros((len(self.ln_c), fault.ln_zc.shape[1])))

    def _predict(self, coefficients: Real) -> tuple[Real, Real]:
        line, faults = coefficients[: self.line_size], coefficients[self.line_size :]
        gamma, gamma_slope = self.gamma_curves.evaluate(line, +1)
        zc, zc_slope = self.zc_curves.evaluate(line, -1)
        return (
            _stack(gamma, zc, self.c_row @ line) + self.fault_rows @ faults,
            np.hstack([_stack(gamma_slope, zc_slope, self.c_row), self.fault_rows]),
        )

    def _widths(self, coefficients: Real) -> Real:
        widths = np.ones(len(coefficients))
        values = {name: coefficients[own] for name, own in self.columns.items()}
        for name, size in self.model.expected_sizes(values).items():
            widths[self.columns[name]] = size
        return widths

    def _per_row(self, gamma: Real, zc: Real, capacitance: float) -> Real:
        return np.concatenate([gamma, gamma, zc, zc, [capacitance] * len(self.ln_c)])

    def solve(self) -> Posterior:
        gamma, zc = self.gamma, self.zc
        counts = [len(gamma.f_hz)] * 2 + [len(zc.f_hz)] * 2 + [len(self.ln_c)]
        rows = Rows(
            _stack(gamma.values, zc.values, np.array(self.ln_c)),
            self._per_row(gamma.deviation, zc.deviation, self.c_deviation),
            np.repeat(np.arange(5), counts),
        )
        start = np.zeros(len(self.groups))
        for name, value in self.model.first_guess(gamma.f_hz, gamma.values).items():
            start[self.columns[name]] = value
        fixed = np.isin(list(self.columns), FIXED_WIDTH)
        widening = np.where(np.isin(list(self.columns), OFFERED_FIRST), 10.0, 1.0)
        return regress(rows, self._predict, self._widths, self.groups, fixed, widening, start)

    def refuse_misfit(self, posterior: Posterior) -> None:
        beyond_noise = np.abs(posterior.residuals) - 3 * self._per_row(
            self.gamma.deviation, self.zc.deviation, 1
        )
        parts = np.split(beyond_noise, [2 * len(self.gamma.f_hz)])
        if not all(np.percentile(part, 75) < WORST_MISFIT for part in parts if part.size):
            raise NotAnchoredError(
                "the data do not follow a uniform line on an insulating substrate. Check that the files "
                "belong together and that the lengths are right"
            )

    def summary(self, posterior: Posterior) -> Fit:
        low_hz, high_hz = self.direct.f_hz[[0, -1]]
        f_hz = np.union1d(np.geomspace(low_hz, high_hz, 300), np.linspace(low_hz, high_hz, 100))
        curves, line = Curves.of(self.model.shapes(f_hz)), posterior.coefficients[: self.line_size]
        ln_slowness, gamma_slope = curves.evaluate(line, +1)
        ln_zc, zc_slope = curves.evaluate(line, -1)

        def value(name: str) -> Real:
            return posterior.coefficients[self.columns[name]] if name in self.columns else np.zeros(1)

        asymmetry = asymmetry_deviation = np.zeros(len(f_hz), complex)
        differences = None
        if self.anchor:
            course = self.anchor.asymmetry_shapes(f_hz)
            asymmetry = course @ value("asymmetry")
            asymmetry_deviation = _deviation(course, posterior.errors[self.columns["asymmetry"]])
            spread_errors = posterior.errors[self.columns["line_spread"]]
            differences = differences_found(
                self.direct, self.anchor, value("reflection"), value("line_spread"), spread_errors
            )
        length_rows = self._rows_of(length_faults(self.direct, self.gamma, self.zc))
        # The triangle of a QR has the same covariance in far fewer columns.
        sources = {
            cause: np.asarray(np.linalg.qr(errors.T, mode="r")).T if errors.size else errors
            for cause, errors in self._sources(posterior, differences).items()
        }
        return Fit(
            f_hz=f_hz,
            ln_zc=ln_zc,
            ln_slowness=ln_slowness,
            zc_deviation={cause: _deviation(zc_slope, errors) for cause, errors in sources.items()},
            gamma_deviation={cause: _deviation(gamma_slope, errors) for cause, errors in sources.items()},
            zc_per_length_error=_deviation(zc_slope, posterior.gain[: self.line_size] @ length_rows).real,
            anchor=self.anchor,
            asymmetry=asymmetry,
            asymmetry_deviation=asymmetry_deviation,
            differences=differences,
            capacitance_conflict=float(value("conflict")[0]),
        )

    def _sources(self, posterior: Posterior, differences: Differences | None) -> dict[str, Real]:
        """For each cause, what each of its independent errors does to the line's coefficients."""
        gain, pull = posterior.gain[: self.line_size], posterior.pull[: self.line_size]
        noise = self._per_row(self.gamma.noise, self.zc.noise, 0)
        unlike = self._per_row(self.gamma.unlike, self.zc.unlike, 0)
        misfit = np.sqrt(np.maximum(posterior.deviation**2 - noise**2 - unlike**2, 0))
        of_line = np.arange(len(self.groups)) < self.line_size
        of_asymmetry = self.columns.get("asymmetry", np.zeros_like(of_line))
        delays = self._rows_of(delay_faults(self.direct, self.gamma, self.zc, differences))
        return {
            "noise": gain * noise,
            "unlike": np.hstack([gain * unlike, gain @ delays, pull[:, ~of_line & ~of_asymmetry]]),
            "asymmetry": pull[:, of_asymmetry],
            "model": np.hstack([gain * misfit, pull[:, of_line]]),
        }


def _stack(gamma: Complex, zc: Complex, capacitance: Real) -> Real:
    return np.concatenate([gamma.real, gamma.imag, zc.real, zc.imag, capacitance])


def _deviation(slope: Complex, errors: Real) -> Complex:
    parts = np.concatenate([slope.real, slope.imag]) @ errors
    real, imaginary = np.sqrt(np.einsum("fe,fe->f", parts, parts)).reshape(2, -1)
    return real + 1j * imaginary
