"""Step 1: Zc, γ and RLGC."""

from dataclasses import replace

from zc_core.common.notices import InputError
from zc_core.lessons.controls import Slider, Span, Values
from zc_core.lessons.drawing import Drawing, boards
from zc_core.lessons.quantities import BETA, LOSS, RE_ZC, C, G, L, R, beside_truth, quoted
from zc_core.lessons.step import Scene, Step
from zc_core.lessons.trial import IDEAL, MM, Trial
from zc_core.models import Microstrip

# Axes that hold every width, so that the curves move and the scales do not.
AXES = ((30.0, 85.0), (0.0, 0.2), (0.0, 2.4))

WIDTH = Slider(
    name="width",
    label="Strip width",
    help="The width of the copper strip on both boards.",
    low=1,
    high=6,
    step=0.1,
    unit="mm",
    default=2.8,
)
LENGTHS = Span(
    name="lengths",
    label="Lengths l₁ and l₂",
    help="The length of the line on each board, without its launches.",
    low=10,
    high=80,
    step=1,
    unit="mm",
    default=(25, 40),
)


def trial(values: Values) -> Trial:
    if values["lengths"][0] == values["lengths"][1]:
        raise InputError("Two lines of one length tell no more than one. Move l₁ and l₂ apart.")
    assert isinstance(IDEAL.line, Microstrip)
    board = replace(
        IDEAL,
        line=replace(IDEAL.line, width_m=values["width"] * MM),
        lengths_m=tuple(length * MM for length in values["lengths"]),
    )
    # On ideal boards equation 27 is exact at every frequency, so there is nothing to mask.
    return Trial.run(board, method="direct", auto_mask=False)


def show(values: Values) -> Scene:
    found = trial(values)
    chart = beside_truth(found, (RE_ZC, LOSS, BETA))
    for panel, limits in enumerate(AXES):
        chart.include(panel, *limits)
    return Scene(
        chart,
        "The extracted Zc, α and β against frequency, each lying on its true curve.",
        table=quoted(found, (RE_ZC, R, L, G, C)),
    )


def draw(values: Values) -> Drawing:
    return boards(values["lengths"], values["width"], LENGTHS.high)


STEP = Step(
    short_title="The line",
    title="Two numbers describe a line: Zc and γ",
    idea="**Zc** is the ratio of voltage to current in a travelling wave. **γ = α + jβ** says how fast that "
    "wave fades and turns. Both follow from the resistance, inductance, conductance and capacitance per "
    "length. But an analyser only ever sees the line through its two **launches**: the connectors and their "
    "pads.",
    equations=(
        r"Z_c=\sqrt{\frac{R+j\omega L}{G+j\omega C}}\quad\ "
        r"\gamma=\sqrt{(R+j\omega L)(G+j\omega C)}",
    ),
    try_this="Widen the strip: C rises, L falls and Zc drops. Then change the lengths: the boards change, "
    "but not the answer.",
    boards="Simulated microstrips on 1.6 mm FR4, with symmetric launches and no noise.",
    controls=(WIDTH, LENGTHS),
    show=show,
    draw=draw,
)
