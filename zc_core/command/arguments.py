"""The command's flags. Their values arrive in SI."""

import argparse
import re
from collections.abc import Callable
from typing import NoReturn, TypeVar

from zc_core.notices import InputError
from zc_core.units import parse_frequency, parse_length, parse_quantity
from zc_core.version import VERSION

T = TypeVar("T")
CAPACITANCE_UNITS_F_PER_M = {
    "pF/m": 1e-12,
    "pF/cm": 1e-10,
    "pF/in": 1e-12 / 0.0254,
    "fF/mm": 1e-12,
    "F/m": 1.0,
}
DIMENSIONS = {
    "width": "of the strip",
    "height": "of the substrate; for stripline, from plane to plane",
    "thickness": "of the copper (default 35um)",
    "gap": "of a coplanar line",
    "inner-diameter": "of a coax",
    "outer-diameter": "of a coax, inside the shield",
    "roughness": "rms, of the copper (default 0); it trades against Df",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message.rstrip('.')}. See '{self.prog} --help'.")


def parser() -> argparse.ArgumentParser:
    top = _Parser(prog="zc", description="Zc, gamma and RLGC of a line from boards of different length.")
    top.add_argument("--version", action="version", version=f"Zc Lab {VERSION}")
    commands = top.add_subparsers(dest="command", required=True)

    app = commands.add_parser("app", help="open the app in a browser", allow_abbrev=False)
    app.add_argument("--port", type=int, metavar="N", help="default: 8501, or the next free one")
    app.add_argument(
        "--host", default="127.0.0.1", metavar="H", help="address to listen on (default: loopback)"
    )
    app.add_argument("--no-browser", action="store_true", help="do not open a browser")

    extract = commands.add_parser(
        "extract",
        help="extract from files or from a saved project",
        epilog="Exit status: 0 done, or pass; 1 fail; 2 bad input; 3 too close to call.",
        allow_abbrev=False,
    )
    extract.add_argument(
        "files", nargs="+", metavar="FILE", help="two or more Touchstone files, or one project"
    )
    _add_settings(extract.add_argument_group("extraction").add_argument)
    _add_outputs(extract.add_argument_group("output").add_argument)
    _add_judgement(extract.add_argument_group("tolerance and material").add_argument)
    return top


def _add_settings(add: Callable[..., object]) -> None:
    add("--lengths", nargs="+", type=_length, metavar="L", help="one for each file, such as 25mm 40mm")
    add("--method", choices=["broadband", "direct"], help="default: broadband")
    add("--mask", action="append", type=_band, metavar="F1:F2", help="such as 1.8GHz:2.2GHz; may be repeated")
    add(
        "--resonance",
        type=_band,
        metavar="F1:F2",
        help="the connector resonance, in place of the one detected",
    )
    add("--no-auto-mask", action="store_true", help="keep only the masks given here")
    add("--as-printed", action="store_true", help="equation 27 without symmetrising the boards")
    add("--length-tolerance", type=_length, metavar="L", help="of each length, at 95%% (default 0)")
    add("--capacitance", type=_capacitance, metavar="C", help="a known C, such as 126pF/m")
    add("--capacitance-at", type=_frequency, metavar="F", help="where that C holds (default 1GHz)")
    add(
        "--eps-eff-guess",
        type=float,
        metavar="X",
        help="for a sweep too coarse or too high to show the branch",
    )
    add("--mode", choices=["differential", "common"], help="of four-port files (default: differential)")
    add("--through", type=_paths, metavar="A:B,C:D", help="their through paths, such as 1:3,2:4")


def _add_outputs(add: Callable[..., object]) -> None:
    add("--at", type=_frequency, metavar="F", help="the frequency of the summary, and of Dk and Df")
    add("--json", action="store_true", help="print the summary as JSON")
    add("--csv", metavar="FILE|-", help="write the table; - is standard output")
    add("--details", action="store_true", help="add mask reasons, the budget and the launch to the table")
    add("--line-s2p", metavar="FILE", help="write a line without launches as Touchstone")
    add("--line-length", type=_length, metavar="L", help="its length, such as 150mm")
    add("--w-element", metavar="FILE", help="write a W-element card")
    add("--report", metavar="FILE", help="write an HTML report")
    add("--save-project", metavar="FILE", help="write a project (.zclab)")


def _add_judgement(add: Callable[..., object]) -> None:
    add("--target", type=_ohms, metavar="Z", help="the wanted impedance, such as 50; sets the exit status")
    add("--tolerance", type=_percent, metavar="P", help="around the target (default 10%%)")
    add("--band", type=_band, metavar="F1:F2", help="where the target holds (default: the trusted sweep)")
    add(
        "--geometry",
        metavar="KIND",
        help="fit Dk and Df: microstrip, coplanar, grounded-coplanar, stripline, coax",
    )
    for name, meaning in DIMENSIONS.items():
        add(f"--{name}", type=_length, metavar="L", help=meaning)


def _flag(parse: Callable[[str], T]) -> Callable[[str], T]:
    """argparse keeps the message of this one exception only."""

    def checked(text: str) -> T:
        try:
            return parse(text)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return checked


@_flag
def _band(text: str) -> tuple[float, float]:
    low, colon, high = text.partition(":")
    if not colon or parse_frequency(low) > parse_frequency(high):
        raise InputError(f"'{text}' is not a band. Write the lower frequency first, as in 1.8GHz:2.2GHz.")
    return parse_frequency(low), parse_frequency(high)


@_flag
def _paths(text: str) -> tuple[tuple[int, int], tuple[int, int]]:
    if not (match := re.fullmatch(r"([1-4]):([1-4]),([1-4]):([1-4])", text)):
        raise InputError(f"'{text}' is not two through paths. Write them as in 1:3,2:4.")
    return (int(match[1]), int(match[2])), (int(match[3]), int(match[4]))


@_flag
def _frequency(text: str) -> float:
    if (f_hz := parse_frequency(text)) <= 0:
        raise InputError(f"'{text}' is not above zero. Give a frequency such as 1GHz.")
    return f_hz


_length = _flag(parse_length)
_capacitance = _flag(lambda text: parse_quantity(text, CAPACITANCE_UNITS_F_PER_M, "capacitance per length"))
_ohms = _flag(lambda text: parse_quantity(text, {"ohm": 1.0, "Ω": 1.0, "": 1.0}, "target impedance"))
_percent = _flag(lambda text: parse_quantity(text, {"%": 1.0, "": 1.0}, "tolerance"))
