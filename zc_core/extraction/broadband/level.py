"""The level of Zc, from the fact that a launch is short in time.

At one frequency a launch cannot be told from a transformer. Over a sweep it can, because its reflection dies
away and the step into the line stays. One regression finds the launch, each board's departure from it, each
line's profile and the level together.
"""

from dataclasses import dataclass

import numpy as np

from zc_core.arrays import Complex, Real
from zc_core.extraction.broadband.inference import Inference, infer
from zc_core.extraction.broadband.priors import Priors
from zc_core.extraction.broadband.reflection_model import ReflectionModel, parts
from zc_core.extraction.broadband.smooth import SmoothLine
from zc_core.extraction.smoothing import running_mean, squared

# Each pass linearises anew and weighs the bins by the last one's residuals. The third is for when the
# launch turns out to end elsewhere than the lengths say.
ROUNDS = (6, 4, 4)
# Until there are residuals, the misfit is taken as this share of what differs between the ends.
FIRST_MISFIT = 0.2
# A reflection of ε that does not belong to the launch moves ln Zc by 2ε. The ends show how large those are.
GAP_ERROR = 1.5
CAUSES = {
    "unlike": ("spread", "contacts", "scatter", "ringing", "wander"),
    "asymmetry": ("level", "contact", "launch", "tails", "far end"),
    "model": ("shape", "definition", "flat"),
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
    ratio_covariances: Real  # with Re ln Zc; a row for each line
    wanders: Real  # the rms of each line's profile
    unexplained: float  # the typical part of S11 that is left, beyond the noise
    launch_end_s: float  # the round trip to where the uniform line begins, if the band resolves it
    resolution_s: float
    attenuation_error: float  # of ln Zc, if a launch absorbs without being a series resistance
    gap_error: float  # of ln Zc at 95 %, from carrying errors that are no launch's across the gap to 0 Hz
    launch_size: float  # the most that the launch's reactance reflects in the band
    reactance_scatter_s: float  # the delay that goes with the boards' unlike reactances


def find_level(model: ReflectionModel, line: SmoothLine, launch_s: float) -> Level:
    """`launch_s` is the round trip through one launch that is to be expected."""
    echoes, at = model.echoes, model.at
    plane_s = float(np.clip(launch_s, 0, echoes.lengths_m[0] * echoes.delay_s_per_m))
    priors = Priors(model, plane_s)
    widths, ln_level, settled = priors.first_widths(), 0.0, False
    deviation = np.tile(
        np.hypot(echoes.deviation, FIRST_MISFIT * echoes.end_difference * _crowding(echoes.f_hz)), model.count
    )
    for turn, rounds in enumerate(ROUNDS):
        used, start, start_contact = priors.used(widths, plane_s, settled), ln_level, priors.contact
        deviation = np.hypot(deviation, np.tile(priors.unmodelled * _crowding(echoes.f_hz), model.count))
        design, rest = model.linearised(
            ln_level, priors.contact, plane_s, echoes.launch_np * (plane_s == priors.stated_s), used
        )
        found = infer(
            parts(design / deviation[:, None]), parts(rest / deviation), used, widths, priors.revised, rounds
        )
        residuals = (rest - design @ found.coefficients[used]).reshape(echoes.s11.shape)
        step, contact = found.coefficients[:2]
        near = found.coefficients[at["launch"]].reshape(2, -1)[0]
        end_s = model.cells.end_s(near, 2 * np.tanh(ln_level / 2) + step, plane_s)
        if turn == len(ROUNDS) - 1 or (settled and abs(step) < 0.02):
            break
        ln_level += 2 * np.arctanh(np.clip(step / 2, -0.95, 0.95))
        priors.contact += contact
        widths, deviation = found.widths, _reweighted(echoes.f_hz, echoes.deviation, residuals).ravel()
        moved = abs(end_s - plane_s) > model.cells.resolution_s
        settled = turn > 0 or not moved
        plane_s = end_s if moved else plane_s
        priors.expect(plane_s, model.cells.mismatch(near, plane_s))
        widths[at["launch"]] = np.maximum(widths[at["launch"]], priors.expected)
    unexplained = float(np.median(np.abs(residuals) - 3 * echoes.deviation - echoes.end_difference))
    return _summary(model, line, found, start, start_contact, plane_s, end_s, unexplained)


def _crowding(f_hz: Real) -> Real:
    width_hz = np.gradient(f_hz)
    return np.sqrt(np.maximum(np.percentile(width_hz, 75) / width_hz, 1))


def _reweighted(f_hz: Real, deviation: Real, residuals: Complex) -> Real:
    """With the misfit added. Unlike noise it is shared by neighbours, so narrow bins each count for less."""
    variance = squared(residuals) / 2
    excess = variance.mean(axis=0) - deviation**2
    misfit = np.maximum(running_mean(excess, 15), max(np.median(excess), 0))
    even = residuals / np.sqrt(misfit + deviation**2)
    likeness = np.sum(even[:, 1:] * even[:, :-1].conj()).real / (np.sum(squared(even)) + 1e-30)
    likeness = np.clip(likeness, 0, 0.8)
    misfit *= (1 + likeness) / (1 - likeness) * _crowding(f_hz) ** 2
    return np.sqrt(np.maximum(deviation**2 + misfit, variance / 2))


def _summary(
    model: ReflectionModel,
    line: SmoothLine,
    found: Inference,
    ln_level: float,
    contact: float,
    plane_s: float,
    end_s: float,
    unexplained: float,
) -> Level:
    """`found` holds the steps from `ln_level` and `contact`. Each value is a row times its coefficients."""
    at, values, several = model.at, found.coefficients, model.several
    contacts = np.zeros(model.size)
    contacts[at["contact"]], contacts[at["contacts"]] = model.slopes.sum(), model.slopes[:several]
    contact_per_m = contacts @ values + contact * model.slopes.sum()
    bend = -1 / (line.gamma_per_m(line.f_hz) * np.exp(line.ln_zc + ln_level))
    rows = np.zeros((len(line.f_hz), model.size), complex)
    rows[:, at["level"]], rows[:, model.of("shape", "definition", "flat")] = 1, model.shapes
    ln_zc = line.ln_zc + ln_level + rows @ values + bend * contact_per_m
    rows += np.outer(bend, contacts)
    variances = found.variances(parts(rows), {cause: model.of(*names) for cause, names in CAUSES.items()})
    variances["model"] += np.sum(parts(model.other_shapes) ** 2, axis=1)

    ratios = np.zeros((model.count, model.size))
    ratios[:, at["spread"]] = model.departures(plane_s)
    reactances_s = (
        values[at["scatter"]].reshape(-1, 2 * len(model.cells.scale)) @ np.tile(model.cells.areas_s, 2) / 2
    )
    near, far = values[at["launch"]].reshape(2, -1)
    profiles = np.bincount(model.mode_lines, values[at["wander"]] ** 2)
    if several:  # what a board's own launch holds is part of its profile too
        echoes, own = model.echoes, values[at["scatter"]].reshape(several, 2, -1)[:, 0]
        # By Parseval, from what it reflects in the band: cells finer than the band can cancel each other.
        energy_s = squared(own @ model.cell_columns.T / (np.pi * echoes.f_hz)) @ np.gradient(echoes.f_hz) * 2
        profiles += energy_s / (2 * echoes.lengths_m[-1] * echoes.delay_s_per_m)
    absorbed_np = -np.log(np.abs(model.echoes.launches[0, :5]).mean()) * (
        model.echoes.f_hz[0] < model.echoes.f_hz[-1] / 20
    )
    gap_ripples = 2 * model.echoes.f_hz[0] * model.echoes.lengths_m[-1] * model.echoes.delay_s_per_m
    return Level(
        ln_zc=ln_zc,
        variances={cause: np.array([1, 1j]) @ part.reshape(2, -1) for cause, part in variances.items()},
        contact_per_m=float(contact_per_m),
        contact_deviation_per_m=float(np.sqrt(abs(found.covariances(contacts[None], contacts[None]).item()))),
        ln_ratios=ratios @ values,
        ratio_deviations=np.sqrt(np.abs(found.covariances(ratios, ratios).diagonal())),
        ratio_covariances=found.covariances(ratios, rows.real),
        wanders=np.sqrt(profiles * (1 + model.even_only)),
        unexplained=unexplained,
        launch_end_s=end_s,
        gap_error=GAP_ERROR * float(np.median(model.echoes.end_difference[:9])) * min(gap_ripples, 1) ** 2,
        resolution_s=model.cells.resolution_s,
        attenuation_error=abs(np.tanh(ln_level / 2)) * max(absorbed_np - 2 * abs(contact), 0),
        launch_size=float(np.abs(model.cell_columns @ near - model.cell_columns.conj() @ far).max() / 2),
        reactance_scatter_s=float(np.std(reactances_s, ddof=1)) if several else 0.0,
    )
