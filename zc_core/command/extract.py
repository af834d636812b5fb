"""`zc extract`."""

import sys
from argparse import Namespace

from zc_core import exports
from zc_core.charts import default_frequency
from zc_core.command.choices import project_from, result_of, table_to_stdout
from zc_core.command.files import check_line_length, check_paths, make_files
from zc_core.command.summary import Summary
from zc_core.command.writing import write_all
from zc_core.exports import material_of, verdict_on

EXIT_STATUS = {"pass": 0, "fail": 1, "too close to call": 3}


def run_extract(flags: Namespace) -> int:
    to_stdout = table_to_stdout(flags)
    check_paths(flags)
    project = project_from(flags)
    check_line_length(flags, project.line_length_m)

    result = result_of(project, flags)
    at_hz, shape = project.view.at_hz or default_frequency(result), project.cross_section
    verdict = verdict_on(result, project.tolerance) if project.tolerance else None
    material = material_of(result, shape, at_hz) if shape and not shape.missing else None
    files = make_files(flags, project, result)
    write_all(files.contents)

    summary = Summary(result, project.view, at_hz, verdict, material, files)
    stream = sys.stderr if to_stdout else sys.stdout
    print(summary.json() if flags.json else summary.text(stream.encoding or "utf-8"), file=stream)
    if to_stdout:
        sys.stdout.write(exports.table_csv(result, flags.details))
    sys.stdout.flush()
    return EXIT_STATUS[verdict.outcome] if verdict else 0
