"""The Plan page's two speeds."""

import time

from tests.browser import driver
from zc_core.planning.scenario import Scenario
from zc_core.planning.suggest import COUNTS, suggest

DRAG_MOVES = 150
# Counts the frames in which the curve is not the one of the frame before.
COUNTER = """curve => {
    window.redraws = [];
    let last = curve.getAttribute('d');
    const look = time => {
        const now = curve.getAttribute('d');
        if (now !== last) window.redraws.push(time);
        last = now;
        requestAnimationFrame(look);
    };
    requestAnimationFrame(look);
}"""


def grab_delta(page):
    """Press the mouse on the thumb of the Δl slider, and say where that is."""
    slider = page.get_by_role("slider", name="Drag Δl")
    slider.scroll_into_view_if_needed()
    box = slider.bounding_box()
    share = slider.evaluate("input => (input.value - input.min) / (input.max - input.min)")
    x, y = box["x"] + share * box["width"], box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    return x, y


def live_chart_frames_per_second(page, url):
    driver.visit(page, f"{url}/plan")
    x, y = grab_delta(page)
    page.locator(".live .curve").evaluate(COUNTER)
    page.mouse.move(x + DRAG_MOVES, y, steps=DRAG_MOVES)
    times_ms = page.evaluate("window.redraws")
    page.mouse.up()
    return 1000 * (len(times_ms) - 1) / (times_ms[-1] - times_ms[0]) if len(times_ms) > 1 else 0.0


def suggest_seconds():
    """The slowest of two, three and four lines, on a grid that is tried in full and on one that is not."""
    seconds = []
    for count in COUNTS:
        for step_m in (1e-3, 1e-4):
            # A band that no earlier call had, so that no cache answers.
            scenario = Scenario(stop_hz=10e9 + time.perf_counter(), step_m=step_m)
            start = time.perf_counter()
            suggest(scenario, count)
            seconds.append(time.perf_counter() - start)
    return max(seconds)
