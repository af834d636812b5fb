"""Whether a line meets a target such as 50 Ω ± 10 %, judged with its interval."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from zc_core.charts.headline import default_frequency, headline, share, with_interval
from zc_core.common.notices import InputError
from zc_core.common.units import format_band, format_frequency
from zc_core.extraction import Estimate, Extraction, Reason, gaps, tdr_readings
from zc_core.project.tolerance import Tolerance

Outcome = Literal["pass", "fail", "too close to call"]
# A gap in the sweep that takes more of the band than this could hide a failure.
MOST_UNMEASURED = 0.1
# A few trusted points pass no line, unless the user has named their band.
LEAST_TRUSTED = 0.03
NOTABLE_RISE = 0.01


@dataclass(frozen=True)
class Verdict:
    outcome: Outcome
    message: str


def verdict_on(result: Extraction, tolerance: Tolerance) -> Verdict:
    """By Zc or by TDR, as the tolerance says. Where the other would decide otherwise, it says why."""
    by_zc = judge(result.chosen, tolerance)
    if np.any(result.chosen.reasons == Reason.NOT_ONE_LINE):
        return by_zc
    if by_zc.outcome == "too close to call":
        by_zc = _failing_line(result, tolerance) or by_zc
    readings_ohm = tdr_readings(result)
    by_tdr = _judge_tdr(result, readings_ohm, tolerance)
    asked, other = (by_tdr, by_zc) if tolerance.judge == "tdr" else (by_zc, by_tdr)
    found = headline(result.chosen, default_frequency(result))
    if (
        asked.outcome == other.outcome
        or by_tdr.outcome == "too close to call"
        or not (found and found.zc_re_ohm)
    ):
        return asked
    known_ohm = [ohm for ohm in readings_ohm if ohm is not None]
    zc = f"Zc is {found.zc_re_ohm:.1f} Ω at {format_frequency(found.f_hz, 3)}"
    tdr = f"TDR reads {' and '.join(f'{ohm:.1f}' for ohm in known_ohm)} Ω"
    why = "TDR is one number for the middle of each board, while Zc is judged at every frequency"
    if np.mean(known_ohm) > (1 + NOTABLE_RISE) * found.zc_re_ohm:
        why = "a TDR trace climbs with the resistance of the copper behind it, which Zc does not include"
    name = "Zc" if tolerance.judge == "tdr" else "TDR"
    return Verdict(
        asked.outcome,
        f"{asked.message} By {name} it would be “{other.outcome}”: {zc} and {tdr}, because {why}.",
    )


def _failing_line(result: Extraction, tolerance: Tolerance) -> Verdict | None:
    """Where the mean is too close to call, one line may still fail by its own impedance."""
    mean = result.chosen
    for own in result.lines if mean is result.broadband else ():
        zc_ohm = own.zc_ohm + 1j * mean.zc_ohm.imag
        verdict = judge(replace(mean, zc_ohm=zc_ohm, zc_budget_ohm={"model": own.zc_u95_ohm}), tolerance)
        if verdict.outcome == "fail" and not own.all_launch:
            return Verdict("fail", f"{verdict.message} That is {own.name} alone.")
    return None


def _judge_tdr(result: Extraction, readings_ohm: list[float | None], tolerance: Tolerance) -> Verdict:
    (low_ohm, high_ohm), names = tolerance.limits_ohm, result.measurement.names
    launch_only = [own.all_launch for own in result.lines] or [False] * len(names)
    read = [(name, ohm) for name, ohm, skip in zip(names, readings_ohm, launch_only, strict=True) if not skip]
    findings, outside = [], False
    for name, ohm in read:
        if ohm is not None:
            beyond = (
                f", below {low_ohm:g} Ω"
                if ohm < low_ohm
                else f", above {high_ohm:g} Ω"
                if ohm > high_ohm
                else ""
            )
            findings.append(f"{name} reads {ohm:.1f} Ω{beyond}.")
            outside |= bool(beyond)
    if unread := [name for name, ohm in read if ohm is None]:
        findings.append(
            f"{' and '.join(unread)} cannot be read: TDR needs a sweep that starts near 0 Hz, and that "
            "reaches high enough to resolve the line from its ends."
        )
    if tolerance.band_hz:
        findings.append("The band applies only to Zc.")
    outcome: Outcome = "fail" if outside else "too close to call" if unread else "pass"
    target = f"{tolerance.target_ohm:g} Ω ± {tolerance.percent:g} % by TDR"
    return Verdict(outcome, f"{outcome.capitalize()}: {target}. {' '.join(findings)}")


def judge(line: Estimate, tolerance: Tolerance) -> Verdict:
    """Pass needs every interval inside the limits; fail needs one trusted interval wholly outside."""
    if np.any(line.reasons == Reason.UNCALIBRATED):
        raise InputError(
            "A target needs Zc, which uncalibrated files do not give. Calibrate, and measure again."
        )
    if np.any(line.reasons == Reason.WITHHELD):
        raise InputError(
            "A target needs Zc, which these files do not give: they lack the reflections, or do not say "
            "which impedance they refer to. Leave the target out to see what to export."
        )
    if np.any(line.reasons == Reason.NOT_ONE_LINE):
        return Verdict("too close to call", "No verdict: the data do not follow one uniform line.")
    f_hz, zc, half = line.f_hz, line.zc_ohm.real, line.zc_u95_ohm
    low_hz, high_hz = tolerance.band_over(line)
    in_band = (f_hz >= low_hz) & (f_hz <= high_hz)
    if not in_band.any():
        raise InputError(
            f"The sweep, {format_band(f_hz[0], f_hz[-1])}, has no point from {format_band(low_hz, high_hz)}. "
            "Give the target a band inside it."
        )
    target = f"{tolerance.target_ohm:g} Ω ± {tolerance.percent:g} % from {format_band(low_hz, high_hz)}"
    judged = in_band & (line.reasons != Reason.USER)
    left_out = "" if judged.sum() == in_band.sum() else " Points under your masks are left out."
    room = tolerance.target_ohm * tolerance.percent / 100 - np.abs(zc - tolerance.target_ohm)

    def verdict(outcome: Outcome, finding: str, i: int | None = None) -> Verdict:
        there = "" if i is None else f" {with_interval(zc[i], half[i])} Ω at {format_frequency(f_hz[i], 3)}"
        return Verdict(outcome, f"{outcome.capitalize()}: {target}. {finding}{there}.{left_out}")

    if not (judged & line.trusted).any():
        return verdict("too close to call", "No value of Zc in this band can be trusted")
    worst = int(np.argmin(np.where(judged & line.trusted, room + half, np.inf)))
    if room[worst] + half[worst] < 0:
        outside_hz = f_hz[judged & line.trusted & (room + half < 0)]
        where = f"{len(outside_hz):,} of {judged.sum():,} points, {format_band(*outside_hz[[0, -1]])}"
        return verdict("fail", f"Zc is outside by more than its interval at {where}. The worst is", worst)
    nearest = int(np.argmin(np.where(judged, np.nan_to_num(room - half, nan=-np.inf), np.inf)))
    if not room[nearest] >= half[nearest]:
        if not line.trusted[nearest]:
            reason = Reason(line.reasons[nearest]).label
            return verdict(
                "too close to call", f"Zc is masked at {format_frequency(f_hz[nearest], 3)} ({reason})"
            )
        return verdict("too close to call", "A limit lies inside the interval of", nearest)
    if low_hz < 2 * f_hz[0] - f_hz[1] or high_hz > 2 * f_hz[-1] - f_hz[-2]:
        return verdict(
            "too close to call",
            f"Zc is inside the limits, but the sweep covers only {format_band(f_hz[0], f_hz[-1])}",
        )
    for below in gaps(f_hz):
        if min(f_hz[below + 1], high_hz) - max(f_hz[below], low_hz) > MOST_UNMEASURED * (high_hz - low_hz):
            hole = format_band(f_hz[below], f_hz[below + 1])
            return verdict(
                "too close to call", f"Zc is inside the limits, but nothing was measured from {hole}"
            )
    if tolerance.band_hz is None and line.trusted.mean() < LEAST_TRUSTED:
        finding = f"Zc is inside the limits, but is trusted on only {share(line.trusted.mean())} of the sweep"
        return verdict("too close to call", finding)
    return verdict("pass", "Zc comes nearest to a limit with", nearest)
