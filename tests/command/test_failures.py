"""Status 1 means that the line fails its target, and nothing else."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.conftest import ROOT

linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limits, devices and file names")


def process(before="", after="", **variables):
    """The command as a process of its own, between two pieces of shell, in the folder of the `zc` fixture."""
    line = f'{before} exec "$0" -m zc_core.cli extract short.s2p long.s2p --lengths 50mm 80mm {after}'
    environment = os.environ | {"PYTHONPATH": str(ROOT)} | variables
    return subprocess.run(
        ["sh", "-c", line, sys.executable], env=environment, capture_output=True, timeout=90
    )


@linux
@pytest.mark.parametrize(
    ("before", "after", "status", "words"),
    [
        ("", "> /dev/full", 4, b"No space left"),
        ("ulimit -f 8;", "--csv table.csv", 2, b"table.csv cannot be written"),
        ("ulimit -v 100000;", "", 4, b"memory ran out"),  # where OpenBLAS would exit with status 1
        ("ulimit -v 300000;", "--w-element line.sp", 4, b"memory ran out"),  # where it would hang
    ],
)
def test_a_full_disk_and_a_lack_of_memory_give_one_message(zc, before, after, status, words):
    done = process(before, after)
    assert (done.returncode, done.stderr.count(b"\n")) == (status, 1)
    assert words in done.stderr
    assert sorted(path.name for path in Path().iterdir()) == ["long.s2p", "short.s2p"]


@linux
def test_the_status_holds_where_even_the_message_cannot_be_written(zc):
    assert process(after="--mode common 2> /dev/full").returncode == 2


def test_a_fault_of_our_own_is_no_failed_line(zc, monkeypatch):
    monkeypatch.setattr("zc_core.command.extract.result_of", lambda *_: 1 / 0)
    run = zc("extract PAIR --target 50")
    assert (run.status, run.err.count("\n"), "ZeroDivisionError" in run.err) == (4, 1, True)
    monkeypatch.setenv("ZC_TRACEBACK", "1")
    with pytest.raises(ZeroDivisionError):
        zc("extract PAIR")


@linux
def test_a_latin_1_file_name_reaches_every_output(zc):
    name = os.fsdecode("café.s2p".encode("latin-1"))
    shutil.copy("short.s2p", name)
    outputs = "--report r.html --save-project p.zclab --w-element w.sp"
    assert zc(f"extract {name} long.s2p --lengths 50mm 80mm {outputs}").status == 0
    assert "caf" in Path("r.html").read_text(encoding="utf-8")
    assert zc("extract p.zclab").status == 0


@linux
def test_a_windows_code_page_gets_its_symbols_spelled_out(zc):
    text = process(after="--target 50", PYTHONIOENCODING="cp1252").stdout.decode("cp1252")
    assert "?" not in text
    assert "Pass: 50 ohm ± 10 %" in text
    zc_row, eps_row = (row for row in text.splitlines() if row.startswith(("  Zc", "  eps_eff")))
    assert zc_row.index("5") == eps_row.index("3")
