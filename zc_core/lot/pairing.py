"""Which files form a coupon, by their names and folders. What is unclear becomes a coupon with a problem."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from zc_core.common.notices import InputError, Notice
from zc_core.common.units import format_length, length_unit
from zc_core.lot.coupon import Coupon
from zc_core.lot.files import LotFile
from zc_core.lot.marks import NOMINAL_SHARE, Mark, find_marks, stated_lengths_m, without_ending
from zc_core.reading import guess_lengths_m, listed

REMEDY = "Rename the files, or state the pairing in a table."
# A figure in a name that is this many times smaller than the line is its width, or the board's thickness.
WIDTH_RATIO = 10


def pair(files: Sequence[LotFile], lengths_m: Sequence[float]) -> list[Coupon]:
    """Each file is in exactly one coupon. Without `lengths_m`, the names must give them, with their units."""
    if len(lengths_m) == 1:
        return _shortened([_alone(file, lengths_m[0]) for file in files])
    lengths_m = tuple(sorted(lengths_m))
    marks = dict(zip(files, find_marks([file.name for file in files], lengths_m), strict=True))
    groups: defaultdict[object, list[LotFile]] = defaultdict(list)
    for file, ways in marks.items():
        groups[ways[0].key if len(ways) == 1 else file].append(file)
    coupons = _by_folders([_by_names(group, marks, lengths_m) for group in groups.values()], lengths_m)
    if not lengths_m and all(coupon.problem for coupon in coupons):
        raise InputError(
            "The lengths are missing, and the files' names do not give them. Give a coupon's lengths, such "
            "as 4in 8in, or a table of coupon, file and length."
        )
    return _shortened(coupons)


def _alone(file: LotFile, length_m: float) -> Coupon:
    named_m = [each for each in stated_lengths_m(file.name) if each * WIDTH_RATIO > length_m]
    notices = []
    if named_m and all(abs(each / length_m - 1) > NOMINAL_SHARE for each in named_m if length_m):
        message = (
            f"{file.name} is taken to be {_words([length_m])} long, but its name says {_words(named_m)}. If "
            "the name is right, ε_eff and the loss are wrong. Give all the lengths, to pair the files."
        )
        notices.append(Notice("length-unlike-name", message, "warning"))
    return Coupon(without_ending(file.name), (file,), (length_m,), "one length", notices=tuple(notices))


def _by_names(files: list[LotFile], marks: dict[LotFile, list[Mark]], lengths_m: tuple[float, ...]) -> Coupon:
    """Of files whose paths differ in the length alone, or of one whose path shows no clear length."""
    first, ways = files[0], marks[files[0]]
    if len(ways) != 1:
        return Coupon(without_ending(first.name), (first,), problem=_why_no_length(first, ways, lengths_m))
    files = sorted(files, key=lambda file: marks[file][0].length_m)
    name, found_m = marks[files[0]][0].rest, tuple(marks[file][0].length_m for file in files)
    if _is_whole(found_m, lengths_m):
        return Coupon(name, tuple(files), found_m, "names")
    if twice := [file.name for file, m in zip(files, found_m, strict=True) if found_m.count(m) > 1]:
        problem = f"{listed(twice)} name the same length. Leave out those that do not count, or use a table."
    else:
        missing_m = list(Counter(lengths_m) - Counter(found_m))
        problem = (
            f"No file of {_words(missing_m) or 'another length'} goes with "
            f"{listed([file.name for file in files])}. Add it under a name that differs only in the length, "
            "or state the pairing in a table."
        )
    return Coupon(name, tuple(files), problem=problem)


def _is_whole(found_m: tuple[float, ...], lengths_m: tuple[float, ...]) -> bool:
    return found_m == lengths_m if lengths_m else len(set(found_m)) == len(found_m) > 1


def _why_no_length(file: LotFile, ways: Sequence[Mark], lengths_m: Sequence[float]) -> str:
    if ways:
        return (
            f"The pairing of {file.name} is unclear: more than one part of it could be the length. {REMEDY}"
        )
    if not lengths_m:
        return f"The name {file.name} gives no clear length with a unit. Give the lengths, or a table."
    if named_m := stated_lengths_m(file.name):
        return (
            f"The name {file.name} says {_words(named_m)}, and the lengths are {_words(lengths_m)}. Correct "
            "the lengths, or state each file's own in a table."
        )
    return f"The name {file.name} does not say which of {_words(lengths_m)} it is. {REMEDY}"


def _by_folders(coupons: list[Coupon], lengths_m: tuple[float, ...]) -> list[Coupon]:
    """A folder with one file for each length is a coupon, unless most folders are panels of several."""
    inside: defaultdict[str, list[Coupon]] = defaultdict(list)
    for coupon in coupons:
        folders = {file.name.rpartition("/")[0] for file in coupon.files}
        if len(folders) > 1 and not coupon.problem:  # the folders are the lengths
            return coupons
        inside[folders.pop() if len(folders) == 1 else ""].append(coupon)
    paired = [sum(not each.problem for each in held) for folder, held in inside.items() if folder]
    if sum(count > 1 for count in paired) > paired.count(1):
        return coupons
    found = []
    for folder, held in inside.items():
        files = [file for coupon in held for file in coupon.files]
        unpaired = folder and all(coupon.problem for coupon in held)
        whole = _of_folder(folder, files, lengths_m) if unpaired else None
        found += [whole] if whole else held
    return found


def _of_folder(folder: str, files: list[LotFile], lengths_m: tuple[float, ...]) -> Coupon | None:
    """Where the names do not say which file has which length, the files' delays will."""
    marks = zip(files, find_marks([file.parts[-1] for file in files], lengths_m), strict=True)
    named = {file: ways[0].length_m for file, ways in marks if len(ways) == 1}
    if len(named) == len(files):
        found_m = tuple(sorted(named.values()))
        ordered = tuple(sorted(files, key=named.__getitem__))
        return Coupon(folder, ordered, found_m, "folder") if _is_whole(found_m, lengths_m) else None
    guessed_m = guess_lengths_m([file.name for file in files])
    contradicted = any(m is not None and file not in named for file, m in zip(files, guessed_m, strict=True))
    if len(files) != len(lengths_m) or contradicted:
        return None
    return Coupon(folder, tuple(files), lengths_m, "folder and delays")


def _shortened(coupons: list[Coupon]) -> list[Coupon]:
    """With one folder a coupon, `alice/lab 3/line` is called `alice`. Serial numbers in the files stay."""
    paths = [coupon.name.split("/") for coupon in coupons if not coupon.problem]
    stems = [path[-1] for path in paths if any(map(str.isdigit, path[-1])) and path[-1] not in path[:-1]]
    if len(set(stems)) == len(paths):
        return coupons
    depths = range(1, max(map(len, paths)))
    depth = next((n for n in depths if len({tuple(path[:n]) for path in paths}) == len(paths)), None)
    return [
        each if each.problem else replace(each, name="/".join(each.name.split("/")[:depth]))
        for each in coupons
    ]


def _words(lengths_m: Iterable[float]) -> str:
    lengths_m = list(lengths_m)
    return listed([format_length(length_m, length_unit(lengths_m)) for length_m in lengths_m])
