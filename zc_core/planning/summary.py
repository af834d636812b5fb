"""A trial in figures and in words."""

from collections.abc import Sequence

import numpy as np

from zc_core.extraction import LINEAR_RANGE, Reason
from zc_core.models.lines import Geometry
from zc_core.notices import Notice
from zc_core.output.headline import share
from zc_core.planning.parameters import PARAMETERS, SCALES
from zc_core.planning.prediction import Prediction
from zc_core.planning.scenario import Scenario
from zc_core.planning.trial import Trial
from zc_core.units import LENGTH_UNITS_M, format_band, format_frequency, format_percent

# What each reason for losing a frequency is called, and what would win it back.
LOSSES = {
    Reason.HALF_WAVE: ("the half-wave points", "which another line would cover"),
    Reason.ASYMMETRY: ("launch asymmetry", "which no choice of lengths mends"),
    Reason.RESONANCE: ("the launch's resonance", "which no choice of lengths mends"),
    Reason.DROWNED: ("a signal under the noise", "which shorter lines would mend"),
}
SCATTERS = {
    "noise": ("noise", "which better lengths or more averaging would lower"),
    "unlike": ("the scatter between boards", "which better lengths or another line would lower"),
    "length": ("the length tolerance", "which matters less with better matched launches"),
}
# More usable bands than this are counted, not listed.
MOST_LISTED_BANDS = 3
# A second mode can propagate once the cross-section spans about a half wave. This leaves a margin.
WIDEST_SECTION_WAVES = 0.4


def percent(error: float) -> str:
    """First-order propagation gives no figure for a large error."""
    return format_percent(error, most=LINEAR_RANGE)


def lengths_text(lengths_m: Sequence[float], unit: str) -> str:
    numbers = [f"{length_m / LENGTH_UNITS_M[unit]:.7g}" for length_m in lengths_m]
    return f"{_listed(numbers)} {unit}"


def _listed(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def figures(prediction: Prediction) -> dict[str, str]:
    widest = max(prediction.usable_bands, key=lambda band: band[1] - band[0], default=None)
    return {
        "Usable": share(prediction.usable.mean()),
        "Widest usable band": format_band(*widest) if widest else "none",
        "Typical Zc error": percent(float(np.median(prediction.zc_error))),
        "Typical ε_eff error": percent(float(np.median(prediction.eps_eff_error))),
    }


def sentence(trial: Trial) -> str:
    """Where equation 27 will do, what takes the rest, and how the broadband method fared."""
    scenario, prediction = trial.scenario, trial.prediction
    bands = prediction.usable_bands
    lines, within = lengths_text(sorted(scenario.lengths_m), scenario.unit), f"±{100 * scenario.target:g} %"
    if not bands:
        where = "nowhere in the band"
    elif prediction.usable.all():
        where = "over the whole band"
    elif len(bands) > MOST_LISTED_BANDS:
        where = f"in {len(bands)} separate bands"
    else:
        where = _listed([f"from {format_band(*band)}" for band in bands])
    text = f"With lines of {lines}, equation 27 should give Zc within {within} {where}."
    if not prediction.usable.all():
        cause, remedy = _main_loss(trial)
        text += f" The main limit is {cause}, {remedy}."
    return f"{text} {broadband_sentence(trial)}".strip()


def _main_loss(trial: Trial) -> tuple[str, str]:
    prediction = trial.prediction
    reason = Reason(int(np.argmax(np.bincount(prediction.reasons[~prediction.usable]))))
    lost = prediction.reasons == reason
    phase_rad = trial.conditions.gamma_per_m.imag[lost] * np.ptp(trial.scenario.lengths_m)
    if reason == Reason.HALF_WAVE and np.median(phase_rad) < np.pi / 2:
        return "the small phase difference at low frequencies", "which a longer line would raise"
    if reason in LOSSES:
        return LOSSES[reason]
    cause = max(prediction.zc_budget, key=lambda cause: float(np.median(prediction.zc_budget[cause][lost])))
    return SCATTERS.get(cause, LOSSES[Reason.ASYMMETRY])


def broadband_error(trial: Trial) -> float | None:
    """The worst relative error of the broadband Re Zc where it is trusted, on the simulated set."""
    line = trial.result.broadband if trial.result else None
    if line is None or not line.trusted.any():
        return None
    return float(np.abs(line.zc_ohm.real / trial.true_zc_ohm - 1)[line.trusted].max())


def broadband_sentence(trial: Trial) -> str:
    if trial.result is None:
        return ""
    error, line = broadband_error(trial), trial.result.broadband
    if error is None or line is None:
        return "On one simulated set, the broadband method gives no trusted value."
    where = "" if line.trusted.all() else f" is trusted on {share(line.trusted.mean())} of the band and"
    interval = float(np.median((line.zc_u95_ohm / line.zc_ohm.real)[line.trusted]))
    return (
        f"On one simulated set, the broadband Zc{where} is off by {percent(error)} at worst, with a typical "
        f"interval of {percent(interval)}."
    )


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
    if trial.refusal:
        text = f"The extraction refuses the simulated set, so do not rely on the prediction. {trial.refusal}"
        found.append(Notice("refused", text, "warning"))
    for notice in trial.result.notices if trial.result else ():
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
    error = broadband_error(trial)
    return figures(trial.prediction) | {
        "Worst Zc error": percent(float(trial.prediction.zc_error.max())),
        "Broadband's worst error, on one simulated set": "no value" if error is None else percent(error),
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
