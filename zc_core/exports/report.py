"""One HTML file that needs no network: inputs, settings, notices, the answer and its charts."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from html import escape
from importlib.resources import files
from string import Template

import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from zc_core.charts import check_figures, figures
from zc_core.charts.headline import (
    default_frequency,
    headline,
    line_readings,
    method_words,
    sentence,
)
from zc_core.charts.view import View
from zc_core.common.notices import InputError, Notice
from zc_core.common.units import format_band, format_frequency, format_length
from zc_core.common.version import VERSION
from zc_core.exports.material.figure import material_figure
from zc_core.exports.material.of_result import material_of, material_texts
from zc_core.exports.verdict import verdict_on
from zc_core.exports.verdict_figure import tolerance_figure
from zc_core.extraction import Extraction, tdr_profiles
from zc_core.project.contents import Project
from zc_core.reading.pairs import describe_paths

# Fits A4 and Letter, so that the charts print as they are drawn.
CHART_WIDTH_PX = 680


def report_html(project: Project, result: Extraction) -> str:
    view, line = project.view, result.chosen
    at_hz = view.at_hz or default_frequency(result)
    found = headline(line, at_hz)
    has_zc = bool(line.trusted.any())
    verdict, verdict_chart = _tolerance(project, result)
    checksums = [(file.name, file.sha256) for file in project.files]
    parts = [
        _section("Result", _figures(found.texts(view)) if found else "", _paragraph(sentence(result, at_hz))),
        _section("Tolerance", verdict) if verdict else "",
        _section("Lines", _lines(result, view, at_hz)),
        _section("Inputs", _table(("File", "SHA-256"), checksums, "checksums")),
        _section("Notices", _notices(result.notices) or _paragraph("The checks found nothing to report.")),
        _chart("Characteristic impedance", figures.impedance_figure(result, view)) if has_zc else "",
        verdict_chart,
        _material(project, result, at_hz),
        _chart("Effective permittivity and loss", figures.propagation_figure(result, view, 380)),
        _chart("R, L, G and C", figures.rlgc_figure(result, view, 480)) if has_zc else "",
        _chart("Uncertainty of Zc, by cause", figures.budget_figure(line, "Zc", view, 320)) if has_zc else "",
        _chart("Input S-parameters", check_figures.s_parameter_figure(result, view)),
        _chart("TDR", check_figures.tdr_figure(result, tdr, 320)) if (tdr := tdr_profiles(result)) else "",
        _section("Settings", _table(("Setting", "Value"), _settings(project, result))),
    ]
    template = Template(files(__package__).joinpath("report.html").read_text(encoding="utf-8"))
    written = datetime.now().astimezone().strftime("%Y-%m-%d %H:%M %Z")
    return template.substitute(
        version=VERSION, written=escape(written), plotly=get_plotlyjs(), body="\n".join(parts)
    )


def _lines(result: Extraction, view: View, at_hz: float) -> str:
    rows = [
        reading.texts()
        | {"Length": format_length(length_m, view.length_unit).replace(" ", "\N{NO-BREAK SPACE}")}
        for reading, length_m in zip(line_readings(result, at_hz), result.settings.lengths_m, strict=True)
    ]
    heads = ("File", "Length", "Its own Zc", "TDR reading")
    note = (
        "Each line's own Zc is at the frequency of the result. The TDR reading is a board shop's: the mean "
        "over 30 to 70 % of the line, which stands for lower frequencies and rises with the trace's "
        "resistance."
    )
    return _table(heads, ([row[head] for head in heads] for row in rows)) + _paragraph(note)


def _tolerance(project: Project, result: Extraction) -> tuple[str, str]:
    """The verdict and its chart. What cannot be worked out says why, and leaves the rest standing."""
    if not project.tolerance:
        return "", ""
    try:
        outcome, _, finding = verdict_on(result, project.tolerance).message.partition(":")
    except InputError as error:
        return _paragraph(str(error)), ""
    words = f"<p><strong>{escape(outcome)}:</strong>{escape(finding)}</p>"
    if project.tolerance.judge == "tdr":
        return words, ""
    return words, _chart("Zc and its limits", tolerance_figure(result, project.tolerance, project.view))


def _material(project: Project, result: Extraction, at_hz: float) -> str:
    shape = project.cross_section
    if shape is None or shape.missing:
        return ""
    try:
        fit = material_of(result, shape, at_hz)
    except InputError as error:
        return _section("Material", _paragraph(str(error)))
    words = _paragraph(shape.describe()) + _figures(material_texts(result, fit)) + _notices(fit.notices)
    return _chart("Material", material_figure(result, fit, project.view), words)


def _settings(project: Project, result: Extraction) -> list[tuple[str, str]]:
    settings = result.settings
    f_hz, capacitance = result.direct.f_hz, settings.capacitance_f_per_m
    rows = {
        "Method": method_words(result, result.chosen.method),
        "Sweep": f"{format_band(f_hz[0], f_hz[-1])}, {len(f_hz):,} points",
        "Symmetrised": "yes" if settings.symmetrise else "no: equation 27 as printed",
        "Automatic masks": "on" if settings.auto_mask else "off",
        "Connector resonance": format_band(*settings.resonance_hz)
        if settings.resonance_hz
        else "as detected",
        "Masks": "; ".join(format_band(*band) for band in settings.masks_hz) or "none",
        "Length tolerance": f"± {format_length(settings.length_tolerance_m)}",
        "Known capacitance": capacitance
        and f"{capacitance * 1e12:g} pF/m at {format_frequency(settings.capacitance_at_hz)}",
        "Guess of ε_eff": settings.eps_eff_guess,
        "Mode": result.measurement.mode,
        "Through paths": settings.through_paths and describe_paths(settings.through_paths),
        "Ports' impedance": settings.port_impedance_ohm and f"{settings.port_impedance_ohm:g} Ω",
        "Unit of frequency": settings.frequency_unit,
        "Lines switched off": len(project.settings.lines_off),
    }
    return [(name, str(value)) for name, value in rows.items() if value]


def _section(title: str, *parts: str) -> str:
    return f"<section><h2>{escape(title)}</h2>{''.join(parts)}</section>"


def _paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def _figures(texts: dict[str, str]) -> str:
    cells = (f"<div><dt>{escape(name)}</dt><dd>{escape(text)}</dd></div>" for name, text in texts.items())
    return f"<dl>{''.join(cells)}</dl>"


def _notices(notices: Iterable[Notice]) -> str:
    return "".join(f'<p class="{n.level}">{escape(n.message)} <code>{n.code}</code></p>' for n in notices)


def _table(heads: Sequence[str], rows: Iterable[Sequence[str]], kind: str = "") -> str:
    def row(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    body = row("th", heads) + "".join(row("td", cells) for cells in rows)
    return f'<table class="{kind}">{body}</table>'


def _chart(title: str, figure: go.Figure, words: str = "") -> str:
    figure = go.Figure(figure.to_dict()).update_layout(
        template="plotly_white", width=CHART_WIDTH_PX, font_size=11
    )
    drawn = figure.to_html(full_html=False, include_plotlyjs=False, config={"displayModeBar": False})
    return _section(title, words, f'<div class="chart">{drawn}</div>')
