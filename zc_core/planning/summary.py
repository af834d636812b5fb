"""A trial in figures and in words."""

from collections.abc import Sequence

import numpy as np

from zc_core.charts.headline import headline, share
from zc_core.common.arrays import Indices
from zc_core.common.notices import Notice
from zc_core.common.units import LENGTH_UNITS_M, format_band, format_frequency, format_percent
from zc_core.extraction import LINEAR_RANGE, Reason
from zc_core.models.lines import Geometry
from zc_core.planning.forecast import Forecast, relative_intervals
from zc_core.planning.parameters import PARAMETERS, SCALES
from zc_core.planning.prediction import Prediction
from zc_core.planning.scenario import Scenario
from zc_core.planning.trial import Trial
from zc_core.reading.wording import listed

# What would win back a frequency that equation 27 loses. The words for the cause are those of its mask.
LOSSES = {
    Reason.HALF_WAVE: ("the half-wave points", "which another line would cover"),
    Reason.TOO_SHORT: (Reason.TOO_SHORT.label, "which a longer line would mend"),
    Reason.ASYMMETRY: ("launch asymmetry", "which no choice of lengths mends"),
    Reason.RESONANCE: (f"the {Reason.RESONANCE.label}", "which no choice of lengths mends"),
    Reason.DROWNED: (f"a signal {Reason.DROWNED.label}", "which shorter lines would mend"),
}
SCATTERS = {
    "noise": ("noise", "which better lengths or more averaging would lower"),
    "unlike": ("the scatter between boards", "which better lengths or another line would lower"),
    "length": ("the length tolerance", "which matters less with better matched launches"),
}
# Sets whose intervals differ by more than this factor are not well told by one figure.
NOTABLE_RANGE = 1.5
USABLE = "Usable by equation 27"
# More usable bands than this are counted, not listed.
MOST_LISTED_BANDS = 3
# A second mode can propagate once the cross-section spans about a half wave. This leaves a margin.
WIDEST_SECTION_WAVES = 0.4


def percent(error: float) -> str:
    """First-order propagation gives no figure for a large error."""
    return format_percent(error, most=LINEAR_RANGE)


def plus_minus(half_width: float) -> str:
    text = format_percent(half_width, most=1)
    return f"±{text}" if text[0].isdigit() else text


def lengths_text(lengths_m: Sequence[float], unit: str) -> str:
    numbers = [f"{length_m / LENGTH_UNITS_M[unit]:.7g}" for length_m in lengths_m]
    return f"{listed(numbers)} {unit}"


def answer(trial: Trial) -> dict[str, str]:
    """Extract's headline as it is expected, and how much of the band equation 27 will serve."""
    line = trial.forecast.broadband
    found = headline(line, trial.forecast.at_hz) if line else None
    texts = found.texts(trial.scenario.view) if found else {"Trusted": share(0)}
    shown = {name: texts.get(name, "withheld") for name in ("Zc", "ε_eff", "Loss", "Trusted")}
    return shown | {USABLE: share(trial.prediction.usable.mean())}


def broadband_figures(forecast: Forecast) -> dict[str, str]:
    """The median interval of each quantity, over the part of the band where it is trusted."""
    line, texts = forecast.broadband, {}
    for name, word in (("Zc", "Zc"), ("ε_eff", "ε_eff"), ("Loss", "loss")):
        widths = relative_intervals(line)[name] if line else np.array([])
        widths = widths[np.isfinite(widths)]
        texts[f"Broadband {word}"] = plus_minus(float(np.median(widths))) if widths.size else "withheld"
    return texts | {"Broadband trusted": share(line.trusted.mean() if line else 0)}


def direct_figures(prediction: Prediction) -> dict[str, str]:
    return {
        USABLE: share(prediction.usable.mean()),
        "Its typical Zc error": percent(float(np.median(prediction.zc_error))),
    }


def sentence(trial: Trial) -> str:
    return f"{_broadband_sentence(trial.forecast)} {_direct_sentence(trial)}"


def _broadband_sentence(forecast: Forecast) -> str:
    line = forecast.broadband
    if line is None or (i := line.nearest_trusted(forecast.at_hz)) is None:
        return "Expect no answer from the broadband method."
    at = format_frequency(line.f_hz[i], 2)
    text = f"Expect these 95 % intervals from Extract at {at}, by the broadband method."
    least, most = forecast.zc_u95_range_ohm[:, i]
    if line.trusted[i] and most > NOTABLE_RANGE * least:
        text += f" That of Zc varies from set to set, here from ±{least:.2g} to ±{most:.2g} Ω."
    if not line.trusted.all():
        text += f" It masks {share(1 - line.trusted.mean())}, mostly as “{_commonest(line.reasons).label}”."
    return text


