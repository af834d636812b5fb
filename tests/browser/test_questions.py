"""Files that hold several lines or half of one, and those that leave something for the user to say."""

import numpy as np
import pytest

from tests import boards
from tests.browser.driver import click, enter, metric, settle, toggle, upload, visit
from tests.browser.test_uploads import alerts, listed, named, ohms

NAMES = ("a-50mm.s2p", "b-80mm.s2p")
F_HZ = np.linspace(20e6, 6e9, 300)


def export(shared, case):
    return sorted(path for path in (shared / "data/exports" / case).iterdir() if path.name != "case.json")


def load(page, server, files, *lengths_mm):
    visit(page, server.url)
    upload(page, *files)
    for number, length_mm in enumerate(lengths_mm, start=1):
        enter(page, f"Length {number}", length_mm)


def edited(change):
    texts = boards.build(F_HZ, (0.05, 0.08)).texts()
    return [named(name, change(text).encode()) for name, text in zip(NAMES, texts, strict=True)]


def test_the_examples_own_zip_is_taken_and_removed_whole(page, server, tmp_path):
    visit(page, server.url)
    with page.expect_download() as started:
        page.get_by_role("button", name=".s2p").filter(visible=True).first.click()
    started.value.save_as(tmp_path / "boards.zip")
    upload(page, tmp_path / "boards.zip")
    assert [name.split("/")[0] for name in listed(page)] == ["boards.zip"] * 2
    assert ohms(page) == pytest.approx(50, abs=1)
    click(page, "button", "Remove all")
    assert listed(page) == []
    click(page, "button", "Put back boards.zip")
    assert ohms(page) == pytest.approx(50, abs=1)


def test_an_open_and_a_short_share_one_length(page, server, shared):
    load(page, server, export(shared, "open-and-short"), 60)
    assert listed(page) == ["a.s1p", "b.s1p"]
    assert page.get_by_role("spinbutton", name="Length 2").count() == 0
    assert ohms(page) == pytest.approx(62.33, rel=0.03)


def test_one_line_gives_an_answer_and_leads_to_plan(page, server, shared):
    load(page, server, export(shared, "one-bare-line"), 60)
    assert ohms(page) == pytest.approx(62.33, rel=0.01)
    click(page, "link", "Plan a second length")
    assert "/plan" in page.url


def test_paths_are_chosen_or_typed(page, server, shared):
    load(page, server, export(shared, "eight-ports"), 25, 60)
    assert "8 ports" in alerts(page)
    paths = page.get_by_role("combobox", name="Through paths")
    for text in ("one to two", "1:2,3:4"):
        paths.fill(text)
        paths.press("Enter")
        settle(page)
        assert ("not a list of through paths" in alerts(page)) == (text == "one to two")
    assert ohms(page) == pytest.approx(92.64, rel=0.01)


def test_an_impossible_unit_is_corrected(page, server):
    load(page, server, edited(lambda text: text.replace("# Hz", "# GHz")))
    assert page.get_by_test_id("stMetric").count() == 0
    toggle(page, "Hz: up to 6 GHz")
    assert float(metric(page, "ε_eff").split()[0]) == pytest.approx(3.3, rel=0.03)


def test_zc_is_withheld_until_the_ports_impedance_is_stated(page, server):
    load(page, server, edited(lambda text: f"!Data is not renormalized\n{text}"))
    assert "Zc cannot be known" in alerts(page)
    figures = page.get_by_test_id("stMetricValue").all_inner_texts()
    assert figures
    assert not any(character.isdigit() for figure in figures if "Ω" in figure for character in figure)
    enter(page, "Impedance of the ports", 75)
    assert ohms(page) == pytest.approx(50.2 * 75 / 50, rel=0.01)


def test_sdd_with_a_reference_of_50_ohms_is_asked_about(page, server):
    labels = "!S2P File: Measurements: Sdd11, Sdd21, Sdd12, Sdd22:\n"
    load(page, server, edited(lambda text: labels + text))
    assert page.get_by_test_id("stMetric").count() == 0
    assert "Sdd" in alerts(page)
    page.get_by_test_id("stRadio").get_by_text("100 Ω").click()
    settle(page)
    assert ohms(page) == pytest.approx(2 * 50.2, rel=0.01)
