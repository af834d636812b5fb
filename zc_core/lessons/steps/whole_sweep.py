"""Step 8: why the whole-sweep fit can tell the line from its launches.

The fit itself works on the frequencies, in `zc_core/extraction/broadband`. This step draws, against time, the
reflection Γ that it models, and quotes the fit's own result beside it.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import plotly.graph_objects as go

from zc_core.charts import axis, colours, figure, trace, with_interval
from zc_core.common.arrays import Complex, Real
from zc_core.extraction import Extraction, step_response, symmetrised
from zc_core.lessons.controls import Slider, Values
from zc_core.lessons.quantities import CURVE_PX, QUOTED_HZ, TRUE, WHOLE_SWEEP
from zc_core.lessons.step import Scene, Step
from zc_core.lessons.trial import GHZ, MM, NS, PERCENT, Trial, scaled
from zc_core.models import PRESETS, REFERENCE_OHM, Board, PlainLine

LENGTHS_MM = (50, 80)
POINTS = 400
# Fixed axes, so that the curves move and the scales do not.
TIME_S = np.linspace(-0.2 * NS, 1.6 * NS, 451)
# The step response starts a tenth of this before 0 s, and so covers the axis.
ROUND_TRIP_S = 2 * NS
AXIS_ECHO, AXIS_OHM = [-0.65, 0.65], [18.0, 78.0]
# The step has settled once it stays this near to Zc.
SETTLED = 0.02

LAUNCH = Slider(
    name="launch",
    label="Launch size",
    help="Scales the launch, which at 100 % is a connector and a via of 45 ps, 0.35 nH and 0.4 pF.",
    low=0,
    high=300,
    step=5,
    unit="%",
    default=100,
)
TOP = Slider(
    name="top",
    label="Top of the sweep",
    help="The highest frequency that is measured. The lower it is, the slower the step rises.",
    low=1,
    high=20,
    step=0.5,
    unit="GHz",
    default=12,
)
IMPEDANCE = Slider(
    name="zc",
    label="The line's Zc",
    help="The true impedance of the simulated line at 1 GHz.",
    low=35,
    high=70,
    step=1,
    unit="Ω",
    default=60,
)


@dataclass(frozen=True, eq=False)
class InTime:
    """A reflection at each of `TIME_S`."""

    echo: Real  # of a pulse of unit height
    step_ohm: Real  # the response ρ to a step, as the impedance Z₀·(1 + ρ)/(1 − ρ)

    @classmethod
    def of(cls, f_hz: Real, reflection: Complex) -> "InTime":
        """The echo is the step's slope. With the Hamming window, that of a unit step is 1.08·f_top."""
        time_s, response = step_response(f_hz, reflection, ROUND_TRIP_S)
        step = np.interp(TIME_S, time_s, response)
        echo = np.interp(TIME_S, time_s, np.gradient(response, time_s)) / (1.08 * f_hz[-1])
        return cls(echo, REFERENCE_OHM * (1 + step) / (1 - step))

    def settled_s(self, zc_ohm: float) -> float | None:
        """From when the step stays near to `zc_ohm`, if it does within the chart."""
        last_s = TIME_S[np.abs(self.step_ohm / zc_ohm - 1) > SETTLED].max(initial=0.0)
        return float(last_s) if last_s < TIME_S[-1] else None


def trial(values: Values) -> Trial:
    board = Board(
        line=PlainLine(zc_ohm=values["zc"]),
        launch=scaled(PRESETS["via"], values["launch"] * PERCENT),
        lengths_m=tuple(length * MM for length in LENGTHS_MM),
        start_hz=values["top"] * GHZ / POINTS,
        stop_hz=values["top"] * GHZ,
        points=POINTS,
        noise_rms=3e-4,
        end_mismatch=0.001,
    )
    return Trial.run(board)


def near_reflection(result: Extraction) -> Complex:
    """Γ, from S11 = Γ + Γ_far·S21·e^(−γl) on both boards: two linear equations at each frequency."""
    s, lengths_m = symmetrised(result.measurement.s), np.array(result.settings.lengths_m)
    s11, round_trip = s[:, :, 0, 0], s[:, :, 1, 0] * np.exp(-result.direct.gamma_per_m * lengths_m[:, None])
    return (s11[0] * round_trip[1] - s11[1] * round_trip[0]) / (round_trip[1] - round_trip[0])


