import re
import zipfile

import numpy as np
import pandas as pd
import pytest

import zc_core
from pages.parts.extract import tabs
from tests import boards
from tests.browser.driver import (
    LAPTOP,
    PHONE,
    PROJECTOR,
    click,
    download,
    drag,
    drawn,
    enter,
    metric,
    new_profile,
    plotted,
    settle,
    toggle,
    upload,
    visit,
)


def length(page, number):
    return page.get_by_role("spinbutton", name=f"Length {number}").input_value()


def ohms(page):
    return float(metric(page, "Zc").split()[0])


def alerts(page):
    return " ".join(page.get_by_test_id("stAlert").all_inner_texts())


def load(page, server, files, *lengths_mm):
    visit(page, server.url)
    upload(page, *files)
    for number, length_mm in enumerate(lengths_mm, start=1):
        enter(page, f"Length {number}", length_mm)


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


def test_the_chart_agrees_with_the_headline_by_either_method(page, server, fr4):
    load(page, server, fr4)
    for method, curves in [
        ("Equation 27", {"Equation 27"}),
        ("Broadband", {"Broadband"}),
        ("Both", {"Broadband", "Equation 27"}),
    ]:
        click(page, "radio", method)
        assert set(plotted(page, "plot.data.map(trace => trace.name)")) == curves
        trusted = float(metric(page, "Trusted").split()[-2]) / 100
        assert (trusted > 0.9) == ("Broadband" in curves)
        assert shaded_share(page) == pytest.approx(1 - trusted, abs=0.03)
        assert page.get_by_text("connector resonance", exact=True).count() == ("Equation 27" in curves)


def test_the_measured_pair_from_upload_to_csv(page, server, fr4, tmp_path):
    load(page, server, fr4, 100, 200)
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
    delta_mm = float(length(page, 2)) - 100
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


def test_every_tab_draws_and_the_work_survives_a_change_of_page(page, server, sma_boards, tmp_path):
    load(page, server, sma_boards.write(tmp_path), 50, 80)
    click(page, "button", "Add a mask")
    before = download(page, "Download CSV", tmp_path).read_text()
    for tab in (*tabs.RESULTS, *tabs.CHECKS):
        click(page, "tab", tab)
        assert drawn(page)
    for name in ("Learn", "Plan", "Extract"):
        click(page, "link", name)
    click(page, "tab", "Table")
    assert (length(page, 1), length(page, 2)) == ("50", "80")
    assert download(page, "Download CSV", tmp_path).read_text() == before


def test_lengths_are_asked_for_and_mistakes_lose_nothing(page, server, sma_boards, tmp_path):
    files = sma_boards.write(tmp_path)
    load(page, server, files)
    assert (length(page, 1), length(page, 2)) == ("", "")
    assert "Enter the length of short.s2p, long.s2p" in alerts(page)
    enter(page, "Length 1", 50)
    for wrong_mm, words in [(50, "same length"), (20, "swap"), (500, "ε_eff")]:
        enter(page, "Length 2", wrong_mm)
        assert words in alerts(page).replace("Swap", "swap")
        assert page.get_by_test_id("stMetric").count() == 0
    enter(page, "Length 2", 80)
    click(page, "button", "Add a mask")
    answer = metric(page, "Zc"), metric(page, "Trusted")

    (tmp_path / "photo.s2p").write_bytes(b"\x89PNG\r\n\x1a\n" + bytes(200))
    upload(page, tmp_path / "photo.s2p")
    sma_boards.networks[0].s11.write_touchstone(tmp_path / "reflection")
    upload(page, tmp_path / "reflection.s1p")
    assert "photo.s2p" in alerts(page)
    assert "reflection.s1p is a one-port" in alerts(page)
    assert (metric(page, "Zc"), metric(page, "Trusted")) == answer

    click(page, "button", "Remove")
    assert "This is one line" in alerts(page)
    assert ohms(page) == pytest.approx(50, rel=0.02)
    assert "√(B/C)" not in page.locator(".legendtext").all_text_contents()
    click(page, "radio", "Both")
    assert "√(B/C)" in page.locator(".legendtext").all_text_contents()
    assert page.get_by_test_id("stMain").get_by_role("link", name="Plan a second length").count() == 1
    click(page, "button", "Put back short.s2p")
    assert (metric(page, "Zc"), metric(page, "Trusted")) == answer


