"""Step 5: the five ways in which equation 27 fails, one at a time."""

from dataclasses import replace

import numpy as np

from zc_core.charts import colours, share
from zc_core.common.units import format_percent
from zc_core.lessons.controls import Slider, Values
from zc_core.lessons.quantities import (
    CURVE_PX,
    EPS_EFF,
    POINT_BY_POINT,
    RE_ZC,
    beside_truth,
    worst_not_masked,
)
from zc_core.lessons.step import Case, Cases, Scene, Step
from zc_core.lessons.trial import IDEAL, MM, NOISE_RMS, PERCENT, PS, SMALL_LAUNCH, Trial
from zc_core.models import Microstrip

SHORT_MM = 25
# Half as thick as the paper's line, whose dispersion would bring masks that are none of the five failures.
LINE = Microstrip(width_m=1.4e-3, height_m=0.8e-3, dk=4.8, df=0.02)
# This draw makes the launches differ in delay as well as in L and C, so that γ is seen to suffer too.
SEED = 2
# Fixed axes, so that one failure can be held against another.
AXIS_OHM, AXIS_EPS_EFF, AXIS_FACTOR = (44.0, 57.0), (3.4, 4.0), (0.0, 1.0)

HALF_WAVE = Case(
    title="Half wave",
    idea="**Half-wave points.** At 0 Hz, and wherever Δl is a whole number of half waves, sinh γΔl nears "
    "zero. Equation 27 divides by it, and so magnifies the noise.",
    try_this="Raise Δl to 40 mm. Three half-wave points move into the sweep, and each is masked.",
    slider=Slider(
        name="dl",
        label="Length difference Δl",
        help=f"How much longer the second line is than the first, which is {SHORT_MM} mm long.",
        low=5,
        high=60,
        step=0.5,
        unit="mm",
        default=10,
    ),
)
RESONANCE = Case(
    title="Resonance",
    idea="**Connector resonance.** Where a launch is a quarter wave long, a·d nears zero. Equation 27 "
    "divides by that too.",
    try_this="Lengthen the launch to 60 ps. Its resonance comes down into the sweep, and is masked.",
    slider=Slider(
        name="delay",
        label="Launch delay",
        help="The delay of the coax in each launch: the longer it is, the lower the resonance.",
        low=0,
        high=100,
        step=1,
        unit="ps",
        default=5,
    ),
)
ASYMMETRY = Case(
    title="Asymmetry",
    idea="**Asymmetry.** A real launch is coax on one side and a pad on the other, so a ≠ d. Zc is then off "
    "by a/d, which grows as f² at first.",
    try_this="Raise the asymmetry to 100 %. The curve stays smooth and looks right, but it leaves the truth.",
    slider=Slider(
        name="asym",
        label="Launch asymmetry",
        help="At 0 % the launch's pad is in its middle; at 100 % it is by the line, as in a connector.",
        low=0,
        high=100,
        step=5,
        unit="%",
        default=0,
    ),
)
UNLIKE = Case(
    title="Unlike launches",
    idea="**Unlike launches.** If the two boards' launches differ, they no longer cancel. Then γ suffers as "
    "well as Zc.",
    try_this="Let the launches differ by 5 %. Both curves leave the truth, and a warning names the cause.",
    slider=Slider(
        name="unlike",
        label="Scatter of the launches",
        help="The rms scatter of the launch's delay, inductance and capacitance from board to board.",
        low=0,
        high=10,
        step=0.5,
        unit="%",
        default=0,
    ),
)
WRONG_LENGTH = Case(
    title="Wrong length",
    idea="**A wrong length** scales γ, and counts a piece of the line as launch. The boards look just as "
    "they would on another laminate.",
    try_this="Set the error to 0.5 mm. It puts ε_eff 9 % out, with no warning: measure the lengths well.",
    slider=Slider(
        name="error",
        label="Error in l₂",
        help="The length given to the extraction for the longer line, less its real length.",
        low=-1,
        high=1,
        step=0.1,
        unit="mm",
        default=0,
    ),
)
CASES = Cases("Way to fail", (HALF_WAVE, RESONANCE, ASYMMETRY, UNLIKE, WRONG_LENGTH))


def trial(values: Values) -> Trial:
    short_m, long_m = SHORT_MM * MM, (SHORT_MM + values["dl"]) * MM
    board = replace(
        IDEAL,
        line=LINE,
        launch=replace(SMALL_LAUNCH, delay_s=values["delay"] * PS, asymmetry=values["asym"] * PERCENT),
        lengths_m=(short_m, long_m),
        noise_rms=NOISE_RMS,
        board_mismatch=values["unlike"] * PERCENT,
        seed=SEED,
    )
    return Trial.run(board, (short_m, long_m + values["error"] * MM), method="direct")


def show(values: Values) -> Scene:
    """Under Zc goes what the case at hand is about: a factor of det K, or ε_eff."""
    found, case = trial(values), CASES.chosen(values)
    result, line = found.result, found.result.direct
    readings = {
        "Masked": share(1 - line.trusted.mean()),
        "Worst Zc error not masked": worst_not_masked(found, line),
    }
    if case in (HALF_WAVE, RESONANCE):
        lower, factor, colour = (
            ("|sinh γΔl|", result.sinh_magnitude, colours.SINH)
            if case is HALF_WAVE
            else ("|a·d|", np.abs(result.launch.ad), colours.AD)
        )
        chart = beside_truth(found, [RE_ZC], [POINT_BY_POINT], [lower])
        chart.curve(1, factor, lower, colour, width=CURVE_PX, scales=False)
        chart.include(1, *AXIS_FACTOR)
    else:
        lower, chart = EPS_EFF.name, beside_truth(found, (RE_ZC, EPS_EFF), (POINT_BY_POINT, EPS_EFF.name))
        chart.include(1, *AXIS_EPS_EFF)
        readings["Error of ε_eff"] = format_percent(np.median(np.abs(line.eps_eff / found.truth.eps_eff - 1)))
    chart.shares[0] = 2.2
    chart.include(0, *AXIS_OHM)
    chart.masks(line.masks)
    alt = f"Re Zc point by point beside its true value, with the masked bands, over {lower}."
    return Scene(chart, alt, readings, notices=found.warnings)


STEP = Step(
    short_title="Failures",
    title="Five ways in which equation 27 fails",
    idea="With a and d on the diagonal of the launch's ABCD matrix, this is what equation 27 divides by, and "
    "what it returns:",
    equations=(r"\det\mathbf K=2\,a\,d\,\sinh\gamma\Delta l\qquad Z_{(27)}=Z_c\,\frac ad",),
    boards="Simulated 50 Ω FR4 microstrips with noise at −60 dB. Grey points are masked. A band's name is "
    "the extraction's own diagnosis, made without knowing the truth.",
    controls=CASES.controls,
    cases=CASES,
    show=show,
)
