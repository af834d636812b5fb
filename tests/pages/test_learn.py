"""The steps at the ends of their controls, and the page without a browser."""

import itertools
import re
from pathlib import Path

import pytest

from tests.pages import driver
from tests.pages.driver import charts, components, enter, metric, slide
from zc_core import two_line
from zc_core.common.notices import InputError
from zc_core.lessons.controls import Choice, Span
from zc_core.lessons.course import STEPS


def ends(control):
    if isinstance(control, Choice):
        return list(control.options)
    low, high = float(control.low), float(control.high)
    return [(low, low), (low, high), (high, high)] if isinstance(control, Span) else [low, high]


def visit(**parameters):
    return driver.visit("learn", **parameters)


def shown(app, number, control):
    key = f"learn_{number}_{control.name}"
    if isinstance(control, Choice):
        return app.segmented_control(key=key).value
    values = next(each.values for each in driver.sliders(app) if key in each.id)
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


def test_a_link_reproduces_a_step():
    app = visit(step="6")
    untouched = charts(app)
    slide(app, "Your mask", 0, 1.5)
    enter(app, "Automatic", "off")
    assert charts(app) != untouched
    assert app.query_params["mask"] != "0-0"

    student = visit(**app.query_params)
    assert charts(student) == charts(app)
    assert metric(student, "Broadband, unmasked") == metric(app, "Broadband, unmasked")


def test_the_drawing_follows_the_lengths():
    def drawing():
        return app.get("image")[0].proto.imgs[0]

    app = visit()
    before = drawing().url
    slide(app, "Lengths", 25, 62)
    assert app.query_params["lengths"] == "25-62"
    assert "Two boards" in drawing().alt and "25 and 62 mm" in drawing().alt
    assert drawing().url != before


def test_the_module_can_be_read_and_downloaded(tmp_path):
    app = visit(step="4")
    assert "def characteristic_impedance" in app.get("popover")[0].code[0].value
    assert driver.download(app, "two_line.py", tmp_path).read_bytes() == Path(two_line.__file__).read_bytes()
