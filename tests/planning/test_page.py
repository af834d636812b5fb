"""The page without a browser."""

import json
from pathlib import Path

import numpy as np
import plotly.io
import pytest
from streamlit.components.v2.component_manager import BidiComponentManager
from streamlit.runtime.scriptrunner.script_cache import ScriptCache
from streamlit.testing.v1 import AppTest

from tests import boards
from zc_core.planning import forecast
from zc_core.planning.scenario import TYPICAL_LINES, Scenario
from zc_core.project.contents import InputFile
from zc_core.workspace import Desk

APP = Path(__file__).resolve().parents[2] / "streamlit_app.py"
TABS = ("Explore", "Error map", "Causes", "Suggest lengths", "One more line", "Compare")
SECTIONS = ("Band", "Line", "Launch", "Noise and tolerances")
SCRIPTS = ScriptCache()


@pytest.fixture(autouse=True)
def quick_runs(monkeypatch):
    """How well the sets foretell Extract is tested elsewhere. AppTest would compile and search anew."""
    monkeypatch.setattr(forecast, "SETS", 1)
    monkeypatch.setattr(plotly.io.templates, "default", None)  # the browser has its own
    for module in ("app_test", "local_script_runner"):
        monkeypatch.setattr(f"streamlit.testing.v1.{module}.ScriptCache", lambda: SCRIPTS)
    monkeypatch.setattr(BidiComponentManager, "discover_and_register_components", lambda *_, **__: None)


def visit(*sections, tab="Explore", **parameters):
    app = AppTest.from_file(APP, default_timeout=60).switch_page("pages/plan.py")
    app.query_params.update(parameters)
    app.sections = sections
    return run(app, tab)


def run(app, tab, rests=()):
    """With that tab and the app's sections open, after the shared sliders have come to their `rests`."""
    app.session_state["plan_tab"] = tab
    for title in SECTIONS:
        app.session_state[f"plan_section_{title}"] = title in app.sections
    states = app._tree.get_widget_states()
    for slider, value in rests:
        event = json.dumps([{"event": "rest", "value": {"values": [value], "number": 1}}])
        states.widgets.add(id=f"$$STREAMLIT_INTERNAL_KEY_{slider.id}__events", json_trigger_value=event)
    app._run(states)
    assert not app.exception, app.exception[0].stack_trace
    return app


def press(app, label, tab="Explore"):
    next(button for button in app.button if button.label == label).click()
    return run(app, tab)


def scenario(app):
    return app.session_state["plan"].scenario


def answer(app):
    return [metric.value for metric in app.metric]


def components(block, name):
    return [each.proto for each in block.get("bidi_component") if each.proto.component_name == name]


def charts(app):
    return [each for each in components(app, "zc_chart") if "figure" in json.loads(each.bytes)]


class Slider:
    """The shared slider, with the names that AppTest gives to its own."""

    def __init__(self, component):
        data = json.loads(component.json)
        self.id, self.label, self.min, self.max = component.id, data["label"], data["low"], data["high"]
        self.value = data["values"][0]


def controls(block):
    return {each.label: each for each in (*map(Slider, components(block, "zc_slider")), *block.number_input)}


def set_controls(app, values, tab):
    """In one run, which must give an answer or an error, and keep the values."""
    shown = controls(app)
    rests = [(shown[label], value) for label, value in values.items() if isinstance(shown[label], Slider)]
    for label, value in values.items():
        if not isinstance(shown[label], Slider):
            shown[label].set_value(value)
    run(app, tab, rests)
    assert app.error or (app.metric and charts(app)), values
    texts = (*(text.value for text in app.markdown), *(each.proto.body for each in app.get("html")))
    assert not {"nan", "inf"} & set(" ".join([*answer(app), *texts]).split()), values
    shown = controls(app)
    assert {label: shown[label].value for label in values} == pytest.approx(values)


def try_both_ends(app, labels, tab):
    """Each control goes back to its own value as the next one leaves it."""
    assert labels
    first, before, back = {label: each.value for label, each in controls(app).items()}, answer(app), {}
    for label in labels:
        control = controls(app)[label]
        set_controls(app, back | {label: control.min}, tab)
        set_controls(app, {label: control.max}, tab)
        back = {label: first[label]}
    set_controls(app, back, tab)
    assert not app.error and answer(app) == before


@pytest.mark.parametrize("section", [None, *SECTIONS])
def test_every_control_in_the_sidebar_at_each_end(section):
    app = visit(section, points="41")
    lengths = [label for label in controls(app) if label.startswith(("Length 1", "Length 2"))]
    # A length's slider and its entry hold one value, so they cannot move in one run.
    for labels in [[each for each in controls(app) if each not in lengths]] if section else zip(lengths):
        try_both_ends(app, labels, "Explore")


