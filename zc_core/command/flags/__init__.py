"""The command's flags. Their values arrive in SI."""

import argparse
from typing import NoReturn

from zc_core.command.flags import inputs, judgement, lot, outputs
from zc_core.common.notices import InputError
from zc_core.common.version import VERSION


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
        epilog="Exit status: 0 done, or pass; 1 fail; 2 bad input; 3 too close to call; 4 could not finish.",
        allow_abbrev=False,
    )
    extract.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="Touchstone, CSV, CITI, MDIF, Qucs or zip files, or one project",
    )
    inputs.add_flags(extract.add_argument_group("extraction").add_argument)
    outputs.add_flags(extract.add_argument_group("output").add_argument)
    judgement.add_flags(extract.add_argument_group("tolerance and material").add_argument)

    batch = commands.add_parser(
        "batch",
        help="extract a whole lot of coupons into one table",
        description=lot.DESCRIPTION,
        epilog="Exit status, by the worst coupon: 4 could not finish; 2 bad input; 1 fail; "
        "3 too close to call; 0 done, or pass.",
        allow_abbrev=False,
    )
    batch.add_argument(
        "files", nargs="+", metavar="PATH", help="folders, zips or files, or a table of coupons"
    )
    lot.add_pairing_flags(batch.add_argument_group("pairing").add_argument)
    inputs.add_flags(batch.add_argument_group("extraction, alike for every coupon").add_argument)
    judgement.add_verdict_flags(batch.add_argument_group("verdict").add_argument)
    lot.add_output_flags(batch.add_argument_group("output").add_argument)
    return top
