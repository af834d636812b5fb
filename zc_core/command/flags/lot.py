"""The flags that only `zc batch` has."""

from collections.abc import Callable

from zc_core.command.flags import values

DESCRIPTION = (
    "Extract a lot of coupons into one table. Files form a coupon if their names differ only in the length, "
    "as 1-L5-4.s2p and 1-L5-8.s2p do with --lengths 4in 8in, or if they have a folder to themselves. With "
    "one length, each file is a coupon. A table can state the pairing instead."
)


def add_pairing_flags(add: Callable[..., object]) -> None:
    add(
        "--table",
        metavar="FILE",
        help="a CSV table with the columns coupon, file, length and perhaps target; one among the files is "
        "found without this flag",
    )
    add("--dry-run", action="store_true", help="show the pairing, and extract nothing")
    add("--save-pairing", metavar="FILE", help="write the pairing as such a table, to be corrected")


def add_output_flags(add: Callable[..., object]) -> None:
    add("--at", type=values.frequencies, metavar="F [F ...]", help="the frequencies of the table")
    add("--csv", metavar="FILE|-", help="write a row for each coupon and frequency; - is standard output")
    add("--json", action="store_true", help="print those rows as JSON")
    add("--report", metavar="FILE", help="write an HTML report of the whole lot")
    add("--name", help="of the lot, for the report (default: that of its folder or zip)")
    add("--jobs", type=int, metavar="N", help="coupons at a time (default: one for each core, up to 8)")
