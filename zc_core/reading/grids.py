"""Bringing sweeps onto one frequency grid."""

from collections.abc import Sequence

import numpy as np

from zc_core.common.arrays import Complex, Flags, Indices, Real
from zc_core.common.notices import InputError, Notice
from zc_core.common.units import format_band
from zc_core.reading.interpolation import interpolate
from zc_core.reading.wording import counted

# Fewer points give no slope of phase, and so no way to tell its turns apart.
MIN_POINTS = 3
# Printing six significant digits, or gigahertz to six decimals, moves a frequency by up to this much.
ROUNDING_SHARE = 5.1e-6
ROUNDING_HZ = 501.0
# Round-off is small beside the step. Anything more is another frequency.
ROUNDING_STEP_SHARE = 0.1
# A step this many times as wide as both its neighbours is a hole in the sweep, and is not bridged.
GAP_RATIO = 4.5
# A spreadsheet shows, and so saves, 1033750000 as 1.03E+09.
SPREADSHEET_DIGITS = (3, 4, 5)
# An even sweep stays this even, as a share of its step, when it is printed in full.
EVEN_STEP_SHARE = 1e-3


def share_grid(
    names: Sequence[str], grids: Sequence[Real], matrices: Sequence[Complex]
) -> tuple[Real, Complex, list[Notice]]:
    """The common frequencies, and every line's S-parameters at them.

    They are those of the line with the fewest points in the overlap, so that the finer sweeps are
    the ones to be interpolated and no point is invented.
    """
    if all(np.array_equal(f_hz, grids[0]) for f_hz in grids[1:]):
        return grids[0], np.stack(matrices, out=_room(len(grids), len(grids[0]))), []
    grids, notices = _restore_digits(names, grids)
    target_hz = _target(names, grids)
    stacked = _room(len(grids), len(target_hz))
    for name, f_hz, s, aligned in zip(names, grids, matrices, stacked, strict=True):
        nearest, measured = _match(f_hz, target_hz)
        aligned[:] = s[nearest]
        common = f"{counted(len(target_hz), 'point')} from {format_band(target_hz[0], target_hz[-1])}"
        if not measured.all():
            aligned[~measured], doubts = interpolate(name, f_hz, s, target_hz[~measured])
            message = f"{name} has another frequency grid, and is interpolated onto the common {common}."
            notices += [Notice("interpolated", message), *doubts]
        elif len(f_hz) > len(target_hz):
            message = f"{name}: of its {len(f_hz):,} points, the {common} that all lines share are used."
            notices.append(Notice("range-trimmed", message))
    return target_hz, stacked, notices


def _target(names: Sequence[str], grids: Sequence[Real]) -> Real:
    # Of grids with equally many points, the most even one has lost the fewest digits.
    low_hz, high_hz = max(f[0] for f in grids), min(f[-1] for f in grids)
    inside = [f[(f >= low_hz - _slack_hz(f)) & (f <= high_hz + _slack_hz(f))] for f in grids]
    target_hz = min(inside, key=lambda f: (len(f), np.abs(np.diff(f, 2)).sum(), f.sum()))
    for f_hz in grids:
        target_hz = target_hz[_covers(f_hz, target_hz)]
    if len(target_hz) >= MIN_POINTS:
        return target_hz
    ranges = "; ".join(
        f"{name} covers {format_band(f[0], f[-1])}" for name, f in zip(names, grids, strict=True)
    )
    cause = "do not overlap" if low_hz > high_hz else f"have fewer than {MIN_POINTS} points in common"
    raise InputError(
        f"The sweeps {cause}: {ranges}. Check the unit in each option line, or measure over one range."
    )


def _slack_hz(f_hz: Real) -> Real:
    return np.minimum(
        np.maximum(ROUNDING_SHARE * f_hz, ROUNDING_HZ), ROUNDING_STEP_SHARE * _finest_step(f_hz)
    )


def _finest_step(f_hz: Real) -> Real:
    steps = np.diff(f_hz)
    return np.minimum(np.append(steps, steps[-1]), np.append(steps[0], steps))


def _match(f_hz: Real, target_hz: Real) -> tuple[Indices, Flags]:
    """For each target, the nearest point of a grid and whether the two differ only by round-off."""
    nearest = np.searchsorted((f_hz[1:] + f_hz[:-1]) / 2, target_hz)
    return nearest, np.abs(f_hz[nearest] - target_hz) <= _slack_hz(f_hz)[nearest]


def _covers(f_hz: Real, target_hz: Real) -> Flags:
    steps = np.diff(f_hz)
    neighbours = np.maximum(np.append(steps[1:], 0), np.append(0, steps[:-1]))
    bridged = np.concatenate([[False], steps <= GAP_RATIO * neighbours, [False]])
    return bridged[np.searchsorted(f_hz, target_hz)] | _match(f_hz, target_hz)[1]


def _room(lines: int, points: int) -> Complex:
    """Each entry's sweep lies in one piece, which makes all arithmetic on it three times as quick."""
    return np.empty((2, 2, lines, points), complex).transpose(2, 3, 0, 1)


def _restore_digits(names: Sequence[str], grids: Sequence[Real]) -> tuple[list[Real], list[Notice]]:
    """Where an uneven grid is exactly another line's even grid cut to a few digits, use the even one."""
    even = [f for f in grids if np.ptp(np.diff(f)) <= EVEN_STEP_SHARE * (f[1] - f[0])]
    restored, notices = list(grids), []
    for index, (name, f_hz) in enumerate(zip(names, grids, strict=True)):
        if any(f_hz is f for f in even):
            continue
        for full_hz in even:
            if len(full_hz) == len(f_hz) and any(_is_rounded(f_hz, full_hz, n) for n in SPREADSHEET_DIGITS):
                restored[index] = full_hz
                message = f"{name}: its frequencies are rounded to a few digits, so another line's are used."
                notices.append(Notice("frequencies-rounded", message))
                break
    return restored, notices


def _is_rounded(f_hz: Real, full_hz: Real, digits: int) -> bool:
    place = 10 ** (np.floor(np.log10(full_hz)) + 1 - digits)
    whole = np.allclose(f_hz / place, np.round(f_hz / place), rtol=1e-12)
    return bool(whole and np.all(np.abs(f_hz - full_hz) <= 0.501 * place))
