"""The flags that ask for output."""

from collections.abc import Callable

from zc_core.command.flags import values


def add_flags(add: Callable[..., object]) -> None:
    add("--at", type=values.frequency, metavar="F", help="the frequency of the summary, and of Dk and Df")
    add("--json", action="store_true", help="print the summary as JSON")
    add("--csv", metavar="FILE|-", help="write the table; - is standard output")
    add("--details", action="store_true", help="add mask reasons, the budget and the launch to the table")
    add("--line-s2p", metavar="FILE", help="write a line without launches as Touchstone")
    add("--line-length", type=values.length, metavar="L", help="its length, such as 150mm")
    add("--w-element", metavar="FILE", help="write a W-element card")
    add("--report", metavar="FILE", help="write an HTML report")
    add("--save-project", metavar="FILE", help="write a project (.zclab)")
