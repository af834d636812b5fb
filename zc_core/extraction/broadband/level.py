"""The level of Zc, from the fact that a launch is short in time.

At one frequency a launch cannot be told from a transformer. Over a sweep it can, because its reflection dies
away and the step into the line stays. One regression finds the launch, each board's departure from it, each
line's profile and the level together.
"""

import numpy as np

from zc_core.common.arrays import Complex, Real
from zc_core.extraction.arithmetic import clip, hypot, squared
from zc_core.extraction.broadband.inference import Block, infer
from zc_core.extraction.broadband.outcome import Level, read_level
from zc_core.extraction.broadband.priors import Priors
from zc_core.extraction.broadband.profiles import LEAST_DEPARTURE
from zc_core.extraction.broadband.reflection_model import ReflectionModel
from zc_core.extraction.broadband.smooth import SmoothLine
from zc_core.extraction.smoothing import running_mean, typical
from zc_core.extraction.uncertainty.unseen import LONGEST_CONNECTOR_S

# Each pass linearises anew and weighs the bins by the last one's residuals. The third is for when the
# launch turns out to end elsewhere than the lengths say.
ROUNDS = (3, 2, 3)
# Until there are residuals, the misfit is taken as this share of what differs between the ends.
FIRST_MISFIT = 0.2
# Ringing makes a launch seem longer than its delay. Beyond this multiple, the lengths include part of it.
LONGER = 2.0


def find_level(model: ReflectionModel, line: SmoothLine, launch_s: float) -> Level:
    """`launch_s` is the round trip through one launch that is to be expected."""
    echoes, at = model.echoes, model.at
    plane_s = clip(launch_s, 0, echoes.lengths_m[0] * echoes.delay_s_per_m)
    priors = Priors(model, plane_s)
    widths, ln_level, settled = priors.first_widths(), line.likely_level, False
    crowding = np.sqrt(np.maximum(typical(echoes.steps_hz, 0.75) / echoes.steps_hz, 1))
    first = hypot(echoes.deviation, FIRST_MISFIT * echoes.end_difference * crowding)
    deviation = np.tile(first, (model.count, 1))
    for turn, rounds in enumerate(ROUNDS):
        used, start, start_contact = priors.used(widths, plane_s, settled), ln_level, priors.contact
        boards, rest, neglected = model.linearised(
            ln_level, priors.contact, plane_s, echoes.launch_np * (plane_s == priors.stated_s), used
        )
        deviation = hypot(deviation, priors.unmodelled * crowding, neglected * crowding)
        # Seen as floats, each complex number is two observations.
        blocks = [
            Block(values.view(float) * weight, rows.view(float) * weight, places)
            for (rows, places), values, weight in zip(boards, rest, 1 / deviation.repeat(2, 1), strict=True)
        ]
        found = infer(blocks, used, widths, priors.revised, rounds, steady=turn > 0)
        residuals = found.residuals.view(complex) * deviation
        step, contact = found.coefficients[:2]
        near = found.coefficients[at["launch"]].reshape(2, -1)[0]
        end_s = model.cells.end_s(near, 2 * np.tanh(ln_level / 2) + step, plane_s)
        if turn == len(ROUNDS) - 1 or (settled and abs(step) < 0.02):
            break
        ln_level += 2 * np.arctanh(clip(step / 2, -0.95, 0.95))
        priors.contact += contact
        widths, deviation = found.widths, _reweighted(echoes.deviation, residuals, crowding)
        if model.several and abs(ln_level) < 2 * LEAST_DEPARTURE:
            # A connector that matches the line shows no end, and the lengths then know better.
            end_s = max(end_s, min(priors.stated_s, 2 * LONGEST_CONNECTOR_S))
        far = abs(end_s - plane_s) > model.cells.resolution_s
        settled = turn > 0 or not far
        if far or (turn == 0 and end_s > LONGER * plane_s):
            plane_s = end_s
        priors.expect(plane_s, model.cells.mismatch(near, plane_s))
        widths[at["launch"]] = np.maximum(widths[at["launch"]], priors.expected)
    return read_level(model, line, found, start, start_contact, plane_s, end_s, residuals)


def _reweighted(deviation: Real, residuals: Complex, crowding: Real) -> Real:
    """With the misfit added. Unlike noise it is shared by neighbours, so narrow bins each count for less."""
    variance = squared(residuals) / 2
    excess = variance.mean(axis=0) - deviation**2
    misfit = np.maximum(running_mean(excess, 15), max(typical(excess), 0))
    even = residuals / np.sqrt(misfit + deviation**2)
    likeness = clip(np.vdot(even[:, :-1], even[:, 1:]).real / (squared(even).sum() + 1e-30), 0, 0.8)
    misfit *= (1 + likeness) / (1 - likeness) * crowding**2
    return np.sqrt(np.maximum(deviation**2 + misfit, variance / 2))
