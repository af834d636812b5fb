"""What the user may state about the set-up: that there are no connectors, and the reference's tolerance."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import zc_core
from tests.boards import build, codes, line, rlgc_covered
from tests.imperfect import ON_WAFER, unusual_boards

F = np.linspace(20e6, 10e9, 300)


def bare(boards, count, **choices):
    return zc_core.extract(boards.networks[:count], boards.lengths_m[:count], no_connectors=True, **choices)


def assert_exact(boards, result):
    found, series = result.chosen, boards.gamma * boards.zc
    assert found.trusted.all()
    assert not result.includes_connectors
    np.testing.assert_allclose(found.zc_ohm, boards.zc, rtol=3e-4)
    np.testing.assert_allclose(found.gamma_per_m, boards.gamma, rtol=3e-4)
    np.testing.assert_allclose(found.r_ohm_per_m, series.real, rtol=0.01)
    assert np.median(found.eps_eff_u95 / found.eps_eff) < 0.002


@settings(max_examples=10)
@given(
    zc=st.floats(55, 110),
    length_m=st.floats(0.0005, 0.1),
    count=st.sampled_from([1, 2]),
    method=st.sampled_from(["direct", "broadband"]),
)
def test_a_declared_bare_line_is_exact_however_short(zc, length_m, count, method):
    boards = build(F, (length_m, 2.3 * length_m), line(F, zc), launch=None)
    assert_exact(boards, bare(boards, count, method=method))


@pytest.mark.parametrize("kind", [*ON_WAFER, "nickel", "ferrite"])
def test_so_is_a_single_line_of_any_kind(kind):
    boards = unusual_boards(kind, 0, connectors=False)
    assert_exact(boards, bare(boards, 1))


def test_five_points_are_enough():
    boards = build(np.linspace(1e9, 5e9, 5), (0.01,), line(np.linspace(1e9, 5e9, 5), 60), launch=None)
    assert_exact(boards, bare(boards, 1))


@pytest.mark.parametrize("kind", ON_WAFER)
@pytest.mark.parametrize("count", [1, 2])
def test_with_noise_its_intervals_hold(kind, count):
    boards = unusual_boards(kind, 1, connectors=False).noisy(5e-4)
    found = bare(boards, count).chosen
    assert found.trusted.mean() > 0.95
    assert min(boards.covered(found).mean(), *rlgc_covered(boards, found)) > 0.93
    assert np.median(found.zc_u95_ohm / boards.zc.real) < 0.01


@pytest.mark.parametrize("count", [1, 2])
def test_plain_connectors_overrule_the_declaration(count):
    boards = build(F, (0.05, 0.09)).noisy(3e-4)
    result = bare(boards, count)
    assert "connectors-seen" in codes(result)
    assert result.includes_connectors == (count == 1)
    assert boards.covered(result.chosen).mean() > 0.95


@pytest.mark.parametrize("method", ["direct", "broadband"])
def test_the_references_tolerance_widens_zc_and_rlgc_and_masks_nothing(method):
    boards = build(F, (0.05, 0.09)).noisy(3e-4)
    plain, wide = (
        boards.extract(method, reference_tolerance_percent=percent).to_frame(details=True)
        for percent in (0, 8)
    )
    np.testing.assert_array_equal(wide.trusted, plain.trusted)
    np.testing.assert_array_equal(wide.loss_u95_db_per_m, plain.loss_u95_db_per_m)
    np.testing.assert_allclose(wide.zc_u95_reference_ohm, 0.08 * np.hypot(plain.zc_re_ohm, plain.zc_im_ohm))
    np.testing.assert_allclose(wide.zc_u95_ohm, np.hypot(plain.zc_u95_ohm, wide.zc_u95_reference_ohm))
    for name, unit in zip("rlgc", ("ohm_per_m", "h_per_m", "s_per_m", "f_per_m"), strict=True):
        interval = f"{name}_u95_{unit}"
        np.testing.assert_allclose(wide[interval], np.hypot(plain[interval], 0.08 * plain[f"{name}_{unit}"]))


def test_a_known_capacitance_frees_zc_from_the_reference():
    boards = build(F, (0.05, 0.09)).noisy(3e-4)
    found = boards.extract(reference_tolerance_percent=5, capacitance_f_per_m=121e-12).broadband
    assert not found.zc_budget_ohm["reference"].any()


def test_the_references_column_and_those_of_rlgc_follow_the_released_ones():
    released = """
        f_hz zc_re_ohm zc_im_ohm zc_u95_ohm trusted alpha_np_per_m beta_rad_per_m eps_eff loss_db_per_m
        r_ohm_per_m l_h_per_m g_s_per_m c_f_per_m mask_reason eps_eff_u95 loss_u95_db_per_m zc_u95_noise_ohm
        zc_u95_unlike_ohm zc_u95_asymmetry_ohm zc_u95_model_ohm zc_u95_length_ohm launch_b_over_d_re_ohm
        launch_b_over_d_im_ohm launch_c_over_a_re_s launch_c_over_a_im_s abs_sinh abs_ad
    """
    table = build(np.linspace(50e6, 4e9, 80), (0.025, 0.04)).extract().to_frame(details=True)
    assert list(table.columns[:27]) == released.split()
    assert "zc_u95_reference_ohm" in table.columns[27:]
