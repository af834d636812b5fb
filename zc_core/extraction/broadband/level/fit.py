"""The level of Zc, from the fact that a launch is short in time.

At one frequency a launch cannot be told from a transformer. Over a sweep it can, because its reflection dies
away and the step into the line stays. One regression finds the launch, each board's departure from it, each
line's profile and the level together.
"""

import numpy as np

from zc_core.common.arrays import Complex, Real
from zc_core.extraction.arithmetic import clip, hypot, squared
from zc_core.extraction.broadband.level.model import ReflectionModel
from zc_core.extraction.broadband.level.outcome import Level, read_level
from zc_core.extraction.broadband.level.priors import Priors
from zc_core.extraction.broadband.level.profiles import LEAST_DEPARTURE
from zc_core.extraction.broadband.level.solver import Block, infer
from zc_core.extraction.broadband.line.fit import SmoothLine
from zc_core.extraction.smoothing import quantile, running_mean
from zc_core.extraction.uncertainty.type_b import LONGEST_CONNECTOR_S

# Each pass linearises anew and weighs the bins by the last one's residuals. The third is for when the
# launch turns out to end elsewhere than the lengths say.
ROUNDS = (3, 2, 3)
# Until there are residuals, the misfit is taken as this share of what differs between the ends.
FIRST_MISFIT = 0.2
# Ringing makes a launch seem longer than its delay. Beyond this multiple, the lengths include part of it.
LONGER = 2.0


def find_level(model: ReflectionModel, line: SmoothLine, launch_s: float) -> Level:
    """`launch_s` is the round trip through one launch that is to be expected."""
    reflections, at = model.reflections, model.at
    plane_s = clip(launch_s, 0, reflections.lengths_m[0] * reflections.delay_s_per_m)
    priors = Priors(model, plane_s)
    deviations, ln_level, settled = priors.first_deviations(), line.likely_level, False
    oversampling = np.sqrt(np.maximum(quantile(reflections.steps_hz, 0.75) / reflections.steps_hz, 1))
    first = hypot(reflections.deviation, FIRST_MISFIT * reflections.end_difference * oversampling)
    deviation = np.tile(first, (model.count, 1))
    for index, rounds in enumerate(ROUNDS):
        used, start, start_contact = priors.used(deviations, plane_s, settled), ln_level, priors.contact
        boards, rest, neglected = model.linearised(
            ln_level, priors.contact, plane_s, reflections.launch_np * (plane_s == priors.stated_s), used
        )
        deviation = hypot(deviation, priors.unmodelled * oversampling, neglected * oversampling)
        # Seen as floats, each complex number is two observations.
        blocks = [
            Block(values.view(float) * weight, rows.view(float) * weight, places)
            for (rows, places), values, weight in zip(boards, rest, 1 / deviation.repeat(2, 1), strict=True)
        ]
        found = infer(blocks, used, deviations, priors.revised, rounds, steady=index > 0)
        residuals = found.residuals.view(complex) * deviation
        step, contact = found.coefficients[:2]
        near = found.coefficients[at["launch"]].reshape(2, -1)[0]
        end_s = model.cells.end_s(near, 2 * np.tanh(ln_level / 2) + step, plane_s)
        if index == len(ROUNDS) - 1 or (settled and abs(step) < 0.02):
            break
        ln_level += 2 * np.arctanh(clip(step / 2, -0.95, 0.95))
        priors.contact += contact
        deviations, deviation = found.deviations, _reweighted(reflections.deviation, residuals, oversampling)
        if model.several and abs(ln_level) < 2 * LEAST_DEPARTURE:
            # A connector that matches the line shows no end, and the lengths then know better.
            end_s = max(end_s, min(priors.stated_s, 2 * LONGEST_CONNECTOR_S))
        far = abs(end_s - plane_s) > model.cells.resolution_s
        settled = index > 0 or not far
        if far or (index == 0 and end_s > LONGER * plane_s):
            plane_s = end_s
        priors.expect(plane_s, model.cells.mismatch(near, plane_s))
        deviations[at["launch"]] = np.maximum(deviations[at["launch"]], priors.expected)
    return read_level(model, line, found, start, start_contact, plane_s, end_s, residuals)


def _reweighted(deviation: Real, residuals: Complex, oversampling: Real) -> Real:
    """With the misfit added. Unlike noise it is shared by neighbours, so narrow bins each count for less."""
    variance = squared(residuals) / 2
    excess = variance.mean(axis=0) - deviation**2
    misfit = np.maximum(running_mean(excess, 15), max(quantile(excess), 0))
    even = residuals / np.sqrt(misfit + deviation**2)
    autocorrelation = clip(np.vdot(even[:, :-1], even[:, 1:]).real / (squared(even).sum() + 1e-30), 0, 0.8)
    misfit *= (1 + autocorrelation) / (1 - autocorrelation) * oversampling**2
    return np.sqrt(np.maximum(deviation**2 + misfit, variance / 2))
