"""What the coefficients of the reflection model say of the lines and their launches."""

from dataclasses import dataclass

import numpy as np

from zc_core.common.arrays import Complex, Flags, Real
from zc_core.extraction.arithmetic import squared
from zc_core.extraction.broadband.level.model import ReflectionModel
from zc_core.extraction.broadband.level.solver import Inference
from zc_core.extraction.broadband.line.fit import SmoothLine
from zc_core.extraction.broadband.variances import of_coefficients, of_errors
from zc_core.extraction.smoothing import quantile

# An echo of ε that the fit takes for the line's moves ln Zc by 2ε. Where the sweep starts late, the ends show
# how large such echoes are. Within the band the residuals do, and they average out over the ripples.
MISFIT_ERROR = 3.0
GAP_ERROR = 1.5
CAUSES = {
    "unlike": ("spread", "contacts", "scatter", "ringing", "wander"),
    "asymmetry": ("level", "contact", "launch", "tails", "far end"),
    "model": ("shape", "definition"),
}


@dataclass(frozen=True, eq=False)
class Level:
    """On the smooth line's grid, in units of the reference impedance.

    A variance holds that of the real part of ln Zc in its real part, and likewise the imaginary.
    """

    ln_zc: Complex
    variances: dict[str, Complex]
    contact_per_m: float  # the part of the line's apparent R/2 that lies in unlike contacts
    contact_deviation_per_m: float
    ln_ratios: Real  # of each line's impedance to their mean by length
    ratio_deviations: Real
    mostly_line: Flags  # the boards that have a ratio of their own
    ratio_covariances: Real  # with Re ln Zc; a row for each line
    wanders: Real  # the rms of each line's profile
    nonuniformity: float  # that of the worst, with what the fit has put down to the launches counted in
    unexplained: float  # the typical part of S11 that is left, beyond the noise
    launch_end_s: float  # the round trip to where the uniform line begins, if the band resolves it
    resolution_s: float
    attenuation_error: float  # of ln Zc, if a launch absorbs without being a series resistance
    echo_error: float  # of ln Zc at 95 %, from echoes that belong to no board, such as the calibration's
    reactance_scatter_s: float  # the delay that goes with the boards' unlike reactances


def read_level(
    model: ReflectionModel,
    line: SmoothLine,
    found: Inference,
    ln_level: float,
    contact: float,
    plane_s: float,
    end_s: float,
    residuals: Complex,
) -> Level:
    """`found` holds the steps from `ln_level` and `contact`."""
    at, values, reflections, lines = (
        model.at,
        found.coefficients,
        model.reflections,
        slice(-model.count, None),
    )
    # A few sums of coefficients carry all that is asked: the contacts, the level, the shapes, the lines.
    contacts, ratios = np.zeros(model.size), np.zeros((model.count, model.size))
    contacts[at["contact"]], contacts[at["contacts"]] = model.slopes.sum(), model.slopes[: model.several]
    ratios[:, at["spread"]] = model.departures(plane_s)
    shapes = np.flatnonzero(model.of("level", "shape", "definition"))
    rows = np.vstack([contacts, shapes[:, None] == np.arange(model.size), ratios])
    sums = rows @ values
    sums[0] += contact * model.slopes.sum()
    errors = found.errors(rows, {cause: model.of(*names) for cause, names in CAUSES.items()})
    total = np.sum(list(errors.values()), axis=0)

    bend = line.per_contact(line.ln_zc + ln_level)
    variation = np.column_stack([bend, np.ones_like(bend), model.shapes, np.zeros((len(bend), model.count))])
    variances = of_coefficients(variation, errors)
    variances["model"] += of_errors(model.other_shapes)

    own = values[at["scatter"]].reshape(-1, 2, len(model.cells.scale))
    round_trip_s = 2 * reflections.lengths_m[-1] * reflections.delay_s_per_m
    misfit = np.sqrt(max(np.mean(squared(residuals) - 2 * reflections.deviation**2), 0))
    in_gap = (
        GAP_ERROR * quantile(reflections.end_difference[:9]) * min(reflections.f_hz[0] * round_trip_s, 1) ** 2
    )
    in_band = MISFIT_ERROR * misfit / np.sqrt(1 + reflections.band_hz * round_trip_s)
    wanders = _wanders(model, values[at["wander"]], own[:, 0], round_trip_s)
    launch = _profile_variances(model, values[at["launch"]].reshape(2, -1)[:1], round_trip_s).item()
    return Level(
        ln_zc=line.ln_zc + ln_level + variation @ sums,
        variances=variances,
        contact_per_m=float(sums[0]),
        contact_deviation_per_m=float(np.sqrt(abs(total[0, 0]))),
        ln_ratios=sums[lines],
        ratio_deviations=np.sqrt(np.abs(total.diagonal()[lines])),
        mostly_line=model.mostly_line(plane_s),
        ratio_covariances=total[lines] @ variation.real.T,
        wanders=wanders,
        nonuniformity=float(np.sqrt(wanders.max() ** 2 + launch)),
        unexplained=quantile(
            (np.abs(residuals) - 3 * reflections.deviation - reflections.end_difference).ravel()
        ),
        launch_end_s=end_s,
        resolution_s=model.cells.resolution_s,
        attenuation_error=1.2 * abs(ln_level) * max(reflections.flat_np - 2 * abs(contact), 0),
        echo_error=float(np.hypot(in_gap, in_band)),
        reactance_scatter_s=float(np.std(own.mean(axis=1) @ model.cells.areas_s, ddof=1))
        if model.several
        else 0.0,
    )


def _wanders(model: ReflectionModel, modes: Real, own_cells: Real, round_trip_s: float) -> Real:
    """What a board's own launch holds is part of its profile too."""
    variances = np.bincount(model.mode_lines, modes**2)
    if model.several:
        variances += _profile_variances(model, own_cells, round_trip_s)
    return np.sqrt(variances * (1 + model.even_only))


def _profile_variances(model: ReflectionModel, cells: Real, round_trip_s: float) -> Real:
    """What each row of `cells` adds to the variance of ln Z along a board.

    It is found by Parseval's theorem from what they reflect, since cells finer than the band can cancel.
    """
    reflections = model.reflections
    return (
        2
        * squared(cells @ model.near_cells / (np.pi * reflections.f_hz))
        @ reflections.steps_hz
        / round_trip_s
    )
