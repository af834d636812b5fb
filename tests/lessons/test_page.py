"""The steps at the ends of their controls, and the page without a browser."""

import itertools
import json
import re
from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

from zc_core import two_line
from zc_core.lessons.controls import Choice, Span
from zc_core.lessons.course import STEPS
from zc_core.notices import InputError

APP = Path(__file__).resolve().parents[2] / "streamlit_app.py"


def ends(control):
    if isinstance(control, Choice):
        return list(control.options)
    low, high = float(control.low), float(control.high)
    return [(low, low), (low, high), (high, high)] if isinstance(control, Span) else [low, high]


def visit(**parameters):
    app = AppTest.from_file(APP, default_timeout=60).switch_page("pages/learn.py")
    app.query_params.update(parameters)
    return app.run()


def components(app, name):
    return [each.proto for each in app.get("bidi_component") if each.proto.component_name == name]


def shown(app, number, control):
    key = f"learn_{number}_{control.name}"
    if isinstance(control, Choice):
        return app.segmented_control(key=key).value
    values = next(json.loads(each.json) for each in components(app, "zc_slider") if key in each.id)["values"]
    return tuple(values) if isinstance(control, Span) else values[0]


@pytest.mark.parametrize("number", STEPS)
def test_every_corner_of_the_controls_gives_a_result_or_a_message(number):
    step, refused = STEPS[number], []
    for corner in itertools.product(*map(ends, step.controls)):
        try:
            scene = step.show(dict(zip(step.defaults, corner, strict=True)))
        except InputError:
            refused.append(corner)
            continue
        assert "True" in {trace["name"] for trace in scene.chart.figure().to_dict()["data"]}
        assert not re.search(
            r"\b(nan|inf)", f"{scene.readings} {scene.table} {scene.working} {scene.verdict}"
        )
    assert refused == [(width, (end, end)) for width in (1, 6) for end in (10, 80) if number == 1]


@pytest.mark.parametrize("number", STEPS)
def test_each_control_on_the_page_reaches_both_ends(number):
    app = visit(step=str(number))
    assert app.title[0].value == STEPS[number].title
    assert "Simulated" in app.caption[0].value
    for control in STEPS[number].controls:
        for value in ends(control):
            app.session_state["lesson"].change(number, control.name, value)
            app.run()
            assert not app.exception
            assert len(components(app, "zc_chart")) + len(app.error) == 1
            assert shown(app, number, control) == value
            assert app.session_state["link_learn"][control.name] == control.write(value)
        app.button(key="learn_reset").click().run()
        assert app.session_state["lesson"].values == STEPS[number].defaults


def test_equation_27_is_shown_with_the_code_that_works_it():
    beside, whole = (code.value for code in visit(step="4").code)
    source = Path(two_line.__file__).read_text("utf-8")
    assert whole in source and whole.startswith("def characteristic_impedance")
    assert [line[-4:] for line in beside.splitlines() if line in source] == ["(28)", "(27)"]


def test_equal_lengths_give_a_remedy():
    assert "apart" in visit(step="1", lengths="30-30").error[0].value


def test_a_step_is_found_as_it_was_left():
    app = visit(step="2", launch="120")
    app.button(key="learn_next").click().run()
    assert shown(app, 3, STEPS[3].controls[0]) == 50
    app.button(key="learn_previous").click().run()
    assert shown(app, 2, STEPS[2].controls[0]) == 120


def test_a_click_that_overtakes_the_url_is_not_taken_for_a_link():
    app = visit(step="2")
    before = dict(app.query_params)
    app.button(key="learn_next").click().run()
    app.query_params = before
    app.button(key="learn_next").click().run()
    assert app.title[0].value == STEPS[4].title
