"""Readings from a file, from bytes or from a network in memory."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

import numpy as np
import skrf

from zc_core.common.notices import InputError, Notice
from zc_core.reading.archives import is_archive, members
from zc_core.reading.balanced import modes_in_comments
from zc_core.reading.columns import Columns
from zc_core.reading.dataset import Dataset
from zc_core.reading.declarations import Declaration, Rank
from zc_core.reading.decoding import decode
from zc_core.reading.formats.choice import is_data, parse
from zc_core.reading.limits import check_networks, check_points, check_ports, check_size
from zc_core.reading.loading import load_bytes
from zc_core.reading.reading import Reading, checked
from zc_core.reading.references import USUAL_REFERENCE_OHM, single_reference
from zc_core.reading.sweep import check_frequencies
from zc_core.reading.wording import listed, printable

Source: TypeAlias = str | os.PathLike[str] | skrf.Network | Reading


def read_file(name: str, content: bytes, columns: Columns | None = None) -> tuple[Reading, ...]:
    """Every network in a file of any accepted format. Its name serves for messages and as a hint.

    The readings may still raise `questions`, and one of many ports may hold several lines: `split_lines`.
    A table whose heads cannot be placed raises `UnplacedColumns` until its `columns` are given.
    """
    name = printable(name).strip() or "unnamed file"
    check_size(name, len(content))
    with np.errstate(all="ignore"):  # values that overflow are dropped with the other missing ones
        return tuple((_read_archive if is_archive(content) else _read_text)(name, content, columns))


def read_bytes(name: str, content: bytes, columns: Columns | None = None) -> Reading:
    """`read_file`, for a file that must hold one network at possible frequencies."""
    return _only(read_file(name, content, columns))


def read_sources(source: Source, columns: Columns | None = None) -> tuple[Reading, ...]:
    """Read a path, or tidy and check a copy of a network. A `Reading` passes through."""
    if isinstance(source, Reading):
        return (source,)
    if isinstance(source, skrf.Network):
        return (_from_network(source),)
    if isinstance(source, str | os.PathLike):
        return read_file(Path(source).name, load_bytes(source), columns)
    raise InputError(f"A line cannot be read from a {type(source).__name__}. Give a path or a skrf.Network.")


def read_source(source: Source, columns: Columns | None = None) -> Reading:
    return _only(read_sources(source, columns))


def read_network(path: str | os.PathLike[str], columns: Sequence[str] | None = None) -> skrf.Network:
    """Read a file of one network as S-parameters in its own reference, or raise `InputError`.

    Unlike `skrf.Network(path)`, this never unpickles the file, so it is safe for files from others.
    A whole mixed-mode matrix comes back single-ended. `columns` are as for `extract`.
    """
    return read_source(path, tuple(columns) if columns else None).network


def _only(readings: tuple[Reading, ...]) -> Reading:
    if len(readings) > 1:
        raise InputError(
            f"{listed([reading.name for reading in readings])} are in one file, and one network is needed "
            "here. Save that one in a file of its own."
        )
    check_frequencies(readings[0].name, readings[0].sweep.f_hz)
    return readings[0]


def _read_text(name: str, content: bytes, columns: Columns | None) -> list[Reading]:
    datasets = parse(name, decode(name, content), columns)
    if len(datasets) == 1:
        return [checked(name, datasets[0])]
    labels = [printable(dataset.label)[:80] for dataset in datasets]
    if len(set(labels)) < len(labels):
        labels = [f"set {number}" for number in range(1, len(labels) + 1)]
    return [checked(f"{name} ({label})", each) for label, each in zip(labels, datasets, strict=True)]


def _read_archive(
    name: str, content: bytes, columns: Columns | None, any_table: bool = False
) -> list[Reading]:
    """Tables with heads that we cannot place are asked about only if the archive holds nothing else."""
    readings: list[Reading] = []
    skipped = []
    for member, unpacked in members(name, content):
        if is_data(member, unpacked, any_table or bool(columns)):
            readings += _read_text(f"{name}/{member}", unpacked, columns)
            check_networks(name, len(readings))
        else:
            skipped.append(member)
    if not readings and not any_table:
        return _read_archive(name, content, columns, any_table=True)
    if not readings:
        raise InputError(f"{name} holds no file of S-parameters. Pack the measured files themselves.")
    if skipped:
        notice = Notice("members-skipped", f"{name}: skipped {listed(skipped)}, for want of S-parameters.")
        readings[0] = replace(readings[0], notices=(*readings[0].notices, notice))
    return readings


def _from_network(network: skrf.Network) -> Reading:
    name = printable(str(network.name or "")).strip() or "unnamed network"
    points = len(network.f)
    if not points or len(network.s) != points or np.shape(network.z0) != network.s.shape[:2]:
        raise InputError(f"{name} lacks S-parameters or their frequencies. Give the network both.")
    check_points(name, points)
    check_ports(name, network.nports)
    if network.nports > 2 and any(mode != "S" for mode in network.port_modes):
        raise InputError(
            f"{name} is already mixed-mode. Give the single-ended four-port, or one mode's two-port."
        )
    # scikit-rf keeps a file's comments without acting on them. They hold until the reference is changed.
    comments = str(network.comments or "")
    if comments and single_reference(network.z0) != USUAL_REFERENCE_OHM:
        comments = ""
    modes = modes_in_comments(name, comments, network.nports)
    # It takes a solver's listed port impedances to mean travelling waves.
    listed = network.s_def == "traveling"
    rank = Rank.LISTED if listed else Rank.DECLARED
    dataset = Dataset(
        np.array(network.f, float),
        np.ascontiguousarray(network.s, complex),
        float(network.frequency.multiplier),
        (Declaration("the network's z0", network.z0, rank, nominal=not listed),),
        comments,
        waves=network.s_def,
        modes=modes,
    )
    with np.errstate(all="ignore"):
        return checked(name, dataset)
