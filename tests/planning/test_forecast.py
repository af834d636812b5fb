"""The forecast, against Extract on the downloaded files and on boards that scikit-rf builds."""

import numpy as np
import pytest

import zc_core
from tests import boards
from zc_core.charts.words import headline
from zc_core.extraction import Reason
from zc_core.models.simulation import simulate
from zc_core.planning import Scenario, forecast, words

SMA = Scenario().with_preset("SMA").changed(points=201)


@pytest.mark.parametrize("length_m", [0.04, 0.06, 0.1])
def test_the_headline_is_what_extract_makes_of_the_files(length_m, tmp_path):
    scenario = SMA.changed(lengths_m=(0.025, length_m))
    files = simulate(scenario.board()).files()
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    paths = [tmp_path / name for name in files]
    result = zc_core.extract(paths, scenario.lengths_m, length_tolerance_m=scenario.tolerance_m)
    expected, found = forecast(scenario).headline, headline(result.chosen, 1e9)
    for name in ("zc_u95_ohm", "eps_eff_u95", "loss_u95_db_per_m", "zc_re_ohm"):
        assert getattr(expected, name) == pytest.approx(getattr(found, name), rel=0.01)


def test_it_also_holds_for_boards_that_scikit_rf_builds():
    parts = {"delay_s": 30e-12, "inductance_h": 0.4e-9, "capacitance_f": 0.15e-12}
    scenario, random = SMA.changed(lengths_m=(0.03, 0.09), **parts), np.random.default_rng(0)
    f_hz = scenario.board().f_hz

    def end(f_hz):
        return boards.sma(f_hz, *np.array(list(parts.values())) * (1 + 0.005 * random.normal(size=3)))

    def widths(line):
        return np.median([line.zc_u95_ohm, line.eps_eff_u95, line.loss_u95_db_per_m], axis=1)

    built = (boards.build(f_hz, scenario.lengths_m, scenario.line().constants(f_hz), end) for _ in range(5))
    seen = [
        widths(each.noisy(1e-3, seed).extract(length_tolerance_m=5e-5).broadband)
        for seed, each in enumerate(built)
    ]
    assert widths(forecast(scenario).result.broadband) == pytest.approx(np.median(seen, axis=0), rel=0.3)


def test_the_lengths_decide_in_the_opening_example():
    near, opening, three = (
        forecast(Scenario.opening().changed(lengths_m=lengths_m))
        for lengths_m in ((0.025, 0.03), Scenario.opening().lengths_m, (0.01, 0.04, 0.15))
    )
    direct = opening.result.direct
    half_wave_hz = boards.LIGHT / np.sqrt(opening.headline.eps_eff) / (2 * 0.06)
    assert np.median(direct.f_hz[direct.reasons == Reason.HALF_WAVE]) == pytest.approx(half_wave_hz, rel=0.02)
    masked = [each.masked_share("direct") for each in (near, opening, three)]
    widths = [each.median_intervals("broadband")["ε_eff"] for each in (near, opening, three)]
    assert masked[0] > 2 * masked[1] > 4 * masked[2] and widths[0] > 2 * widths[1] > 4 * widths[2]


def test_where_extract_masks_zc_no_interval_is_quoted():
    outcome = forecast(SMA)
    assert 0 < outcome.masked_share("direct") < 1
    assert np.array_equal(np.isnan(outcome.intervals("direct")["Zc"]), ~outcome.result.direct.trusted)


def test_boards_that_pass_no_signal_are_promised_nothing():
    column = words.comparison(SMA.changed(lengths_m=(900.0, 1000.0), start_hz=1e9), "broadband")
    assert column.get("Interval of Zc", "withheld") == "withheld"


def test_intervals_that_vary_from_set_to_set_are_said_to():
    assert "of Zc from ±" in words.chance_sentence(forecast(SMA.changed(impedance_spread=0.02)))
    assert "of Zc" not in words.chance_sentence(forecast(SMA))