@pytest.mark.parametrize("kind", list(TYPICAL_LINES)[1:])
def test_every_dimension_of_each_line_at_each_end(kind):
    app = visit("Line", tab="Causes", points="41", line=kind)
    try_both_ends(
        app, [app.number_input(f"plan_{field}").label for field in scenario(app).line_fields], "Causes"
    )


@pytest.mark.parametrize(("tab", "aim"), [("Suggest lengths", "direct"), ("One more line", "broadband")])
def test_every_limit_of_a_suggestion_at_each_end(tab, aim):
    app = visit(tab=tab, points="41", aim=aim)
    try_both_ends(app, list(controls(app.main)), tab)


def test_every_choice_gives_a_result():
    app = visit("Line", "Launch", points="41")
    for key in ("plan_unit", "plan_kind", "plan_preset"):
        options = {"plan_kind": TYPICAL_LINES, "plan_preset": ["none", "SMA", "via", "probe pad"]}
        for option in options.get(key, app.selectbox(key).options):
            app.selectbox(key).set_value(option)
            assert run(app, "Explore").metric and not app.error, option
    assert scenario(app).lengths_m == Scenario().lengths_m
    app.sections = ()
    for _ in range(13):
        app.session_state["plan"].add_line()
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
        assert charts(run(app, tab)) or app.error, tab


def test_a_mistake_loses_nothing():
    app = visit("Line", w="2mm", dk="3.5")
    before = answer(app)
    app.number_input("plan_length_1").set_value(25)
    assert "make one of them longer" in run(app, "Explore").error[0].value and not app.metric
    for key, value in (("kind", "coax"), ("kind", "microstrip"), ("length_1", 40), ("dk", None)):
        (app.selectbox if key == "kind" else app.number_input)(f"plan_{key}").set_value(value)
        run(app, "Explore")
    assert answer(app) == before and scenario(app) == Scenario(width_m=2e-3, dk=3.5)


def test_a_suggestion_is_used_compared_and_undone():
    app = press(visit(), "Pin", "Suggest lengths")
    pinned = answer(app)
    press(app, "Use these lengths", "Suggest lengths")
    table = run(app, "Compare").table[0].value.set_index(" ")
    assert len(scenario(app).lengths_m) == 3
    usable = [pinned[-1].split()[-2], answer(app)[-1].split()[-2]]
    assert [text.split()[-2] for text in table.loc["Usable by equation 27"]] == usable
    assert float(usable[1]) > float(usable[0])
    assert answer(press(app, "Go back to the pinned", "Compare")) == pinned


def test_starting_from_what_extract_has_loaded():
    app = visit()
    app.session_state["desk"].select("cable")
    press(app, "Start from Extract")
    assert "75 Ω cable" in app.info[0].value
    assert (scenario(app).lengths_m, scenario(app).unit) == ((2.0, 2.5), "m")
    assert scenario(app).zc_ohm == pytest.approx(75, abs=0.5)


def test_the_aim_changes_the_suggestion_and_goes_into_the_link():
    app = press(visit(tab="Suggest lengths", points="101"), "Use these lengths", "Suggest lengths")
    conditioned = scenario(app).lengths_m
    app.segmented_control("plan_aim").set_value("broadband")
    press(run(app, "Suggest lengths"), "Use these lengths", "Suggest lengths")
    assert np.ptp(scenario(app).lengths_m) == pytest.approx(0.14) and np.ptp(conditioned) < 0.13
    assert "broadband" in app.query_params["aim"]


def test_the_menu_opens_on_an_sma_launch_and_a_bare_link_on_what_it_always_did():
    by_link = visit("Launch")
    assert scenario(by_link) == Scenario() and by_link.selectbox("plan_preset").options[0] == "SMA"
    by_menu = AppTest.from_file(APP, default_timeout=60).run().switch_page("pages/plan.py").run()
    assert (scenario(by_menu).preset, scenario(by_menu).aim) == ("SMA", "broadband")
    assert scenario(visit(**by_menu.query_params)) == scenario(by_menu)


def test_the_link_from_extract_plans_a_second_length_for_one_line():
    desk, f_hz = Desk(), np.linspace(2e7, 6e9, 300)
    text = boards.build(f_hz, (0.1,), boards.line(f_hz, zc=60)).noisy(3e-4).texts()[0]
    desk.take({"upload": InputFile("line.s2p", text.encode())})
    desk.current.lines[0].length_m = 0.1
    app = visit(points="41")
    app.session_state["desk"].__dict__.update(vars(desk))
    app.query_params = {"from": "extract"}
    run(app, "One more line")
    first_m, second_m = scenario(app).lengths_m
    assert 0.1 in (first_m, second_m) and "is a suggestion" in app.info[0].value
    assert scenario(app).zc_ohm == pytest.approx(60, abs=1.5)
    assert f"{1000 * (first_m + second_m - 0.1):g} mm" in answer(app) and "from" not in app.query_params
