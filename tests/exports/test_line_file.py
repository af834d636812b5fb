import io

import numpy as np
import pytest
import skrf
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from zc_core.common.notices import InputError
from zc_core.exports.line_file import bare_line

pytestmark = pytest.mark.filterwarnings("error")

F = np.linspace(2e7, 4e9, 200)
ALL = np.ones(len(F), dtype=bool)
MEDIUM = skrf.media.DistributedCircuit(
    skrf.Frequency.from_f(F, unit="Hz"), z0_port=50, R=2e-4 * np.sqrt(F), L=3.6e-7, G=1e-11 * F, C=1e-10
)
GAMMA, ZC = MEDIUM.gamma, MEDIUM.z0


def line_touchstone(f_hz, gamma, zc, usable, *arguments, comments=()):
    return bare_line(f_hz, gamma, zc, usable).touchstone(*arguments, notes=comments)


def read(text):
    stream = io.StringIO(text)
    stream.name = "line.s2p"
    return skrf.Network(stream)


def largest_gain(network):
    return np.linalg.svd(network.s, compute_uv=False).max()


@pytest.mark.parametrize("reference_ohm", [50, 75])
def test_file_is_the_line_that_scikit_rf_builds(reference_ohm):
    text = line_touchstone(F, GAMMA, ZC, ALL, 0.15, reference_ohm)
    expected = MEDIUM.line(0.15, "m")
    expected.renormalize(reference_ohm)
    assert_allclose(read(text).s, expected.s, atol=1e-7)
    assert_allclose(read(text).z0, reference_ohm)
    assert not any(word in text for word in ("Interpolated", "passive", "left out", "Warning"))


@given(st.integers(0, 1000), st.floats(1e-3, 3))
def test_noisy_line_is_passive_and_keeps_its_loss_and_delay(seed, length_m):
    noise = np.random.default_rng(seed).normal(size=(3, len(F)))
    gamma, zc = GAMMA + 0.1 * noise[0], ZC + noise[1] + 3j * noise[2]
    text = line_touchstone(F, gamma, zc, ALL, length_m)
    network = read(text)
    assert largest_gain(network) <= 1 + 1e-12
    expected = np.maximum(gamma.real, 0) + 1j * gamma.imag
    assert_allclose(network.a[:, 0, 0], np.cosh(expected * length_m), atol=1e-8)
    assert "Im Zc is moved" in text
    assert ("negative loss" in text) == (gamma.real.min() < 0)


def test_gaps_are_bridged_and_ends_are_left_out():
    gap = (F > 1.81e9) & (F < 2.41e9)
    gamma, zc = np.where(gap, 9 + 1j, GAMMA), np.where(gap, 500, ZC)
    zc[[20, -1]] = np.nan
    text = line_touchstone(F, gamma, zc, ~gap & (F[2] < F), 0.15)
    assert_allclose(read(text).f, F[3:-1])
    assert_allclose(read(text).s, MEDIUM.line(0.15, "m").s[3:-1], atol=1e-4)
    assert "at 31 of 196 points: 420 MHz, 1.82 GHz to 2.4 GHz." in text
    assert "left out" in text


def test_a_sweep_too_coarse_for_the_length_is_flagged():
    assert "180 degrees" in line_touchstone(F, GAMMA, ZC, ALL, 5.0)


KEYWORDS = [
    "Gamma 1 2 3 4",
    "Port Impedance 10 0 10 0",
    "one\n# GHz Y MA R 1\r1 2 3 4 5 6 7 8 9\u2028[Version] 2.0",
    "Port[1] = x",
    "S-parameter uses the traveling definition",
    "word " * 20 + "Gamma 1 2 3 4",
]


@pytest.mark.parametrize("keyword", KEYWORDS)
@given(other=st.text())
def test_comments_stay_comments(keyword, other):
    arguments = (F[:3], GAMMA[:3], ZC[:3], ALL[:3], 0.1)
    plain, text = line_touchstone(*arguments), line_touchstone(*arguments, comments=[keyword, other, "lot 7"])
    assert text.isascii() and "! Note: lot 7\n" in text
    assert [line for line in text.splitlines() if not line.startswith("! Note: ")] == plain.splitlines()
    assert read(text) == read(plain)
    assert (read(text).s_def, read(text).port_names) == (read(plain).s_def, read(plain).port_names)


@pytest.mark.parametrize("length_m", [0, -1, np.nan, np.inf])
def test_bad_length_is_refused(length_m):
    with pytest.raises(InputError, match="length"):
        line_touchstone(F, GAMMA, ZC, ALL, length_m)


def test_nothing_usable_is_refused():
    with pytest.raises(InputError, match="No frequency"):
        line_touchstone(F, GAMMA, ZC, ~ALL, 0.1)
