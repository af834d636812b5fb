import zipfile

import numpy as np
import pytest

import zc_core
from pages.parts.plan.live_chart import ARITHMETIC
from tests.benchmarks.planning import grab_delta
from tests.browser.driver import (
    PHONE,
    click,
    download,
    drag,
    drawn,
    enter,
    metric,
    serve,
    settle,
    toggle,
    visit,
)
from zc_core.planning.conditions import Conditions
from zc_core.planning.live import live_model
from zc_core.planning.prediction import predict
from zc_core.planning.scenario import Scenario


def curve(page):
    return page.locator(".live .curve").get_attribute("d")


def length(page, number):
    return float(page.get_by_role("spinbutton", name=f"Length {number}").input_value())


def answer(page):
    return page.get_by_test_id("stMetricValue").all_inner_texts()


def test_as_the_first_page_of_a_new_server_it_fits_an_answer_and_two_charts_on_the_screen(page):
    with serve() as server:
        visit(page, f"{server.url}/plan")
        assert drawn(page) and curve(page)
        assert "equation 27 should give Zc within" in page.get_by_test_id("stMain").inner_text()
        for chart in (".js-plotly-plot", ".live"):
            box = page.locator(chart).bounding_box()
            assert box["y"] + box["height"] <= page.viewport_size["height"]


def test_the_live_chart_follows_the_mouse_without_the_server(page, server):
    sent = []
    page.on("websocket", lambda socket: socket.on("framesent", lambda frame: sent.append(frame)))
    visit(page, f"{server.url}/plan")
    curves, extracted, frames = [curve(page)], drawn(page), len(sent)
    x, y = grab_delta(page)
    for pixels in (30, 60, 90):
        page.mouse.move(x + pixels, y)
        settle(page)
        curves.append(curve(page))
    assert len(set(curves)) == 4
    assert (len(sent), length(page, 2)) == (frames, 40) and frames > 0

    delta_mm = float(page.locator(".live output").inner_text().split()[0])
    usable = page.locator(".live .key-usable").inner_text()
    page.mouse.up()
    settle(page)
    assert length(page, 2) == pytest.approx(25 + delta_mm) and delta_mm > 20
    assert usable == f"Usable: {metric(page, 'Usable')}"
    assert drawn(page) != extracted


def test_the_live_chart_by_keyboard_and_from_the_sidebar(page, server):
    visit(page, f"{server.url}/plan")
    page.get_by_role("slider", name="Drag Δl").focus()
    for expected_mm in (40.3, 40.6):  # the slider keeps its focus while the page answers
        for _ in range(3):
            page.keyboard.press("ArrowRight")
        page.wait_for_url(f"**l2={expected_mm}mm")
        settle(page)
    before = curve(page)
    drag(page, "Length 1 slider", -15)
    assert curve(page) != before
    assert page.locator(".live output").inner_text() == f"{40.6 - length(page, 1):.5g} mm"


@pytest.mark.parametrize(
    "scenario",
    [
        Scenario(),
        Scenario(lengths_m=(0.05, 0.0), kind="plain", zc_ohm=80, stop_hz=12e9).with_preset("SMA"),
        Scenario(lengths_m=(0.01, 0.15, 0.019, 0.06), impedance_spread=0.004).with_preset("probe pad"),
        Scenario(lengths_m=(0.3, 4.0, 3.0), log_sweep=True),
        Scenario(lengths_m=(0.3, 900.0)),
    ],
)
def test_the_browser_computes_what_python_does(page, scenario):
    conditions = Conditions.of(scenario.board())
    points = page.evaluate(
        """async ([source, model, lengths]) => {
            const module = `data:text/javascript,${encodeURIComponent(source)}`;
            const { expectedError, readModel } = await import(module);
            return expectedError(readModel(model), lengths);
        }""",
        [ARITHMETIC, live_model(conditions, scenario.target), scenario.lengths_m],
    )
    expected = predict(conditions, scenario.lengths_m, scenario.target)
    assert [point["error"] for point in points] == pytest.approx(expected.zc_error, rel=1e-3)
    assert [point["usable"] for point in points] == list(expected.usable)


def test_a_link_reproduces_a_scenario_and_so_does_a_return_to_the_page(page, server, browser):
    visit(page, f"{server.url}/plan")
    default = answer(page)
    enter(page, "Length 2", 61.5)
    enter(page, "To (GHz)", 4)
    click(page, "button", "Add a line")
    toggle(page, "Logarithmic sweep")
    page.get_by_text("Launch", exact=True).click()
    settle(page)
    drag(page, "Asymmetry", 50)
    seen, url = (answer(page), curve(page), drawn(page)), page.url
    assert seen[0] != default

    other = browser.new_page(viewport=page.viewport_size)
    visit(other, url)
    assert (answer(other), curve(other), drawn(other)) == seen
    other.close()

    click(page, "link", "Extract")
    click(page, "link", "Plan")
    assert (answer(page), curve(page), page.url) == (*seen[:2], url)


def test_a_damaged_link_says_so_and_keeps_the_rest(page, server):
    visit(page, f"{server.url}/plan?l1=30mm&l2=**4O**&sto")
    alert = page.get_by_test_id("stAlert").inner_text()
    assert "damaged" in alert and "**4O**" in alert
    assert (length(page, 1), length(page, 2)) == (30, 40)


def test_every_tab_draws_and_the_boards_can_be_downloaded_or_sent_to_extract(page, server, tmp_path):
    visit(page, f"{server.url}/plan?l1=20mm&l2=55mm&line=plain&zc=62")
    click(page, "button", "Pin")
    assert page.locator(".live .pinned").get_attribute("d")
    click(page, "tab", "Error map")
    page.wait_for_selector(".heatmaplayer image")
    for tab in ("Causes", "Suggest lengths", "One more line", "Compare"):
        click(page, "tab", tab)
        assert drawn(page)

    zipfile.ZipFile(download(page, ".s2p", tmp_path)).extractall(tmp_path)
    table = zc_core.extract(sorted(tmp_path.glob("*.s2p")), [0.02, 0.055]).to_frame()
    assert np.interp(1e9, table.f_hz, table.zc_re_ohm) == pytest.approx(62, abs=0.3)

    click(page, "button", "Send to Extract")
    assert float(metric(page, "Zc").split()[0]) == pytest.approx(62, abs=0.3)
    assert "Simulated" in page.get_by_test_id("stMain").inner_text()


def test_nothing_runs_off_a_phone(page, server):
    page.set_viewport_size(PHONE)
    visit(page, f"{server.url}/plan")
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth") <= PHONE["width"]
    assert page.locator(".live .curve").bounding_box()["width"] > 0.6 * PHONE["width"]
