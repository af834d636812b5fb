"""The one estimator of group delay, on waves whose delay is known."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from zc_core.common.delay import group_delay_s


def wave(f_hz, delay_s):
    return np.exp(-2j * np.pi * f_hz * delay_s)


@given(st.sampled_from([2, 11, 401, 20_001]), st.floats(-0.2, 0.7))
def test_any_step_up_to_three_quarters_of_a_turn_is_followed(points, turns_a_step):
    f_hz, step_hz = np.linspace(1e6, 10e9, points, retstep=True)
    assert group_delay_s(f_hz, wave(f_hz, turns_a_step / step_hz)) * step_hz == pytest.approx(
        turns_a_step, abs=1e-6
    )


def test_the_fine_steps_of_a_logarithmic_sweep_settle_its_coarse_ones():
    f_hz = np.geomspace(1e5, 20e9, 201)
    assert group_delay_s(f_hz, wave(f_hz, 30e-9)) == pytest.approx(30e-9, rel=1e-6, abs=0)


@pytest.mark.parametrize("turns_a_step", [-0.4, 3.3])
def test_a_guess_chooses_among_delays_that_look_alike(turns_a_step):
    f_hz = np.arange(1, 101) * 1e8
    found_s = group_delay_s(f_hz, wave(f_hz, turns_a_step * 1e-8), near_s=round(turns_a_step) * 1e-8)
    assert found_s * 1e8 == pytest.approx(turns_a_step)


def test_neither_a_resonance_nor_noise_moves_it():
    f_hz = np.linspace(1e7, 10e9, 5000)
    detuning = 100j * (f_hz / 4e9 - 4e9 / f_hz)
    noise = np.random.default_rng(0).normal(0, 0.02, (5000, 2)) @ [1, 1j]
    found_s = group_delay_s(f_hz, wave(f_hz, 2e-9) * (detuning - 1) / (detuning + 1) + noise)
    assert found_s * 1e9 == pytest.approx(2, rel=0.005)
