"""The page without a browser."""

from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

from zc_core.planning.scenario import TYPICAL_LINES, Scenario

APP = Path(__file__).resolve().parents[2] / "streamlit_app.py"
TABS = ("Explore", "Error map", "Causes", "Suggest lengths", "One more line", "Compare")


def visit(**parameters):
    app = AppTest.from_file(APP, default_timeout=60).switch_page("pages/plan.py")
    app.query_params.update(parameters)
    return app.run()


def run(app, tab):
    app.session_state["plan_tab"] = tab
    app.run()
    assert not app.exception, app.exception[0].stack_trace
    return app


def press(app, label, tab="Explore"):
    next(button for button in app.button if button.label == label).click()
    return run(app, tab)


def scenario(app):
    return app.session_state["plan"].scenario


def answer(app):
    return [metric.value for metric in app.metric]


def controls(block):
    return {control.label: control for control in (*block.slider, *block.number_input)}


def try_both_ends(app, labels, tab):
    assert labels
    for label in labels:
        control = controls(app)[label]
        for value in (control.min, control.max, control.value):
            controls(app)[label].set_value(value)
            run(app, tab)
            assert app.error or (app.metric and app.get("plotly_chart")), (label, value)
            words = " ".join([*answer(app), *(text.value for text in app.markdown)])
            assert not {"nan", "inf"} & set(words.split()), (label, value)
            assert controls(app)[label].value == pytest.approx(value), (label, value)
        assert not app.error


def test_every_control_in_the_sidebar_at_each_end():
    app = visit(points="101")
    try_both_ends(app, list(controls(app)), "Explore")


@pytest.mark.parametrize("kind", list(TYPICAL_LINES)[1:])
def test_every_dimension_of_each_line_at_each_end(kind):
    app = visit(points="41", line=kind)
    try_both_ends(
        app, [app.number_input(f"plan_{field}").label for field in scenario(app).line_fields], "Causes"
    )


@pytest.mark.parametrize("tab", ["Suggest lengths", "One more line"])
def test_every_limit_of_a_suggestion_at_each_end(tab):
    app = run(visit(points="41"), tab)
    try_both_ends(app, list(controls(app.main)), tab)


def test_every_choice_gives_a_result():
    app = visit(points="101")
    for key in ("plan_unit", "plan_kind", "plan_preset"):
        options = {"plan_kind": TYPICAL_LINES, "plan_preset": ["none", "SMA", "via", "probe pad"]}
        for option in options.get(key, app.selectbox(key).options):
            app.selectbox(key).set_value(option)
            assert run(app, "Explore").metric and not app.error, option
    assert scenario(app).lengths_m == Scenario().lengths_m
    for _ in range(14):
        press(app, "Add a line")
    assert len(set(scenario(app).lengths_m)) == 16 and app.metric
    assert len(scenario(press(app, "Remove the last")).lengths_m) == 15


@pytest.mark.parametrize(
    "link",
    [
        {"l1": "40mm", "l2": "0", "sweep": "log", "start": "1kHz"},
        {"l1": "900m", "l2": "1000m", "stop": "500GHz"},
        {"line": "plain", "loss": "0", "eps": "1", "noise": "-120", "scatter": "0", "tol": "0"},
        {"l1": "0", "l2": "0.01um", "noise": "-20"},
    ],
)
def test_every_tab_of_an_awkward_scenario(link):
    app = press(visit(points="41", **link), "Pin")
    for tab in TABS:
        assert run(app, tab).get("plotly_chart") or app.error, tab


def test_a_mistake_loses_nothing():
    app = visit(w="2mm", dk="3.5")
    before = answer(app)
    app.number_input("plan_length_1").set_value(25).run()
    assert "make one of them longer" in app.error[0].value and not app.metric
    app.selectbox("plan_kind").set_value("coax").run()
    app.selectbox("plan_kind").set_value("microstrip").run()
    app.number_input("plan_length_1").set_value(40).run()
    app.number_input("plan_dk").set_value(None).run()
    assert answer(app) == before and scenario(app) == Scenario(width_m=2e-3, dk=3.5)


def test_a_suggestion_is_used_compared_and_undone():
    app = press(visit(), "Pin", "Suggest lengths")
    pinned = answer(app)
    press(app, "Use these lengths", "Suggest lengths")
    table = run(app, "Compare").table[0].value.set_index(" ")
    assert len(scenario(app).lengths_m) == 3
    assert [text.split()[-2] for text in table.loc["Usable"]] == [
        pinned[0].split()[-2],
        answer(app)[0].split()[-2],
    ]
    assert float(answer(app)[0].split()[-2]) > float(pinned[0].split()[-2])
    assert answer(press(app, "Go back to the pinned", "Compare")) == pinned


def test_starting_from_what_extract_has_loaded():
    app = visit()
    app.session_state["source"] = "cable"
    press(app, "Start from Extract")
    assert "75 Ω cable" in app.info[0].value
    assert (scenario(app).lengths_m, scenario(app).unit) == ((2.0, 2.5), "m")
    assert scenario(app).zc_ohm == pytest.approx(75, abs=0.5)
