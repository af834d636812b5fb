"""The flags that ask for output."""

from collections.abc import Callable

from zc_core.command.flags import values


def add_flags(add: Callable[..., object]) -> None:
    add(
        "--at",
        type=values.frequencies,
        metavar="F [F ...]",
        help="the frequencies of the summary and the report; Dk and Df are given at the first",
    )
    add(
        "--what-if",
        nargs="+",
        type=values.length,
        metavar="L",
        help="predict the result for boards of these lengths, with the same line and connectors",
    )
    add("--name", help="of the result, and of its SPICE and W-element models (default: from the files)")
    add("--json", action="store_true", help="print the summary as JSON")
    add("--csv", metavar="FILE|-", help="write the table; - is standard output")
    add("--details", action="store_true", help="add mask reasons, the budget and the launch to the table")
    add("--line-s2p", metavar="FILE", help="write a line without launches as Touchstone")
    add("--spice", metavar="FILE", help="write that line as a subcircuit for ngspice and LTspice")
    add("--line-length", type=values.length, metavar="L", help="its length, such as 150mm")
    add("--w-element", metavar="FILE", help="write a W-element card for HSPICE")
    add("--launch-s2p", metavar="FILE", help="write the launch as Touchstone, with port 1 at the analyser")
    add(
        "--deembed",
        nargs=2,
        metavar=("DEVICE", "OUT"),
        help="take the launches off a device that was measured on a like board, and write it as Touchstone",
    )
    add("--report", metavar="FILE", help="write an HTML report")
    add("--save-project", metavar="FILE", help="write a project (.zclab)")
