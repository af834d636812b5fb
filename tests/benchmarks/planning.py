"""The Plan page's two speeds."""

import itertools
import time

from tests.browser import driver
from zc_core.planning import LINE_COUNTS, Scenario, suggest

# The hand covers this share of the track each second, for this long.
DRAG_SHARE, DRAG_S = 0.22, 4
# Moves the slider to and fro in each frame, and counts the frames in which the first chart has other curves.
DRAG = """([x, y, reach, seconds]) => new Promise(done => {
    const began = performance.now(), track = document.elementFromPoint(x, y);
    const plot = document.querySelector('.js-plotly-plot');
    const picture = () => [...plot.querySelectorAll('.scatterlayer path')]
        .map(path => path.getAttribute('d')).join();
    let last = picture(), redraws = 0;
    const frame = () => {
        const elapsed = (performance.now() - began) / 1000, now = picture();
        redraws += now !== last;
        last = now;
        const clientX = x + reach * (1 - Math.abs(1 - elapsed % 2));
        track.dispatchEvent(new PointerEvent('pointermove', {clientX, clientY: y, bubbles: true}));
        elapsed < seconds ? requestAnimationFrame(frame) : done(redraws / elapsed);
    };
    frame();
})"""


def live_chart_frames_per_second(page, url):
    driver.visit(page, f"{url}/plan")
    reach_px = DRAG_SHARE * page.locator(".zc-slider .track").first.bounding_box()["width"]
    rate = page.evaluate(DRAG, [*driver.grab(page, "Length 2 slider"), reach_px, DRAG_S])
    page.mouse.up()
    return rate


def suggest_seconds():
    """The slowest of both aims and of two to four lines, on a grid that is tried in full and a finer one."""
    seconds = []
    for aim, count, step_m in itertools.product(("broadband", "direct"), LINE_COUNTS, (1e-3, 1e-4)):
        # A band that no earlier call had, so that no cache answers.
        scenario = Scenario.opening().changed(stop_hz=10e9 + time.perf_counter(), step_m=step_m, aim=aim)
        start = time.perf_counter()
        suggest(scenario, count)
        seconds.append(time.perf_counter() - start)
    return max(seconds)
