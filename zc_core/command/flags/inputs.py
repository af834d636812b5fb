"""The flags that say how to read the files and how to extract."""

from collections.abc import Callable

from zc_core.command.flags import values


def add_flags(add: Callable[..., object]) -> None:
    add("--lengths", nargs="+", type=values.length, metavar="L", help="one for each line, such as 25mm 40mm")
    add("--method", choices=["broadband", "direct"], help="default: broadband")
    add(
        "--mask",
        action="append",
        type=values.band,
        metavar="F1:F2",
        help="such as 1.8GHz:2.2GHz; may be repeated",
    )
    add(
        "--resonance",
        type=values.band,
        metavar="F1:F2",
        help="the connector resonance, in place of the one detected",
    )
    add("--no-auto-mask", action="store_true", help="keep only the masks given here")
    add("--as-printed", action="store_true", help="equation 27 without symmetrising the boards")
    add("--length-tolerance", type=values.length, metavar="L", help="of each length, at 95%% (default 0)")
    add("--capacitance", type=values.capacitance, metavar="C", help="a known C, such as 126pF/m")
    add("--capacitance-at", type=values.frequency, metavar="F", help="where that C holds (default 1GHz)")
    add(
        "--eps-eff-guess",
        type=float,
        metavar="X",
        help="for a sweep too coarse or too high to show the branch",
    )
    add("--mode", choices=["differential", "common"], help="of four-port files (default: differential)")
    add(
        "--through",
        type=values.paths,
        metavar="A:B,C:D",
        help="the through paths of files with more than two ports: 1:2 for a line, 1:3,2:4 for a pair",
    )
    add(
        "--port-impedance",
        type=values.port_ohms,
        metavar="Z",
        help="for files that leave it open, such as 62ohm",
    )
    add(
        "--frequency-unit",
        type=values.frequency_unit,
        metavar="U",
        help="in place of a wrong one: Hz, kHz, MHz or GHz",
    )
