"""What the coefficients of the reflection model say of the lines and their launches."""

from dataclasses import dataclass

import numpy as np

from zc_core.common.arrays import Complex, Flags, Real
from zc_core.extraction.arithmetic import hypot, squared
from zc_core.extraction.broadband.level.model import ReflectionModel
from zc_core.extraction.broadband.level.reflections import Reflections
from zc_core.extraction.broadband.level.solver import Posterior
from zc_core.extraction.broadband.line.fit import LineFit
from zc_core.extraction.smoothing import quantile
from zc_core.extraction.uncertainty import type_b
from zc_core.extraction.uncertainty.variances import Variances, of_coefficients, of_errors

# The cause in the budget that each group's prior counts under (D11). The rest of the variance is noise.
GROUPS = {
    "unlike": ("line spread", "contact scatter", "launch scatter", "resonances", "wander"),
    "asymmetry": ("level", "contact", "launch", "launch loss", "far end"),
    "model": ("variation", "definition"),
}


@dataclass(frozen=True, eq=False)
class Level:
    """The level fit's result. Curves are on the line fit's grid, in units of the reference impedance."""

    ln_zc: Complex
    variances: Variances
    attenuator_u95: float  # two type B half-widths of ln Zc, which `variances` does not include
    stray_echo_u95: float

    # Each line's own impedance.
    ln_ratios: Real  # to the lines' mean by length
    ratio_deviations: Real
    ratio_covariances: Real  # with Re ln Zc; a row for each line
    mostly_line: Flags  # the boards that hold enough line to have a ratio
    wanders: Real  # the rms of each line's profile

    # The launches.
    contact_per_m: float  # the part of the line's apparent R/2 that lies in unlike contacts
    contact_deviation_per_m: float
    launch_end_s: float  # the round trip to where the uniform line begins, if the band resolves it
    resolution_s: float
    reactance_scatter_s: float  # the delay that goes with the boards' unlike reactances

    # How well one uniform line describes the boards.
    nonuniformity: float  # the worst wander, with what the fit has put down to the launches counted in
    unexplained: float  # the median part of S11 that is left, beyond the noise

    @property
    def spread(self) -> float:
        """The share by which the impedance differs from line to line, and along each."""
        return float(hypot(np.ptp(self.ln_ratios), self.ratio_deviations.max(), self.wanders.max()))


def read_level(
    model: ReflectionModel,
    line: LineFit,
    posterior: Posterior,
    ln_level: float,
    contact: float,
    plane_s: float,
    end_s: float,
    residuals: Complex,
) -> Level:
    """The `posterior` holds steps from `ln_level` and `contact`, about which the model was linearised."""
    at, values, data, lines = model.at, posterior.coefficients, model.reflections, slice(-model.count, None)

    # All that is asked depends on a few sums of coefficients: first the contacts' part of R/2, then the level
    # and the corrections to the line fit, and last each line's ratio.
    contacts, ratios = np.zeros(model.size), np.zeros((model.count, model.size))
    contacts[at["contact"]], contacts[at["contact scatter"]] = (
        model.slopes.sum(),
        model.slopes[: model.unlike_boards],
    )
    ratios[:, at["line spread"]] = model.departures(plane_s)
    of_zc = np.flatnonzero(model.of("level", "variation", "definition"))
    rows = np.vstack([contacts, of_zc[:, None] == np.arange(model.size), ratios])
    sums = rows @ values
    sums[0] += contact * model.slopes.sum()
    covariances = posterior.errors(rows, {cause: model.of(*names) for cause, names in GROUPS.items()})
    covariance = np.sum(list(covariances.values()), axis=0)

    # The derivatives of ln Zc by those sums, at each frequency.
    per_contact = line.per_contact(line.ln_zc + ln_level)
    per_sum = np.column_stack(
        [per_contact, np.ones_like(per_contact), model.variations, np.zeros((len(per_contact), model.count))]
    )
    variances = of_coefficients(per_sum, covariances)
    variances["model"] += of_errors(model.other_variations)

    own_cells = values[at["launch scatter"]].reshape(-1, 2, len(model.cells.scale))
    wanders = _wanders(model, values[at["wander"]], own_cells[:, 0])
    launch_variance = _profile_variances(model, values[at["launch"]].reshape(2, -1)[:1]).item()
    reactances_s = own_cells.mean(axis=1) @ model.cells.areas_s
    return Level(
        ln_zc=line.ln_zc + ln_level + per_sum @ sums,
        variances=variances,
        attenuator_u95=type_b.attenuator_u95(ln_level, data.flat_np - 2 * abs(contact)),
        stray_echo_u95=_stray_echo_u95(data, residuals),
        ln_ratios=sums[lines],
        ratio_deviations=np.sqrt(np.abs(covariance.diagonal()[lines])),
        ratio_covariances=covariance[lines] @ per_sum.real.T,
        mostly_line=model.mostly_line(plane_s),
        wanders=wanders,
        contact_per_m=float(sums[0]),
        contact_deviation_per_m=float(np.sqrt(abs(covariance[0, 0]))),
        launch_end_s=end_s,
        resolution_s=model.cells.resolution_s,
        reactance_scatter_s=float(np.std(reactances_s, ddof=1)) if model.unlike_boards else 0.0,
        nonuniformity=float(np.sqrt(wanders.max() ** 2 + launch_variance)),
        unexplained=quantile((np.abs(residuals) - 3 * data.deviation - data.end_difference).ravel()),
    )


def _stray_echo_u95(data: Reflections, residuals: Complex) -> float:
    return type_b.stray_echo_u95(
        misfit=np.sqrt(max(np.mean(squared(residuals) - 2 * data.deviation**2), 0)),
        ripples=data.band_hz * data.round_trip_s,
        end_difference=quantile(data.end_difference[:9]),
        ripples_missed=data.f_hz[0] * data.round_trip_s,
    )


def _wanders(model: ReflectionModel, modes: Real, own_cells: Real) -> Real:
    """What a board's own launch holds is part of its profile too. Odd modes are taken to equal even ones."""
    variances = np.bincount(model.mode_lines, modes**2)
    if model.unlike_boards:
        variances += _profile_variances(model, own_cells)
    return np.sqrt(variances * (1 + model.even_only))


def _profile_variances(model: ReflectionModel, cells: Real) -> Real:
    """What each row of `cells` adds to the variance of the relative impedance along a board.

    It is found by Parseval's theorem from what they reflect, since cells finer than the band can cancel.
    """
    data = model.reflections
    return 2 * squared(cells @ model.near_cells / (np.pi * data.f_hz)) @ data.steps_hz / data.round_trip_s
