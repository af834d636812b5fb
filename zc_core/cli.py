"""The `zc` command."""

import io
import os
import sys
from collections.abc import Sequence

from zc_core.command.flags import parser
from zc_core.notices import InputError

BAD_INPUT = 2
INTERRUPTED = 130
PIPE_CLOSED = 141


def main(argv: Sequence[str] | None = None) -> int:
    # The matrices are small. Threads of the linear algebra library only get in each other's way.
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a legacy code page has no Ω
            stream.reconfigure(errors="replace")
    try:
        arguments = parser().parse_args(argv)
        if arguments.command == "app":
            from zc_core.command.app import serve

            return serve(arguments.host, arguments.port, arguments.no_browser)
        from zc_core.command.extract import run_extract

        return run_extract(arguments)
    except InputError as error:
        print(f"zc: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED


if __name__ == "__main__":
    sys.exit(main())
