"""One line, read from a file, from bytes or from a network in memory."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

import numpy as np
import skrf

from zc_core.measurement import ThroughPaths
from zc_core.notices import InputError, Notice
from zc_core.reading.decoding import decode
from zc_core.reading.limits import check_points, check_ports, check_size
from zc_core.reading.loading import load_bytes
from zc_core.reading.one_path import is_forward_only
from zc_core.reading.pairs import describe_paths, find_through_paths
from zc_core.reading.references import describe_reference
from zc_core.reading.sweep import Sweep, tidy
from zc_core.reading.touchstone import parse
from zc_core.reading.wording import counted, printable
from zc_core.units import format_band, frequency_unit


@dataclass(frozen=True, eq=False)
class Reading:
    """What one file holds: S-parameters in its own reference, at rising frequencies, with any DC point.

    Where `forward_only` is true, `network` still has the file's placeholders for S12 and S22.
    `through_paths` is set for a four-port; ports count from 1, and both paths run from near to far.
    """

    name: str
    network: skrf.Network
    notices: tuple[Notice, ...] = ()
    forward_only: bool = False
    through_paths: ThroughPaths | None = None

    def describe(self) -> str:
        """One line of plain text: ports, range, points and reference."""
        network = self.network
        parts = [
            counted(network.nports, "port"),
            format_band(network.f[0], network.f[-1]),
            counted(len(network.f), "point"),
            describe_reference(network.z0),
        ]
        if self.forward_only:
            parts.append("forward only")
        if self.through_paths:
            parts.append(f"through paths {describe_paths(self.through_paths)}")
        return ", ".join(parts)


Source: TypeAlias = str | os.PathLike[str] | skrf.Network | Reading


def read_bytes(name: str, content: bytes) -> Reading:
    """Read the content of a Touchstone file. Its name serves for messages and as a hint at the ports."""
    name = printable(name).strip() or "unnamed file"
    check_size(name, len(content))
    with np.errstate(all="ignore"):  # values that overflow are dropped with the other missing ones
        return _reading(name, *parse(name, decode(name, content)))


def read_source(source: Source) -> Reading:
    """Read a path, or tidy and check a copy of a network. A `Reading` passes through."""
    if isinstance(source, Reading):
        return source
    if isinstance(source, skrf.Network):
        return _from_network(source)
    if isinstance(source, str | os.PathLike):
        return read_bytes(Path(source).name, load_bytes(source))
    raise InputError(f"A line cannot be read from a {type(source).__name__}. Give a path or a skrf.Network.")


def read_network(path: str | os.PathLike[str]) -> skrf.Network:
    """Read a Touchstone file as S-parameters in its own reference, or raise `InputError`.

    Unlike `skrf.Network(path)`, this never unpickles the file, so it is safe for files from others.
    """
    return read_source(path).network


def _from_network(network: skrf.Network) -> Reading:
    name = printable(str(network.name or "")).strip() or "unnamed network"
    points = len(network.f)
    if not points or len(network.s) != points or np.shape(network.z0) != network.s.shape[:2]:
        raise InputError(f"{name} lacks S-parameters or their frequencies. Give the network both.")
    check_points(name, points)
    check_ports(name, network.nports)
    if network.nports == 4 and any(mode != "S" for mode in network.port_modes):
        raise InputError(
            f"{name} is already mixed-mode. Give the single-ended four-port, or one mode's two-port."
        )
    s = np.ascontiguousarray(network.s, complex)
    with np.errstate(all="ignore"):
        return _reading(name, Sweep(np.array(network.f, float), s, network.z0, network.s_def), [])


def _reading(name: str, sweep: Sweep, notices: list[Notice]) -> Reading:
    sweep, repairs = tidy(name, sweep)
    notices = notices + repairs
    frequency = skrf.Frequency.from_f(sweep.f_hz, unit="Hz")
    frequency.unit = frequency_unit(sweep.f_hz[-1])
    network = skrf.Network(frequency=frequency, s=sweep.s, z0=sweep.z0_ohm, s_def=sweep.waves, name=name)
    paths = find_through_paths(sweep.f_hz, sweep.s) if network.nports == 4 else None
    return Reading(name, network, tuple(notices), is_forward_only(sweep.s), paths)
