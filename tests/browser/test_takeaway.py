import subprocess
import sys

import numpy as np
import pytest
import skrf

import zc_core
from tests.browser.driver import CHART, ROOT, click, download, enter, metric, serve, upload, visit


def test_a_project_gives_the_same_table_on_a_new_server_and_in_the_command(page, server, fr4, tmp_path):
    visit(page, server.url)
    upload(page, *fr4)
    enter(page, "Length 2", 201.5)
    click(page, "button", "Add a mask")
    table = download(page, "Download CSV", tmp_path).read_text()
    click(page, "tab", "Tolerance")
    enter(page, "Target", 75)
    enter(page, "From", 2)
    click(page, "tab", "Export")
    project = download(page, "Save project", tmp_path)

    with serve() as other:
        visit(page, other.url)
        upload(page, project)
        assert download(page, "Download CSV", tmp_path).read_text() == table
        click(page, "tab", "Tolerance")
        assert page.get_by_text("Fail: 75 Ω ± 10 % from 2 GHz to 10 GHz").count() == 1
        click(page, "combobox", "Judge by")
        click(page, "option", "TDR reading")
        assert page.get_by_text("Fail: 75 Ω ± 10 % by TDR. MSL100.s2p reads 48.").count() == 1
    command = [sys.executable, "-m", "zc_core.cli", "extract", project, "--csv", tmp_path / "command.csv"]
    assert subprocess.run(command, cwd=ROOT, capture_output=True).returncode == 1
    assert (tmp_path / "command.csv").read_text() == table


def test_material_and_a_report_that_draws_without_a_network(page, server, fr4, tmp_path):
    visit(page, server.url)
    upload(page, *fr4)
    click(page, "tab", "Material")
    for label, value in [("Width", 3), ("Height", 1.55), ("Thickness", 50)]:
        enter(page, label, value)
    assert float(metric(page, "Dk")) == pytest.approx(4.41, abs=0.05)
    click(page, "tab", "Export")
    assert "MODELTYPE=RLGC" in download(page, "Download W-element", tmp_path).read_text()
    assert "0.2 m long" in download(page, "Download line", tmp_path).read_text()
    report = download(page, "Download report", tmp_path)

    page.context.set_offline(True)
    page.goto(report.as_uri())
    charts = page.locator(".chart")
    assert charts.count() == 7
    for chart in charts.all():
        chart.locator(CHART).first.wait_for(state="attached")
    assert "MSL200.s2p" in page.inner_text("body")


def test_a_device_is_de_embedded_as_in_the_library_and_outlasts_its_tab(page, server, fr4, shared, tmp_path):
    def give(path):
        with page.expect_response(lambda response: "upload_file" in response.url):
            page.get_by_test_id("stMain").locator("input[type=file]").set_input_files(path)

    board, result = (
        shared / "data/measured/fr4-extras/P1-MSL_Stepped_140-P2.s2p",
        zc_core.extract(fr4, [0.1, 0.2]),
    )
    (tmp_path / "empty.s2p").write_text("! nothing")
    visit(page, server.url)
    upload(page, *fr4)
    click(page, "tab", "De-embed")
    page.get_by_text("Round-trip time").wait_for()
    launch = skrf.Network(download(page, "Download launch", tmp_path))
    np.testing.assert_allclose(launch.s, result.launch_network().s, atol=1e-9)
    give(tmp_path / "empty.s2p")
    page.get_by_role("alert").filter(has_text="empty.s2p").wait_for()
    give(board)
    page.get_by_text("Before", exact=True).wait_for()

    click(page, "tab", "Export")
    enter(page, "Length of the line", 150)
    assert download(page, "Download subcircuit", tmp_path).read_text().count("0.15 m long") == 1
    click(page, "tab", "De-embed")
    assert page.get_by_text("reference planes are the ends of the line").count() == 1
    device = skrf.Network(download(page, "Download device", tmp_path))
    np.testing.assert_allclose(device.s, result.deembed(board).s, atol=1e-9)
    click(page, "button", "Remove P1")
    assert page.get_by_role("button", name="Download device").count() == 0
