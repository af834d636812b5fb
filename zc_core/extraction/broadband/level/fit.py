"""Find the level of Zc, from the fact that a launch is short in time.

At one frequency a launch cannot be told from a transformer. Over a sweep it can, because its reflection dies
away and the step into the line stays. One regression (D18) finds the launch, each board's departure from it,
each line's profile and the level together.

That regression is linear about a level, a contact resistance and a plane at which the line begins. So it is
run in two or three passes, each of which moves those to what the last one found.
"""

import numpy as np

from zc_core.common.arrays import Complex, Real
from zc_core.extraction.arithmetic import clip, hypot, squared
from zc_core.extraction.broadband.level.model import ReflectionModel
from zc_core.extraction.broadband.level.outcome import Level, read_level
from zc_core.extraction.broadband.level.priors import Priors
from zc_core.extraction.broadband.level.profiles import LEAST_DEPARTURE
from zc_core.extraction.broadband.level.solver import Block, infer
from zc_core.extraction.broadband.line.fit import LineFit
from zc_core.extraction.regression import correlation_factor
from zc_core.extraction.smoothing import quantile, running_mean
from zc_core.extraction.uncertainty.type_b import LONGEST_CONNECTOR_S

# The least number of times that each pass revises the priors. The third pass is needed only if the launch
# ends elsewhere than the lengths say, or if the level still moves.
ROUNDS = (3, 2, 3)
# A step in ln Zc under this leaves a second-order error of 0.02 %, a tenth of the least interval.
SMALL_STEP = 0.02
# Until there are residuals, the misfit is taken as this share of what differs between the ends. Empirical.
FIRST_MISFIT = 0.2
# Ringing makes a launch seem longer than its delay. Beyond this multiple, the lengths include part of it.
LONGER = 2.0


def fit_level(model: ReflectionModel, line: LineFit, launch_s: float) -> Level:
    """`launch_s` is the round trip through one launch that the stated lengths imply."""
    data, launch = model.reflections, model.at["launch"]
    plane_s = clip(launch_s, 0, data.lengths_m[0] * data.delay_s_per_m)
    priors = Priors(model, plane_s)
    deviations, ln_level, settled = priors.first_deviations(), line.likely_level, False
    # Unlike noise, a misfit is shared by neighbours. Where n bins take the usual width of one, each gets √n.
    oversampling = np.sqrt(np.maximum(quantile(data.steps_hz, 0.75) / data.steps_hz, 1))
    u = np.tile(hypot(data.deviation, FIRST_MISFIT * data.end_difference * oversampling), (model.count, 1))

    for index, rounds in enumerate(ROUNDS):
        # Linearise, and solve (D18). As floats, each complex S11 is two observations with the deviation u.
        used = priors.used(deviations, plane_s, settled)
        # The launches' measured loss holds only while the plane is where the stated lengths put it.
        stated_np = data.launch_np * (plane_s == priors.stated_s)
        boards, targets, neglected = model.linearised(ln_level, priors.contact, plane_s, stated_np, used)
        u = hypot(u, priors.model_error * oversampling, neglected * oversampling)
        blocks = [
            Block(values.view(float) * weight, rows.view(float) * weight, places)
            for (rows, places), values, weight in zip(boards, targets, 1 / u.repeat(2, 1), strict=True)
        ]
        posterior = infer(blocks, used, deviations, priors.revised, rounds, steady=index > 0)
        residuals = posterior.residuals.view(complex) * u
        level_step, contact_step = posterior.coefficients[:2]
        profile = posterior.coefficients[launch].reshape(2, -1)[0]  # that of Γ
        end_s = model.cells.end_s(profile, 2 * np.tanh(ln_level / 2) + level_step, plane_s)
        if index == len(ROUNDS) - 1 or (settled and abs(level_step) < SMALL_STEP):
            break

        # Move to the solution. The step is twice a reflection, and a reflection is tanh(½·ln Zc).
        ln_level += 2 * np.arctanh(clip(level_step / 2, -0.95, 0.95))
        priors.contact += contact_step
        deviations, u = posterior.deviations, _with_misfit(data.deviation, residuals, oversampling)

        # Move the plane to where the launch was found to end, and expect a launch of that length.
        if model.unlike_boards and abs(ln_level) < 2 * LEAST_DEPARTURE:
            # A connector that matches the line shows no end, and the lengths then know better.
            end_s = max(end_s, min(priors.stated_s, 2 * LONGEST_CONNECTOR_S))
        misplaced = abs(end_s - plane_s) > model.cells.resolution_s
        settled = index > 0 or not misplaced
        if misplaced or (index == 0 and end_s > LONGER * plane_s):
            plane_s = end_s
        priors.expect(plane_s, model.cells.mismatch(profile, plane_s))
        deviations[launch] = np.maximum(deviations[launch], priors.launch)

    return read_level(model, line, posterior, ln_level, priors.contact, plane_s, end_s, residuals)


def _with_misfit(noise: Real, residuals: Complex, oversampling: Real) -> Real:
    """The deviation of each bin for the next pass: its noise, and the local misfit weighted by (D10).

    No bin may then lie more than √2 deviations from the fit, which takes the pull out of an outlier.
    """
    variance = squared(residuals) / 2  # of the real or the imaginary part
    excess = variance.mean(axis=0) - noise**2
    misfit = np.maximum(running_mean(excess, 15), max(quantile(excess), 0))
    misfit *= correlation_factor(residuals / np.sqrt(misfit + noise**2), most=0.8) * oversampling**2
    return np.sqrt(np.maximum(noise**2 + misfit, variance / 2))
