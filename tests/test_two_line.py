"""The paper's module, alone and beside the product."""

import json
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import zc_core
from tests.boards import build, line, symmetric
from zc_core import two_line as module
from zc_core.two_line import two_line

ALONE = """
import sys
import numpy as np
from two_line import two_line
data = np.load("boards.npz")
np.save("zc.npy", two_line(data["f"], data["short"], data["long"], *data["lengths"]).zc_ohm)
assert not {"zc_core", "scipy", "skrf", "pandas"} & set(sys.modules)
"""


def test_copied_into_an_empty_folder_it_gives_the_direct_method(shared, tmp_path):
    folder = shared / "data/known/00-paper"
    board = json.loads((folder / "board.json").read_text())
    short, long = (zc_core.read_network(folder / name) for name in board["files"])
    np.savez(tmp_path / "boards.npz", f=short.f, short=short.s, long=long.s, lengths=board["lengths_m"])
    shutil.copy(module.__file__, tmp_path)
    subprocess.run([sys.executable, "-c", ALONE], cwd=tmp_path, check=True)

    found, truth = np.load(tmp_path / "zc.npy"), pd.read_csv(folder / "truth.csv")
    direct = zc_core.extract([short, long], board["lengths_m"], "direct", symmetrise=False).direct
    assert np.median(np.abs(found / direct.zc_ohm - 1)) < 0.0005
    assert np.median(np.abs(found.real / truth.zc_re_ohm - 1)) < 0.01


@given(
    zc=st.floats(25, 120),
    tangent=st.sampled_from([0, 0.02]),
    short_m=st.floats(0, 0.1),
    extra_m=st.floats(0.005, 0.1),
    start_hz=st.sampled_from([20e6, 3e9]),
)
def test_it_gives_the_line_back(zc, tangent, short_m, extra_m, start_hz):
    f_hz = np.linspace(start_hz, 5e9, 120)
    launch = symmetric(f_hz)
    boards = build(f_hz, (short_m, short_m + extra_m), line(f_hz, zc, tangent=tangent), lambda _: launch)
    found = two_line(f_hz, *(network.s for network in boards.networks), *boards.lengths_m)
    series, shunt, omega = boards.gamma * boards.zc, boards.gamma / boards.zc, 2 * np.pi * f_hz
    np.testing.assert_allclose(found.gamma_per_m, boards.gamma, rtol=1e-8)
    np.testing.assert_allclose(found.zc_ohm, boards.zc, rtol=1e-8)
    np.testing.assert_allclose(found.r_ohm_per_m + 1j * omega * found.l_h_per_m, series, rtol=1e-8)
    np.testing.assert_allclose(found.g_s_per_m + 1j * omega * found.c_f_per_m, shunt, rtol=1e-8)


def test_it_refuses_what_it_cannot_mean():
    s = np.zeros((3, 2, 2))
    with pytest.raises(ValueError, match="shorter line first"):
        two_line([1, 2, 3], s, s, 0.04, 0.025)
    with pytest.raises(ValueError, match="one 2 × 2 matrix"):
        two_line([1, 2], s, s, 0.025, 0.04)
