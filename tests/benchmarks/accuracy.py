"""The error of Zc by each method, on simulated boards whose answer is known."""

import json

import numpy as np
import pandas as pd

import zc_core
from tests import boards
from tests.benchmarks.figures import shared_data
from zc_core.extraction import one_line_zc_ohm

SEEDS = range(100, 120)
HEAD = (
    "| {} | one line | eq. 27 | eq. 27, trusted | share trusted | broadband | half-width | covered |\n"
    + "|---" * 8
    + "|"
)


def scores(result, truth_ohm):
    """Median and 95th percentile of each error, then the rest of the row. All are percentages."""

    def errors(zc_ohm, points=slice(None)):
        percent = np.nan_to_num(100 * np.abs(zc_ohm / truth_ohm - 1), nan=100, posinf=100)[points]
        return np.percentile(percent, [50, 95]) if percent.size else [np.nan] * 2

    direct, broadband = result.direct, result.chosen
    return [
        *errors(one_line_zc_ohm(result)[np.argmax(result.settings.lengths_m)]),
        *errors(direct.zc_ohm),
        *errors(direct.zc_ohm, direct.trusted),
        100 * direct.trusted.mean(),
        *errors(broadband.zc_ohm),
        100 * np.median(broadband.zc_u95_ohm / truth_ohm.real),
        100 * np.mean(np.abs((broadband.zc_ohm - truth_ohm).real) <= broadband.zc_u95_ohm),
    ]


def row(name, values):
    short = [
        f"{value:.0f}" if value >= 10 else f"{value:.2g}" if value >= 1 else f"{value:.2f}"
        for value in values
    ]
    return "| {} | {} / {} | {} / {} | {} / {} | {} | {} / {} | {} | {} |".format(name, *short)


def tables():
    lines = [HEAD.format("board")]
    for path in sorted(shared_data().glob("known/*/board.json")):
        board, truth = json.loads(path.read_text()), pd.read_csv(path.with_name("truth.csv"))
        result = zc_core.extract([path.with_name(name) for name in board["files"]], board["lengths_m"])
        lines.append(
            row(path.parent.name, scores(result, (truth.zc_re_ohm + 1j * truth.zc_im_ohm).to_numpy()))
        )

    lines += ["", "| kind | typical | worst | within 0.3 / 1 | half-width | covered |\n" + "|---" * 6 + "|"]
    for kind in boards.KINDS:
        drawn = [boards.random_boards(kind, seed) for seed in SEEDS]
        median, p95, half_width, covered = np.array(
            [scores(each.extract(), each.zc)[-4:] for each in drawn]
        ).T
        lines.append(
            f"| {kind} | {np.median(median):.2f} / {np.median(p95):.2f} "
            f"| {median.max():.2f} / {p95.max():.2f} "
            f"| {np.sum((median <= 0.3) & (p95 <= 1))} of {len(drawn)} | {np.median(half_width):.2f} "
            f"| {covered.mean():.0f} |"
        )
    return "\n".join(lines)
