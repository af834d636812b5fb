"""Step 5: the five ways in which equation 27 fails."""

from dataclasses import replace

import numpy as np

from zc_core.charts import colours
from zc_core.charts.headline import share
from zc_core.common.units import format_percent
from zc_core.lessons.controls import Slider, Values
from zc_core.lessons.quantities import (
    EPS_EFF,
    EQUATION_27,
    RE_ZC,
    beside_truth,
    worst_unmasked,
)
from zc_core.lessons.step import Scene, Step
from zc_core.lessons.trial import IDEAL, MM, NOISE_RMS, PERCENT, PS, SMALL_LAUNCH, Trial

SHORT_MM = 25
# This draw makes the launches differ in delay as well as in L and C, so that γ is seen to suffer too.
SEED = 2
# Fixed axes for Re Zc, ε_eff and the factors of det K, so that one failure can be held against another.
AXES = ((44.0, 57.0), (3.4, 4.0), (0.0, 1.0))

CONTROLS = (
    Slider(
        name="dl",
        label="**1** Difference Δl",
        help=f"How much longer the second line is than the first, which is {SHORT_MM} mm long.",
        low=5,
        high=60,
        step=1,
        unit="mm",
        default=10,
    ),
    Slider(
        name="delay",
        label="**2** Launch delay",
        help="The delay of the coax in each launch: the longer it is, the lower the resonance.",
        low=0,
        high=100,
        step=1,
        unit="ps",
        default=5,
    ),
    Slider(
        name="asym",
        label="**3** Asymmetry",
        help="At 0 % the launch's pad is in its middle; at 100 % it is by the line, as in a connector.",
        low=0,
        high=100,
        step=5,
        unit="%",
        default=0,
    ),
    Slider(
        name="unlike",
        label="**4** Unlike launches",
        help="The rms scatter of the launch's delay, inductance and capacitance from board to board.",
        low=0,
        high=10,
        step=0.5,
        unit="%",
        default=0,
    ),
    Slider(
        name="error",
        label="**5** Error in l₂",
        help="The length given to the extraction for the longer line, less its real length.",
        low=-1,
        high=1,
        step=0.1,
        unit="mm",
        default=0,
    ),
)


def trial(values: Values) -> Trial:
    short_m, long_m = SHORT_MM * MM, (SHORT_MM + values["dl"]) * MM
    board = replace(
        IDEAL,
        launch=replace(SMALL_LAUNCH, delay_s=values["delay"] * PS, asymmetry=values["asym"] * PERCENT),
        lengths_m=(short_m, long_m),
        noise_rms=NOISE_RMS,
        board_mismatch=values["unlike"] * PERCENT,
        seed=SEED,
    )
    return Trial.run(board, (short_m, long_m + values["error"] * MM), method="direct")


def show(values: Values) -> Scene:
    found = trial(values)
    result, line = found.result, found.result.direct
    chart = beside_truth(found, (RE_ZC, EPS_EFF), (EQUATION_27, EPS_EFF.name), ["Factors"])
    chart.shares[0] = 2.2
    chart.curve(2, result.sinh_magnitude, "|sinh γΔl|", colours.SINH, scales=False)
    chart.curve(2, np.abs(result.launch.ad), "|a·d|", colours.AD, scales=False)
    for panel, limits in enumerate(AXES):
        chart.include(panel, *limits)
    chart.masks(line.masks)
    return Scene(
        chart,
        "Re Zc by equation 27 and ε_eff beside their true values, over the two factors of det K.",
        readings={
            "Zc, worst error": format_percent(found.zc_error(line.zc_ohm).max()),
            "Unmasked": share(line.trusted.mean()),
            "Zc, worst unmasked error": worst_unmasked(found, line),
            "ε_eff, median error": format_percent(np.median(np.abs(line.eps_eff / found.truth.eps_eff - 1))),
        },
        notices=found.warnings,
    )


STEP = Step(
    short_title="Failures",
    title="Five ways in which it fails",
    idea="""Call the entries of the launch's ABCD matrix a, b, c and d.

1. **Half-wave points.** At DC and wherever βΔl = nπ, sinh γΔl nears 0 and noise is magnified.
2. **Connector resonance.** A quarter-wave launch takes a·d to 0, to the same effect.
3. **Asymmetry.** Zc is off by a/d: smooth, and growing as f² at first.
4. **Unlike launches** no longer cancel, so γ suffers too.
5. **A wrong length** scales γ, and moves line into the launch.""",
    equations=(r"\det\mathbf K=2\,a\,d\,\sinh\gamma\Delta l\qquad Z_{(27)}=Z_c\,\frac ad",),
    try_this="One at a time, with a reset between: Δl to 40 mm, delay to 60 ps, asymmetry to 100 %, unlike "
    "launches to 5 %, the error to 0.5 mm. The last puts ε_eff 9 % out, with no warning.",
    boards="Simulated 50 Ω FR4 microstrips with noise at −60 dB. Grey points are masked. A band's name is "
    "the extraction's own diagnosis, made without knowing the truth.",
    controls=CONTROLS,
    show=show,
)
