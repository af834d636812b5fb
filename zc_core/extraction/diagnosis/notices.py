"""A check of the measurement in plain words. A good measurement passes every test here in silence."""

from collections.abc import Iterator

import numpy as np

from zc_core.arrays import Flags
from zc_core.extraction.broadband.fit import Fit
from zc_core.extraction.diagnosis.odd_line import line_disagrees
from zc_core.extraction.direct.solved import LONGEST_CONNECTOR_S, Direct
from zc_core.extraction.estimate import Estimate, Reason
from zc_core.extraction.settings import Settings
from zc_core.notices import Notice
from zc_core.two_line import entries
from zc_core.units import format_band, format_length

# Fewer points than this share are a glitch, not a property of the measurement.
NOTABLE_SHARE = 0.05
# About 3 %, less a margin for the estimate's own error.
MOST_LINE_SPREAD = 0.027
# Soldered SMA launches differ by up to 0.03 at 10 GHz, and probes by 0.04 at 150 GHz.
MOST_END_DIFFERENCE = 0.06
# A difference between boards is fitted, not seen, so it must also stand this far above that of the ends.
BOARDS_OVER_ENDS = 4.0
# 0.13 dB: more than a sound calibration leaves.
MOST_POWER = 1.03
# Half a turn between points is ambiguous. This leaves a margin for dispersion and ripple.
MOST_TURNS_A_STEP = 1 / 3
# Above every common substrate; a length in the wrong unit usually lands here.
MOST_EPS_EFF = 30.0
MOST_CAPACITANCE_CONFLICT = 0.03


def check_measurement(
    direct: Direct, paper: Estimate, fit: Fit | None, settings: Settings
) -> Iterator[Notice]:
    found = {
        "uncalibrated": _uncalibrated(direct),
        "forward-only": _mirrored(direct),
        "lines-differ": _lines_differ(direct, fit),
        "line-disagrees": line_disagrees(direct, paper.gamma_trusted),
        "unlike-launches": _unlike_launches(direct, paper, fit),
        "gain": _gain(direct, paper),
        "negative-loss": _negative_loss(paper),
        "under-noise": _under_noise(direct),
        "coarse-sweep": _coarse_sweep(direct, settings),
        "branch-uncertain": _branch_uncertain(direct),
        "slow-line": _slow_line(paper),
        "capacitance-conflict": _capacitance_conflict(fit, settings),
    }
    return (Notice(code, message, "warning") for code, message in found.items() if message)


def nothing_trusted(direct: Direct, paper: Estimate, broadband: Estimate | None) -> list[Notice]:
    """Why there is no Zc, where no other notice has said so."""
    line = broadband or paper
    if paper.trusted.any() or line.trusted.any() or np.any(line.reasons >= Reason.UNCALIBRATED):
        return []
    hidden_m = 2 * direct.launch_delay_s / np.median(paper.delay_s_per_m)
    if abs(direct.launch_delay_s) > LONGEST_CONNECTOR_S:
        remedy = (
            f"Each board holds about {format_length(float(f'{abs(hidden_m):.2g}'))} "
            f"{'more' if hidden_m > 0 else 'less'} line than its stated length, which is too much for two "
            "connectors. Zc needs each line's whole length, not only their difference."
        )
    elif broadband:
        remedy = (
            "Sweep a wider band that starts lower, use lines that differ more in length, or give the line's "
            "capacitance at a frequency inside the sweep."
        )
    else:
        return []
    return [Notice("nothing-trusted", f"No value of Zc is certain enough to trust. {remedy}", "warning")]


def _notable(flags: Flags) -> bool:
    return bool(flags.sum() > max(1, NOTABLE_SHARE * len(flags)))


def _where(direct: Direct | Estimate, flags: Flags) -> str:
    return f"{flags.mean():.0%} of the points from {format_band(*direct.f_hz[flags][[0, -1]])}"


def _uncalibrated(direct: Direct) -> str | None:
    if direct.calibrated:
        return None
    return (
        f"The data look uncalibrated: S12 and S21 differ by {direct.non_reciprocity:.0%}, and on a passive "
        "board they are equal. γ, ε_eff and loss hold without calibration; Zc and RLGC do not, and are "
        "withheld. Calibrate the analyser to the boards' connectors and measure again."
    )


def _mirrored(direct: Direct) -> str | None:
    names = [name for name, copy in zip(direct.names, direct.imperfections.mirrored, strict=True) if copy]
    if not names:
        return None
    return (
        f"In {' and '.join(names)}, S22 and S12 are exact copies of S11 and S21, noise included. Nothing "
        "then shows how alike a board's two ends are, so the intervals are wider. Measure both directions to "
        "narrow them."
    )


def _lines_differ(direct: Direct, fit: Fit | None) -> str | None:
    if fit is None or fit.differences is None:
        return None
    ln_zc, deviation = fit.differences.ln_zc, fit.differences.ln_zc_deviation
    high, low = np.argmax(ln_zc), np.argmin(ln_zc)
    spread = ln_zc[high] - ln_zc[low]
    if spread < max(MOST_LINE_SPREAD, 2 * (deviation[high] + deviation[low])):
        return None
    odd, other = (high, low) if ln_zc[high] + ln_zc[low] > 2 * np.median(ln_zc) else (low, high)
    against = direct.names[other] if len(ln_zc) == 2 else "the other lines"
    step = np.expm1(ln_zc[odd] - np.median(np.delete(ln_zc, odd)))
    return (
        f"The impedance of {direct.names[odd]} is about {abs(step):.1%} {'above' if step > 0 else 'below'} "
        f"that of {against}. The method takes them as equal, so Zc is their mean by length, with a wider "
        "interval. Compare the TDR profiles, and use lines from one layer of one panel."
    )


