"""The simulated lot that the Lot page opens with: three panels of four coupons, a few with a fault."""

from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from zc_core.lot.files import LotFile
from zc_core.lot.form import Form
from zc_core.models import Board, Launch, Microstrip, simulate

EXAMPLE_WORDS = (
    "Twelve pairs of 50 Ω microstrips. P1-C3 is etched too narrow, P2-C2 is near its limit, and P3-C2 fails "
    "on its loss."
)
EXAMPLE_FORM = Form("4 in, 8 in", "4, 8, 16 GHz", target_ohm=50.0, loss_limits="0.45 dB/in at 8 GHz")
_BOARD = Board(
    Microstrip(width_m=0.405e-3, height_m=0.2e-3, dk=3.8, df=0.008),
    Launch(delay_s=40e-12, inductance_h=0.12e-9, capacitance_f=0.06e-12),
    EXAMPLE_FORM.recipe().settings.lengths_m,
    start_hz=50e6,
    stop_hz=20e9,
    noise_rms=3e-4,
    end_mismatch=0.01,
    board_mismatch=0.01,
)
# The relative rms scatter of the process.
_SCATTER = {"width_m": 0.025, "dk": 0.01, "df": 0.04}
_FAULTS: dict[str, dict[str, Any]] = {
    "P1-C3": {"width_m": 0.3e-3},
    "P2-C2": {"width_m": 0.346e-3},
    "P3-C2": {"df": 0.014},
}


@cache
def example_files() -> tuple[LotFile, ...]:
    random, files = np.random.default_rng(4), []
    names = [f"P{panel}-C{coupon}" for panel in (1, 2, 3) for coupon in (1, 2, 3, 4)]
    for seed, name in enumerate(names):
        drawn = {key: getattr(_BOARD.line, key) * random.normal(1, share) for key, share in _SCATTER.items()}
        line = replace(_BOARD.line, **drawn | _FAULTS.get(name, {}))
        contents = simulate(replace(_BOARD, line=line, seed=seed)).files().values()
        for inches, content in zip((4, 8), contents, strict=True):
            files.append(LotFile.of_bytes(f"{name}-{inches}in.s2p", content))
    return tuple(files)
