"""The expected intervals, against Extract on sets that the forecast has not seen."""

from dataclasses import replace

import numpy as np
import pytest

import zc_core
from tests import boards
from zc_core.models.simulate import simulate
from zc_core.planning import summary
from zc_core.planning.forecast import relative_intervals
from zc_core.planning.scenario import Scenario
from zc_core.planning.trial import try_out

UNSEEN = range(1000, 1009)
SMA = Scenario.opening().changed(points=201)
SCENARIOS = {
    "SMA": SMA,
    "symmetric": Scenario(points=201),
    "noisy": SMA.changed(noise_db=-40),
    "three lines": SMA.changed(lengths_m=(0.01, 0.02, 0.15)),
    "late start": SMA.changed(start_hz=2e9, stop_hz=18e9),
    "cable": Scenario.typical("coax").changed(
        lengths_m=(1.0, 1.3), start_hz=5e6, stop_hz=1e9, tolerance_m=2e-3
    ),
}
# Here Extract's own intervals differ severalfold from set to set.
SCATTERED = {
    "unlike lines": SMA.changed(impedance_spread=0.02),
    "vias": SMA.with_preset("via").changed(lengths_m=(0.05, 0.15), stop_hz=12e9, launch_scatter=0.03),
}


def widths(line):
    return np.array([line.zc_u95_ohm, line.eps_eff_u95, line.loss_u95_db_per_m])


def ratios(expected, lines):
    """For Zc, ε_eff and the loss: the forecast over the median set's interval, as a median of the sweep."""
    return np.median(widths(expected) / np.median([widths(line) for line in lines], axis=0), axis=1)


def unseen_results(scenario):
    for seed in UNSEEN:
        networks = simulate(replace(scenario.board(), seed=seed)).networks
        yield zc_core.extract(networks, scenario.lengths_m, length_tolerance_m=scenario.tolerance_m)


@pytest.mark.parametrize("name", SCENARIOS | SCATTERED)
def test_the_forecast_is_what_extract_reports_of_other_sets(name):
    scenario, factor = (SCENARIOS[name], 1.25) if name in SCENARIOS else (SCATTERED[name], 2)
    forecast, results = try_out(scenario).forecast, list(unseen_results(scenario))
    found = ratios(forecast.broadband, [result.broadband for result in results])
    i = forecast.broadband.nearest_trusted(forecast.at_hz)
    seen = np.median([widths(result.broadband)[:, i] for result in results], axis=0)
    found = np.append(found, widths(forecast.broadband)[:, i] / seen)
    assert np.all((found > 1 / factor) & (found < factor)), found
    for method, expected in (
        ("broadband", forecast.broadband.trusted.mean()),
        ("direct", forecast.direct_trusted),
    ):
        seen = np.median([getattr(result, method).trusted.mean() for result in results])
        assert expected == pytest.approx(seen, abs=0.1 * factor)


def test_it_also_holds_for_boards_that_scikit_rf_builds():
    parts = {"delay_s": 30e-12, "inductance_h": 0.4e-9, "capacitance_f": 0.15e-12}
    scenario, random = SMA.changed(lengths_m=(0.03, 0.09), **parts), np.random.default_rng(0)
    f_hz = scenario.board().f_hz

    def end(f_hz):
        return boards.sma(f_hz, *np.array(list(parts.values())) * (1 + 0.005 * random.normal(size=3)))

    built = (boards.build(f_hz, scenario.lengths_m, scenario.line().constants(f_hz), end) for _ in range(5))
    lines = [
        each.noisy(1e-3, seed).extract(length_tolerance_m=5e-5).broadband for seed, each in enumerate(built)
    ]
    assert ratios(try_out(scenario).forecast.broadband, lines) == pytest.approx(1, rel=0.2)


@pytest.mark.parametrize("lengths_m", [(0.025, 0.033), (0.025, 0.1), (0.06, 0.04)])
def test_the_guess_during_a_drag_is_near_the_forecast_at_rest(lengths_m):
    moved = SMA.changed(lengths_m=lengths_m)
    quick, full = try_out(SMA).moved_to(moved), try_out(moved)
    found = ratios(quick.forecast.broadband, [full.forecast.broadband])
    assert found == pytest.approx(1, rel=0.2)
    assert np.array_equal(quick.prediction.zc_error, full.prediction.zc_error)


def test_another_slider_than_a_length_is_answered_by_extract_itself():
    noisier = SMA.changed(noise_db=-45)
    networks = simulate(noisier.board()).networks
    line = zc_core.extract(networks, SMA.lengths_m, length_tolerance_m=SMA.tolerance_m).broadband
    assert ratios(try_out(SMA).moved_to(noisier).forecast.broadband, [line]) == pytest.approx(1, rel=0.02)


def test_where_extract_masks_zc_no_interval_is_quoted():
    line = try_out(SCENARIOS["late start"]).forecast.broadband
    assert 0 < line.trusted.mean() < 1
    assert np.array_equal(np.isnan(relative_intervals(line)["Zc"]), ~line.trusted)


def test_boards_that_give_no_broadband_result_are_promised_none():
    trial = try_out(SMA.changed(lengths_m=(900.0, 1000.0), start_hz=1e9))
    assert summary.answer(trial)["Zc"] == "withheld" and "no answer" in summary.sentence(trial)


def test_intervals_that_vary_from_set_to_set_are_said_to():
    assert "from set to set" in summary.sentence(try_out(SCATTERED["unlike lines"]))
    assert "from set to set" not in summary.sentence(try_out(SMA))
