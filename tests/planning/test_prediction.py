"""The predicted error, against many simulated sets put through the real extraction."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import zc_core
from tests import boards
from zc_core.common.measurement import Measurement
from zc_core.extraction import Reason, Settings, solve
from zc_core.models.simulate import simulate
from zc_core.planning.conditions import Conditions
from zc_core.planning.figures import error_map
from zc_core.planning.prediction import predict
from zc_core.planning.scenario import Scenario
from zc_core.planning.trial import try_out

SETS = 200
BASE = Scenario(points=81)
QUIET = BASE.changed(noise_db=-120, launch_scatter=0, tolerance_m=0)
SCENARIOS = {
    "default": BASE,
    "noise alone": QUIET.changed(noise_db=-50),
    "scatter alone": QUIET.changed(noise_db=-90, launch_scatter=0.01),
    "scatter on a low-loss line": QUIET.changed(df=1e-4, noise_db=-90, launch_scatter=0.02),
    "tolerance alone, 75 Ω": QUIET.changed(kind="plain", zc_ohm=75, tolerance_m=2e-4),
    "SMA": BASE.with_preset("SMA").changed(stop_hz=3e9),
    "three unlike lines": BASE.changed(lengths_m=(0.1, 0.01, 0.019), impedance_spread=0.003),
    "four lines with vias": BASE.with_preset("via").changed(
        lengths_m=(0.01, 0.019, 0.06, 0.15), launch_scatter=0.02, start_hz=50e6, stop_hz=2e9
    ),
    "lossy": BASE.changed(lengths_m=(0.2, 0.7), points=201),
    "cable": Scenario.typical("coax").changed(
        lengths_m=(1.0, 1.3), start_hz=5e6, stop_hz=1e9, points=81, tolerance_m=2e-3
    ),
}


def prediction_of(scenario):
    return predict(Conditions.of(scenario.board()), scenario.lengths_m, scenario.target)


def errors_of(f_hz, s, lengths_m, gamma, zc):
    """Of Re Zc, ε_eff and the loss, by the part of the extraction that gives equation 27 and γ."""
    measurement = Measurement(("",) * len(s), f_hz, s, 50.0, (False,) * len(s))
    with np.errstate(all="ignore"):
        found = solve(measurement, Settings(lengths_m))
    return (
        50 * found.solution.zc.real / zc.real - 1,
        (found.propagation.gamma_per_m.imag / gamma.imag) ** 2 - 1,
        (found.propagation.gamma_per_m - gamma).real * 20 / np.log(10),
    )


def finely(scenario):
    """With SETS points for each of its own. Each will come from another set, so one extraction does all."""
    return scenario.changed(points=scenario.points * SETS)


def assert_within_a_factor_of_one_and_a_half(prediction, errors):
    """At each frequency of the scenario, which SETS neighbours stand for."""
    predicted = (prediction.zc_error, prediction.eps_eff_error, prediction.loss_error_db_per_m)
    seen = np.percentile(np.abs(np.divide(errors, predicted)).reshape(3, -1, SETS), 95, axis=2)
    quoted = np.median(prediction.zc_error.reshape(-1, SETS), axis=1) <= 0.1  # the page gives no more
    assert quoted.mean() > 0.75
    ratios = 1 / seen[:, quoted]
    assert ratios.min() > 1 / 1.5 and ratios.max() < 1.5, (ratios.min(axis=1), ratios.max(axis=1))


@pytest.mark.parametrize("name", SCENARIOS)
def test_the_prediction_matches_monte_carlo_at_every_frequency(name):
    scenario, fine = SCENARIOS[name], finely(SCENARIOS[name])
    board, f_hz = scenario.board(), fine.board().f_hz
    s = np.empty((len(board.lengths_m), len(f_hz), 2, 2), complex)
    for seed in range(SETS):
        own_hz = f_hz[seed::SETS]
        one = simulate(replace(board, seed=seed, start_hz=own_hz[0], stop_hz=own_hz[-1]))
        s[:, seed::SETS] = [network.s for network in one.networks]
    errors = errors_of(f_hz, s, board.lengths_m, *board.line.constants(f_hz))
    assert_within_a_factor_of_one_and_a_half(prediction_of(fine), errors)


def test_it_also_matches_boards_that_scikit_rf_builds():
    parts = np.array([20e-12, 0.3e-9, 0.2e-12])
    scenario = finely(BASE).changed(
        **dict(zip(("delay_s", "inductance_h", "capacitance_f"), parts, strict=True)),
        asymmetry=1.0,
        stop_hz=4e9,
        launch_scatter=0.02,
    )
    f_hz, random, s = scenario.board().f_hz, np.random.default_rng(0), []
    gamma, zc = scenario.line().constants(f_hz)

    def end(f_hz):
        return boards.sma(f_hz, *parts[:, None] * (1 + 0.02 * random.normal(size=(3, len(f_hz)))))

    for seed, length_m in enumerate(scenario.lengths_m):
        real_m = length_m + scenario.tolerance_m / 1.96 * random.normal(size=len(f_hz))
        s.append(boards.build(f_hz, [real_m], (gamma, zc), end).noisy(1e-3, seed).networks[0].s)
    errors = errors_of(f_hz, np.array(s), scenario.lengths_m, gamma, zc)
    assert_within_a_factor_of_one_and_a_half(prediction_of(scenario), errors)


def test_the_bias_and_the_masks_are_those_of_the_whole_extraction():
    scenario = QUIET.with_preset("SMA").changed(lengths_m=(0.02, 0.08), stop_hz=10e9, points=401)
    simulation, prediction = simulate(scenario.board()), prediction_of(scenario)
    direct = zc_core.extract(simulation.networks, scenario.lengths_m, "direct").direct
    seen = np.abs(direct.zc_ohm.real / simulation.zc_ohm.real - 1)
    assert seen[seen < 1] == pytest.approx(prediction.zc_budget["asymmetry"][seen < 1], abs=1e-3)
    assert np.mean((prediction.reasons == Reason.RESONANCE) != (direct.reasons == Reason.RESONANCE)) < 0.01
    assert direct.trusted[prediction.usable].all() and prediction.usable.any()


def test_the_band_near_0_hz_is_too_short_and_no_half_wave_point_as_on_extract():
    scenario = QUIET.changed(start_hz=10e6, points=401)
    direct = zc_core.extract(simulate(scenario.board()).networks, scenario.lengths_m).direct
    for reason in (Reason.TOO_SHORT, Reason.HALF_WAVE):
        foreseen = prediction_of(scenario).reasons == reason
        assert foreseen.sum() > 10 and np.array_equal(foreseen, direct.reasons == reason)


def test_bare_lossless_lines_have_the_error_that_algebra_gives():
    """δZc/Zc = [(1 + g₁²)·δS11₂ − (1 + g₂²)·δS11₁]/(g₁² − g₂²), and Re δS11 has half the noise's rms."""
    scenario = QUIET.with_preset("none").changed(kind="plain", eps_eff=4, loss_db_per_m=0, noise_db=-60)
    prediction = prediction_of(scenario)
    first, second = (2 * np.pi * prediction.f_hz * 2 / boards.LIGHT * length for length in scenario.lengths_m)
    deviation = 1e-3 / 2 * np.hypot(np.cos(first), np.cos(second)) / np.abs(np.sin(second - first))
    clear = deviation < 0.1
    assert prediction.zc_error[clear] == pytest.approx(1.96 * deviation[clear], rel=1e-6)


