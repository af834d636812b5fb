"""Suggested lengths in figures and in words."""

import numpy as np

from zc_core.extraction import LEAST_SINH, Reason, Result
from zc_core.output.headline import share
from zc_core.planning.prediction import predict
from zc_core.planning.suggest import ExtraLine, Suggestion, worst_conditioning
from zc_core.planning.summary import figures, lengths_text
from zc_core.planning.trial import Trial

LAUNCH_REASONS = (Reason.ASYMMETRY, Reason.RESONANCE)
# A line that raises the conditioning by less than this at every frequency is not worth making.
LEAST_GAIN = 0.05
LEAST_MASKED_SHARE = 0.01


def set_table(trial: Trial, sets: dict[str, tuple[float, ...]]) -> dict[str, list[str]]:
    """A column of headings, then one for each named set of lengths."""
    scenario = trial.scenario
    columns: dict[str, list[str]] = {}
    for name, lengths_m in sets.items():
        texts = figures(predict(trial.conditions, lengths_m, scenario.target))
        del texts["Widest usable band"]
        rows = {
            "Lengths": lengths_text(sorted(lengths_m), scenario.unit),
            "Worst conditioning": f"{worst_conditioning(scenario, lengths_m):.2g}",
            **texts,
        }
        columns |= {" ": list(rows), name: list(rows.values())}
    return columns


def set_remark(trial: Trial, best: Suggestion) -> str:
    parts = ["The suggestion has the highest worst-case |sinh γΔl| over the band.", best.remark]
    if worst_conditioning(trial.scenario, best.lengths_m) < LEAST_SINH:
        parts.append(
            "Even so, part of the band is masked: allow another or a longer line, or narrow the band."
        )
    if lost := np.isin(trial.prediction.reasons, LAUNCH_REASONS).mean():
        parts.append(f"The launch takes {share(lost)} of the band from equation 27, whatever the lengths.")
    return " ".join(filter(None, parts))


def extra_figures(extra: ExtraLine, unit: str) -> dict[str, str]:
    before, after = (share((curve < LEAST_SINH).mean()) for curve in (extra.before, extra.after))
    return {
        "Add a line of": lengths_text([extra.length_m], unit),
        "Masked as half-wave": f"{before} → {after}",
    }


def extra_remark(result: Result, extra: ExtraLine, unit: str) -> str:
    lines = lengths_text(sorted(result.settings.lengths_m), unit)
    parts = [f"Beside {lines}, this length lowers the mean of 1/|sinh γΔl|² most, by the measured γ."]
    if np.max(extra.after - extra.before) < LEAST_GAIN:
        parts.append("It gains almost nothing: allow a longer line, or keep the set as it is.")
    elif (extra.before < LEAST_SINH).mean() < LEAST_MASKED_SHARE:
        parts.append("Half-wave points already mask almost nothing, so it would only lower the noise.")
    if lost := np.isin(result.direct.reasons, LAUNCH_REASONS).mean():
        parts.append(f"The launch takes {share(lost)} of the sweep from equation 27, whatever the lengths.")
    return " ".join(parts)
