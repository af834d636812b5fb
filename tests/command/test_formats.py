"""`zc extract` on what analysers and solvers export."""

import json

import numpy as np
import pandas as pd
import pytest
import skrf

from tests import boards
from tests.reading import writers
from zc_core import InputError, extract
from zc_core.cli import main

F_HZ = np.linspace(5e7, 6e9, 120)
BOARDS = boards.build(F_HZ, (0.025, 0.06), boards.line(F_HZ, 62), None)
LENGTHS = "--lengths 25mm 60mm"
ZC_OHM = BOARDS.zc[19].real  # at 1 GHz


@pytest.fixture
def zc(tmp_path, monkeypatch, capsys):
    """Writes the files, runs the command, and gives its JSON summary or its refusal."""
    monkeypatch.chdir(tmp_path)

    def run(files, flags):
        for name, content in files.items():
            (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        status = main(["extract", *files, *flags.split(), "--json", "--at", "1GHz"])
        out, err = capsys.readouterr()
        return err if status == 2 else json.loads(out)

    return run


def zc_ohm(name="t.csv"):
    table = pd.read_csv(name, comment="#")
    return table.zc_re_ohm[19] if table.trusted[19] else None


def pair_of(write):
    return dict(zip("ab", map(write, BOARDS.networks), strict=True))


def test_a_zip_shows_its_pairing_and_survives_a_project(zc):
    short, long = BOARDS.networks
    archive = writers.zipped({"line10.csv": writers.table(long), "line9.s2p": writers.touchstone(short)})
    summary = zc({"z.zip": archive}, f"{LENGTHS} --csv t.csv --save-project p.zclab")
    assert (summary["files"], summary["lengths_m"]) == (
        ["z.zip/line9.s2p", "z.zip/line10.csv"],
        [0.025, 0.06],
    )
    assert zc_ohm() == pytest.approx(ZC_OHM, rel=2e-3)
    assert zc({}, "p.zclab") == summary
    assert "in this order: z.zip/line9.s2p and z.zip/line10.csv" in zc({}, "z.zip --lengths 25mm")


def test_a_stated_port_impedance_gives_zc(zc):
    def solved(network):
        s = skrf.network.renormalize_s(network.s, 50, 62)
        return writers.touchstone(skrf.Network(f=F_HZ, s=s), "!Data is not renormalized\n# Hz S RI")

    summary = zc(pair_of(solved), f"{LENGTHS} --save-project p.zclab --csv t.csv")
    assert zc_ohm() is None
    assert "--reference" in next(n["message"] for n in summary["notices"] if n["code"] == "reference-unknown")
    zc({}, "p.zclab --port-impedance 62ohm --csv t.csv")
    assert zc_ohm() == pytest.approx(ZC_OHM, rel=2e-3)


def test_a_wrong_unit_is_corrected_by_a_flag(zc):
    files = pair_of(lambda network: writers.touchstone(network, "# GHz S RI R 50"))
    assert "--frequency-unit" in zc(files, LENGTHS)
    assert "Choose one of Hz" in zc(files, f"{LENGTHS} --frequency-unit s")
    zc(files, f"{LENGTHS} --frequency-unit hz --csv t.csv")
    assert zc_ohm() == pytest.approx(ZC_OHM, rel=2e-3)


def test_one_line_of_many_ports(zc):
    files = pair_of(lambda network: writers.touchstone(writers.side_by_side(*[network] * 5)))
    assert "--through" in zc(files, LENGTHS)
    assert zc(files, f"{LENGTHS} --through 9:10 --csv t.csv")["files"] == ["a (9→10)", "b (9→10)"]
    assert zc_ohm() == pytest.approx(ZC_OHM, rel=2e-3)
    assert "single lines" in zc(files, f"{LENGTHS} --through 9:10 --mode common")


def test_an_open_and_a_short_take_one_length(zc):
    s = BOARDS.networks[1].s
    echoes = [s[:, 0, 0] + s[:, 1, 0] ** 2 * end / (1 - s[:, 1, 1] * end) for end in (-1, 1)]
    a, b = (writers.touchstone(skrf.Network(f=F_HZ, s=echo)) for echo in echoes)
    summary = zc({"a": a, "b": b}, "--lengths 60mm --csv t.csv --save-project p.zclab")
    assert (summary["files"], summary["lengths_m"]) == (["a shorted and b open"], [0.06])
    assert zc_ohm() == pytest.approx(ZC_OHM, rel=2e-3)
    assert zc({}, "p.zclab") == zc({}, "a b --lengths 60mm 60mm") == summary
    assert "one length" in zc({}, f"a b {LENGTHS}")


def test_the_library_takes_a_sweep_and_leaves_a_line_out(tmp_path):
    path = tmp_path / "sweep.mdf"
    path.write_text(writers.mdif([BOARDS.networks[0], *BOARDS.networks]))
    result = extract([path], [0, *BOARDS.lengths_m], lines_off=[0])
    assert result.measurement.names == ("sweep.mdf (len = 8)", "sweep.mdf (len = 7)")
    assert result.chosen.zc_ohm[19].real == pytest.approx(ZC_OHM, rel=2e-3)
    with pytest.raises(InputError, match="3 lines came with 2 lengths"):
        extract([path], BOARDS.lengths_m, lines_off=[0])


def test_columns_are_named_by_a_flag_and_kept_in_a_project(zc, tmp_path):
    files = pair_of(
        lambda network: "Stimulus" + ",Trace" * 8 + writers.table(network, "glued").partition("ImS22")[2]
    )
    assert "Which column is what" in zc(files, LENGTHS)
    columns = ["Hz", *(f"S({i},{j})_{part}" for i in (1, 2) for j in (1, 2) for part in ("re", "im"))]
    summary = zc(files, f"{LENGTHS} --columns {','.join(columns)} --csv t.csv --save-project p.zclab")
    assert zc_ohm() == pytest.approx(ZC_OHM, rel=2e-3)
    assert zc({}, "p.zclab") == summary
    result = extract([tmp_path / "a", tmp_path / "b"], BOARDS.lengths_m, columns=columns, reference_ohm=75)
    assert result.chosen.zc_ohm[19].real == pytest.approx(1.5 * ZC_OHM, rel=2e-3)