def test_a_line_that_disagrees_is_named_and_can_be_switched_off_and_on(page, server, tmp_path):
    f_hz = np.linspace(20e6, 10e9, 400)
    files = []
    for zc_ohm, length_mm in [(50, 60), (50, 100), (55, 150)]:
        board = boards.build(f_hz, (length_mm / 1e3,), boards.line(f_hz, zc=zc_ohm)).noisy(1e-4)
        files += board.write(tmp_path, [f"board-{length_mm}mm.s2p"])
    load(page, server, files)
    together = metric(page, "Zc")
    own_ohm = re.findall(r"mm.s2p: ([\d.]+) ±", page.get_by_test_id("stMain").inner_text())
    assert list(map(float, own_ohm)) == pytest.approx([50, 50, 55], rel=0.01)
    toggle(page, "board-150mm")
    assert ohms(page) == pytest.approx(50, rel=0.01) and not alerts(page)
    toggle(page, "board-150mm")
    assert metric(page, "Zc") == together


def test_a_slider_at_its_end_grows_and_keeps_every_length(page, server):
    visit(page, server.url)
    drag(page, "Length 2 slider", 200)
    sliders = page.get_by_role("slider", name="Length").all()
    assert [(each.input_value(), each.get_attribute("max")) for each in sliders] == [
        ("25", "68"),
        ("52", "68"),
    ]


def test_names_stay_text(page, server, sma_boards):
    names = ["**a** [x](y) :red[r] $x$ <b>%{y} 50mm.s2p", "![i](i.png) `c` :smile: www.a.b _u_ 80mm.s2p"]
    files = [
        {"name": name, "mimeType": "text/plain", "buffer": text.encode()}
        for name, text in zip(names, sma_boards.texts(), strict=True)
    ]
    load(page, server, files)
    for name in names:
        assert name in page.get_by_test_id("stSidebar").inner_text()
    click(page, "tab", "S-parameters")
    page.wait_for_function("document.querySelectorAll('.legendtext').length == 2")
    assert page.locator(".legendtext").all_text_contents() == names


def test_a_coupled_pair(page, server, shared):
    load(page, server, sorted((shared / "data/measured/bare-pair").glob("*.s4p")))
    assert (length(page, 1), length(page, 2)) == ("10", "20")
    assert "1→2" in page.get_by_test_id("stSidebar").inner_text()
    assert ohms(page) == pytest.approx(85.76, rel=0.01)
    click(page, "radio", "Common")
    assert 15 < ohms(page) < 35


def test_visitors_do_not_see_each_other(page, server, browser, sma_boards, tmp_path):
    load(page, server, sma_boards.write(tmp_path, ["mine-50mm.s2p", "mine-80mm.s2p"]))
    with new_profile(browser) as elsewhere:
        visit(other := elsewhere.new_page(), page.url)
        assert "mine-" in page.content()
        assert "mine-" not in other.content()


def test_an_example_can_be_downloaded_and_gives_the_same_answer(page, server, tmp_path):
    visit(page, server.url)
    zipfile.ZipFile(download(page, ".s2p", tmp_path)).extractall(tmp_path)
    table = zc_core.extract(sorted(tmp_path.glob("*.s2p")), [0.025, 0.04]).to_frame()
    assert np.interp(1e9, table.f_hz, table.zc_re_ohm) == pytest.approx(ohms(page), abs=0.05)


def test_nothing_runs_off_a_phone(page, server):
    page.set_viewport_size(PHONE)
    visit(page, server.url)
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth") <= PHONE["width"]
