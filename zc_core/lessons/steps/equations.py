"""Step 4: equations 27 and 28, worked at one frequency."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from zc_core.charts import colours, trace
from zc_core.common.arrays import Complex
from zc_core.extraction import Reason, symmetrised
from zc_core.lessons.controls import Slider, Values
from zc_core.lessons.quantities import POINT_BY_POINT, RE_ZC, beside_truth
from zc_core.lessons.step import Scene, Step, Worked
from zc_core.lessons.trial import GHZ, IDEAL, MM, NOISE_RMS, SMALL_LAUNCH, Trial
from zc_core.two_line import abcd, characteristic_impedance

SHORT_MM = 25
AXIS_OHM = (48.0, 53.0)
# Enough for a reader with a calculator to get Zc back to about 0.1 Ω, away from the masks.
DIGITS = 4

FREQUENCY = Slider(
    name="f",
    label="Frequency",
    help="The point of the sweep at which the equations are worked.",
    low=0.05,
    high=6,
    step=0.05,
    unit="GHz",
    default=1,
)
DIFFERENCE = Slider(
    name="dl",
    label="Length difference Δl",
    help=f"How much longer the second line is than the first, which is {SHORT_MM} mm long.",
    low=5,
    high=50,
    step=1,
    unit="mm",
    default=15,
)


@dataclass(frozen=True, eq=False)
class Working:
    """The paper's matrices at one frequency, in ohms and siemens."""

    m: Complex  # M₁ and M₂
    gamma_per_m: complex
    k: Complex

    @classmethod
    def at(cls, found: Trial, index: int) -> "Working":
        measurement, gamma = found.result.measurement, found.result.direct.gamma_per_m[index]
        units = np.array([[1, measurement.reference_ohm], [1 / measurement.reference_ohm, 1]])
        m = abcd(symmetrised(measurement.s[:, index])) * units
        angles = gamma * np.array(found.result.settings.lengths_m)
        return cls(m, gamma, np.column_stack([m[:, 0, 0] + np.cosh(angles), np.sinh(angles)]))

    @property
    def det_k(self) -> complex:
        return np.linalg.det(self.k)

    @property
    def numerator_ohm(self) -> complex:
        return self.m[1, 0, 1] * self.k[0, 0] - self.m[0, 0, 1] * self.k[1, 0]


def trial(values: Values) -> Trial:
    return _trial(values["dl"])


@lru_cache(maxsize=8)
def _trial(difference_mm: float) -> Trial:
    """Kept, since moving the frequency changes nothing in it."""
    lengths_m = (SHORT_MM * MM, (SHORT_MM + difference_mm) * MM)
    board = replace(IDEAL, launch=SMALL_LAUNCH, lengths_m=lengths_m, noise_rms=NOISE_RMS)
    return Trial.run(board, method="direct")


def show(values: Values) -> Scene:
    found = trial(values)
    line, at = found.result.direct, found.index(values["f"] * GHZ)
    working, zc_ohm = Working.at(found, at), line.zc_ohm[at]

    chart = beside_truth(found, [RE_ZC], [POINT_BY_POINT])
    chart.masks(line.masks)
    chart.include(0, *AXIS_OHM, zc_ohm.real)
    point = trace(chart.x[[at]], np.array([zc_ohm.real]), "Worked below", colours.ZC)
    marker = {"color": colours.ZC, "size": 15, "symbol": "diamond"}
    chart.traces.append(point | {"mode": "markers", "marker": marker, "cliponaxis": False})

    remark = f"The true Zc is {_text(found.truth.zc_ohm[at])} Ω."
    if not line.trusted[at]:
        remark += f" This point is masked ({Reason(line.reasons[at]).label}): do not quote it."
    return Scene(
        chart,
        "Re Zc point by point against frequency, beside the true value, with the worked point marked.",
        working=(
            rf"\mathbf M_1={_matrix(working.m[0])}",
            rf"\mathbf M_2={_matrix(working.m[1])}",
            rf"\mathbf K={_matrix(working.k)}",
            rf"\begin{{aligned}}\gamma&=({_number(working.gamma_per_m)})\ \text{{m}}^{{-1}}\\"
            rf"\det\mathbf K&={_number(working.det_k)}\end{{aligned}}",
        ),
        worked=Worked(_text(working.numerator_ohm), _text(working.det_k), f"({_text(zc_ohm)}) Ω", remark),
    )


def _text(value: complex) -> str:
    return _number(value).replace("-", "−")


def _number(value: complex) -> str:
    """Both parts to the same decimal place, which the larger of them sets."""
    largest = max(abs(value.real), abs(value.imag), 1e-6)
    places = max(DIGITS - 1 - int(np.floor(np.log10(largest))), 0)
    real, imaginary = (round(part, places) + 0.0 for part in (value.real, value.imag))
    return f"{real:.{places}f} {'-' if imaginary < 0 else '+'} {abs(imaginary):.{places}f}j"


def _matrix(entries: Complex) -> str:
    rows = (" & ".join(map(_number, row)) for row in entries)
    return r"\begin{bmatrix}" + r"\\ ".join(rows) + r"\end{bmatrix}"


STEP = Step(
    short_title="Equation 27",
    title="Equation 27 gives Zc, point by point",
    idea="If the launch is symmetric, each board gives one equation in two unknowns: a number that stands "
    "for the launch, and Zc. Two boards are therefore enough, at each frequency by itself. This is equation "
    "27 of a paper by Zúñiga-Juárez and others, and Zc Lab calls it **point by point**. Its m and p are "
    "entries of M₁ and M₂, and K is the matrix of the two equations.",
    equations=(r"Z_c=\frac{p_{12}(m_{11}+\cosh\gamma l_1)-m_{12}(p_{11}+\cosh\gamma l_2)}{\det\mathbf K}",),
    try_this="Go to 5.25 GHz, where a Δl of 15 mm is half a wave. The numerator and det K both collapse, and "
    "their ratio magnifies the noise.",
    boards=f"Simulated 50 Ω FR4 microstrips, l₁ = {SHORT_MM} mm, with symmetric launches and noise at −60 "
    "dB.",
    controls=(FREQUENCY, DIFFERENCE),
    show=show,
    derivation=r"""Each board gives one row of the system **K**, and Cramer's rule solves it for Zc. The other
unknown is a ratio of two entries of the launch's matrix. (The paper misprints the unknowns in its equation
20.)

$$
\underbrace{\begin{bmatrix}m_{11}+\cosh\gamma l_1&\sinh\gamma l_1\\ p_{11}+\cosh\gamma l_2&\sinh\gamma l_2
\end{bmatrix}}_{\mathbf K}\begin{bmatrix}a_{12}/a_{11}\\ Z_c\end{bmatrix}
=\begin{bmatrix}m_{12}\\ p_{12}\end{bmatrix}
$$

$$
\begin{aligned}\det\mathbf K={}&(m_{11}+\cosh\gamma l_1)\sinh\gamma l_2\\
&-(p_{11}+\cosh\gamma l_2)\sinh\gamma l_1\qquad(28)\end{aligned}
$$

These are the numbers at the chosen frequency. Each M has its two ports averaged. Its upper right entry is in
ohms, and its lower left in siemens.""",
    source=characteristic_impedance,
)
