from urllib.parse import urlencode

import numpy as np
import pytest

from pages.parts.live.frames import PLACES
from tests.browser.driver import (
    PHONE,
    click,
    drawn,
    grab,
    length,
    metric,
    plotted,
    settle,
    visit,
)
from zc_core.planning.forecast import relative_intervals
from zc_core.planning.link import to_link
from zc_core.planning.scenario import Scenario
from zc_core.planning.trial import try_out

EPS_EFF = "Array.from(plot._fullData.find(trace => trace.name == 'ε_eff').y)"
# Its usable part and its masked part.
EQUATION_27 = "plot._fullData.filter(trace => trace.name.endsWith('27')).map(trace => Array.from(trace.y))"
OUTLINES = (
    "[...document.querySelectorAll('.js-plotly-plot :is(.scatterlayer, .shapelayer) path')]"
    ".map(path => path.getAttribute('d')).join()"
)


def curve(page):
    return plotted(page, EPS_EFF)


def assert_first_screen(page):
    """An answer and two charts, all in view."""
    assert drawn(page) and curve(page)
    assert "Equation 27 should give Zc within" in page.get_by_test_id("stMain").inner_text()
    charts = page.locator(".js-plotly-plot").all()
    assert len(charts) == 2
    for box in (chart.bounding_box() for chart in charts):
        assert box["y"] + box["height"] <= page.viewport_size["height"]


def test_the_chart_and_the_figures_follow_the_mouse_before_it_is_released(page, server):
    visit(page, f"{server.url}/plan")
    widths, extracted, figure = [curve(page)[-1]], drawn(page), metric(page, "ε_eff")
    x, y = grab(page, "Length 2 slider")
    for pixels in (10, 20, 30):
        page.mouse.move(x + pixels, y)
        page.wait_for_function(
            f"last => (plot => {EPS_EFF})(document.querySelector('.js-plotly-plot')).at(-1) < 0.9 * last",
            arg=widths[-1],
        )
        widths.append(curve(page)[-1])
    page.get_by_test_id("stMetricValue").get_by_text(figure, exact=True).wait_for(state="detached")
    page.mouse.up()
    settle(page)
    assert length(page, 2) > 55 and f"l2={length(page, 2):g}mm" in page.url
    assert curve(page)[-1] == pytest.approx(widths[-1], rel=0.25)
    assert drawn(page) != extracted


def test_a_drag_shows_true_predictions_without_the_server(page, server):
    scenario = Scenario.opening()
    visit(page, f"{server.url}/plan?{urlencode(to_link(scenario))}")
    x, y = grab(page, "Length 2 slider")
    page.evaluate("window.held = document.activeElement.closest('.zc-slider').parentElement.slider, null")
    page.evaluate("void (held.restIn = () => {})")
    chart = "document.querySelector('.zc-chart').parentElement.chart"
    # A move may bring no frames: a busy server leaves them for later.
    for move in range(500):
        page.mouse.move(x + 1 + move % 2, y)
        page.wait_for_function("!zcHand.flight && String(held.sent) == held.values")
        if page.evaluate(f"{chart}.frames?.all.length >= {PLACES - 2}"):
            break
    page.evaluate("void (zcHand.send = () => {})")

    trial = try_out(scenario)
    for pixels in (-8, 15, 40):
        outline, last_mm = drawn(page), page.evaluate("held.values[0]")
        page.mouse.move(x + pixels, y)
        page.wait_for_function(
            f"last => held.values[0] != last && {chart}.hand.value == held.values[0]", arg=last_mm
        )
        page.wait_for_function(f"before => {OUTLINES} != before.join()", arg=outline)
        page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
        shown_mm, eps_eff = page.evaluate("held.values[0]"), curve(page)
        equation_27 = np.fmax(*plotted(page, EQUATION_27))
        nearby = [trial.moved_to(scenario.with_length(1, (shown_mm + n / 10) / 1e3)) for n in range(-2, 3)]
        assert any(
            np.allclose(eps_eff, 100 * relative_intervals(each.forecast.broadband)["ε_eff"], 1e-3, 0, True)
            and np.allclose(equation_27, 100 * each.prediction.zc_error, 1e-3, 0)
            for each in nearby
        )


def test_each_length_has_one_slider_which_takes_the_keys(page, server):
    visit(page, f"{server.url}/plan")
    assert page.get_by_role("slider").count() == 2
    before = curve(page)
    page.get_by_role("slider", name="Length 2 slider").focus()
    for expected_mm in (40.3, 40.6):  # the slider keeps its focus while the page answers
        for _ in range(3):
            page.keyboard.press("ArrowRight")
        page.wait_for_url(f"**l2={expected_mm}mm")
        settle(page)
    assert curve(page) != before and length(page, 2) == 40.6


def test_a_damaged_link_says_so_and_keeps_the_rest(page, server):
    visit(page, f"{server.url}/plan?l1=30mm&l2=**4O**&sto")
    alert = page.get_by_test_id("stAlert").inner_text()
    assert "damaged" in alert and "**4O**" in alert
    assert (length(page, 1), length(page, 2)) == (30, 40)


def test_every_tab_draws(page, server):
    visit(page, f"{server.url}/plan?l1=20mm&l2=55mm&line=plain&zc=62")
    click(page, "button", "Pin")
    assert "Pinned" in plotted(page, "plot.data.map(trace => trace.name)")
    click(page, "tab", "Error map")
    page.wait_for_selector(".heatmaplayer image")
    for tab in ("Causes", "Suggest lengths", "One more line", "Compare"):
        click(page, "tab", tab)
        assert drawn(page)


def test_nothing_runs_off_a_phone(page, server):
    page.set_viewport_size(PHONE)
    visit(page, f"{server.url}/plan")
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth") <= PHONE["width"]
    assert page.locator(".js-plotly-plot .nsewdrag").first.bounding_box()["width"] > 0.6 * PHONE["width"]