def _unlike_launches(direct: Direct, paper: Estimate, fit: Fit | None) -> str | None:
    ends = direct.imperfections.end_difference * paper.gamma_trusted
    boards = fit.differences.reflection[-1] if fit and fit.differences else 0.0
    ends_differ = ends > MOST_END_DIFFERENCE
    if _notable(ends_differ):
        worst = np.argmax(np.linalg.norm(direct.s[:, :, 0, 0] - direct.s[:, :, 1, 1], axis=1))
        finding = f"S11 and S22 differ, most on {direct.names[worst]}, at {_where(direct, ends_differ)}"
    elif 2 * boards > max(MOST_END_DIFFERENCE, BOARDS_OVER_ENDS * ends.max()) and not _lines_differ(
        direct, fit
    ):
        finding = "they reflect differently from board to board"
    else:
        return None
    return (
        f"The launches are not alike: {finding}. The intervals allow for that, but not for launches of "
        "unlike length, which shift ε_eff and cannot be seen. Fit the same connector in the same way at "
        "every end, and check the solder and the torque."
    )


def _gain(direct: Direct, paper: Estimate) -> str | None:
    if not direct.calibrated:
        return None
    s11, s12, s21, s22 = entries(direct.s.real**2 + direct.s.imag**2)
    power_out = np.maximum(s11 + s21, s12 + s22)
    gains = (power_out > MOST_POWER + 6 * direct.imperfections.s21_noise) & paper.gamma_trusted
    worst = int(np.argmax(gains.sum(axis=1)))
    if not _notable(gains[worst]):
        return None
    return (
        f"{direct.names[worst]} gives out more power than it takes in, by up to "
        f"{10 * np.log10(power_out[worst].max()):.2f} dB, at {_where(direct, gains[worst])}. A passive "
        "board cannot, so the result may be wrong by more than its interval. Calibrate again, and keep the "
        "cables still."
    )


def _negative_loss(paper: Estimate) -> str | None:
    # The last term is for the round-off in a lossless simulation.
    margin = 1.5 * paper.loss_u95_db_per_m + 1e-5 * np.abs(paper.gamma_per_m)
    negative = (paper.loss_db_per_m < -margin) & paper.gamma_trusted
    if not _notable(negative):
        return None
    return (
        f"The loss is negative at {_where(paper, negative)}: the longer line passes more than the shorter. "
        "The calibration has drifted, or a connector on the shorter board is loose. Reconnect and measure "
        "again."
    )


def _under_noise(direct: Direct) -> str | None:
    if direct.drowned.sum() < 3:
        return None
    return (
        f"The signal through {direct.names[-1]} is under the noise at {_where(direct, direct.drowned)}, "
        "which say nothing of the line. Lower the IF bandwidth, raise the power, or use shorter lines."
    )


def _coarse_sweep(direct: Direct, settings: Settings) -> str | None:
    turns = np.diff(direct.f_hz) * abs(direct.propagation.tracks[-1].group_delay_s)
    if not _notable(turns > MOST_TURNS_A_STEP):
        return None
    guess = "" if settings.eps_eff_guess else ", or give a guess of ε_eff"
    return (
        f"The sweep is too coarse: the phase between the lines moves by up to {360 * turns.max():.0f}° a "
        "step, so a whole turn could be missed and ε_eff be wrong. Sweep with "
        f"{int(np.ceil(8 * turns.max()))} times as many points{guess}."
    )


def _branch_uncertain(direct: Direct) -> str | None:
    doubtful = direct.turn_error > 0
    if not doubtful.any():
        return None
    return (
        f"From {format_band(*direct.f_hz[doubtful][[0, -1]])}, the number of whole wavelengths between the "
        "lines is uncertain, and the intervals allow for one more or less. Sweep from lower down and "
        "without gaps, or give a guess of ε_eff."
    )


def _slow_line(paper: Estimate) -> str | None:
    eps_eff = np.nanmedian(paper.eps_eff)
    if not eps_eff > MOST_EPS_EFF:
        return None
    return (
        f"These lengths give ε_eff = {eps_eff:.3g}, more than any common substrate has. Unless this is a "
        "slow-wave line, check the lengths and their unit."
    )


def _capacitance_conflict(fit: Fit | None, settings: Settings) -> str | None:
    if fit is None or settings.capacitance_f_per_m is None:
        return None
    if abs(fit.capacitance_conflict) < MOST_CAPACITANCE_CONFLICT:
        return None
    measured = settings.capacitance_f_per_m * np.exp(-fit.capacitance_conflict)
    return (
        f"The files give a capacitance of {measured * 1e12:.4g} pF/m, not the "
        f"{settings.capacitance_f_per_m * 1e12:.4g} pF/m entered, on which Zc now rests. Check that value, "
        "its frequency and the lengths, or clear it."
    )
