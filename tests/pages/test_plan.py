import zipfile

import numpy as np
import pytest

import zc_core
from tests import boards
from tests.pages import driver
from tests.pages.driver import (
    Slider,
    alerts,
    answer,
    charts,
    click,
    enter,
    go_to,
    lengths,
    metric,
    slide,
    toggle,
)
from zc_core.planning import forecast
from zc_core.planning.scenario import TYPICAL_LINES, Scenario
from zc_core.project.contents import InputFile
from zc_core.workspace import Desk

TABS = ("Explore", "Error map", "Causes", "Suggest lengths", "One more line", "Compare")
SECTIONS = ("Band", "Line", "Launch", "Noise and tolerances")
SETS = forecast.SETS


@pytest.fixture(autouse=True)
def one_set(monkeypatch):
    """How well the sets foretell Extract is tested apart."""
    monkeypatch.setattr(forecast, "SETS", 1)


def opened(*sections):
    return {f"plan_section_{title}": title in sections for title in SECTIONS}


def visit(*sections, tab="Explore", **parameters):
    return driver.visit("plan", opened(*sections) | {"plan_tab": tab}, **parameters)


def run(app, tab, rests=()):
    app.opened["plan_tab"] = tab
    return driver.run(app, rests)


def press(app, label, tab="Explore"):
    app.opened["plan_tab"] = tab
    return click(app, label)


def scenario(app):
    return app.session_state["plan"].scenario


def controls(block):
    return {each.label: each for each in (*driver.sliders(block), *block.number_input)}


def set_controls(app, values, tab):
    """In one run, which must give an answer or an error, and keep the values."""
    shown = controls(app)
    rests = [(shown[label], [value]) for label, value in values.items() if isinstance(shown[label], Slider)]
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
    of_lengths = [label for label in controls(app) if label.startswith(("Length 1", "Length 2"))]
    # A length's slider and its entry hold one value, so they cannot move in one run.
    for labels in (
        [[each for each in controls(app) if each not in of_lengths]] if section else zip(of_lengths)
    ):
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
    app.opened = opened()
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
    by_menu = go_to(driver.visit(), "plan")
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


def test_one_line_on_extract_gets_a_second_length():
    text = boards.build(np.linspace(2e7, 6e9, 300), (0.1,)).noisy(3e-4).texts()[0]
    app = driver.follow(driver.load([("line.s2p", text)], 100), "Plan a second length", "plan")
    first_mm, second_mm = lengths(app)
    assert "is a suggestion" in alerts(app) and first_mm == 100 and 190 <= second_mm <= 200


def test_the_headline_is_what_extract_then_reports(monkeypatch):
    def half_widths():
        return [float(metric(app, name).split()[2]) for name in ("Zc", "ε_eff", "Loss")]

    monkeypatch.setattr(forecast, "SETS", SETS)
    app = go_to(driver.visit(), "plan")
    assert "with SMA launches" in driver.words(app)
    expected = half_widths()
    assert click(app, "Send to Extract").title[0].value == "Your plan"
    zc, eps_eff, loss = np.divide(half_widths(), expected)
    assert (zc, eps_eff) == pytest.approx((1, 1), rel=0.2)
    assert 0.7 < loss < 2.5  # one set's interval has narrow peaks


def test_a_link_reproduces_a_scenario_and_so_does_a_return_to_the_page():
    app = visit("Band", "Launch")
    default = answer(app)
    enter(app, "Length 2", 61.5)
    enter(app, "To (GHz)", 4)
    click(app, "Add a line")
    toggle(app, "Logarithmic sweep")
    slide(app, "Asymmetry", 0.3)
    seen, link = (answer(app), charts(app)), dict(app.query_params)
    assert seen[0] != default

    other = visit(**link)
    assert (answer(other), charts(other)) == seen
    go_to(go_to(app, "extract"), "plan")
    assert (answer(app), charts(app), app.query_params) == (*seen, link)


def test_the_boards_can_be_downloaded_or_sent_to_extract(tmp_path):
    app = visit(l1="20mm", l2="55mm", line="plain", zc="62")
    zipfile.ZipFile(driver.download(app, ".s2p", tmp_path)).extractall(tmp_path)
    table = zc_core.extract(sorted(tmp_path.glob("*.s2p")), [0.02, 0.055]).to_frame()
    assert np.interp(1e9, table.f_hz, table.zc_re_ohm) == pytest.approx(62, abs=0.3)

    assert driver.ohms(click(app, "Send to Extract")) == pytest.approx(62, abs=0.3)
    assert "Simulated" in driver.words(app.main)
