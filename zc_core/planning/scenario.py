"""Everything that the user says about boards that do not exist yet."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from zc_core.charts import View, default_frequency, headline
from zc_core.common.notices import InputError
from zc_core.common.units import format_length
from zc_core.extraction import COVERAGE, LEAST_DIFFERENCE_M, Extraction, Method
from zc_core.models import KINDS, PRESETS, Board, CrossSection, Launch, Line, PlainLine
from zc_core.planning.parameters import LENGTH, PARAMETERS

PLAIN = "plain"
PLAIN_FIELDS = ("zc_ohm", "eps_eff", "loss_db_per_m", "at_hz", "conductor_share")
LAUNCH_FIELDS = ("delay_s", "impedance_ohm", "inductance_h", "capacitance_f", "asymmetry")
# Each kind of line, and what makes it about 50 Ω. Links leave these values out, so they may never change.
TYPICAL_LINES: dict[str, dict[str, float]] = {
    "microstrip": {},
    "coplanar": {"width_m": 2.0e-3},
    "grounded-coplanar": {"width_m": 1.5e-3},
    "stripline": {"width_m": 0.65e-3},
    "coax": {"dk": 2.1, "df": 4e-4},
    PLAIN: {},
}


@dataclass(frozen=True)
class Scenario:
    """In SI, with shares as fractions. Links leave the defaults out, so they may never change.

    It may hold values that contradict each other, so that nothing entered is lost. `board` refuses those.
    """

    lengths_m: tuple[float, ...] = (0.025, 0.040)
    unit: str = "mm"

    kind: str = "microstrip"
    width_m: float = 3e-3
    height_m: float = 1.6e-3
    thickness_m: float = 35e-6
    gap_m: float = 0.3e-3
    inner_diameter_m: float = 0.91e-3
    outer_diameter_m: float = 3.05e-3
    roughness_m: float = 0.0
    dk: float = 4.4
    df: float = 0.02
    zc_ohm: float = 50.0
    eps_eff: float = 3.3
    loss_db_per_m: float = 3.0
    at_hz: float = 1e9
    conductor_share: float = 0.3

    delay_s: float = 15e-12
    impedance_ohm: float = 50.0
    inductance_h: float = 0.3e-9
    capacitance_f: float = 0.25e-12
    asymmetry: float = 0.0

    start_hz: float = 200e6
    stop_hz: float = 6.5e9
    points: int = 401
    log_sweep: bool = False

    noise_db: float = -60.0
    launch_scatter: float = 0.005
    impedance_spread: float = 0.0
    tolerance_m: float = 50e-6
    seed: int = 1
    target: float = 0.02  # the goal for the interval of Zc

    shortest_m: float = 0.010
    longest_m: float = 0.150
    step_m: float = 0.001
    aim: Method = "direct"  # the method that a suggestion serves

    @classmethod
    def opening(cls) -> "Scenario":
        """For a visitor who brings no link. The connectors limit little here, so the lengths decide."""
        return cls((0.025, 0.085), start_hz=20e6, stop_hz=2e9, aim="broadband").with_preset("SMA")

    @classmethod
    def typical(cls, kind: str) -> "Scenario":
        return cls(kind=kind).changed(**TYPICAL_LINES[kind])

    def changed(self, **values: Any) -> "Scenario":
        return replace(self, **values)

    def values(self, fields: tuple[str, ...]) -> dict[str, Any]:
        return {field: getattr(self, field) for field in fields}

    def with_length(self, index: int, length_m: float) -> "Scenario":
        return replace(self, lengths_m=(*self.lengths_m[:index], length_m, *self.lengths_m[index + 1 :]))

    def with_preset(self, name: str) -> "Scenario":
        return self.changed(**{field: getattr(PRESETS[name], field) for field in LAUNCH_FIELDS})

    def with_line_of(self, result: Extraction) -> "Scenario":
        """With the lengths and the sweep of a measurement, and a plain line of its Zc, ε_eff and loss.

        One line gets a second of twice its length. What the measurement does not give stays as it is.
        """
        f_hz, own_m = result.direct.f_hz, result.settings.lengths_m
        values: dict[str, float | None] = {"start_hz": f_hz[0], "stop_hz": f_hz[-1], "points": len(f_hz)}
        values |= {"shortest_m": min(own_m) / 2, "longest_m": 4 * max(own_m), "step_m": max(own_m) / 100}
        if found := headline(result.chosen, default_frequency(result)):
            values |= {"at_hz": found.f_hz, "zc_ohm": found.zc_re_ohm}
            values |= {"eps_eff": found.eps_eff, "loss_db_per_m": found.loss_db_per_m}
        rounded = {
            field: PARAMETERS[field].clipped(float(f"{value:.4g}"))
            for field, value in values.items()
            if value is not None
        }
        lengths_m = tuple(map(LENGTH.clipped, own_m if len(own_m) > 1 else (own_m[0], 2 * own_m[0])))
        return self.changed(kind=PLAIN, lengths_m=lengths_m, **rounded)

    @property
    def preset(self) -> str | None:
        """The name of the launch, unless the user has made it their own."""
        own = list(self.values(LAUNCH_FIELDS).values())
        for name, launch in PRESETS.items():
            if np.allclose(own, [getattr(launch, field) for field in LAUNCH_FIELDS], rtol=1e-9, atol=0):
                return name
        return None

    @property
    def line_fields(self) -> tuple[str, ...]:
        """The fields that describe this kind of line."""
        return PLAIN_FIELDS if self.kind == PLAIN else (*KINDS[self.kind][1], "roughness_m", "dk", "df")

    @property
    def fields_in_use(self) -> tuple[str, ...]:
        """All numeric fields but those of other kinds of line."""
        others = {field for kind in TYPICAL_LINES for field in Scenario(kind=kind).line_fields}
        return tuple(field for field in PARAMETERS if field in self.line_fields or field not in others)

    @property
    def view(self) -> View:
        return View(log=self.log_sweep, length_unit=self.unit)

    def line(self) -> Line:
        values = self.values(self.line_fields)
        if self.kind == PLAIN:
            return PlainLine(**values)
        material = {name: values.pop(name) for name in ("dk", "df")}
        return CrossSection(self.kind, **values).line(**material)

    def board(self) -> Board:
        """Raises InputError."""
        if np.ptp(self.lengths_m) < LEAST_DIFFERENCE_M:
            raise InputError(
                f"Every line is {format_length(self.lengths_m[0], self.unit)} long. The method works on the "
                "difference between lines: make one of them longer."
            )
        return Board(
            self.line(),
            Launch(**self.values(LAUNCH_FIELDS)),
            self.lengths_m,
            self.start_hz,
            self.stop_hz,
            self.points,
            self.log_sweep,
            noise_rms=10 ** (self.noise_db / 20),
            end_mismatch=self.launch_scatter,
            impedance_spread=self.impedance_spread,
            length_error_m=self.tolerance_m / COVERAGE,
            seed=self.seed,
        )
