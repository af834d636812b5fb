import os
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, settings

from tests import boards

ROOT = Path(__file__).resolve().parents[1]

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def missing():
    """Skip for want of something outside the checkout, or fail where nothing may skip."""
    return pytest.fail if os.environ.get("ZC_NO_SKIP") else pytest.skip


@pytest.fixture(scope="session")
def shared(missing):
    folder = Path(os.environ.get("ZC_SHARED", ROOT.parent / "shared"))
    if not (folder / "data").is_dir():
        missing(f"no reference data in {folder}: set ZC_SHARED to its folder")
    return folder


@pytest.fixture(scope="session")
def fr4(shared):
    """The paths of the measured microstrips, 100 and 200 mm long."""
    return [shared / "data/measured/fr4-microstrip" / name for name in ("MSL100.s2p", "MSL200.s2p")]


@pytest.fixture(scope="session")
def sma_boards():
    """Simulated 50 Ω lines, 50 and 80 mm long, whose launches resonate inside the sweep."""
    return boards.build(np.linspace(20e6, 10e9, 500), (0.05, 0.08)).noisy(1e-4)
