"""The subcircuit in real ngspice, against lines that scikit-rf builds."""

import re
import shutil

import numpy as np
import pytest
import skrf
from hypothesis import given, settings
from hypothesis import strategies as st

import zc_core
from tests import boards
from tests.exports import ngspice
from zc_core.exports.line_file import BareLine
from zc_core.exports.spice import fit_subcircuit
from zc_core.models.examples import EXAMPLES
from zc_core.models.simulation import simulate

pytestmark = pytest.mark.filterwarnings("error")

F = np.linspace(1e7, 10e9, 500)
DC_OHM_PER_M = 2.0
TRACE = BareLine(F, *boards.line(F, zc=62.0, dc_ohm=DC_OHM_PER_M))


@pytest.fixture(autouse=True)
def _simulator(missing):
    if not shutil.which("ngspice"):
        missing("no ngspice on PATH: install it")


def expected(line, length_m, reference_ohm=50):
    frequency = skrf.Frequency.from_f(line.f_hz, unit="Hz")
    medium = skrf.media.DefinedGammaZ0(
        frequency, z0_port=reference_ohm, z0=line.zc_ohm, gamma=line.gamma_per_m
    )
    return medium.line(length_m, "m")


def error_in_ngspice(text, network):
    sweep = f"lin {len(network.f)} {network.f[0]} {network.f[-1]}"
    f_hz, s11, s21 = ngspice.s_parameters(text, sweep, network.z0[0, 0].real)
    np.testing.assert_allclose(f_hz, network.f, rtol=1e-6)
    return max(abs(s11 - network.s[:, 0, 0]).max(), abs(s21 - network.s[:, 1, 0]).max())


def stated_error(text):
    return float(re.search(r"is within (\S+) in S", text)[1])


def check_step(text, top_hz, delay_s):
    """Nothing arrives early, a matched step barely overshoots, and a mismatched one rings down."""
    time_s, _, far = ngspice.step(text, 1 / top_hz, 20 * delay_s)
    assert abs(far[time_s < 0.8 * delay_s]).max() < 1e-3
    assert far.max() < 1.06 * far[-1]
    assert np.ptp(far[time_s > 15 * delay_s]) < 2e-3
    time_s, _, far = ngspice.step(text, 1 / top_hz, 120 * delay_s, source_ohm=10, load_ohm=1e6)
    assert abs(far[time_s > 100 * delay_s] - 1).max() < 2e-3


@pytest.mark.parametrize(
    ("length_m", "reference_ohm"), [(1e-5, 50), (0.002, 50), (0.15, 50), (0.4, 100), (3.0, 50)]
)
def test_it_is_the_line_at_any_length_and_passive_far_beyond_its_band(length_m, reference_ohm):
    text = fit_subcircuit(TRACE, length_m, reference_ohm).text()
    assert error_in_ngspice(text, expected(TRACE, length_m, reference_ohm)) <= stated_error(text) <= 0.01
    _, s11, s21 = ngspice.s_parameters(text, "dec 400 1 1e13")
    assert max(abs(s11 + s21).max(), abs(s11 - s21).max()) <= 1
    assert {row[0] for row in text.splitlines()} <= set("*.RCGO")
    assert ".SUBCKT zc_line p1 p2\n" in text


@pytest.mark.parametrize("length_m", [0.05, 2.0])
def test_at_dc_it_is_the_conductors_resistance_and_does_not_leak(length_m):
    text = fit_subcircuit(TRACE, length_m, 50).text()
    _, near, far = ngspice.run(text, "DC 1", "op")[:, 0]
    assert (near - far) / (far / 50) == pytest.approx(DC_OHM_PER_M * length_m, rel=0.05)
    _, _, far = ngspice.run(text, "DC 1", "op", source_ohm=1e4, load_ohm=1e12)[:, 0]
    assert 0.999 < far <= 1


def test_below_a_sweep_that_starts_late_it_is_still_the_line():
    late = F >= 2e9
    text = fit_subcircuit(BareLine(F[late], TRACE.gamma_per_m[late], TRACE.zc_ohm[late]), 0.1, 50).text()
    assert error_in_ngspice(text, expected(TRACE, 0.1)) < 0.02


def test_time_steps_longer_than_its_delay_do_no_harm():
    text = fit_subcircuit(TRACE, 0.1, 50).text()
    time_s, _, far = ngspice.run(text, "PWL(0 0 100p 1)", "tran 5n 1u", source_ohm=10, load_ohm=1e6)
    assert abs(far[time_s > 0.5e-6] - 1).max() < 1e-3


@settings(max_examples=12)
@given(st.floats(20, 130), st.floats(0, 0.03), st.floats(0, 60), st.floats(-5, 2))
def test_any_causal_line_is_fitted_and_passive(zc, tangent, skin_ohm, decades):
    line = BareLine(F, *boards.line(F, zc, 3.0, tangent, skin_ohm, skin_ohm / 15))
    circuit = fit_subcircuit(line, 10**decades, 50)
    assert circuit.error < 0.02
    f_hz = np.append(np.geomspace(1, 1e13, 5000), np.linspace(0, 3e10, 5001))
    assert np.linalg.norm(circuit.model.s(f_hz, 50), 2, axis=(1, 2)).max() <= 1


def test_a_line_that_no_circuit_follows_gets_a_band_and_a_length_that_work():
    rough = np.where(F > 6e9, np.random.default_rng(0).normal(size=len(F)), 0)
    line = BareLine(F, TRACE.gamma_per_m + 0.5j * rough, TRACE.zc_ohm)
    circuit = fit_subcircuit(line, 0.3, 50)
    [notice] = circuit.notices
    assert (notice.code, "* Warning: The subcircuit is a poor fit" in circuit.text()) == (
        "poor-subcircuit",
        True,
    )
    top_hz = 1e9 * float(re.search(r"from 10 MHz to (\S+) GHz", notice.message)[1])
    assert top_hz > 5.5e9
    assert error_in_ngspice(circuit.text(), expected(line, 0.3)[line.f_hz < 0.995 * top_hz]) <= 0.03
    shorter_m = 1e-3 * float(re.search(r"A length of (\S+) mm", notice.message)[1])
    assert error_in_ngspice(fit_subcircuit(line, shorter_m, 50).text(), expected(line, shorter_m)) <= 0.03


def test_the_measured_microstrip(fr4):
    result = zc_core.extract(fr4, [0.1, 0.2])
    text = result.spice(0.15)
    assert error_in_ngspice(text, result.line(0.15)) <= stated_error(text) <= 0.03
    check_step(text, 10e9, 0.91e-9)


@pytest.mark.parametrize("length_m", [2.0, 10.0])
def test_the_cable_example(length_m):
    board = EXAMPLES["cable"].board
    result = zc_core.extract(simulate(board).networks, board.lengths_m)
    text = result.spice(length_m)
    assert error_in_ngspice(text, result.line(length_m)) <= stated_error(text) <= 0.03
    check_step(text, 1e9, 5e-9 * length_m)
