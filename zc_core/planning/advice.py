"""Suggested lengths in figures and in words."""

import numpy as np

from zc_core.charts.headline import share
from zc_core.extraction import LEAST_SINH, Extraction, Reason
from zc_core.planning.extra_line import ExtraLine
from zc_core.planning.forecast import relative_intervals
from zc_core.planning.suggest import Suggestion, worst_conditioning
from zc_core.planning.summary import broadband_figures, direct_figures, lengths_text, plus_minus
from zc_core.planning.trial import Trial, try_out

LAUNCH_REASONS = (Reason.ASYMMETRY, Reason.RESONANCE)
# A line that raises the conditioning by less than this at every frequency is not worth making.
LEAST_GAIN = 0.05
LEAST_MASKED_SHARE = 0.01


def set_table(trial: Trial, sets: dict[str, tuple[float, ...]]) -> dict[str, list[str]]:
    """A column of headings, then one for each named set of lengths."""
    scenario = trial.scenario
    columns: dict[str, list[str]] = {}
    for name, lengths_m in sets.items():
        tried = try_out(scenario.changed(lengths_m=lengths_m))
        rows = {
            "Lengths": lengths_text(sorted(lengths_m), scenario.unit),
            **broadband_figures(tried.forecast),
            **direct_figures(tried.prediction),
            "Worst conditioning": f"{worst_conditioning(scenario, lengths_m):.2g}",
        }
        columns |= {" ": list(rows), name: list(rows.values())}
    return columns


def set_remark(trial: Trial, best: Suggestion) -> str:
    if trial.scenario.aim == "broadband":
        text = "Lines far apart in length narrow the broadband ε_eff and loss. Its Zc hardly depends on them."
        return f"{text} {best.remark}".strip()
    parts = ["The suggestion has the highest worst-case |sinh γΔl| over the band.", best.remark]
    if worst_conditioning(trial.scenario, best.lengths_m) < LEAST_SINH:
        parts.append(
            "Even so, part of the band is masked: allow another or a longer line, or narrow the band."
        )
    if lost := np.isin(trial.prediction.reasons, LAUNCH_REASONS).mean():
        parts.append(f"The launch takes {share(lost)} of the band from equation 27, whatever the lengths.")
    return " ".join(filter(None, parts))


def extra_figures(result: Extraction, extra: ExtraLine, unit: str) -> dict[str, str]:
    texts = {"Add a line of": lengths_text([extra.length_m], unit)}
    before, after = (share((curve < LEAST_SINH).mean()) for curve in (extra.before, extra.after))
    if len(result.settings.lengths_m) == 1:
        return texts | {"Masked by |sinh γΔl|": after}
    if extra.aim == "broadband":
        now = float(np.nanmedian(relative_intervals(result.chosen)["ε_eff"]))
        return texts | {"Interval of ε_eff": f"{plus_minus(now)} → {plus_minus(now * extra.narrowing)}"}
    return texts | {"Masked by |sinh γΔl|": f"{before} → {after}"}


def extra_remark(result: Extraction, extra: ExtraLine, unit: str) -> str:
    lines = lengths_text(sorted(result.settings.lengths_m), unit)
    gain = {
        "broadband": "narrows the broadband ε_eff and loss most",
        "direct": "lowers the mean of 1/|sinh γΔl|² most, by the measured γ",
    }[extra.aim]
    parts = [f"Beside {lines}, this length {gain}."]
    if len(result.settings.lengths_m) == 1:
        return f"{parts[0]} Give it the same launches, which then drop out of the result."
    if extra.aim == "broadband":
        return f"{parts[0]} The interval of Zc hardly depends on the lengths."
    if np.max(extra.after - extra.before) < LEAST_GAIN:
        parts.append("It gains almost nothing: allow a longer line, or keep the set as it is.")
    elif (extra.before < LEAST_SINH).mean() < LEAST_MASKED_SHARE:
        parts.append("Half-wave points already mask almost nothing, so it would only lower the noise.")
    if lost := np.isin(result.direct.reasons, LAUNCH_REASONS).mean():
        parts.append(f"The launch takes {share(lost)} of the sweep from equation 27, whatever the lengths.")
    return " ".join(parts)
