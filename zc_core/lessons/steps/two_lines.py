"""Step 3: a second line cancels the launches and gives γ."""

from dataclasses import replace

import numpy as np

from zc_core.charts import colours
from zc_core.extraction import Estimate
from zc_core.lessons.controls import Slider, Values
from zc_core.lessons.quantities import EPS_EFF, LOSS, beside_truth
from zc_core.lessons.step import Scene, Step
from zc_core.lessons.trial import IDEAL, MM, NOISE_RMS, PERCENT, Trial, exact, scaled
from zc_core.models import PRESETS

SHORT_MM = 50
# Axes that hold the default setting with room to spare, so that the curves move and the scales seldom do.
AXES = ((3.3, 6.3), (0.0, 0.3))

LAUNCH = Slider(
    name="launch",
    label="Launch size",
    help="Scales the launch, which at 100 % is an SMA connector of 33 ps, 0.6 nH and 0.12 pF.",
    low=0,
    high=200,
    step=1,
    unit="%",
    default=50,
)
DIFFERENCE = Slider(
    name="dl",
    label="Length difference Δl",
    help=f"How much longer the second line is than the first, which is {SHORT_MM} mm long.",
    low=1,
    high=50,
    step=1,
    unit="mm",
    default=15,
)


def trial(values: Values) -> Trial:
    board = replace(
        IDEAL,
        launch=scaled(PRESETS["SMA"], values["launch"] * PERCENT),
        lengths_m=(SHORT_MM * MM, (SHORT_MM + values["dl"]) * MM),
        noise_rms=NOISE_RMS,
    )
    return Trial.run(board, method="direct")


def one_line(found: Trial) -> Estimate:
    """γ of the first board alone, as if its S21 were e^(−γl)."""
    s21 = found.result.measurement.s[0, :, 1, 0]
    gamma = -(np.log(np.abs(s21)) + 1j * np.unwrap(np.angle(s21))) / found.result.settings.lengths_m[0]
    return exact(found.f_hz, gamma, np.full_like(gamma, np.nan))


def show(values: Values) -> Scene:
    found = trial(values)
    alone, both = one_line(found), found.result.direct
    chart = beside_truth(found, (EPS_EFF, LOSS), ("Two lines: ε_eff", "Two lines: α"))
    for panel, (quantity, limits) in enumerate(zip((EPS_EFF, LOSS), AXES, strict=True)):
        chart.curve(panel, quantity.of(alone), "One line's S21", colours.ONE_LINE)
        chart.include(panel, *limits)
    scatter = np.std(LOSS.of(both) - LOSS.of(found.truth))
    return Scene(
        chart,
        "ε_eff and loss against frequency from one line and from two, beside the true values.",
        readings={
            "Median ε_eff, true": f"{np.median(found.truth.eps_eff):.2f}",
            "From two lines": f"{np.median(both.eps_eff):.2f}",
            "From one line": f"{np.median(alone.eps_eff):.2f}",
            "Scatter of α, two lines": f"{scatter:.2g} {LOSS.unit}",
        },
    )


STEP = Step(
    short_title="Two lines",
    title="A second line cancels the launches and gives γ",
    idea="One board counts its launches' delay as part of the line. So build a second, alike but for Δl "
    "more line. In M₂M₁⁻¹ the far launch cancels, and the near one only changes the basis, which leaves the "
    "matrix's trace, tr, unchanged. What remains is γΔl, **whatever the launches are**, as long as both "
    "boards have the same.",
    equations=(
        r"\mathbf M_2\mathbf M_1^{-1}=\mathbf T_A\,\mathbf T(\Delta l)\,\mathbf T_A^{-1}",
        r"\cosh\gamma\Delta l=\tfrac12\operatorname{tr}\left(\mathbf M_2\mathbf M_1^{-1}\right)",
        r"\varepsilon_\text{eff}=(\beta c/\omega)^2",
    ),
    try_this="Grow the launch: the one-line ε_eff climbs away, and the two-line one stays on the truth. Then "
    "cut Δl from 15 to 3 mm: the scatter grows about fivefold.",
    boards="Simulated 50 Ω FR4 microstrips with asymmetric SMA launches and noise at −60 dB.",
    controls=(LAUNCH, DIFFERENCE),
    show=show,
)
