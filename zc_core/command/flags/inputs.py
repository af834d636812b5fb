"""The flags that say how to read the files and how to extract. Each is stored as its field of `Settings`."""

import argparse
import re
from collections.abc import Callable

from zc_core.command.flags import values


def _columns(text: str) -> tuple[str, ...]:
    """From a list with commas or semicolons. The comma of S(2,1) parts nothing."""
    return tuple(name.strip() or "skip" for name in re.split(r"[,;](?!\s*\w+[)\]])", text))


def add_flags(add: Callable[..., object]) -> None:
    add(
        "--lengths",
        dest="lengths_m",
        nargs="+",
        type=values.length,
        metavar="L",
        help="one for each line, such as 25mm 40mm",
    )
    add("--method", choices=["broadband", "direct"], help="default: broadband")
    add(
        "--mask",
        dest="masks_hz",
        action="append",
        type=values.band,
        metavar="F1:F2",
        help="such as 1.8GHz:2.2GHz; may be repeated",
    )
    add(
        "--resonance",
        dest="resonance_hz",
        type=values.band,
        metavar="F1:F2",
        help="the connector resonance, in place of the one detected",
    )
    add(
        "--no-auto-mask",
        dest="auto_mask",
        action="store_const",
        const=False,
        help="keep only the masks given here",
    )
    add(
        "--as-printed",
        dest="symmetrise",
        action="store_const",
        const=False,
        help="equation 27 without symmetrising the boards",
    )
    add(
        "--length-tolerance",
        dest="length_tolerance_m",
        type=values.length,
        metavar="L",
        help="of each length, at 95%% (default 0)",
    )
    add(
        "--capacitance",
        dest="capacitance_f_per_m",
        type=values.capacitance,
        metavar="C",
        help="a known C, such as 126pF/m",
    )
    add(
        "--capacitance-at",
        dest="capacitance_at_hz",
        type=values.frequency,
        metavar="F",
        help="where that C holds (default 1GHz)",
    )
    add(
        "--eps-eff-guess",
        type=float,
        metavar="X",
        help="for a sweep too coarse or too high to show the branch",
    )
    add("--mode", choices=["differential", "common"], help="of four-port files (default: differential)")
    add(
        "--through",
        dest="through_paths",
        type=values.paths,
        metavar="A:B,C:D",
        help="the through paths of files with more than two ports: 1:2 for a line, 1:3,2:4 for a pair",
    )
    # --reference, but only for the files that leave it open. It is kept for the programs that use it.
    add("--port-impedance", dest="port_impedance_ohm", type=values.port_ohms, help=argparse.SUPPRESS)
    add(
        "--frequency-unit",
        type=values.frequency_unit,
        metavar="U",
        help="in place of a wrong one: Hz, kHz, MHz or GHz",
    )
    add(
        "--reference",
        dest="reference_ohm",
        type=values.port_ohms,
        metavar="Z",
        help="the impedance that each port's data really refer to, whatever the files say: 75ohm behind "
        "matching pads or after a calibration with a 75 ohm load",
    )
    add(
        "--reference-tolerance",
        dest="reference_tolerance_percent",
        type=values.percent,
        metavar="P",
        help="of the reference impedance, at 95%% (default 0)",
    )
    add(
        "--columns",
        type=_columns,
        metavar="NAMES",
        help="for a table whose heads do not say which column is what, such as "
        "'GHz,S11 re,S11 im,S21 dB,S21 deg,skip'",
    )
    add(
        "--no-connectors",
        action="store_const",
        const=True,
        help="bare lines, from a solver or already de-embedded",
    )
