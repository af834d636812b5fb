"""What one visitor waits for, in Chromium."""

import contextlib
import itertools
import shutil
import sys
import tempfile
import threading
import time
from functools import partial
from pathlib import Path

import numpy as np
import psutil

import zc_core
from tests import boards
from tests.benchmarks import library, planning
from tests.benchmarks.figures import Figure, fr4_pair, in_turns, ratio
from tests.browser import driver

# From the mouse's release to the frame in which a chart with other data is on the screen.
STOPWATCH = """chart => {
    const picture = () => [...document.querySelectorAll('.js-plotly-plot')].map(plot =>
        plot.querySelector(chart) && plot._fullData.map(t => t.y.reduce((sum, y) => sum + (y || 0), 0))
            + JSON.stringify(plot.layout.shapes));
    const before = picture();
    window.waited = new Promise(done => addEventListener('pointerup', event => {
        const look = () => {
            const now = picture();
            const redrawn = now.length == before.length && now.every((one, i) => one && one != before[i]);
            if (redrawn) setTimeout(() => done(performance.now() - event.timeStamp));
            else if (performance.now() - event.timeStamp > 30000) done(null);
            else requestAnimationFrame(look);
        };
        requestAnimationFrame(look);
    }, {once: true, capture: true}));
}"""


@contextlib.contextmanager
def serve_bare():
    """From a folder of its own, so that none of our settings reach it."""
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(Path(__file__).with_name("bare_app.py"), folder)
        flags = ["--server.headless=true", "--server.address=127.0.0.1", "--browser.gatherUsageStats=false"]
        command = [sys.executable, "-m", "streamlit", "run", "bare_app.py", *flags, "--server.port"]
        with driver.serve(command, folder) as server:
            yield server


def opened(browser, server, files=()):
    page = browser.new_page(viewport=driver.LAPTOP)
    driver.visit(page, server.url)
    if files:
        driver.upload(page, *files)
        driver.click(page, "button", "Add a mask")
    return page


def mover(page, label):
    """Each call drags the slider to a new value, and gives the seconds until the chart has followed."""
    pixels = itertools.cycle([-9, 4, -7, 11])

    def move():
        page.evaluate(STOPWATCH, ".scatterlayer .trace")
        x, y = driver.grab(page, label)
        page.mouse.move(x + next(pixels), y, steps=2)
        page.mouse.up()
        waited_ms = page.evaluate("window.waited")
        assert waited_ms, f"the chart did not follow {label}"
        driver.settle(page)
        return waited_ms / 1e3

    return move


def slider():
    with driver.chromium() as browser, driver.serve() as ours, serve_bare() as bare:
        page = opened(browser, ours, fr4_pair())
        labels = ("Length 2 slider", "Mask 1")
        *ours_s, bare_s = in_turns(
            25, *map(partial(mover, page), labels), mover(opened(browser, bare), "Height")
        )
    for name, each_s in zip(("Length", "Mask"), ours_s, strict=True):
        yield ratio(f"{name} slider to redrawn chart, beside the bare app", each_s, bare_s, most=2.5)


def start():
    def first_chart(serve):
        page = browser.new_page(viewport=driver.LAPTOP)
        began = time.perf_counter()
        with serve() as server:
            page.goto(server.url)
            page.wait_for_function("chart => document.querySelector(chart)", arg=driver.CHART)
            waited_s = time.perf_counter() - began
        page.close()
        return waited_s

    with driver.chromium() as browser:
        times_s = in_turns(5, partial(first_chart, driver.serve), partial(first_chart, serve_bare))
    yield ratio("Server start to first chart, beside the bare app", *times_s, most=2)


def plan():
    with driver.chromium() as browser, driver.serve() as server:
        rate = planning.live_chart_frames_per_second(browser.new_page(viewport=driver.LAPTOP), server.url)
    yield Figure("The live Δl chart during a drag", "", rate, least=30, unit=" frames/s")
    yield Figure("Suggesting lengths", "", planning.suggest_seconds(), most=1, unit=" s")


@contextlib.contextmanager
def peak_memory(server):
    """Yields a list of the server's resident megabytes, which grows until the block ends."""
    process, done = psutil.Process(server.process.pid), threading.Event()
    processes, samples_mb = [process, *process.children()], []

    def sample():
        while not done.wait(0.02):
            samples_mb.append(sum(each.memory_info().rss for each in processes) / 1e6)

    sampler = threading.Thread(target=sample)
    sampler.start()
    try:
        yield samples_mb
    finally:
        done.set()
        sampler.join()


def large():
    def simulated_pair(points):
        pair = boards.build(np.linspace(1e6, 10e9, points), (0.1, 0.2)).noisy(3e-4)
        return pair.write(Path(folder), [f"{points}-points_{length}mm.s2p" for length in (100, 200)])

    with tempfile.TemporaryDirectory() as folder:
        pairs = [simulated_pair(points) for points in (100_000, 10_000)]
        networks = [list(map(zc_core.read_network, pair)) for pair in pairs]
        times_s = in_turns(7, *(partial(library.extract, pair) for pair in networks))
        yield ratio("100,000 points beside 10,000: extraction", *times_s, most=12)
        with driver.chromium() as browser, driver.serve() as server, peak_memory(server) as samples_mb:
            pages = [opened(browser, server, pair) for pair in pairs]
            times_s = in_turns(9, *(mover(page, "Length 2 slider") for page in pages))
    yield ratio("100,000 points beside 10,000: length slider", *times_s, most=3)
    yield Figure("100,000 points: the server's peak memory", "", max(samples_mb), most=600, unit=" MB")
