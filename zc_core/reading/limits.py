"""How much input is accepted. Each limit lies well above what instruments and solvers write."""

from zc_core.notices import InputError

# A four-port sweep of 100,001 points at full precision takes about 70 MB.
MAX_FILE_BYTES = 100_000_000
# Five times the longest sweep of most analysers.
MAX_POINTS = 500_000
# Multiline kits hold up to about ten lines.
MAX_LINES = 16
# A coupled pair.
MAX_PORTS = 4
# A solver's four-port takes four rows of data and up to four of comments for each point.
MAX_TEXT_ROWS = 8 * MAX_POINTS


def check_lines(count: int) -> None:
    if count > MAX_LINES:
        raise InputError(f"{count} lines were given, and the limit is {MAX_LINES}. Leave some out.")


def check_size(name: str, size_bytes: int) -> None:
    if size_bytes > MAX_FILE_BYTES:
        raise InputError(
            f"{name} is larger than the limit of {MAX_FILE_BYTES / 1e6:g} MB. Save it with fewer points."
        )


def check_points(name: str, points: int) -> None:
    if points > MAX_POINTS:
        raise InputError(f"{name} holds more than the limit of {MAX_POINTS:,} points. Save it with fewer.")


def check_ports(name: str, ports: int) -> None:
    if not 1 <= ports <= MAX_PORTS:
        raise InputError(
            f"{name} has {ports} ports. Export only the two ports of one line, or the four of one pair."
        )
