"""Uploaded files join the lines of a workspace."""

from collections.abc import Sequence

from zc_core.project.contents import InputFile
from zc_core.reading import MAX_LINES, guess_lengths_m
from zc_core.workspace.line import Line
from zc_core.workspace.space import Workspace


def add_files(space: Workspace, files: Sequence[InputFile]) -> list[str]:
    """A file replaces an earlier one of its name and takes over its length, unless it cannot be read.

    Returns why any file was left out.
    """
    errors, earlier = [], {line.file.name: line for line in space.lines}
    for file in files:
        old = earlier.pop(file.name, None)
        if old is None and len(space.lines) >= MAX_LINES:
            errors.append(f"{file.name} was left out: the limit is {MAX_LINES} lines. Remove one first.")
            continue
        line = Line.read(file, beside=[other for other in space.lines if other is not old])
        if old is None or old not in space.lines:  # it may have been removed during the reading
            space.lines.append(line)
        elif line.error and old.reading:
            errors.append(f"{line.error} The earlier file of that name is kept.")
        else:
            line.length_m, line.loaded_length_m, line.guessed = old.length_m, old.loaded_length_m, old.guessed
            space.lines[space.lines.index(old)] = line
    _guess_lengths(space.readable)
    space.slider_span_m = space.removed = None
    return errors


def _guess_lengths(lines: Sequence[Line]) -> None:
    for line, guess_m in zip(lines, guess_lengths_m([line.file.name for line in lines]), strict=True):
        if line.length_m is None and guess_m is not None:
            line.length_m, line.loaded_length_m, line.guessed = guess_m, guess_m, True
