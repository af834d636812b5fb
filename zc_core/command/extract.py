"""`zc extract`."""

import sys
from argparse import Namespace
from collections.abc import Callable

from zc_core.command.choices import project_from, result_of
from zc_core.command.summary import Summary
from zc_core.command.writing import check_targets, write_all
from zc_core.notices import InputError
from zc_core.output import exports
from zc_core.output.headline import default_frequency
from zc_core.output.tolerance import judge
from zc_core.project.archive import save_project
from zc_core.spelling import SPELL_OUT

EXIT_STATUS = {"pass": 0, "fail": 1, "too close to call": 3}


def run_extract(flags: Namespace) -> int:
    to_stdout = flags.csv == "-"
    if to_stdout and flags.json:
        raise InputError("--csv - and --json both want standard output. Write the table to a file.")
    paths = [
        None if to_stdout else flags.csv,
        flags.line_s2p,
        flags.w_element,
        flags.report,
        flags.save_project,
    ]
    check_targets([path for path in paths if path is not None], flags.files)

    project = project_from(flags)
    _check_line_length(flags, project.line_length_m)
    result = result_of(project, flags)
    at_hz, shape = project.view.at_hz or default_frequency(result), project.cross_section
    verdict = judge(result.chosen, project.tolerance) if project.tolerance else None
    material = exports.material(result, shape, at_hz) if shape and not shape.missing else None
    element = exports.w_element(result) if flags.w_element else None

    def report() -> bytes:
        from zc_core.project.report import report_html

        return report_html(project, result).encode(errors=SPELL_OUT)

    makers: list[Callable[[], bytes]] = [
        lambda: exports.table_csv(result, flags.details).encode(),
        lambda: exports.line_s2p(result, project.line_length_m or 0).encode(),
        lambda: exports.w_element_card(result, element, project.line_length_m).encode() if element else b"",
        report,
        lambda: save_project(project),
    ]
    write_all({path: make() for path, make in zip(paths, makers, strict=True) if path})

    coverage = exports.line_coverage(result) if flags.line_s2p else None
    summary = Summary(result, project.view, at_hz, verdict, material, element, coverage)
    stream = sys.stderr if to_stdout else sys.stdout
    print(summary.json() if flags.json else summary.text(stream.encoding or "utf-8"), file=stream)
    if to_stdout:
        sys.stdout.write(exports.table_csv(result, flags.details))
    sys.stdout.flush()
    return EXIT_STATUS[verdict.outcome] if verdict else 0


def _check_line_length(flags: Namespace, line_length_m: float | None) -> None:
    if line_length_m is not None and line_length_m <= 0:
        raise InputError("--line-length must be above zero. Give a length such as 150mm.")
    if flags.line_s2p and line_length_m is None:
        raise InputError("--line-s2p needs the line's length. Add, for example, --line-length 150mm.")
    if flags.line_length is not None and not (flags.line_s2p or flags.w_element or flags.save_project):
        raise InputError("--line-length belongs to an exported line. Add, for example, --line-s2p line.s2p.")
