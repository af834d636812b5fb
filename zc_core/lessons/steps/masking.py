"""Step 6: masks, and the whole-sweep fit that bridges them."""

from functools import cache

from zc_core.charts import NAMES, View, impedance_chart, share
from zc_core.extraction import Estimate, Settings
from zc_core.lessons.controls import Choice, Span, Values
from zc_core.lessons.quantities import add_truth, worst_not_masked
from zc_core.lessons.step import Scene, Step
from zc_core.lessons.trial import GHZ, Trial, exact
from zc_core.models import EXAMPLES, simulate
from zc_core.pipeline import Pipeline
from zc_core.reading import read_sources

BOARD = EXAMPLES["sma"].board
# Equation 27 reaches a thousand ohms here. Unmasked, it would flatten everything else.
AXIS_OHM = [40.0, 62.0]

AUTOMATIC = Choice(
    name="auto",
    label="Automatic masks",
    help="Mask half-wave points, connector resonances and values whose error may pass 3 %.",
    options={"on": "On", "off": "Off"},
    default="on",
)
MASK = Span(
    name="mask",
    label="Your mask",
    help="A band that is masked for both methods, and that the fit leaves out.",
    low=0,
    high=10,
    step=0.1,
    unit="GHz",
    empty="none",
    default=(0, 0),
)


@cache
def _measured() -> tuple[Pipeline, Estimate]:
    """The boards never change, so all visitors share the steps that come before the masks."""
    made = simulate(BOARD)
    pipeline = Pipeline([reading for network in made.networks for reading in read_sources(network)])
    pipeline.run(Settings(BOARD.lengths_m))
    return pipeline, exact(made.f_hz, made.gamma_per_m, made.zc_ohm)


def trial(values: Values) -> Trial:
    (low, high), (pipeline, truth) = values["mask"], _measured()
    masks_hz = ((low * GHZ, high * GHZ),) if low < high else ()
    settings = Settings(BOARD.lengths_m, masks_hz=masks_hz, auto_mask=values["auto"] == "on")
    return Trial(pipeline.run(settings), truth)


def show(values: Values) -> Scene:
    found = trial(values)
    chart = impedance_chart(found.result, View(), imaginary=False)
    add_truth(chart, 0, found.truth.zc_ohm.real)
    chart.extents[0] = list(AXIS_OHM)
    table = {
        NAMES[line.method]: {
            "Masked": share(1 - line.trusted.mean()),
            "Worst Zc error not masked": worst_not_masked(found, line),
        }
        for line in filter(None, (found.result.direct, found.result.broadband))
    }
    return Scene(
        chart,
        "Re Zc point by point and by the whole-sweep fit, with the masked bands and the true value.",
        table=table,
        notices=found.warnings,
    )


STEP = Step(
    short_title="Masks",
    title="Mask what fails, then bridge the gap",
    idea="With real connectors, point by point holds only at the low end of the sweep. **Masks** mark the "
    "rest, but leave no answer there. The **whole-sweep fit**, which is not in the paper, fills it in. γ is "
    "good everywhere and the dielectric's G + jωC is smooth, which tells how Zc varies with frequency. Step "
    "8 shows where its level comes from.",
    equations=(r"Z_c=\frac{\gamma}{G+j\omega C}",),
    try_this="Switch the automatic masks off, and errors of over 100 % pass as answers. Switch them on and "
    "mask 0 to 3 GHz: point by point has nothing left, while the whole-sweep fit still holds above 3 GHz.",
    boards="Simulated 50 Ω FR4 microstrips, 50 and 80 mm long, with slightly unlike, asymmetric SMA launches "
    "and noise. The tint around a curve is its 95 % interval.",
    controls=(AUTOMATIC, MASK),
    show=show,
)
