"""One line in the list."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from zc_core.notices import InputError
from zc_core.project.contents import InputFile
from zc_core.reading import Reading, check_kinds, read_bytes

_serial = itertools.count()


@dataclass(eq=False)
class Line:
    """It has a `reading` or an `error`. One that is not `on` stays in the list, but out of the result.

    `loaded_length_m` came with the example, the project or the file's name, or was the first one given.
    """

    file: InputFile
    reading: Reading | None = None
    error: str | None = None
    length_m: float | None = None
    loaded_length_m: float | None = None
    guessed: bool = False
    on: bool = True
    key: int = field(default_factory=lambda: next(_serial))

    @classmethod
    def read(cls, file: InputFile, length_m: float | None = None, beside: Sequence["Line"] = ()) -> "Line":
        """It must be of the same kind as the lines `beside` it."""
        try:
            reading = read_bytes(file.name, file.content)
            check_kinds([*(line.reading for line in beside if line.reading), reading])
            return cls(file, reading, length_m=length_m, loaded_length_m=length_m)
        except InputError as error:
            return cls(replace(file, content=b""), None, str(error), length_m, length_m)

    @property
    def moved(self) -> bool:
        return self.loaded_length_m is not None and self.length_m != self.loaded_length_m

    @property
    def size_bytes(self) -> int:
        network = self.reading.network if self.reading else None
        arrays = () if network is None else (network.f, network.s, network.z0)
        return len(self.file.content) + sum(array.nbytes for array in arrays)