def test_a_signal_under_the_noise_is_never_usable():
    trial = try_out(BASE.changed(lengths_m=(0.02, 4.0), points=1001), sets=1)
    drowned = trial.prediction.reasons == Reason.DROWNED
    assert 0.2 < drowned.mean() < 0.8
    assert np.mean(drowned != (trial.forecast.result.direct.reasons == Reason.DROWNED)) < 0.1


def test_a_row_of_the_map_is_the_prediction_for_that_length():
    board = replace(BASE.board(), lengths_m=(0.025, 0.09))
    deltas_m, errors, _ = error_map(board, (0.0, 0.05))
    expected = prediction_of(BASE.changed(lengths_m=(0.025, 0.025 + deltas_m[37], 0.09))).zc_error
    assert errors[37] == pytest.approx(expected, rel=1e-5)


@given(st.lists(st.integers(0, 300), min_size=2, max_size=5, unique=True), st.integers(-100, -41))
def test_order_does_not_matter_and_noise_never_helps(lengths_mm, noise_db):
    scenario = BASE.changed(lengths_m=tuple(mm / 1000 for mm in lengths_mm), noise_db=noise_db)
    error = prediction_of(scenario).zc_error
    assert prediction_of(scenario.changed(lengths_m=scenario.lengths_m[::-1])).zc_error == pytest.approx(
        error
    )
    assert np.all(prediction_of(scenario.changed(noise_db=noise_db + 6)).zc_error >= error)
    assert np.all(error > 0)
