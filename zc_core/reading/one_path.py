"""Two-ports from analysers that drive port 1 only."""

import numpy as np

from zc_core.arrays import Complex
from zc_core.notices import InputError, Notice
from zc_core.reading.sweep import Sweep

# Placeholders run from 0 and −200 dB up to −99 dB. No measurement stays under this for a whole sweep.
PLACEHOLDER_MAGNITUDE = 1.2e-5
# A line this well matched at port 1 may be an ideal one, whose S22 is truly zero.
MATCHED_MAGNITUDE = 1e-3


def is_blank(values: Complex, level: float = PLACEHOLDER_MAGNITUDE) -> bool:
    return bool(abs(values[-1]) <= level and np.abs(values).max() <= level)


def is_forward_only(s: Complex) -> bool:
    """Whether one of S12 and S22 is a placeholder, and the other is one too or a copy of S21 or S11."""
    if s.shape[1] != 2 or is_blank(s[:, 1, 0]):
        return False
    if not is_blank(s[:, 1, 1]):
        return is_blank(s[:, 0, 1]) and np.array_equal(s[:, 1, 1], s[:, 0, 0])
    copied = np.array_equal(s[:, 0, 1], s[:, 1, 0]) and not is_blank(s[:, 0, 0], MATCHED_MAGNITUDE)
    return copied or is_blank(s[:, 0, 1])


def forward_only_notices(names: list[str]) -> list[Notice]:
    message = (
        f"{' and '.join(names)} {'was' if len(names) == 1 else 'were'} measured in one direction only. A "
        "board's two ends are taken to be alike, and the intervals are wider."
    )
    return [Notice("forward-only", message, "warning")] if names else []


def fill_by_symmetry(name: str, sweep: Sweep) -> Sweep:
    """S12 = S21 and S22 = S11, which holds only where both ports have the same reference."""
    if not np.allclose(sweep.z0_ohm[:, 0], sweep.z0_ohm[:, 1]):
        raise InputError(
            f"{name} holds no S12 and S22, and its ports differ in reference, so symmetry cannot supply "
            "them. Measure the line in both directions."
        )
    s = sweep.s.copy()
    s[:, :, 1] = s[:, ::-1, 0]
    return Sweep(sweep.f_hz, s, sweep.z0_ohm, sweep.waves)
