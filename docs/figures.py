"""Draw the figures of the derivation from a simulated pair of boards, and the accuracy page's chart.

Run `python -m docs.figures` at the top of the repository, with the `docs` extra installed.
"""

import io
import re
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from tests.boards import Boards, build, line, sma
from zc_core.charts import colours
from zc_core.common.arrays import Complex, Real
from zc_core.extraction import CAUSES, Extraction, step_response, symmetrised

DOCS = Path(__file__).parent
REFERENCE_OHM = 50.0
TRUTH = {"color": "black", "linestyle": "--", "linewidth": 1, "label": "Truth"}


def main() -> None:
    plt.rcParams.update({"axes.spines.top": False, "axes.spines.right": False, "legend.frameon": False})
    boards = simulated_boards()
    result = boards.extract()
    save(size_and_angle(boards, result), "derivation-equation-27.png")
    save(steps(boards, result), "derivation-level.png")
    save(budget(boards, result), "derivation-budget.png")
    save(accuracy((DOCS / "accuracy.md").read_text(encoding="utf-8")), "accuracy.png")


def simulated_boards() -> Boards:
    """50 and 80 mm of a 56 Ω line on FR4, between SMA launches whose L and C scatter by 2 %."""
    f_hz, random = np.linspace(20e6, 12e9, 600), np.random.default_rng(1)

    def launch(f_hz: Real) -> object:
        return sma(f_hz, 30e-12, *np.array([0.25e-9, 0.35e-12]) * (1 + 0.02 * random.normal(size=2)))

    return build(f_hz, (0.05, 0.08), line(f_hz, zc=56.0), launch).noisy(3e-4)


def size_and_angle(boards: Boards, result: Extraction) -> Figure:
    figure, (size, angle) = plt.subplots(1, 2, figsize=(9, 3.2), layout="constrained")
    curves = [
        (result.direct.zc_ohm, {"color": colours.DIRECT, "linewidth": 1, "label": "Equation 27"}),
        (result.chosen.zc_ohm, {"color": colours.ZC, "linewidth": 2.5, "label": "Whole-sweep fit"}),
        (boards.zc, TRUTH),
    ]
    for zc_ohm, style in curves:
        size.plot(boards.f_hz / 1e9, np.abs(zc_ohm), **style)
        angle.plot(boards.f_hz / 1e9, np.angle(zc_ohm, deg=True), **style)
    size.set(xlabel="Frequency (GHz)", ylabel="|Zc| (Ω)", xlim=(0, 12), ylim=(0, 110))
    angle.set(xlabel="Frequency (GHz)", ylabel="Angle of Zc (°)", xlim=(0, 12), ylim=(-4, 4))
    size.legend(loc="upper left")
    return figure


def steps(boards: Boards, result: Extraction) -> Figure:
    """Γ comes from (D14), which two boards turn into two linear equations at each frequency."""
    s = symmetrised(result.measurement.s)
    s11 = s[:, :, 0, 0]
    round_trip = s[:, :, 1, 0] * np.exp(-np.outer(boards.lengths_m, result.chosen.gamma_per_m))
    near = (s11[0] * round_trip[1] - s11[1] * round_trip[0]) / (round_trip[1] - round_trip[0])
    figure, axes = plt.subplots(figsize=(9, 3.2), layout="constrained")

    def draw(reflection: Complex, **style: object) -> None:
        time_s, step = step_response(boards.f_hz, reflection, 1.4e-9)
        axes.plot(time_s * 1e9, REFERENCE_OHM * (1 + step) / (1 - step), **style)

    draw(s11[0], color=colours.ONE_LINE, label="S11 of the 50 mm board")
    draw(near, color=colours.ZC, linewidth=2.5, label="Γ: the launch and an endless line")
    axes.axhline(np.interp(1e9, boards.f_hz, boards.zc.real), **TRUTH | {"label": "True Zc at 1 GHz"})
    axes.set(xlabel="Round-trip time (ns)", ylabel="Step response (Ω)", xlim=(-0.1, 1.4))
    axes.legend(loc="lower right")
    return figure


def budget(boards: Boards, result: Extraction) -> Figure:
    found = result.chosen
    figure, axes = plt.subplots(figsize=(9, 3.2), layout="constrained")
    f_ghz, percent = found.f_hz / 1e9, 100 / found.zc_ohm.real
    axes.plot(f_ghz, percent * found.zc_u95_ohm, color="black", linewidth=2.5, label="Root sum of squares")
    for (cause, part), colour in zip(found.zc_budget_ohm.items(), colours.SERIES, strict=False):
        if part.any():
            axes.plot(f_ghz, percent * part, color=colour, label=CAUSES[cause])
    axes.plot(f_ghz, percent * np.abs(found.zc_ohm - boards.zc), **TRUTH | {"label": "Actual error"})
    axes.set(xlabel="Frequency (GHz)", ylabel="95 % half-width of Zc (%)", xscale="log", ylim=(0, None))
    axes.xaxis.set_major_formatter("{x:g}")
    figure.legend(loc="outside right center")
    return figure


def accuracy(page: str) -> Figure:
    """From the column for Zc in the page's own table of random boards, so that the two cannot disagree."""
    rows = re.findall(r"^\| ([^|]+) \| \d+ \| ([\d.]+) ± ([\d.]+) \((\d+)\)", page, re.MULTILINE)
    kinds, errors, half_widths, covered = zip(*sorted(rows, key=lambda row: -float(row[2])), strict=True)
    figure, axes = plt.subplots(figsize=(8, 7), layout="constrained")
    colour = colours.ZC + "55"
    axes.barh(kinds, np.array(half_widths, float), color=colour, label="Typical half-width of the interval")
    axes.plot(np.array(errors, float), kinds, "o", color="black", markersize=4, label="Rms error")
    axes.set(xlabel="Per cent of Zc", ylim=(-0.7, len(kinds) - 0.3))
    shares = axes.secondary_yaxis("right")
    shares.set_yticks(range(len(kinds)), [f"{share} %" for share in covered])
    shares.set_ylabel("Points whose interval holds the truth")
    axes.legend(loc="upper right")
    return figure


def save(figure: Figure, name: str) -> None:
    """With a palette, which makes the file a third of the size."""
    buffer = io.BytesIO()
    figure.savefig(buffer, dpi=110)
    Image.open(buffer).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE).save(
        DOCS / name, optimize=True
    )


if __name__ == "__main__":
    main()