def show(values: Values) -> Scene:
    found, true_ohm = trial(values), values["zc"]
    near = InTime.of(found.f_hz, near_reflection(found.result))
    board = InTime.of(found.f_hz, found.result.measurement.s[0, :, 0, 0])
    fit, at, settled_s = found.result.broadband, found.index(QUOTED_HZ), near.settled_s(true_ohm)
    answer = "masked"
    if fit and fit.trusted[at]:
        answer = f"{with_interval(fit.zc_ohm[at].real, fit.zc_u95_ohm[at])} Ω"
    return Scene(
        _figure(near, board, true_ohm, TIME_S[-1] if settled_s is None else settled_s),
        "Against time: the launch's echo, which dies away, and the response to a step, which settles on Zc.",
        readings={
            f"Within {100 * SETTLED:g} % of Zc after": f"over {TIME_S[-1] / NS:g} ns"
            if settled_s is None
            else f"{settled_s / NS:.2f} ns",
            f"{WHOLE_SWEEP} at 1 GHz": answer,
        },
        notices=found.warnings,
    )


def _figure(near: InTime, board: InTime, true_ohm: float, settled_s: float) -> go.Figure:
    def curve(values: Real, name: str, colour: str, *look: Any, panel: str = "y2") -> dict[str, Any]:
        place = {
            "yaxis": panel,
            "legendgroup": name,
            "showlegend": panel == "y2",
            "hovertemplate": "%{y:.3g}",
        }
        return trace(TIME_S / NS, values, name, colour, *look) | place

    whole, alone = "One board, with its far end", "Γ, from both boards"
    traces = [
        curve(board.echo, whole, colours.ONE_LINE, panel="y"),
        curve(near.echo, alone, colours.ZC, "solid", CURVE_PX, panel="y"),
        curve(board.step_ohm, whole, colours.ONE_LINE),
        curve(near.step_ohm, alone, colours.ZC, "solid", CURVE_PX),
        curve(np.full_like(TIME_S, true_ohm), TRUE, colours.REFERENCE, "dash", 1.5),
    ]
    band = {
        "type": "rect",
        "x0": 0,
        "x1": settled_s / NS,
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "layer": "below",
    }
    look = {"fillcolor": colours.tint(colours.AD, 0.18), "line": {"width": 0}}
    layout = {
        "shapes": [band | look | {"name": "Settling", "showlegend": True}],
        "hovermode": "x unified",
        "xaxis": axis("Time there and back (ns)", range=(TIME_S[[0, -1]] / NS).tolist(), anchor="y2"),
        "yaxis": axis("Echo", domain=[0.66, 1], range=AXIS_ECHO),
        "yaxis2": axis("Step response (Ω)", domain=[0, 0.61], range=AXIS_OHM),
    }
    return figure(traces, layout, 430)


STEP = Step(
    short_title="Whole sweep",
    title="A launch's echo dies away, and the step settles on Zc",
    idea="At one frequency a launch cannot be told from the line. Over a sweep it can, because it is **short "
    "in time**. With two boards, the far end's echo can be taken out of S₁₁. That leaves **Γ**, the "
    "reflection of one launch and an endless line. Once the launch has rung out, only the step from the "
    "port's Z₀ to Zc remains. The **whole-sweep fit** finds that step, by fitting it and a short launch to "
    "all frequencies at once.",
    equations=(
        r"S_{11}=\Gamma+\Gamma_\text{far}\,S_{21}\,e^{-\gamma l}",
        r"\text{step response of }\Gamma\ \to\ \frac{Z_c-Z_0}{Z_c+Z_0}",
    ),
    try_this="Grow the launch to 300 %: the step settles later, on the same Zc. Then lower the top of the "
    "sweep to 1 GHz: the launch blurs into the step, one board alone never reaches Zc, and the interval "
    "widens.",
    boards=f"Simulated lines of {LENGTHS_MM[0]} and {LENGTHS_MM[1]} mm on 50 Ω ports, with asymmetric, "
    "slightly unlike launches and noise. The fit's Zc has its 95 % interval.",
    controls=(LAUNCH, TOP, IMPEDANCE),
    show=show,
)
