"""The one way from files to a result, for the app, the command and the library."""

import os
from collections.abc import Sequence
from dataclasses import replace

from zc_core.extraction import Band, Direct, Method, Settings, analyse, solve
from zc_core.library import Result
from zc_core.measurement import Measurement, Mode, ThroughPaths
from zc_core.notices import InputError
from zc_core.reading import Reading, Source, align, check_lines, read_source


def extract(
    lines: Sequence[Source],
    lengths_m: Sequence[float],
    method: Method = "broadband",
    *,
    masks_hz: Sequence[Band] = (),
    auto_mask: bool = True,
    resonance_hz: Band | None = None,
    symmetrise: bool = True,
    length_tolerance_m: float = 0.0,
    capacitance_f_per_m: float | None = None,
    capacitance_at_hz: float = 1e9,
    eps_eff_guess: float | None = None,
    mode: Mode = "differential",
    through_paths: ThroughPaths | None = None,
    lines_off: Sequence[int] = (),
) -> Result:
    """Find Zc, γ and RLGC from two or more boards that differ only in the length of their line.

    lines: paths of Touchstone files, or `skrf.Network`s, in any order.
    lengths_m: the length of each line, without its launches. Zero is a valid length.
    method: "broadband", or "direct" for the paper's equation 27.
    masks_hz: bands (low, high) to mark as untrusted and to keep out of the broadband fit.
    auto_mask: whether to mask half-wave points, resonances and uncertain values.
    resonance_hz: the band of the first connector resonance, in place of the one detected.
    symmetrise: average S11 with S22 and S21 with S12. False gives equation 27 as printed.
    length_tolerance_m: the 95 % half-width of each length, for the uncertainty.
    capacitance_f_per_m: a known C at `capacitance_at_hz`, which then sets the level of the broadband Zc.
    eps_eff_guess: picks the phase's branch where the sweep is too coarse or starts too high to show it.
    mode: "differential" or "common", for four-port files of a coupled pair.
    through_paths: their through paths, such as ((1, 3), (2, 4)), in place of those detected.
    lines_off: the places, counted from 0, of lines to leave out. The result lists only the others.

    Raises InputError, naming the file or setting, the cause and the remedy.
    """
    settings = Settings(
        lengths_m=lengths_m,  # type: ignore[arg-type]
        method=method,
        masks_hz=masks_hz,  # type: ignore[arg-type]
        auto_mask=auto_mask,
        resonance_hz=resonance_hz,
        symmetrise=symmetrise,
        length_tolerance_m=length_tolerance_m,
        capacitance_f_per_m=capacitance_f_per_m,
        capacitance_at_hz=capacitance_at_hz,
        eps_eff_guess=eps_eff_guess,
        mode=mode,
        through_paths=through_paths,
        lines_off=lines_off,  # type: ignore[arg-type]
    )
    if isinstance(lines, str | bytes | os.PathLike) or hasattr(lines, "s") or not hasattr(lines, "__iter__"):
        raise InputError(
            "The lines must come as a list of two or more files or networks, one for each length."
        )
    sources = list(lines)
    check_lines(len(sources))
    return run([read_source(source) for source in sources], settings)


def run(readings: Sequence[Reading], settings: Settings) -> Result:
    """`extract`, for files that are already read and settings that are already checked."""
    return Pipeline(readings).run(settings)


class Pipeline:
    """For running the same files again and again. The steps before the masks are kept while they hold."""

    def __init__(self, readings: Sequence[Reading]) -> None:
        self.readings = readings
        self._kept: tuple[Settings, Measurement, Direct] | None = None

    def run(self, settings: Settings) -> Result:
        key = _unmasked(settings)
        lines, settings = _in_use(self.readings, settings)
        if self._kept is None or self._kept[0] != key:
            measurement = align(lines, settings.mode, settings.through_paths)
            self._kept = key, measurement, solve(measurement, _unmasked(settings))
        return Result(**vars(analyse(*self._kept[1:], settings)))


def _unmasked(settings: Settings) -> Settings:
    return replace(settings, masks_hz=(), auto_mask=True, resonance_hz=None)


def _in_use(lines: Sequence[Reading], settings: Settings) -> tuple[Sequence[Reading], Settings]:
    """Without the lines that are switched off, so that the extraction knows nothing of them."""
    if not settings.lines_off:
        return lines, settings
    if len(lines) != len(settings.lengths_m) or settings.lines_off[-1] >= len(lines):
        raise InputError("The lines, their lengths and those switched off do not match. Check all three.")
    on = [place for place in range(len(lines)) if place not in settings.lines_off]
    lengths_m = tuple(settings.lengths_m[place] for place in on)
    return [lines[place] for place in on], replace(settings, lengths_m=lengths_m, lines_off=())
