import re
import zipfile

import numpy as np
import pytest

import zc_core
from tests import boards
from tests.pages.driver import (
    alerts,
    answer,
    click,
    curves,
    download,
    enter,
    lengths,
    listed,
    load,
    metric,
    ohms,
    toggle,
    upload,
    visit,
    words,
)


def test_lengths_are_asked_for_and_mistakes_lose_nothing(sma_boards, tmp_path):
    app = load(sma_boards.write(tmp_path))
    assert lengths(app) == [None, None]
    assert "Enter the length of short.s2p, long.s2p" in alerts(app)
    enter(app, "Length 1", 50)
    for wrong_mm, cause in [(50, "same length"), (20, "swap"), (500, "ε_eff")]:
        assert cause in alerts(enter(app, "Length 2", wrong_mm))
        assert not answer(app)
    enter(app, "Length 2", 80)
    before = answer(click(app, "Add a mask"))

    (tmp_path / "photo.s2p").write_bytes(b"\x89PNG\r\n\x1a\n" + bytes(200))
    upload(app, tmp_path / "photo.s2p")
    sma_boards.networks[0].s11.write_touchstone(tmp_path / "reflection")
    upload(app, tmp_path / "reflection.s1p")
    assert "photo.s2p" in alerts(app)
    assert "reflection.s1p is a one-port" in alerts(app)
    assert answer(app) == before

    assert "This is one line" in alerts(click(app, "Remove"))
    assert ohms(app) == pytest.approx(50, rel=0.02)
    assert "√(B/C)" not in curves(app)
    assert "√(B/C)" in curves(enter(app, "Method", "Both"))
    assert [link.value for link in app.main.get("page_link")] == ["Plan a second length"]
    assert answer(click(app, "Put back short.s2p")) == before


def test_a_line_that_disagrees_is_named_and_can_be_switched_off_and_on(tmp_path):
    f_hz = np.linspace(20e6, 10e9, 400)
    files = []
    for zc_ohm, length_mm in [(50, 60), (50, 100), (55, 150)]:
        board = boards.build(f_hz, (length_mm / 1e3,), boards.line(f_hz, zc=zc_ohm)).noisy(1e-4)
        files += board.write(tmp_path, [f"board-{length_mm}mm.s2p"])
    app = load(files)
    together = metric(app, "Zc")
    own_ohm = re.findall(r"mm.s2p: ([\d.]+) ±", words(app.main))
    assert list(map(float, own_ohm)) == pytest.approx([50, 50, 55], rel=0.01)
    assert ohms(toggle(app, "board-150mm")) == pytest.approx(50, rel=0.01) and not alerts(app)
    assert metric(toggle(app, "board-150mm"), "Zc") == together


def test_a_coupled_pair(shared):
    app = load(sorted((shared / "data/measured/bare-pair").glob("*.s4p")))
    assert lengths(app) == [10, 20]
    assert "1→2" in words(app.sidebar)
    assert ohms(app) == pytest.approx(85.76, rel=0.01)
    assert 15 < ohms(enter(app, "Mode", "common")) < 35


def test_visitors_do_not_see_each_other(sma_boards, tmp_path):
    names = ["mine-50mm.s2p", "mine-80mm.s2p"]
    assert listed(load(sma_boards.write(tmp_path, names))) == names
    other = visit()
    assert "mine" not in str([listed(other), other.selectbox[0].options, words(other)])


def test_an_example_can_be_downloaded_and_gives_the_same_answer(tmp_path):
    app = visit()
    zipfile.ZipFile(download(app, ".s2p", tmp_path)).extractall(tmp_path)
    table = zc_core.extract(sorted(tmp_path.glob("*.s2p")), [0.025, 0.04]).to_frame()
    assert np.interp(1e9, table.f_hz, table.zc_re_ohm) == pytest.approx(ohms(app), abs=0.05)
