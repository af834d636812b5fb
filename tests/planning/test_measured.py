"""A scenario taken from a measurement, against the boards that were measured."""

import numpy as np
import pytest

import zc_core
from tests import boards
from zc_core.extraction import Reason
from zc_core.planning.link import from_link, to_link
from zc_core.planning.measured import from_measurement
from zc_core.planning.scenario import Scenario
from zc_core.planning.trial import try_out


def taken(shared, name, lengths_m):
    result = zc_core.extract(sorted((shared / "data/measured" / name).glob("*.s?p")), lengths_m)
    scenario, notices = from_measurement(result, Scenario())
    return scenario, {notice.code for notice in notices if notice.level == "warning"}


@pytest.mark.parametrize("space", [np.linspace, np.geomspace])
def test_the_line_launch_and_noise_of_scikit_rf_boards_come_back(space):
    f_hz = space(2e7, 10e9, 500)
    built = boards.build(f_hz, (0.07, 0.03), boards.line(f_hz, zc=60, eps_eff=2.8)).noisy(1e-3)
    scenario, notices = from_measurement(built.extract(length_tolerance_m=1e-4), Scenario())
    gamma, zc = scenario.line().constants(f_hz)
    above = f_hz > 2e8
    assert zc.real[above] == pytest.approx(built.zc.real[above], rel=0.01)
    assert gamma.imag[above] == pytest.approx(built.gamma.imag[above], rel=0.005)
    assert gamma.real[above] == pytest.approx(built.gamma.real[above], rel=0.1)
    launch = (scenario.delay_s / 30e-12, scenario.inductance_h / 0.4e-9, scenario.capacitance_f / 0.15e-12)
    assert (*launch, scenario.asymmetry) == pytest.approx((1, 1, 1, 1), rel=0.1)
    assert scenario.noise_db == pytest.approx(-60, abs=2)
    assert (scenario.lengths_m, scenario.tolerance_m) == ((0.03, 0.07), 1e-4)
    assert scenario.log_sweep == (space is np.geomspace)
    assert [(notice.code, notice.level) for notice in notices] == [
        ("likeness", "info"),
        ("own-intervals", "info"),
    ]
    assert from_link(to_link(scenario)) == (scenario, [])


@pytest.mark.parametrize("aim", ["broadband", "direct"])
def test_one_line_gives_its_line_and_a_second_length_and_leaves_the_launch(aim):
    f_hz, base = np.linspace(2e7, 4e9, 300), Scenario.opening().changed(aim=aim)

    def measured(*lengths_m):
        return boards.build(f_hz, lengths_m, boards.line(f_hz, zc=60)).noisy(3e-4).extract()

    alone = measured(0.1)
    scenario, notices = from_measurement(alone, base)
    assert len(set(scenario.lengths_m)) == 2 and 0.1 in scenario.lengths_m
    assert (scenario.preset, scenario.zc_ohm) == ("SMA", pytest.approx(60, abs=1.5))
    assert "second-length" in {notice.code for notice in notices}
    pair = measured(*scenario.lengths_m)
    if aim == "broadband":
        assert np.median(pair.broadband.eps_eff_u95) < np.median(alone.broadband.eps_eff_u95) / 10
    else:
        assert not np.any(pair.direct.reasons == Reason.HALF_WAVE)


def test_measured_fr4_keeps_its_permittivity_and_its_resonance(shared):
    scenario, _ = taken(shared, "fr4-microstrip", (0.1, 0.2))
    assert (scenario.at_hz, scenario.eps_eff) == (5e9, pytest.approx(3.380, rel=1e-3))
    prediction = try_out(scenario, sets=1).prediction
    reasons = prediction.reasons[np.searchsorted(prediction.f_hz, [0.4e9, 6e9])]
    assert list(reasons) == [Reason.NONE, Reason.RESONANCE]


@pytest.mark.parametrize(
    ("name", "lengths_m", "warning"),
    [
        ("wafer-cpw", (200e-6, 450e-6, 900e-6, 1800e-6, 3500e-6, 5250e-6), "poor-likeness"),
        ("raw-sma", (0.0, 0.01, 0.015, 0.0025, 0.05), "no-zc"),
        ("bare-pair", (0.254, 0.508), "scaled"),
    ],
)
def test_what_cannot_be_imitated_is_said(shared, name, lengths_m, warning):
    assert taken(shared, name, lengths_m)[1] == {warning}
