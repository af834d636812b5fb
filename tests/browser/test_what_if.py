"""A what-if under the mouse."""

import numpy as np
import pytest

from tests.browser.driver import (
    ANSWERED,
    choose,
    click,
    drawn,
    grab,
    length,
    metric,
    plotted,
    settle,
    upload,
    visit,
)

# All that a visitor might be looking at or reaching for, but for the board that is dragged.
FIXED = ".zc-figures > div, [role=tab], button, .nsewdrag, [data-testid=stSidebar] .thumb"


def places(page):
    corner = "each => [each.getBoundingClientRect().x, each.getBoundingClientRect().y].map(Math.round)"
    return page.eval_on_selector_all(FIXED, f"all => all.map({corner})")


def figures(page):
    return page.locator(".zc-figures dd").all_inner_texts()


def pull(page, x, y):
    """With the button down, until the page has answered."""
    before = drawn(page)
    page.mouse.move(x, y)
    page.wait_for_function(ANSWERED)
    assert drawn(page) != before


def line_widths(page):
    return [each.bounding_box()["width"] for each in page.locator(".with-board .line").all()]


def test_the_measured_pair_follows_a_what_if_and_is_itself_again_at_its_own_lengths(page, server, fr4):
    visit(page, server.url)
    upload(page, *fr4)
    measured, curves = figures(page), drawn(page)
    click(page, "radio", "What if")
    x, y = grab(page, "Length 2 slider")
    half_widths = []
    for pixels in (-50, 100, 300):
        pull(page, x + pixels, y)
        eps_eff, _, half_width = metric(page, "ε_eff").split()
        assert float(eps_eff) == pytest.approx(3.327, abs=float(half_width) + 0.005)
        assert page.locator(".badge.origin").inner_text() == "What if"
        half_widths.append(float(half_width))
    assert half_widths[0] > half_widths[1] > half_widths[2]
    page.mouse.move(x, y)
    page.mouse.up()
    settle(page)
    assert (length(page, 2), figures(page), drawn(page)) == (200, measured, curves)
    assert page.locator(".badge.origin").inner_text() == "Your data"


def test_the_boards_follow_to_scale_and_nothing_else_moves(page, server):
    visit(page, server.url)
    choose(page, "Data", "FR4 with SMA connectors")
    assert np.divide(*line_widths(page)) == pytest.approx(50 / 80, rel=0.01)
    x, y = grab(page, "Length 2 slider")
    before, axis = places(page), plotted(page, "plot.layout.yaxis.range")
    for pixels in (-60, 200, 500, -55):  # nearly equal lengths bring notices
        pull(page, x + pixels, y)
        assert (places(page), plotted(page, "plot.layout.yaxis.range")) == (before, axis)
        dragged_mm = float(page.get_by_role("slider", name="Length 2").input_value())
        assert np.divide(*line_widths(page)) == pytest.approx(50 / dragged_mm, rel=0.01)
    top = page.locator(".zc-chart").bounding_box()["y"]
    page.mouse.up()
    settle(page)
    assert page.locator(".zc-chart").bounding_box()["y"] == top
