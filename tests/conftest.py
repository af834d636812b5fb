import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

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
