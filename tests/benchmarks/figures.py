"""A measured figure beside its target, and the data that the benchmarks share."""

import os
import statistics
import sys
import time
from dataclasses import dataclass
from pathlib import Path

from tests.browser.driver import ROOT

HEAD = "| work | measured | figure | target | |\n|---|---|---|---|---|"


@dataclass
class Figure:
    work: str
    measured: str
    value: float
    least: float | None = None
    most: float | None = None
    unit: str = "×"

    @property
    def met(self):
        return self.value <= self.most if self.least is None else self.value >= self.least

    def row(self):
        target = f"≤ {self.most:g}" if self.least is None else f"≥ {self.least:g}"
        figure = f"{float(f'{self.value:.3g}'):g}{self.unit}"
        return f"| {self.work} | {self.measured} | {figure} | {target} | {'met' if self.met else 'MISSED'} |"


def ratio(work, ours_s, other_s, most):
    return Figure(work, beside(ours_s, other_s), ours_s / other_s, most=most)


def beside(ours_s, other_s):
    return f"{ours_s * 1e3:,.0f} ms beside {other_s * 1e3:,.0f} ms"


def timed(work):
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def in_turns(rounds, *measures):
    """The median of each measure. They take turns, so that a busy moment falls on all of them."""
    return [
        statistics.median(column)
        for column in zip(*([measure() for measure in measures] for _ in range(rounds)), strict=True)
    ]


def shared_data():
    folder = Path(os.environ.get("ZC_SHARED", ROOT.parent / "shared")) / "data"
    if not folder.is_dir():
        sys.exit(f"There is no reference data in {folder}. Set ZC_SHARED to the folder that holds it.")
    return folder


def fr4_pair():
    return sorted((shared_data() / "measured/fr4-microstrip").glob("*.s2p"))
