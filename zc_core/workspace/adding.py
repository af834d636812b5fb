"""Uploaded files join those of a workspace."""

from collections.abc import Sequence

from zc_core.common.notices import InputError
from zc_core.project.contents import InputFile
from zc_core.reading import MAX_LINES, check_kinds, guess_lengths_m
from zc_core.workspace.line import Line, Loaded
from zc_core.workspace.space import Workspace


def add_files(space: Workspace, files: Sequence[InputFile]) -> list[str]:
    """A file replaces an earlier one of its name and takes over its lengths, unless it cannot be read.

    Returns why any file was left out.
    """
    errors, earlier, before = [], {each.file.name: each for each in space.files}, space.readable
    for file in files:
        new, old = Loaded.read(file, space.settings.through_paths), earlier.pop(file.name, None)
        others = [line for each in space.files if each is not old for line in each.lines]
        if len(others) + len(new.lines) > MAX_LINES:
            errors.append(f"{file.name} was left out: the limit is {MAX_LINES} lines. Remove some first.")
            continue
        try:
            check_kinds([line.reading for line in (*others, *new.lines) if line.reading])
        except InputError as error:
            new = Loaded.refused(file, error) if new.readings else new
        if old and old.readings and not new.readings:
            errors.append(f"{new.lines[0].error} The earlier file of that name is kept.")
        else:
            space.put(new, old)
    if len(before) == 1 and before[0].guessed:  # beside other names, its figure may turn out to be a width
        before[0].load_length(None)
    _guess_lengths(space.readable)
    return errors


def _guess_lengths(lines: Sequence[Line]) -> None:
    for line, guess_m in zip(lines, guess_lengths_m([line.name for line in lines]), strict=True):
        if line.length_m is None and guess_m is not None:
            line.load_length(guess_m, guessed=True)
