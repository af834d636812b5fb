"""A line's cross-section as a user enters it, which may still be incomplete."""

from dataclasses import dataclass
from typing import Any

from zc_core.common.notices import InputError
from zc_core.common.units import format_length
from zc_core.models.lines import Coax, Coplanar, Geometry, Microstrip, Stripline

_STRIP = ("width_m", "height_m", "thickness_m")
# Each kind's model, the dimensions that it needs, and what the kind itself settles.
KINDS: dict[str, tuple[type[Geometry], tuple[str, ...], dict[str, Any]]] = {
    "microstrip": (Microstrip, _STRIP, {}),
    "coplanar": (Coplanar, (*_STRIP, "gap_m"), {"grounded": False}),
    "grounded-coplanar": (Coplanar, (*_STRIP, "gap_m"), {"grounded": True}),
    "stripline": (Stripline, _STRIP, {}),
    "coax": (Coax, ("inner_diameter_m", "outer_diameter_m"), {}),
}


def dimension_name(field: str) -> str:
    return field.removesuffix("_m").replace("_", " ")


@dataclass(frozen=True)
class CrossSection:
    """A `roughness_m` of None is not known, and one of zero is copper that is known to be smooth."""

    kind: str = "microstrip"
    width_m: float | None = None
    height_m: float | None = None
    thickness_m: float | None = 35e-6
    gap_m: float | None = None
    inner_diameter_m: float | None = None
    outer_diameter_m: float | None = None
    roughness_m: float | None = None

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise InputError(f"'{self.kind}' is not a kind of line. Choose one of {', '.join(KINDS)}.")

    @classmethod
    def of(cls, line: object) -> "CrossSection | None":
        """The cross-section of a line model, if it has one."""
        for kind, (model, dimensions, settled) in KINDS.items():
            if isinstance(line, model) and all(
                getattr(line, name) == value for name, value in settled.items()
            ):
                return cls(kind, **{field: getattr(line, field) for field in (*dimensions, "roughness_m")})
        return None

    @property
    def dimensions(self) -> dict[str, float | None]:
        return {field: getattr(self, field) for field in KINDS[self.kind][1]}

    @property
    def missing(self) -> list[str]:
        return [dimension_name(field) for field, value in self.dimensions.items() if value is None]

    def describe(self) -> str:
        sizes = self.dimensions | {"roughness_m": self.roughness_m}
        parts = [
            f"{dimension_name(field)} {format_length(size)}"
            for field, size in sizes.items()
            if size is not None
        ]
        return f"{self.kind.capitalize().replace('-', ' ')}: {', '.join(parts)}."

    def line(self, **material: float) -> Geometry:
        if self.missing:
            raise InputError(f"The {self.kind} line is incomplete. Give its {' and '.join(self.missing)}.")
        model, _, settled = KINDS[self.kind]
        arguments: dict[str, Any] = self.dimensions | settled | material
        return model(roughness_m=self.roughness_m or 0.0, **arguments)
