"""From separate readings to one measurement: two-ports on one grid, in one reference."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from zc_core.arrays import Complex
from zc_core.measurement import Measurement, Mode, ThroughPaths
from zc_core.notices import InputError, Notice
from zc_core.reading.grids import MIN_POINTS, share_grid
from zc_core.reading.limits import check_lines
from zc_core.reading.one_path import fill_by_symmetry, forward_only_notices, is_blank
from zc_core.reading.pairs import reduce_to_mode
from zc_core.reading.references import share_reference
from zc_core.reading.sources import Reading
from zc_core.reading.sweep import Sweep
from zc_core.reading.wording import counted

# Saving in another format moves a value by less than this share of its swing over the sweep.
# Connecting a board a second time moves it by more.
COPY_TOLERANCE = 5e-4
# Checks that concern the sweep as a whole look at about this many points of it.
SAMPLED_POINTS = 100
# Even uncalibrated ratios stay under this. Angles or decibels taken for linear values do not.
IMPLAUSIBLE_MAGNITUDE = 5.0

# A mode's reference as a multiple of each port's.
_MODE_REFERENCE = {"differential": 2.0, "common": 0.5}


def align(
    readings: Sequence[Reading], mode: Mode = "differential", through_paths: ThroughPaths | None = None
) -> Measurement:
    """Make the readings comparable, in the order given.

    `mode` and `through_paths` apply to four-ports. Without paths, each reading's own are used.
    """
    names = _distinct_names(readings)
    _check_set(names, readings)
    sweeps = [_above_dc(name, reading) for name, reading in zip(names, readings, strict=True)]
    matrices, reference_ohm, renormalised = share_reference(names, sweeps)
    notices = [notice for reading in readings for notice in reading.notices]
    notices += forward_only_notices([n for n, r in zip(names, readings, strict=True) if r.forward_only])
    notices += renormalised
    for index, (name, reading, sweep) in enumerate(zip(names, readings, sweeps, strict=True)):
        notices += _gain_notices(name, sweep.s)
        if reading.through_paths:
            paths = through_paths or reading.through_paths
            matrices[index], found = reduce_to_mode(name, sweep.f_hz, matrices[index], paths, mode)
            notices += found
        _check_transmission(name, matrices[index])
    if readings[0].through_paths:
        reference_ohm *= _MODE_REFERENCE[mode]
    f_hz, s, regridded = share_grid(names, [sweep.f_hz for sweep in sweeps], matrices)
    _check_distinct(names, s)
    forward_only = tuple(reading.forward_only for reading in readings)
    pair_mode = mode if readings[0].through_paths else None
    return Measurement(names, f_hz.copy(), s, reference_ohm, forward_only, (*notices, *regridded), pair_mode)


def _distinct_names(readings: Sequence[Reading]) -> tuple[str, ...]:
    names = [reading.name for reading in readings]
    return tuple(f"{name} ({n})" if names.count(name) > 1 else name for n, name in enumerate(names, 1))


def _check_set(names: Sequence[str], readings: Sequence[Reading]) -> None:
    if len(readings) < 2:
        given = f"Only {names[0]} was given" if names else "No file was given"
        raise InputError(f"{given}. The method needs at least two lines of different length.")
    check_lines(len(readings))
    check_kinds(readings)


def check_kinds(readings: Sequence[Reading]) -> None:
    """All are two-ports, or all are four-ports."""
    names, ports = _distinct_names(readings), [reading.network.nports for reading in readings]
    for name, count in zip(names, ports, strict=True):
        if count not in (2, 4):
            raise InputError(
                f"{name} is a {'one' if count == 1 else 'three'}-port. "
                "Measure a line as a two-port (.s2p), or a pair as a four-port (.s4p)."
            )
    if len(set(ports)) > 1:
        raise InputError(
            f"{names[ports.index(2)]} is a two-port and {names[ports.index(4)]} a four-port. "
            "Give single lines only, or pairs only."
        )


def _above_dc(name: str, reading: Reading) -> Sweep:
    network = reading.network
    sweep = Sweep(network.f, network.s, network.z0, network.s_def).select(slice(int(network.f[0] == 0), None))
    if len(sweep.f_hz) < MIN_POINTS:
        raise InputError(
            f"{name} has {counted(len(sweep.f_hz), 'point')} above 0 Hz. "
            f"Measure a sweep of at least {MIN_POINTS}."
        )
    return fill_by_symmetry(name, sweep) if reading.forward_only else sweep


def _sample(s: Complex) -> Complex:
    return s[:: max(1, len(s) // SAMPLED_POINTS)]


def _gain_notices(name: str, s: Complex) -> list[Notice]:
    largest = np.abs(_sample(s)).max(axis=(1, 2))
    if np.mean(largest > IMPLAUSIBLE_MAGNITUDE) < 0.5:
        return []
    message = (
        f"{name} has S-parameters as large as {largest.max():.3g}, where a line's stay below 1. "
        "Check that its option line names the right format: RI, MA or DB."
    )
    return [Notice("implausible-gain", message, "warning")]


def _check_transmission(name: str, s: Complex) -> None:
    for label, through in (("S21", s[:, 1, 0]), ("S12", s[:, 0, 1])):
        if is_blank(through):
            raise InputError(
                f"{name} shows no transmission: {label} is zero throughout. "
                "Check the connections and the ports, and save all the S-parameters."
            )


def _check_distinct(names: Sequence[str], s: Complex) -> None:
    """Only S11 and S21 are compared, so that a forward-only or turned-round copy is found too."""
    for first, second in combinations(range(len(names)), 2):
        forward = s[first, :, :, 0]
        tolerance = COPY_TOLERANCE * np.abs(_sample(forward) - forward[0]).max()
        for other in (s[second, :, :, 0], s[second, :, ::-1, 1]):
            alike = np.abs(_sample(forward) - _sample(other)).max() <= tolerance
            if alike and np.abs(forward - other).max() <= tolerance:
                raise InputError(
                    f"{names[first]} and {names[second]} hold the same data. "
                    "Give lines of different length, each once."
                )