def _direct_sentence(trial: Trial) -> str:
    """Where equation 27 will do, and what takes the rest."""
    prediction, within = trial.prediction, f"±{100 * trial.scenario.target:g} %"
    bands = prediction.usable_bands
    if not bands:
        where = "nowhere in the band"
    elif prediction.usable.all():
        where = "over the whole band"
    elif len(bands) > MOST_LISTED_BANDS:
        where = f"in {len(bands)} separate bands"
    else:
        where = listed([f"from {format_band(*band)}" for band in bands])
    text = f"Equation 27 should give Zc within {within} {where}."
    if not prediction.usable.all():
        cause, remedy = _main_loss(prediction)
        text += f" Its main limit is {cause}, {remedy}."
    return text


def _commonest(reasons: Indices) -> Reason:
    return Reason(int(np.argmax(np.bincount(reasons[reasons != Reason.NONE]))))


def _main_loss(prediction: Prediction) -> tuple[str, str]:
    reason = _commonest(prediction.reasons)
    lost = prediction.reasons == reason
    if reason in LOSSES:
        return LOSSES[reason]
    cause = max(prediction.zc_budget, key=lambda cause: float(np.median(prediction.zc_budget[cause][lost])))
    return SCATTERS.get(cause, LOSSES[Reason.ASYMMETRY])


def notices(trial: Trial) -> list[Notice]:
    """What the models leave out here, and what the extraction says of the simulated set."""
    found, line, conditions = [], trial.board.line, trial.conditions
    if isinstance(line, Geometry):
        wide = line.size_m * conditions.gamma_per_m.imag / (2 * np.pi) > WIDEST_SECTION_WAVES
        if wide.any():
            text = (
                f"Above about {format_frequency(conditions.f_hz[wide][0], 2)} this cross-section can carry "
                "other modes, which the simulation leaves out. Use a smaller one, or lower the band."
            )
            found.append(Notice("other-modes", text, "warning"))
    if refusal := trial.forecast.refusal:
        text = f"The extraction refuses the simulated set, so do not rely on the prediction. {refusal}"
        found.append(Notice("refused", text, "warning"))
    for notice in trial.forecast.result.notices if trial.forecast.result else ():
        found.append(Notice(notice.code, f"On the simulated set: {notice.message}", notice.level))
    return found


def line_text(trial: Trial) -> str:
    """What the line comes to, in the middle of the sweep."""
    conditions, view = trial.conditions, trial.scenario.view
    i = len(conditions.f_hz) // 2
    return (
        f"At {format_frequency(conditions.f_hz[i], 3)}: {trial.true_zc_ohm[i]:.1f} Ω, "
        f"ε_eff {conditions.eps_eff[i]:.3g}, "
        f"{conditions.loss_db_per_m[i] * view.per_m:.2g} dB/{view.per_unit}."
    )


def comparison(pinned: Trial, current: Trial) -> dict[str, tuple[str, str]]:
    """Row by row: the lengths, every other setting that differs, and the figures."""
    before, now = _rows(pinned), _rows(current)
    settings = [_settings(trial.scenario) for trial in (pinned, current)]
    changed = {
        name: (settings[0].get(name, "–"), settings[1].get(name, "–"))
        for name in settings[0] | settings[1]
        if name == "Lengths" or settings[0].get(name) != settings[1].get(name)
    }
    return changed | {name: (before[name], now[name]) for name in now}


def _rows(trial: Trial) -> dict[str, str]:
    widest = max(trial.prediction.usable_bands, key=lambda band: band[1] - band[0], default=None)
    return {
        **broadband_figures(trial.forecast),
        **direct_figures(trial.prediction),
        "Its widest usable band": format_band(*widest) if widest else "none",
        "Extract should trust it on": share(trial.forecast.direct_trusted),
    }


def _settings(scenario: Scenario) -> dict[str, str]:
    texts = {
        "Lengths": lengths_text(scenario.lengths_m, scenario.unit),
        "Line": scenario.kind.replace("-", " "),
        "Launch": scenario.preset or "custom",
        "Sweep": "logarithmic" if scenario.log_sweep else "linear",
    }
    for field in scenario.fields_in_use:
        parameter = PARAMETERS[field]
        texts[parameter.label] = (
            f"{getattr(scenario, field) / SCALES[parameter.unit]:.6g} {parameter.unit}".strip()
        )
    return texts
