"""One set of boards, and what the visitor has chosen for it."""

import contextlib
import itertools
import time
from dataclasses import dataclass, field, replace
from typing import Any

from zc_core.extraction import Result, Settings
from zc_core.models.cross_section import CrossSection
from zc_core.models.examples import Example
from zc_core.models.simulate import Board, simulate
from zc_core.notices import InputError
from zc_core.output.tolerance import Tolerance
from zc_core.output.view import View
from zc_core.project.contents import InputFile, Project
from zc_core.units import length_unit
from zc_core.workspace.line import Line
from zc_core.workspace.results import Results

# The page's frame is sent in this time, and the browser then works on it during the extraction.
SENDING_S = 0.004


@dataclass(eq=False)
class Workspace:
    """The lengths are kept with the lines, and not in `settings`.

    `result`, `preview` and `ghost` give None until there are enough lines, each with its length.
    """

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
    last_result: Result | None = None  # full or preview; it outlasts a refusal
    _results: tuple[list[int], Results] | None = None

    @property
    def readable(self) -> list[Line]:
        return [line for line in self.lines if line.reading]

    @property
    def used(self) -> list[Line]:
        """The lines of the result, in its order."""
        return [line for line in self.readable if line.on]

    @property
    def size_bytes(self) -> int:
        return sum(line.size_bytes for line in self._all_lines())

    def rest(self) -> None:
        """Drop what can be worked out again."""
        self._results = self.last_result = None

    def clear(self) -> None:
        for line in self._all_lines():
            line.file, line.reading = replace(line.file, content=b""), None
        self.rest()

    def copy(self) -> "Workspace":
        lines = [replace(line) for line in self.lines]
        return replace(self, lines=lines, removed=None, last_result=None, _results=None)

    def remove(self, line: Line) -> None:
        if line in self.lines:
            self.removed = (self.lines.index(line), line) if line.reading else None
            self.lines.remove(line)

    def restore(self) -> None:
        if self.removed:
            self.lines.insert(*self.removed)
        self.removed = None

    def reset_lengths(self) -> None:
        for line in self.lines:
            if line.moved:
                line.length_m = line.loaded_length_m

    def change(self, **settings: Any) -> None:
        self.settings = replace(self.settings, **settings)

    def show(self, **view: Any) -> None:
        self.view = replace(self.view, **view)

    def project(self) -> Project:
        files = tuple(line.file for line in self.used)
        return Project(
            files, self._settings(), self.view, self.tolerance, self.cross_section, self.line_length_m
        )

    def result(self) -> Result | None:
        """From every point. Raises InputError."""
        if (results := self._ready()) is None:
            return None
        self.last_result = results.full(self._settings())
        self._note_first_lengths()
        return self.last_result

    def pending(self) -> bool:
        """Whether `result` would keep the page waiting. If so, it is now under way in the background."""
        results = self._ready()
        return results is not None and not results.quick and not results.start(self._settings()).done()

    def preview(self) -> Result | None:
        """For a drag: from a thinned sweep, unless the full result is at hand. Raises InputError."""
        if (results := self._ready()) is None:
            return None
        settings = self._settings()
        self.last_result = (
            results.full(settings) if results.has(settings) else results.preview(settings, "now")
        )
        return self.last_result

    def ghost(self) -> Result | None:
        """The preview at the loaded lengths, while a length differs from its own."""
        if (results := self._ready()) is None or not any(line.moved for line in self.used):
            return None
        lengths_m = tuple(line.loaded_length_m if line.moved else line.length_m for line in self.used)
        with contextlib.suppress(InputError):
            return results.preview(replace(self.settings, lengths_m=lengths_m), "loaded")  # type: ignore[arg-type]
        return None

    def prepare(self) -> None:
        """Do a quick extraction before anything is drawn, which saves the browser a pass over the page."""
        if (results := self._ready()) and results.quick and not results.has(self._settings()):
            time.sleep(SENDING_S)
            results.start(self._settings())

    def _all_lines(self) -> list[Line]:
        return [*self.lines, *(self.removed or ())[1:]]

    def _settings(self) -> Settings:
        return replace(self.settings, lengths_m=tuple(line.length_m or 0.0 for line in self.used))

    def _ready(self) -> Results | None:
        lines = self.used
        if len(lines) < 2 or any(line.length_m is None for line in lines):
            return None
        keys = [line.key for line in lines]
        if self._results is None or self._results[0] != keys:
            self._results = keys, Results([line.reading for line in lines if line.reading])
        return self._results[1]

    def _note_first_lengths(self) -> None:
        for line in self.used:
            if line.loaded_length_m is None:
                line.loaded_length_m = line.length_m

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

    @classmethod
    def of_example(cls, example: Example) -> "Workspace":
        space = cls.of_board(example.title, example.description, example.board, example.nominal_zc_ohm)
        space.change(**getattr(example, "settings", {}))
        return space
