import numpy as np
import pytest

import zc_core
from tests.boards import build, line
from zc_core.extraction import one_line_zc_ohm, tdr_profiles, tdr_readings


@pytest.mark.parametrize("f_hz", [np.linspace(45e6, 20e9, 800), np.geomspace(1e6, 20e9, 2000)])
def test_tdr_shows_each_lines_own_impedance(f_hz):
    lossless = line(f_hz, zc=60, tangent=0, skin_ohm=0, dc_ohm=0)
    profiles = tdr_profiles(build(f_hz, (0.05, 0.1), lossless, zc_ratios=(1, 0.95)).extract())
    assert [profile.reading_ohm for profile in profiles] == pytest.approx([60, 57], rel=0.005)


def test_a_board_shops_reading_climbs_with_the_lines_resistance():
    """Behind a step, a series resistance R per metre adds R·x to the reading at the distance x."""
    f_hz = np.linspace(10e6, 20e9, 2000)
    resistive = line(f_hz, zc=40, tangent=0, skin_ohm=0, dc_ohm=10)
    result = build(f_hz, (0.2, 0.1), resistive, launch=None).extract()
    assert tdr_readings(result) == pytest.approx([41.0, 40.5], abs=0.08)


def test_the_profile_is_the_step_response_that_scikit_rf_gives():
    boards = build(np.linspace(10e6, 10e9, 1000), (0.05, 0.1), line(np.linspace(10e6, 10e9, 1000), zc=65))
    profile = tdr_profiles(boards.extract())[1]
    time_s, step = boards.networks[1].s11.extrapolate_to_dc().step_response(window="hamming", pad=8000)
    expected_ohm = np.interp(profile.time_s, time_s, 50 * (1 + step) / (1 - step))
    np.testing.assert_allclose(profile.impedance_ohm, expected_ohm, atol=0.2)


def test_a_noisy_point_next_to_dc_does_not_move_the_reading():
    f_hz = np.linspace(50e3, 900e6, 101)
    cable = build(f_hz, (1.5,), line(f_hz, 75, 2.25, 0, 0, 0))
    readings = [tdr_readings(cable.noisy(5e-3, seed).extract())[0] for seed in range(8)]
    assert readings == pytest.approx([75] * 8, rel=0.02)


def test_tdr_is_withheld_when_the_sweep_starts_too_high():
    assert tdr_profiles(build(np.linspace(2e9, 10e9, 400), (0.05, 0.1)).extract()) is None


@pytest.mark.parametrize(("name", "tdr_ohm"), [("fr4-microstrip", 48.5), ("fr4-cpwg", 51.2)])
def test_tdr_of_the_measured_boards(shared, name, tdr_ohm):
    result = zc_core.extract(sorted((shared / "data/measured" / name).glob("*.s2p")), [0.1, 0.2])
    long = tdr_profiles(result)[1]
    window = (long.time_s > 0.4e-9) & (long.time_s < 1e-9)
    assert long.impedance_ohm[window].mean() == pytest.approx(tdr_ohm, rel=0.01)


def test_the_one_line_formula_is_exact_only_without_launches():
    f_hz = np.linspace(20e6, 10e9, 300)
    bare = build(f_hz, (0.05, 0.1), launch=None)
    np.testing.assert_allclose(one_line_zc_ohm(bare.extract()), [bare.zc] * 2, rtol=1e-8)
    assert np.abs(one_line_zc_ohm(build(f_hz, (0.05, 0.1)).extract()) / bare.zc - 1).max() > 0.2
