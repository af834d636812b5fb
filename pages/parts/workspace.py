"""A visitor's files and choices. They live in the session alone, so no other visitor can reach them."""

import contextlib
import itertools
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from zc_core.extraction import Result, Settings
from zc_core.models.cross_section import CrossSection
from zc_core.models.examples import EXAMPLES
from zc_core.models.simulate import Board, simulate
from zc_core.notices import InputError
from zc_core.output.tolerance import Tolerance
from zc_core.output.view import View
from zc_core.pipeline import Pipeline
from zc_core.project.contents import InputFile, Project
from zc_core.reading import Reading, check_kinds, read_bytes
from zc_core.units import length_unit

FIRST_EXAMPLE = "paper"
# More points than this, over all lines, take long enough to need a sign of progress.
QUICK_POINTS = 50_000
# Streamlit sends the page's frame in this time, and the browser then works on it during the extraction.
SENDING_S = 0.004
# More extractions at once only fight for the interpreter, and a class that falls behind then stays behind.
_quick_turns = threading.Semaphore(2)
_serial = itertools.count()


@dataclass(eq=False)
class Line:
    """One file. It has a `reading` or an `error`."""

    file: InputFile
    reading: Reading | None = None
    error: str | None = None
    length_m: float | None = None
    guessed: bool = False
    key: int = field(default_factory=lambda: next(_serial))

    @classmethod
    def read(cls, file: InputFile, length_m: float | None = None, beside: Sequence["Line"] = ()) -> "Line":
        """It must be of the same kind as the lines `beside` it."""
        try:
            reading = read_bytes(file.name, file.content)
            check_kinds([*(line.reading for line in beside if line.reading), reading])
            return cls(file, reading, length_m=length_m)
        except InputError as error:
            return cls(replace(file, content=b""), error=str(error), length_m=length_m)


@dataclass(eq=False)
class Workspace:
    """One set of boards. The lengths are kept with the lines, and not in `settings`."""

    title: str
    description: str = ""
    simulated: bool = False
    lines: list[Line] = field(default_factory=list)
    settings: Settings = field(default_factory=lambda: Settings(()))
    view: View = field(default_factory=View)
    tolerance: Tolerance | None = None
    cross_section: CrossSection | None = None
    line_length_m: float | None = None
    slider_span_m: float | None = None
    removed: tuple[int, Line] | None = None  # the last one, and its place
    last_result: Result | None = None
    _last_inputs: tuple[list[int], Settings] | None = None
    _refusal: str | None = None
    _pipeline: Pipeline | None = None

    @property
    def readable(self) -> list[Line]:
        return [line for line in self.lines if line.reading]

    def remove(self, line: Line) -> None:
        if line in self.lines:
            self.removed = (self.lines.index(line), line) if line.reading else None
            self.lines.remove(line)

    def restore(self) -> None:
        if self.removed:
            self.lines.insert(*self.removed)
        self.removed = None

    def change(self, **settings: Any) -> None:
        self.settings = replace(self.settings, **settings)

    def show(self, **view: Any) -> None:
        self.view = replace(self.view, **view)

    def project(self) -> Project:
        lines = self.readable
        settings = replace(self.settings, lengths_m=tuple(line.length_m or 0.0 for line in lines))
        files = tuple(line.file for line in lines)
        return Project(files, settings, self.view, self.tolerance, self.cross_section, self.line_length_m)

    def result(self) -> Result | None:
        """None until there are two files, each with a length. Raises InputError. The last outcome is kept."""
        if (inputs := self._inputs()) is None:
            return None
        if inputs != self._last_inputs:
            self._extract(*inputs)
        if self._refusal:
            raise InputError(self._refusal)
        return self.last_result

    def prepare(self) -> None:
        """Do a quick extraction before anything is drawn, which saves the browser a pass over the page."""
        with contextlib.suppress(InputError):
            if self._is_quick and self._inputs() not in (None, self._last_inputs):
                time.sleep(SENDING_S)
                with _quick_turns:
                    self.result()

    def _inputs(self) -> tuple[list[int], Settings] | None:
        lines = self.readable
        if len(lines) < 2 or any(line.length_m is None for line in lines):
            return None
        return [line.key for line in lines], self.project().settings

    def _extract(self, keys: list[int], settings: Settings) -> None:
        kept = self._pipeline if self._last_inputs and self._last_inputs[0] == keys else None
        pipeline = kept or Pipeline([line.reading for line in self.lines if line.reading])
        try:
            self.last_result, self._refusal = pipeline.run(settings), None
        except InputError as error:
            self._refusal = str(error)
        self._last_inputs = keys, settings
        # The steps of a long sweep take more memory than their time is worth.
        self._pipeline = pipeline if self._is_quick else None

    @property
    def _is_quick(self) -> bool:
        return sum(len(line.reading.network) for line in self.lines if line.reading) <= QUICK_POINTS

    @classmethod
    def of_project(cls, title: str, project: Project) -> "Workspace":
        return cls(
            title,
            lines=list(map(Line.read, project.files, project.settings.lengths_m)),
            settings=project.settings,
            view=project.view,
            tolerance=project.tolerance,
            cross_section=project.cross_section,
            line_length_m=project.line_length_m,
        )

    @classmethod
    def of_board(cls, title: str, description: str, board: Board, nominal_ohm: float | None) -> "Workspace":
        files = itertools.starmap(InputFile, simulate(board).files().items())
        view = View(log=board.log_sweep, nominal_ohm=nominal_ohm, length_unit=length_unit(board.lengths_m))
        lines = list(map(Line.read, files, board.lengths_m))
        return cls(title, description, True, lines, view=view, cross_section=CrossSection.of(board.line))


def workspaces() -> dict[str, Workspace]:
    """By source: an example's key, "files", "project" or "plan". Changing the source loses nothing."""
    return st.session_state.setdefault("workspaces", {})


def source() -> str:
    return st.session_state.get("source", FIRST_EXAMPLE)


def select(name: str, workspace: Workspace | None = None) -> None:
    st.session_state["source"] = name
    if workspace:
        workspaces()[name] = workspace


def current() -> Workspace:
    name = source()
    if name not in workspaces():
        example = EXAMPLES[name]
        workspaces()[name] = Workspace.of_board(
            example.title, example.description, example.board, example.nominal_zc_ohm
        )
    return workspaces()[name]
