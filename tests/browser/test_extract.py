import numpy as np
import pandas as pd
import pytest

from pages.parts.extract import tabs
from tests.browser.driver import (
    CHART,
    LAPTOP,
    PHONE,
    PROJECTOR,
    click,
    download,
    drag,
    drawn,
    enter,
    length,
    metric,
    ohms,
    plotted,
    settle,
    toggle,
    upload,
    visit,
)
from zc_core.command.main import main


def test_the_first_screen_has_an_answer_and_its_chart(page, server):
    visit(page, server.url)
    assert ohms(page) == pytest.approx(50, abs=1)
    assert "simulated" in page.get_by_test_id("stMain").inner_text()
    assert page.get_by_role("tab").all_inner_texts() == [*tabs.RESULTS, "Checks", "Use and export"]
    for screen, least_px in [(LAPTOP, 400), (PROJECTOR, 600), (LAPTOP, 400)]:
        page.set_viewport_size(screen)
        settle(page)
        assert page.locator(".js-plotly-plot .main-svg").first.bounding_box()["height"] >= least_px
        assert page.get_by_test_id("stMain").evaluate("main => main.scrollHeight") <= screen["height"]


def shaded_share(page):
    """Of the chart's width, the part that is shaded behind the curves."""
    return plotted(
        page,
        """{
            const area = plot.querySelector('.nsewdrag').getBoundingClientRect();
            const bands = [...plot.querySelectorAll('.shapelayer path')];
            const shaded = step => bands.some(band => band.isPointInFill(new DOMPoint(
                area.x + area.width * step / 200 - plot.getBoundingClientRect().x,
                area.y + area.height / 2 - plot.getBoundingClientRect().y)));
            return [...Array(200).keys()].filter(step => shaded(step + 0.5)).length / 200;
        }""",
    )


def assert_the_chart_agrees_with_the_headline(page):
    for method, curves in [
        ("Equation 27", {"Equation 27"}),
        ("Both", {"Broadband", "Equation 27"}),
        ("Broadband", {"Broadband"}),
    ]:
        click(page, "radio", method)
        assert set(plotted(page, "plot.data.map(trace => trace.name)")) == curves
        trusted = float(metric(page, "Trusted").split()[-2]) / 100
        assert (trusted > 0.9) == ("Broadband" in curves)
        assert shaded_share(page) == pytest.approx(1 - trusted, abs=0.03)
        assert page.get_by_text("connector resonance", exact=True).count() == ("Equation 27" in curves)


def test_the_measured_pair_from_upload_to_csv(page, server, fr4, tmp_path):
    visit(page, server.url)
    upload(page, *fr4)
    assert (length(page, 1), length(page, 2)) == (100, 200)
    assert_the_chart_agrees_with_the_headline(page)
    assert ohms(page) == pytest.approx(48.5, rel=0.015)
    assert metric(page, "ε_eff").startswith("3.32")

    before = drawn(page)
    drag(page, "Connector resonance", -40)
    assert drawn(page) != before
    click(page, "button", "Add a mask")
    before = drawn(page)
    drag(page, "Mask 1", 40, thumb=1)
    assert drawn(page) != before

    click(page, "tab", "Propagation")
    before = page.locator(".js-plotly-plot .ytick").all_text_contents()
    drag(page, "Length 2 slider", 10)
    assert page.locator(".js-plotly-plot .ytick").all_text_contents() != before
    delta_mm = length(page, 2) - 100
    assert delta_mm > 110

    table = pd.read_csv(download(page, "Download CSV", tmp_path)).set_index("f_hz")
    assert len(table) == 10_000
    assert table.eps_eff[1e9] == pytest.approx(3.327 * (100 / delta_mm) ** 2, rel=1e-3)
    assert list(table.trusted[[4e9, 5e9, 6e9, 8e9]]) == [True, False, False, True]


@pytest.mark.parametrize("log", [False, True])
def test_a_drag_across_the_chart_masks_that_band(page, server, log, tmp_path):
    visit(page, server.url)
    if log:
        toggle(page, "Log frequency")
    toggle(page, "Drag to mask")
    for shares in [(0.5, 0.6), (0.8, 0.9)]:
        box = page.locator(".nsewdrag").first.bounding_box()
        y = box["y"] + box["height"] / 2
        page.mouse.move(box["x"] + shares[0] * box["width"], y)
        page.mouse.down()
        page.mouse.move(box["x"] + shares[1] * box["width"], y, steps=4)
        page.mouse.up()
        settle(page)
    table = pd.read_csv(download(page, "Download CSV", tmp_path))
    place = np.log(table.f_hz) if log else table.f_hz
    place = (place - place.min()) / np.ptp(place)
    assert not table.trusted[place.between(0.51, 0.59) | place.between(0.81, 0.89)].any()
    assert table.trusted[place.between(0.3, 0.49) | place.between(0.61, 0.79)].all()


def test_every_tab_draws_names_stay_text_and_the_work_survives_a_change_of_page(
    page, server, sma_boards, tmp_path
):
    names = ["**a** [x](y) :red[r] $x$ <b>%{y} 50mm.s2p", "![i](i.png) `c` :smile: www.a.b _u_ 80mm.s2p"]
    files = [
        {"name": name, "mimeType": "text/plain", "buffer": text.encode()}
        for name, text in zip(names, sma_boards.texts(), strict=True)
    ]
    visit(page, server.url)
    upload(page, *files)
    for name in names:
        assert name in page.get_by_test_id("stSidebar").inner_text()
    enter(page, "Length 2", 80.5)
    click(page, "button", "Add a mask")
    before = download(page, "Download CSV", tmp_path).read_text()
    assert drawn(page)
    for tab in [*tabs.RESULTS, *tabs.CHECKS, "De-embed"][1:]:
        click(page, "tab", tab)
        assert drawn(page)
        if tab == "S-parameters":
            assert page.locator(".legendtext").all_text_contents() == names
    page.get_by_test_id("stMain").locator("input[type=file]").set_input_files(files[0])
    page.get_by_text("Before", exact=True).wait_for()

    for name in ("Learn", "Plan", "Extract"):
        click(page, "link", name)
    click(page, "tab", "De-embed")
    assert page.get_by_role("button", name="Download device").count() == 1
    click(page, "button", f"Remove {names[0]}")
    assert page.get_by_role("button", name="Download device").count() == 0
    click(page, "tab", "Table")
    assert (length(page, 1), length(page, 2)) == (50, 80.5)
    assert download(page, "Download CSV", tmp_path).read_text() == before


def test_the_report_draws_without_a_network(page, fr4, tmp_path):
    shape = ["--geometry", "microstrip", "--width", "3mm", "--height", "1.55mm", "--thickness", "50um"]
    main(
        [
            "extract",
            *map(str, fr4),
            "--lengths",
            "100mm",
            "200mm",
            *shape,
            "--report",
            str(tmp_path / "a.html"),
        ]
    )
    page.context.set_offline(True)
    page.goto((tmp_path / "a.html").as_uri())
    charts = page.locator(".chart")
    assert charts.count() == 7
    for chart in charts.all():
        chart.locator(CHART).first.wait_for(state="attached")
    assert "MSL200.s2p" in page.inner_text("body")


def test_nothing_runs_off_a_phone(page, server):
    page.set_viewport_size(PHONE)
    visit(page, server.url)
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth") <= PHONE["width"]
