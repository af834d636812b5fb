"""The files that `zc extract` is asked for, and what the summary says of each."""

import re
from argparse import Namespace
from dataclasses import asdict, dataclass, field
from typing import Any

from zc_core import exports
from zc_core.command.writing import check_targets
from zc_core.common.notices import InputError, Notice
from zc_core.common.spelling import SPELL_OUT
from zc_core.exports import find_launch
from zc_core.extraction import Extraction
from zc_core.project import Project, save_project
from zc_core.reading import read_source


@dataclass
class Files:
    """`contents` goes by path. `remarks` are for people, and `figures` for programs, by JSON key."""

    contents: dict[str, bytes] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    figures: dict[str, dict[str, Any]] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)

    def add(self, path: str, text: str, remark: str = "", notices: tuple[Notice, ...] = ()) -> None:
        self.contents[path] = text.encode(errors=SPELL_OUT)
        self.remarks.append(remark)
        self.notices += notices


def check_paths(flags: Namespace) -> None:
    device, deembedded = flags.deembed or (None, None)
    paths = [None if flags.csv == "-" else flags.csv, flags.line_s2p, flags.spice, flags.w_element]
    paths += [flags.launch_s2p, deembedded, flags.report, flags.save_project]
    check_targets([path for path in paths if path is not None], [*flags.files, *filter(None, [device])])


def check_line_length(flags: Namespace, line_length_m: float | None) -> None:
    if line_length_m is not None and line_length_m <= 0:
        raise InputError("--line-length must be above zero. Give a length such as 150mm.")
    if line_length_m is None and (flags.line_s2p or flags.spice):
        flag = "--line-s2p" if flags.line_s2p else "--spice"
        raise InputError(f"{flag} needs the line's length. Add, for example, --line-length 150mm.")
    if flags.line_length is not None and not (
        flags.line_s2p or flags.spice or flags.w_element or flags.save_project
    ):
        raise InputError("--line-length belongs to an exported line. Add, for example, --line-s2p line.s2p.")


def make_files(flags: Namespace, project: Project, result: Extraction) -> Files:
    files, length_m, name = Files(), project.line_length_m, project.view.name
    if flags.csv and flags.csv != "-":
        files.add(flags.csv, exports.table_csv(result, flags.details))
    if flags.line_s2p and length_m:
        files.add(flags.line_s2p, exports.line_s2p(result, length_m, name), exports.line_coverage(result))
    if flags.spice and length_m:
        circuit = exports.subcircuit(result, length_m)
        files.add(
            flags.spice, exports.subcircuit_text(result, circuit, name), circuit.describe(), circuit.notices
        )
        keys = ("length_m", "band_hz", "error", "dc_resistance_ohm")
        files.figures["spice"] = {key: getattr(circuit, key) for key in keys}
    if flags.w_element:
        element = exports.w_element_of(result)
        files.add(
            flags.w_element,
            exports.w_element_card(result, element, length_m, name),
            element.describe_errors(),
        )
        files.figures["w_element"] = asdict(element)
    if flags.launch_s2p:
        launch = find_launch(result)
        files.add(
            flags.launch_s2p, exports.launch_s2p(result, launch, name), launch.describe(), launch.notices
        )
    if flags.deembed:
        _add_device(files, result, name, *flags.deembed)
    if flags.report:
        files.add(flags.report, exports.report_html(project, result))
    if flags.save_project:
        files.contents[flags.save_project] = save_project(project)
    return files


def _add_device(files: Files, result: Extraction, name: str | None, source: str, target: str) -> None:
    device = exports.device(result, read_source(source, result.settings.columns))
    ports = device.after.nports
    if (suffix := re.search(r"\.s(\d+)p$", target, re.IGNORECASE)) and int(suffix[1]) != ports:
        raise InputError(f"{target} would hold a {ports}-port, which its name denies. End it in .s{ports}p.")
    files.add(target, exports.device_touchstone(result, device, name), device.describe(), device.notices)
    files.figures["deembedded"] = {"band_hz": device.after.f[[0, -1]].tolist(), **device.errors()}
