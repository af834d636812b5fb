"""The option line and the keywords of a Touchstone file."""

import cmath
from dataclasses import dataclass, field

from zc_core.common.notices import InputError
from zc_core.common.units import FREQUENCY_UNITS_HZ
from zc_core.reading.balanced import ModalPort, parse_order
from zc_core.reading.declarations import Declaration, Rank, row
from zc_core.reading.formats.cells import words
from zc_core.reading.limits import MAX_PORTS, check_points, check_ports
from zc_core.reading.wording import quote

_UNITS_HZ = {unit.lower(): scale for unit, scale in FREQUENCY_UNITS_HZ.items()}
_CHOICES = {"unit": _UNITS_HZ, "parameter": ("s", "y", "z", "h", "g"), "form": ("ri", "ma", "db")}


@dataclass(frozen=True)
class Options:
    """An option line. The defaults are the specification's; a bare `R` leaves the reference empty."""

    unit: str = "ghz"
    parameter: str = "s"
    form: str = "ma"
    reference_ohm: tuple[complex, ...] = (50.0,)
    names_reference: bool = field(default=False, compare=False)

    @property
    def unit_hz(self) -> float:
        return _UNITS_HZ[self.unit]

    def declaration(self) -> Declaration:
        rank = Rank.DECLARED if self.names_reference else Rank.DEFAULT
        where = "the option line" if self.names_reference else "Touchstone's default"
        return Declaration(where, row(self.reference_ohm), rank, nominal=True)


def parse_options(name: str, line: str) -> Options:
    """Read the fields of an option line, which may come in any order and any subset."""
    chosen: dict[str, str] = {}
    references: list[complex] | None = None
    for word in words(line.lower().replace("=", " ").replace("#", "# ", 1))[1:]:
        kind = next((kind for kind, choices in _CHOICES.items() if word in choices), None)
        if kind and chosen.setdefault(kind, word) == word:
            continue
        if word[0] == "r" and references is None and (word == "r" or _impedance(word[1:]) is not None):
            references, word = [], word[1:]
        if word in ("", "ohm", "ohms"):
            continue
        if references is None or (value := _impedance(word)) is None:
            raise InputError(
                f"{name}: {quote(word)} does not belong in the option line {quote(line)}. "
                "Write it like '# GHz S RI R 50'."
            )
        references.append(value)
    reference_ohm = (50.0,) if references is None else tuple(references)
    return Options(**chosen, reference_ohm=reference_ohm, names_reference=references is not None)


def _impedance(word: str) -> complex | None:
    try:
        value = complex(word.removesuffix("s").removesuffix("ohm"))
    except ValueError:
        return None
    return value if cmath.isfinite(value) else None


@dataclass
class Keywords:
    """What the bracketed keywords of a version 2 file have said so far."""

    version_2: bool = False
    ports: int | None = None
    points: int | None = None
    order: str | None = None
    matrix: str = "full"
    reference_ohm: list[float] = field(default_factory=list)
    modes: tuple[ModalPort, ...] = ()
    section: str = ""

    def take(self, name: str, line: str) -> None:
        inside, _, rest = " ".join(words(line)).partition("]")
        title = inside.partition("[")[2].strip()
        keyword = title.lower().replace("-", " ").replace("_", " ")
        if self.section == "begin information" and keyword != "end information":
            return
        try:
            known = self._store(keyword, rest.lower().split())
        except (ValueError, IndexError):
            raise InputError(
                f"{name}: the value in {quote(line)} is not one that Touchstone 2.0 or 2.1 allows. "
                "Correct it, or export the file again."
            ) from None
        if not known:
            raise InputError(
                f"{name} uses the keyword {quote(f'[{title}]')}, which is not supported. "
                "Export plain single-ended S-parameters."
            )
        self.section = keyword
        if self.ports is not None:
            check_ports(name, self.ports)
        check_points(name, self.points or 0)

    def wants_references(self) -> bool:
        """The values of [Reference] may run over several lines."""
        return self.section == "reference" and len(self.reference_ohm) < (self.ports or MAX_PORTS)

    def wants_modes(self) -> bool:
        """So may those of [Mixed-Mode Order]."""
        return self.section == "mixed mode order" and len(self.modes) < (self.ports or MAX_PORTS)

    def _store(self, keyword: str, values: list[str]) -> bool:
        match keyword:
            case "version":
                self.version_2 = _one_of(values[0], "1.0", "1.1", "2", "2.0", "2.1").startswith("2")
            case "number of ports":
                self.ports = int(values[0])
            case "number of frequencies":
                self.points = int(values[0])
            case "two port data order":
                self.order = _one_of(values[0], "12_21", "21_12")
            case "matrix format":
                self.matrix = _one_of(values[0], "full", "lower", "upper")
            case "reference":
                self.reference_ohm = [float(value) for value in values]
            case "mixed mode order":
                self.modes = parse_order(" ".join(values))
            case "network data" | "noise data" | "number of noise frequencies" | "end":
                pass
            case _:
                return keyword in ("begin information", "end information")
        return True


def _one_of(value: str, *allowed: str) -> str:
    if value not in allowed:
        raise ValueError(value)
    return value
