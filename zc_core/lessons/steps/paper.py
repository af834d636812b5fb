"""Step 7: the paper's figures 4 to 6, on a simulated copy of its board."""

from dataclasses import replace

from zc_core.lessons.controls import Choice, Slider, Values
from zc_core.lessons.quantities import (
    EPS_EFF,
    IM_ZC,
    LOSS,
    RE_ZC,
    C,
    G,
    L,
    R,
    beside_truth,
    quoted,
)
from zc_core.lessons.step import Scene, Step
from zc_core.lessons.trial import PAPER, PERCENT, Trial
from zc_core.models import EXAMPLES

FIGURES = {"4": (EPS_EFF, LOSS), "5": (RE_ZC, IM_ZC), "6": (C, G, L, R)}
# Axes that hug the data would make a change of a few per cent fill a panel.
AXES = {RE_ZC: (47.0, 53.0), IM_ZC: (-0.5, 1.5), C: (1.1, 1.4), L: (2.8, 3.6)}
NOMINAL_OHM = EXAMPLES["paper"].nominal_zc_ohm

FIGURE = Choice(
    name="fig",
    label="The paper's figure",
    help="Which of the paper's figures to draw from the simulated boards.",
    options={"4": "4: ε_eff, α", "5": "5: Zc", "6": "6: RLGC"},
    default="4",
)
SHIFT = Slider(
    name="shift",
    label="Shift of the 2 GHz resonance",
    help="How far a weak resonance of the launch moves in frequency from one board to the other.",
    low=0,
    high=10,
    step=0.1,
    unit="%",
    default=3,
)


def trial(values: Values) -> Trial:
    board = replace(PAPER, resonance_shift=values["shift"] * PERCENT)
    return Trial.run(board, method="direct", symmetrise=False)


def show(values: Values) -> Scene:
    found, quantities = trial(values), FIGURES[values["fig"]]
    chart = beside_truth(found, quantities)
    for panel, quantity in enumerate(quantities):
        chart.include(panel, *AXES.get(quantity, ()))
    if RE_ZC in quantities:
        chart.level(0, NOMINAL_OHM, f"Nominal {NOMINAL_OHM:g} Ω", dash="dot")
    if quantities[0].needs_zc:
        chart.masks(found.result.direct.masks)
    return Scene(
        chart,
        f"The paper's figure {values['fig']}, simulated: "
        f"{', '.join(quantity.name for quantity in quantities)} against frequency, beside the true values.",
        table=quoted(found, quantities),
        notices=found.warnings,
    )


STEP = Step(
    short_title="The paper",
    title="The paper's figures, on a simulated copy of its board",
    idea="In the paper that gave equation 27, Zúñiga-Juárez, Reynoso-Hernández, Maya-Sánchez and "
    "Murphy-Arteaga measured 25 and 40 mm of FR4 microstrip to 4 GHz. As on their board, Zc lies close to "
    "50 Ω, L and C are nearly flat, R and G rise, and γ has a glitch near 2 GHz. R is the least certain, "
    "being a tiny part of γZc. (Their equations 32 and 34 lack the division by ω.)",
    equations=(
        r"\begin{aligned}R&=\operatorname{Re}(\gamma Z_c)&L&=\operatorname{Im}(\gamma Z_c)/\omega\\ "
        r"G&=\operatorname{Re}(\gamma/Z_c)&C&=\operatorname{Im}(\gamma/Z_c)/\omega\end{aligned}",
    ),
    try_this="On figure 4, set the shift to 0 %. Both launches still resonate, yet the glitch is gone: "
    "launches that are alike cancel, so only a difference between them can cause it.",
    boards="Simulated, as the paper's measurements are not public: εr 4.8, 1.6 mm thick, with a glitch put "
    "in to resemble theirs. Equation 27 is used as printed.",
    controls=(FIGURE, SHIFT),
    show=show,
)
