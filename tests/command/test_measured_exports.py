"""What an engineer takes away from the measured FR4 pair, read back with scikit-rf."""

import json
import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import skrf


@pytest.fixture
def measured(zc, fr4):
    def run(flags):
        done = zc(f"extract {shlex.join(map(str, fr4))} --lengths 100mm 200mm --json --csv zc.csv {flags}")
        assert done.status == 0, done.err
        return json.loads(done.out), pd.read_csv("zc.csv")

    return run


def test_a_good_coupon_passes_unless_asked_about_its_lowest_frequencies(zc, shared):
    files = shlex.join(map(str, sorted((shared / "data/measured/bare-pair").glob("*.s4p"))))
    run = zc(f"extract {files} --lengths 10in 20in --target 85")
    assert (run.status, "dB/in" in run.out) == (0, True)
    assert zc(f"extract {files} --lengths 10in 20in --target 85 --band 10MHz:1GHz").status == 1


def test_dk_and_df(measured):
    summary, _ = measured("--geometry microstrip --width 3mm --height 1.55mm --thickness 50um --at 1GHz")
    assert summary["material"]["dk"] == pytest.approx(4.41, abs=0.05)
    assert summary["material"]["df"] == pytest.approx(0.0165, abs=0.002)
    assert summary["material"]["geometry_zc_ohm"] == pytest.approx(49.0, abs=0.3)


def test_the_line_is_passive_and_has_the_measured_loss_and_delay(measured):
    measured("--line-s2p line.s2p --line-length 150mm")
    line = skrf.Network("line.s2p")
    assert np.linalg.svd(line.s, compute_uv=False).max() <= 1
    at = [np.argmin(abs(line.f - f_hz)) for f_hz in (1e9, 5e9, 10e9)]
    np.testing.assert_allclose(-line.s_db[at, 1, 0] / 0.15, [2.74, 13.19, 27.29], rtol=0.02)
    delay_s = -np.unwrap(line.s_rad[:, 1, 0])[at] / (2 * np.pi * line.f[at])
    np.testing.assert_allclose(delay_s, 0.15 * np.sqrt([3.327, 3.380, 3.515]) / 299_792_458, rtol=1e-3)


def errors_of(card, table):
    """The worst errors of the line that HSPICE's formulas make of a card, and the card's numbers."""
    table = table[table.trusted]
    n = {
        key: float(value) for key, value in re.findall(r"^[+*] (\w+)(?:=| error: )(\S+)", card, re.MULTILINE)
    }
    f_hz = table.f_hz.to_numpy()
    line = skrf.media.DistributedCircuit(
        skrf.Frequency.from_f(f_hz, unit="Hz"),
        R=n["Ro"] + n["Rs"] * np.sqrt(f_hz),
        L=n["Lo"] + n["Rs"] / (2 * np.pi * np.sqrt(f_hz)),
        G=n["Go"] + n["Gd"] * f_hz,
        C=n["Co"],
    )
    errors = {
        "Zc": 100 * abs(line.z0 / (table.zc_re_ohm + 1j * table.zc_im_ohm) - 1).max(),
        "Loss": abs(8.685889 * line.gamma.real - table.loss_db_per_m).max(),
        "Delay": 100 * abs(line.gamma.imag / table.beta_rad_per_m - 1).max(),
    }
    return errors, n


def test_the_line_rebuilt_from_the_w_element_is_within_its_stated_errors(measured):
    _, table = measured("--w-element line.sp")
    errors, stated = errors_of(Path("line.sp").read_text(), table)
    assert all(error <= stated[name] < error + 0.2 for name, error in errors.items())
    # At the first point, 1 MHz, the measured delay is itself known only to 8 %.
    assert max(errors_of(Path("line.sp").read_text(), table[1:])[0].values()) < 5


def test_the_w_element_of_a_pair_follows_its_skin_effect_and_names_its_origin(zc, shared):
    files = sorted((shared / "data/measured/bare-pair").glob("*.s4p"))
    zc(f"extract {shlex.join(map(str, files))} --lengths 10in 20in --w-element line.sp --csv zc.csv")
    card = Path("line.sp").read_text()
    assert errors_of(card, pd.read_csv("zc.csv"))[0]["Zc"] < 1
    assert all(
        words in card for words in (files[0].name, files[1].name, "differential mode", "W1 in 0 out 0")
    )
