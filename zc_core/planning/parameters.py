"""Each number of a scenario: its name in a link, its range, and how it is shown."""

from dataclasses import dataclass

from zc_core.common.units import FREQUENCY_UNITS_HZ, LENGTH_UNITS_M
from zc_core.models import MAX_DF, MAX_DK, REFERENCE_RANGE_HZ

# The size in SI of each unit that a parameter is shown in.
SCALES = {
    **LENGTH_UNITS_M,
    **FREQUENCY_UNITS_HZ,
    **{"": 1.0, "Ω": 1.0, "dB": 1.0, "dB/m": 1.0, "%": 0.01, "ps": 1e-12, "nH": 1e-9, "pF": 1e-12},
}
# A drum of cable.
LONGEST_LINE_M = 1000.0
# More would slow every slider, and show nothing new.
MOST_POINTS = 2001


@dataclass(frozen=True)
class Parameter:
    """`low` and `high` are in SI, and `step` in `unit`. `key` is public, and so is `unit` in a link."""

    key: str
    label: str
    unit: str
    low: float
    high: float
    step: float
    help: str
    whole: bool = False

    def clipped(self, value: float) -> float:
        """The nearest value that it can take."""
        return min(max(round(value) if self.whole else value, self.low), self.high)

    def unit_for(self, length_unit: str) -> str:
        """The unit to show it in, beside lines whose lengths are in `length_unit`."""
        if self.key in ("l", "shortest", "longest", "step"):
            return length_unit
        return "mil" if self.unit == "mm" and length_unit in ("mil", "in") else self.unit


# fmt: off
LENGTH = Parameter("l", "Length", "mm", 0, LONGEST_LINE_M, 1, "The line alone, without its connectors.")
PARAMETERS = {
    "width_m": Parameter("w", "Width", "mm", 1e-6, 0.1, 0.1, "The width of the signal strip."),
    "height_m": Parameter(
        "h", "Height", "mm", 1e-6, 0.1, 0.1,
        "The substrate's thickness, which for a stripline is the distance between its grounds."),
    "thickness_m": Parameter("t", "Copper", "µm", 1e-8, 1e-3, 1, "The strip's thickness: 1 oz is 35 µm."),
    "gap_m": Parameter("gap", "Gap", "mm", 1e-6, 0.1, 0.05, "From the strip to the ground on either side."),
    "inner_diameter_m": Parameter("inner", "Inner ⌀", "mm", 1e-5, 0.1, 0.1, "The diameter of the wire."),
    "outer_diameter_m": Parameter(
        "outer", "Outer ⌀", "mm", 1e-5, 0.3, 0.1, "The diameter of the dielectric, inside the shield."),
    "roughness_m": Parameter("rough", "Rough", "µm", 0, 2e-5, 0.1, "The copper's rms roughness."),
    "dk": Parameter("dk", "Dk", "", 1, MAX_DK, 0.1, "The substrate's dielectric constant at 1 GHz."),
    "df": Parameter("df", "Df", "", 0, MAX_DF, 0.001, "The substrate's loss tangent at 1 GHz."),

    "zc_ohm": Parameter("zc", "Zc", "Ω", 1, 1000, 1, "The real part of the line's impedance."),
    "eps_eff": Parameter("eps", "ε_eff", "", 1, MAX_DK, 0.1, "The effective permittivity, (βc/ω)²."),
    "loss_db_per_m": Parameter("loss", "Loss", "dB/m", 0, 1e4, 0.5, "The attenuation of the line alone."),
    "at_hz": Parameter(
        "at", "At", "GHz", *REFERENCE_RANGE_HZ, 1, "The frequency at which Zc, ε_eff and loss hold."),
    "conductor_share": Parameter(
        "skin", "In copper", "%", 0, 1, 5, "The part of the loss that grows as √f, not as f."),

    "delay_s": Parameter(
        "delay", "Delay", "ps", 0, 300e-12, 0.1, "The delay of the coax or barrel in each connector."),
    "impedance_ohm": Parameter(
        "zlaunch", "Coax Z", "Ω", 20, 100, 0.5, "The impedance of that coax or barrel."),
    "inductance_h": Parameter(
        "ind", "Pin L", "nH", 0, 2e-9, 0.002, "The series inductance of the pin or via."),
    "capacitance_f": Parameter(
        "cap", "Pad C", "pF", 0, 1e-12, 0.002, "The capacitance of the pad to ground."),
    "asymmetry": Parameter(
        "asym", "Asymmetry", "", -1, 1, 0.01,
        "At 0 a connector looks the same from both sides, as the point-by-point method assumes. "
        "At 1 its pad is next to the line, as in a real one."),

    "start_hz": Parameter("start", "From", "MHz", 1e3, 5e11, 100, "The lowest frequency that you need."),
    "stop_hz": Parameter("stop", "To", "GHz", 1e4, 5e11, 1, "The highest frequency that you need."),
    "points": Parameter(
        "points", "Points", "", 21, MOST_POINTS, 100, "The number of points in the sweep.", whole=True),

    "noise_db": Parameter(
        "noise", "Noise", "dB", -120, -20, 1, "The rms noise on each S-parameter: −60 dB is 0.001."),
    "launch_scatter": Parameter(
        "scatter", "Connector scatter", "%", 0, 0.1, 0.1,
        "How much the delay, inductance and capacitance vary from one connector to the next, rms."),
    "impedance_spread": Parameter(
        "spread", "Impedance spread", "%", 0, 0.05, 0.1, "How much Zc varies from line to line, rms."),
    "tolerance_m": Parameter(
        "tol", "Length ±", "mm", 0, 0.1, 0.01,
        "The length tolerance: 95 % of lines are this close to their stated length."),
    "seed": Parameter(
        "seed", "Seed", "", 0, 9999, 1, "Each number gives another simulated set of boards.", whole=True),
    "target": Parameter(
        "target", "Goal for Zc", "%", 0.001, 0.1, 0.1,
        "The widest 95 % interval of Zc that would serve you."),

    "shortest_m": Parameter(
        "shortest", "Shortest", "mm", 0, LONGEST_LINE_M, 1,
        "The shortest line that keeps the two connectors from coupling to each other."),
    "longest_m": Parameter(
        "longest", "Longest", "mm", 1e-6, LONGEST_LINE_M, 10, "The longest line that fits on your board."),
    "step_m": Parameter(
        "step", "Step", "mm", 1e-7, 100, 0.5, "Lines are a whole number of these longer than the shortest."),
}
# fmt: on
