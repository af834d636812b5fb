"""Run a subcircuit in ngspice, between a source and a load."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np


def run(subcircuit, source, analysis, source_ohm=50, load_ohm=50):
    """The sweep's variable, and the voltages at the two ports."""
    deck = f"""test
.include line.cir
V1 in 0 {source}
R1 in near {source_ohm}
X1 near far zc_line
R2 far 0 {load_ohm}
.control
set wr_singlescale
set numdgt=15
{analysis}
wrdata out.txt v(near) v(far)
quit
.endc
.end
"""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "line.cir").write_text(subcircuit, encoding="ascii")
        (folder / "deck.cir").write_text(deck)
        done = subprocess.run(
            ["ngspice", "-n", "-b", "deck.cir"], cwd=folder, capture_output=True, timeout=60
        )
        said = (done.stdout + done.stderr).decode().lower()
        assert not any(word in said for word in ("error", "warning", "abort")), said
        return np.loadtxt(folder / "out.txt", ndmin=2).T


def s_parameters(subcircuit, sweep, reference_ohm=50):
    """Frequencies, S11 and S21."""
    f_hz, *parts = run(subcircuit, "DC 0 AC 2", f"ac {sweep}", reference_ohm, reference_ohm)
    return f_hz, parts[0] + 1j * parts[1] - 1, parts[2] + 1j * parts[3]


def step(subcircuit, rise_s, stop_s, source_ohm=50, load_ohm=50):
    """Times and the two voltages, after a step of 1 V."""
    return run(subcircuit, f"PWL(0 0 {rise_s} 1)", f"tran {rise_s / 4} {stop_s}", source_ohm, load_ohm)
