"""Four-ports of coupled pairs: which ports the two lines join, and one mode as a two-port."""

import numpy as np

from zc_core.arrays import Complex, Real
from zc_core.measurement import Mode, ThroughPaths
from zc_core.notices import InputError, Notice
from zc_core.units import format_frequency

# Paths are judged at the start of the sweep: higher up, far-end crosstalk can exceed the through.
LOW_BAND_SHARE = 0.05
LOW_BAND_POINTS = 3
# A path that is not this much stronger than the next best may be the wrong one.
CLEAR_PATH_RATIO = 2.0
# While a line is electrically short, near-end crosstalk (Cm + Lm) exceeds far-end crosstalk (Cm − Lm).
SHORT_LINE_RAD = 1.0
# Crosstalk says which ports share an end only where it is above noise and clearly one-sided.
CROSSTALK_FLOOR = 1e-3
CLEAR_CROSSTALK_RATIO = 1.2
# At −20 dB of the wanted wave, conversion takes 1 % of its power, which then passes for loss.
CONVERSION_LIMIT = 0.1
# Below this the through is too weak to be a yardstick, and noise would pass for conversion.
WEAK_THROUGH = 0.1
# A few stray points are not a property of the pair.
CONVERSION_SHARE = 0.02

_PAIRINGS: tuple[ThroughPaths, ...] = (((1, 2), (3, 4)), ((1, 3), (2, 4)), ((1, 4), (2, 3)))


def find_through_paths(f_hz: Real, s: Complex) -> ThroughPaths:
    """The two paths, each from the end that has port 1 to the other."""
    first, (near, far) = _PAIRINGS[int(np.argmax(_strengths(s)))]
    through = s[:, first[1] - 1, 0]
    phase = np.unwrap(np.angle(through))
    # The phase at the first point is known only to a whole turn, so the slope has to agree with it.
    slope = abs(phase[-1] - phase[0]) / (f_hz[-1] - f_hz[0]) if len(f_hz) > 1 else np.inf
    short = (f_hz > 0) & (f_hz < SHORT_LINE_RAD / max(slope, np.finfo(float).tiny))
    if short.any():
        to_near, to_far = (np.abs(s[short, port - 1, 0]).mean() for port in (near, far))
        if to_far > max(CROSSTALK_FLOOR, CLEAR_CROSSTALK_RATIO * to_near):
            near, far = far, near
    return first, (near, far)


def check_through_paths(paths: ThroughPaths) -> None:
    try:
        (a, b), (c, d) = paths
        valid = sorted((a, b, c, d)) == [1, 2, 3, 4]
    except (TypeError, ValueError):
        valid = False
    if not valid:
        raise InputError(
            f"The through paths {paths} do not use each of the ports 1 to 4 once. "
            "Give them from the near end to the far end, such as 1→2 and 3→4."
        )


def describe_paths(paths: ThroughPaths) -> str:
    return " and ".join(f"{near}→{far}" for near, far in paths)


def reduce_to_mode(
    name: str, f_hz: Real, s: Complex, paths: ThroughPaths, mode: Mode
) -> tuple[Complex, list[Notice]]:
    """The two-port M·S·Mᵀ of one mode, where each row of M forms (a₁ ∓ a₂)/√2 at one end.

    The four ports must share one real reference R. The mode's is then 2R or R/2.
    """
    first, second = (np.eye(4)[[int(port) - 1 for port in path]] / np.sqrt(2) for path in paths)
    wanted, other = (first - second, first + second)[:: 1 if mode == "differential" else -1]
    driven = np.einsum("fij,kj->fik", s, wanted, optimize=True)
    reduced, converted = (np.einsum("ki,fij->fkj", rows, driven, optimize=True) for rows in (wanted, other))
    notices = [_path_notice(name, s, paths, mode)]
    ratio = np.abs(converted).max(axis=(1, 2)) / np.maximum(np.abs(reduced[:, 1, 0]), WEAK_THROUGH)
    if np.mean(ratio > CONVERSION_LIMIT) > CONVERSION_SHARE:
        message = (
            f"{name}: from {format_frequency(f_hz[np.argmax(ratio > CONVERSION_LIMIT)], 3)} the pair turns "
            f"one mode into the other, by up to {20 * np.log10(ratio.max()):.0f} dB relative to the through. "
            "That passes for loss. Check for skew, wrong through paths, or a file that is already mixed-mode."
        )
        notices.append(Notice("mode-conversion", message, "warning"))
    return reduced, notices


def _strengths(s: Complex) -> Real:
    low = np.abs(s[: max(LOW_BAND_POINTS, int(LOW_BAND_SHARE * len(s)))]).mean(axis=0)
    return np.array([sum(low[b - 1, a - 1] + low[a - 1, b - 1] for a, b in paths) for paths in _PAIRINGS])


def _path_notice(name: str, s: Complex, paths: ThroughPaths, mode: Mode) -> Notice:
    strengths = _strengths(s)
    used = _PAIRINGS.index(next(p for p in _PAIRINGS if set(p[0]) in map(set, paths)))
    message = f"{name}: the {mode} mode is used, with through paths {describe_paths(paths)}."
    if strengths[used] > CLEAR_PATH_RATIO * np.delete(strengths, used).max():
        return Notice("through-paths", message)
    message += " They are not clearly the strongest paths in the file, so check the port numbers."
    return Notice("through-paths-doubtful", message, "warning")
