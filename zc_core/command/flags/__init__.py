"""The command's flags. Their values arrive in SI."""

import argparse
from typing import NoReturn

from zc_core.command.flags import inputs, judgement, outputs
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
    return top
