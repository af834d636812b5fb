"""Uploaded files join those of a workspace, or wait until the visitor has said whether they should."""

from collections.abc import Sequence

from zc_core.common.notices import InputError
from zc_core.common.units import length_unit
from zc_core.project import InputFile
from zc_core.reading import MAX_LINES, check_kinds
from zc_core.workspace.line import Loaded, guess_lengths
from zc_core.workspace.space import Workspace


def add_files(space: Workspace, files: Sequence[InputFile]) -> list[str]:
    """Files that may be of other boards wait in `space.waiting` for the visitor to say. The rest join.

    Returns why any file was left out.
    """
    arrived = [Loaded.read(file, space.settings.through_paths, space.settings.columns) for file in files]
    if not _may_be_other_boards(space, arrived):
        return _join(space, arrived)
    by_name = {each.file.name: each for each in (*space.waiting, *arrived)}
    space.waiting = list(by_name.values())[:MAX_LINES]
    return [_too_many(name) for name in list(by_name)[MAX_LINES:]]


def join_waiting(space: Workspace, target: Workspace) -> list[str]:
    """The files that wait in `space` go to the `target`, which may be `space` itself."""
    arrived, space.waiting = space.waiting, []
    told = target.settings
    return _join(target, [each.under(told.through_paths, told.columns) for each in arrived])


def replaced_names(space: Workspace) -> list[str]:
    """Of the files that the waiting ones would replace, if they joined."""
    present = {each.file.name for each in space.files if each.readings}
    return [each.file.name for each in space.waiting if each.file.name in present]


def _may_be_other_boards(space: Workspace, arrived: Sequence[Loaded]) -> bool:
    """Not so the first files, nor one line under a new name that makes a pair with a lone one."""
    new = [line for each in arrived for line in each.lines if line.reading or each.table]
    if space.waiting or not (space.readable and new):
        return bool(space.waiting)
    alone = len(space.readable) == 1 and not space.partner
    return not (alone and len(new) == 1 and new[0].name != space.readable[0].name)


def _too_many(name: str) -> str:
    return f"{name} was left out: the limit is {MAX_LINES} lines. Remove some first."


def _join(space: Workspace, arrived: Sequence[Loaded]) -> list[str]:
    """A file replaces an earlier one of its name and takes over its lengths, unless it cannot be read."""
    errors, earlier, before = [], {each.file.name: each for each in space.files}, space.readable
    for new in arrived:
        file, old = new.file, earlier.pop(new.file.name, None)
        others = [line for each in space.files if each is not old for line in each.lines]
        if len(others) + len(new.lines) > MAX_LINES:
            errors.append(_too_many(file.name))
            continue
        try:
            check_kinds([line.reading for line in (*others, *new.lines) if line.reading])
        except InputError as error:
            new = Loaded.refused(file, error) if new.readings else new
        if old and old.readings and not (new.readings or new.table):
            errors.append(f"{new.lines[0].error} The earlier file of that name is kept.")
        else:
            space.put(new, old)
    if len(before) == 1 and before[0].guessed:  # beside other names, its figure may turn out to be a width
        before[0].load_length(None)
    guess_lengths(space.readable)
    if not before:
        space.show(length_unit=length_unit([line.length_m or 0 for line in space.lines]))
    return errors
