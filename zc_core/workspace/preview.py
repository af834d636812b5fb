"""A shorter sweep that gives nearly the same result."""

from dataclasses import replace

import numpy as np

from zc_core.common.arrays import Complex, Indices, Real
from zc_core.common.delay import group_delay_s
from zc_core.common.measurement import Measurement

# Between this many and twice as many are kept. With fewer, an extraction is hardly any quicker.
PREVIEW_POINTS = 1000
# The step of S21's phase. An echo from the far end turns twice as fast, and still stays well under π.
LARGEST_STEP_RAD = 0.5


def thinned(measurement: Measurement) -> Measurement:
    """The measurement itself, if it is short already."""
    kept = _kept(measurement.f_hz, measurement.s[:, :, 1, 0])
    if len(kept) == len(measurement.f_hz):
        return measurement
    return replace(measurement, f_hz=measurement.f_hz[kept], s=measurement.s[:, kept])


def _kept(f_hz: Real, throughs: Complex) -> Indices:
    """Every 2ⁿ-th point, where n follows the sweep's own step: its coarse parts keep more of their points."""
    steps_hz = np.diff(f_hz)
    delay_s = max(abs(group_delay_s(f_hz, through)) for through in throughs)
    turned_rad = 2 * np.pi * delay_s * np.maximum(np.append(steps_hz, 0), np.append(0, steps_hz))
    allowed = 1 / np.maximum(turned_rad / LARGEST_STEP_RAD, PREVIEW_POINTS / len(f_hz))
    strides = 2 ** np.log2(np.maximum(allowed, 1)).astype(int)
    strides[-1] = 1
    return np.flatnonzero(np.arange(len(f_hz)) % strides == 0)
