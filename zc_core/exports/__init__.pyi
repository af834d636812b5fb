from . import document
from .deembedding import Device, Launch, board_of, deembed, find_launch
from .deembedding.figures import device_figure, launch_s_figure, launch_tdr_figure
from .headers import note_lines
from .material import (
    MaterialFit,
    check_single_line,
    loss_figure,
    material_caption,
    material_figure,
    material_of,
    material_texts,
)
from .naming import LONGEST_NAME, checked_name, download_name, result_name
from .of_result import (
    device,
    device_touchstone,
    launch_s2p,
    line,
    line_coverage,
    line_s2p,
    origin,
    subcircuit,
    subcircuit_text,
    table_csv,
    w_element_card,
    w_element_of,
)
from .report import report_html, setting_rows
from .spice import Subcircuit
from .verdict import Outcome, Verdict, verdict_on
from .verdict_figure import tolerance_figure
from .what_if import WhatIf

__all__ = [
    "LONGEST_NAME",
    "Device",
    "Launch",
    "MaterialFit",
    "Outcome",
    "Subcircuit",
    "Verdict",
    "WhatIf",
    "board_of",
    "check_single_line",
    "checked_name",
    "deembed",
    "device",
    "device_figure",
    "device_touchstone",
    "document",
    "download_name",
    "find_launch",
    "launch_s2p",
    "launch_s_figure",
    "launch_tdr_figure",
    "line",
    "line_coverage",
    "line_s2p",
    "loss_figure",
    "material_caption",
    "material_figure",
    "material_of",
    "material_texts",
    "note_lines",
    "origin",
    "report_html",
    "result_name",
    "setting_rows",
    "subcircuit",
    "subcircuit_text",
    "table_csv",
    "tolerance_figure",
    "verdict_on",
    "w_element_card",
    "w_element_of",
]
