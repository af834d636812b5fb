"""Step 2: why one line's formula is not enough."""

from dataclasses import replace

import numpy as np

from zc_core.charts import colours
from zc_core.common.units import format_percent
from zc_core.extraction import one_line_zc_ohm
from zc_core.lessons.controls import Slider, Values
from zc_core.lessons.quantities import CURVE_PX, RE_ZC, beside_truth
from zc_core.lessons.step import Scene, Step
from zc_core.lessons.trial import IDEAL, MM, PERCENT, Trial, scaled

# The paper's difference in length, for the second board that the comparison needs.
SECOND_LINE_EXTRA_MM = 15
# A fixed axis, so that the ripple is seen to grow.
AXIS_OHM = (25.0, 75.0)

LAUNCH = Slider(
    name="launch",
    label="Launch size",
    help="Scales the launch, which at 100 % is 15 ps of coax, 0.3 nH and 0.25 pF.",
    low=0,
    high=150,
    step=1,
    unit="%",
    default=50,
)
LENGTH = Slider(
    name="length",
    label="Line length",
    help="The length of the one line, without its launches.",
    low=20,
    high=150,
    step=5,
    unit="mm",
    default=60,
)


def trial(values: Values) -> Trial:
    board = replace(
        IDEAL,
        launch=scaled(IDEAL.launch, values["launch"] * PERCENT),
        lengths_m=(values["length"] * MM, (values["length"] + SECOND_LINE_EXTRA_MM) * MM),
    )
    # On ideal boards equation 27 is exact at every frequency, so there is nothing to mask.
    return Trial.run(board, method="direct", auto_mask=False)


def show(values: Values) -> Scene:
    found = trial(values)
    one_line_ohm = one_line_zc_ohm(found.result)[0]
    chart = beside_truth(found, [RE_ZC], ["Two lines"])
    chart.curve(0, one_line_ohm.real, "One line, √(B/C)", colours.ONE_LINE, width=CURVE_PX, scales=False)
    chart.include(0, *AXIS_OHM)
    errors = found.zc_error(one_line_ohm)
    return Scene(
        chart,
        "Re Zc against frequency from one line and from two, beside the true value.",
        readings={
            "One line, median error": format_percent(np.median(errors)),
            "One line, worst error": format_percent(errors.max()),
            "Two lines, worst error": format_percent(found.zc_error(found.result.direct.zc_ohm).max()),
        },
    )


STEP = Step(
    short_title="One line",
    title="One line's formula is not enough",
    idea="A bare line gives its impedance away: in its ABCD matrix **T**, the ratio of the corners B and C "
    "is Zc². What we measure is **M**, the line between two launches. The same formula then ripples about "
    "the truth, and swings hardest wherever the board is a whole number of half waves long, because B and C "
    "both pass close to zero there.",
    equations=(
        r"\mathbf T=\begin{bmatrix}\cosh\gamma l&Z_c\sinh\gamma l\\ "
        r"\sinh(\gamma l)/Z_c&\cosh\gamma l\end{bmatrix}",
        r"\mathbf M=\mathbf T_A\,\mathbf T\,\mathbf T_B\quad\Rightarrow\quad\sqrt{B/C}\ne Z_c",
    ),
    try_this="Shrink the launch to 0 %, and one line is exact. Grow it, and the ripple grows. A longer line "
    "packs the swings closer together, and does not cure them.",
    boards="Simulated 50 Ω FR4 microstrips with symmetric launches and no noise. The second line is "
    f"{SECOND_LINE_EXTRA_MM} mm longer.",
    controls=(LAUNCH, LENGTH),
    show=show,
)
