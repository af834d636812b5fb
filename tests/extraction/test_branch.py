"""Sweeps that hide their whole turns of phase, on scikit-rf's dispersive microstrip."""

import numpy as np
import pytest
import skrf
from hypothesis import given
from hypothesis import strategies as st

from tests.boards import LIGHT, build, codes, line


def microstrip(f_hz):
    medium = skrf.media.MLine(skrf.Frequency.from_f(f_hz, unit="Hz"), w=3e-3, h=1.55e-3, ep_r=4.4, tand=0.017)
    return medium.gamma, medium.z0_characteristic


def segments(*bands_ghz):
    return np.concatenate([np.linspace(low, high, 101) for low, high in bands_ghz]) * 1e9


def eps_eff(boards):
    return (boards.gamma.imag * LIGHT / (2 * np.pi * boards.f_hz)) ** 2


@given(
    st.floats(2, 18),
    st.floats(0.5, 6),
    st.floats(0.03, 0.3),
    st.booleans(),
    st.sampled_from([microstrip, line]),
)
def test_a_wrong_turn_never_goes_unsaid(start_ghz, span_ghz, delta_m, from_low, model):
    f_hz = segments(*[(0.01, 1)] * from_low, (start_ghz, start_ghz + span_ghz))
    boards = build(f_hz, (0.05, 0.05 + delta_m), model(f_hz)).noisy(2e-4)
    result = boards.extract()
    wrong = np.abs(result.direct.gamma_per_m - boards.gamma) * delta_m > np.pi
    if wrong.any():
        assert "branch-uncertain" in codes(result)
        assert not result.direct.trusted[wrong].any()
        assert (np.abs(result.chosen.eps_eff - eps_eff(boards)) <= 1.1 * result.chosen.eps_eff_u95)[
            wrong
        ].all()


@pytest.mark.parametrize(
    ("model", "delta_m", "upper_ghz"), [(line, 0.3, (15, 16)), (microstrip, 0.1, (9, 10))]
)
def test_a_gap_is_crossed_without_a_doubt(model, delta_m, upper_ghz):
    f_hz = segments((0.01, 0.5), upper_ghz)
    boards = build(f_hz, (0.1, 0.1 + delta_m), model(f_hz)).noisy(1e-4)
    result = boards.extract()
    assert codes(result) == []
    np.testing.assert_allclose(result.chosen.eps_eff, eps_eff(boards), rtol=0.01)


def test_a_guess_settles_the_doubt():
    f_hz = segments((12, 18))
    boards = build(f_hz, (0.05, 0.3), microstrip(f_hz)).noisy(2e-4)
    assert "branch-uncertain" in codes(boards.extract())
    result = boards.extract(eps_eff_guess=3.6)
    assert "branch-uncertain" not in codes(result)
    np.testing.assert_allclose(result.chosen.eps_eff, eps_eff(boards), rtol=1e-3)
