"""A lot of 200 simulated pairs: its time and memory, its agreement with `zc extract`, and other visitors."""

import contextlib
import io
import itertools
import json
import math
import subprocess
import sys
import tempfile
import threading
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import skrf
from streamlit.proto.BackMsg_pb2 import BackMsg

from tests import boards
from tests.benchmarks.classroom import SLIDER, crashes, slowest
from tests.benchmarks.figures import Figure, fr4_pair, in_turns, ratio, timed
from tests.benchmarks.visitor import Visitor
from tests.browser import driver
from tests.lot import coupons
from zc_core.command.main import main

COUPONS, POINTS, ROUNDS = 200, 3000, 3
FLAGS = ["--lengths", "4in", "8in", "--target", "50", "--max-loss", "1.2dB/in@8GHz"]
AT = ["4GHz", "8GHz", "16GHz"]
COMPARED = ("zc_re_ohm", "zc_u95_ohm", "eps_eff", "eps_eff_u95", "loss_db_per_m", "loss_u95_db_per_m")
PAUSE_S = 0.5


def write_lot(folder, count):
    """Ten digits, as analysers write. One coupon in ten is off target, and one in twenty is broken."""
    f_hz, random = np.linspace(10e6, 20e9, POINTS), np.random.default_rng(0)
    launch = coupons.LAUNCH(f_hz)
    for number in range(count):
        zc = (58 if number % 10 == 3 else 50) * random.normal(1, 0.02)
        line = boards.line(f_hz, zc, tangent=0.01 * random.normal(1, 0.05))
        pair = boards.build(f_hz, coupons.LENGTHS_M, line, lambda _: launch).noisy(3e-4, number)
        for inches, network in zip((4, 8), pair.networks, strict=True):
            rows = np.column_stack([f_hz, network.s.transpose(0, 2, 1).reshape(POINTS, 4).view(float)])
            broken = number % 20 == 7 and inches == 8
            path = folder / f"P{number // 20 + 1}-C{number % 20 + 1}-{inches}in.s2p"
            np.savetxt(path, rows[:0] if broken else rows, "%.9e", header="Hz S RI R 50")
    return folder


def run_batch(folder):
    """The seconds that the whole command takes, and the peak of its processes' resident megabytes."""
    line = ["batch", str(folder), *FLAGS, "--at", *AT, "--csv", f"{folder}.csv"]
    began, peak_mb = time.perf_counter(), 0
    with subprocess.Popen(
        [sys.executable, "-m", "zc_core.cli", *line], cwd=driver.ROOT, stdout=subprocess.DEVNULL
    ) as run:
        parent = psutil.Process(run.pid)
        while run.poll() is None:
            with contextlib.suppress(psutil.Error):
                peak_mb = max(
                    peak_mb, sum(each.memory_info().rss for each in (parent, *parent.children())) / 1e6
                )
            with contextlib.suppress(subprocess.TimeoutExpired):
                run.wait(0.1)
    return time.perf_counter() - began, peak_mb


def read_with_skrf(folder):
    with warnings.catch_warnings(action="ignore"):
        for path in folder.iterdir():
            with contextlib.suppress(Exception):
                skrf.Network(str(path))


def differs_from_extract(folder, row):
    files = [str(folder / f"{row.coupon}-{inches}in.s2p") for inches in (4, 8)]
    with contextlib.redirect_stdout(out := io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        status = main(["extract", *files, *FLAGS, "--at", f"{row.f_hz}Hz", "--json"])
    if status == 2:
        return row.verdict != "error"
    summary = json.loads(out.getvalue())
    numbers = [(getattr(row, key), summary[summary["method"]][key]) for key in COMPARED]
    same = all(math.isclose(*both) for both in [*numbers, (row.tdr_ohm, summary["tdr"][1]["ohm"])])
    return not (same and row.verdict == summary["tolerance"]["outcome"])


def lot():
    with tempfile.TemporaryDirectory() as name:
        large, small = Path(name) / "large", Path(name) / "small"
        for folder, count in ((large, COUPONS), (small, COUPONS // 10)):
            folder.mkdir()
            write_lot(folder, count)
        peaks_mb = {}

        def ours(folder):
            seconds, peaks_mb[folder] = run_batch(folder)
            return seconds

        large_s, small_s, theirs_s = in_turns(
            ROUNDS, lambda: ours(large), lambda: ours(small), lambda: timed(lambda: read_with_skrf(large))
        )
        table = pd.read_csv(f"{large}.csv")
        assert {"pass", "fail", "error"} <= set(table.verdict) and len(table) == COUPONS * len(AT)
        # Each coupon once, at each frequency in turn.
        rows = table.iloc[[number * len(AT) + number % len(AT) for number in range(COUPONS)]]
        unlike = sum(differs_from_extract(large, row) for row in rows.itertuples())
    work, memory = f"{COUPONS} coupons", f"{peaks_mb[large]:.0f} MB beside {peaks_mb[small]:.0f} MB"
    yield Figure(f"{work}: those that differ from `zc extract`", "", unlike, most=0, unit="")
    yield ratio(f"{work}, beside reading them with `skrf.Network`", large_s, theirs_s, 1.5)
    yield ratio(f"{work} beside {COUPONS // 10}: time", large_s, small_s, 11)
    yield Figure(
        f"{work} beside {COUPONS // 10}: memory", memory, peaks_mb[large] / peaks_mb[small], most=1.3
    )


class LotVisitor(Visitor):
    def run(self, request):
        request.rerun_script.page_name = "lot"
        super().run(request)

    def extract(self, packed):
        """Upload a lot, and look at its progress as often as a browser does. Gives the count of coupons."""
        self.upload({"lot.zip": packed})
        while self.shown("progress"):
            time.sleep(PAUSE_S)
            self.run(BackMsg(rerun_script={}))
        return int(self.shown("metric")[0].body)


def beside_a_lot():
    lengths_mm, counts = itertools.cycle(range(201, 220)), []

    def move(visitor):
        time.sleep(PAUSE_S)
        return visitor.slide(SLIDER, float(next(lengths_mm)))

    with tempfile.TemporaryDirectory() as name:
        packed = coupons.zipped(
            {path.name: path.read_bytes() for path in write_lot(Path(name), COUPONS).iterdir()}
        )
    with driver.serve() as server, Visitor(server.url) as visitor, LotVisitor(server.url) as shop:
        visitor.upload({path.name: path.read_bytes() for path in fr4_pair()})
        alone_s, beside_s = [move(visitor) for _ in range(30)], []
        work = threading.Thread(target=lambda: counts.append(shop.extract(packed)))
        work.start()
        while work.is_alive():
            beside_s.append(move(visitor))
        errors = visitor.errors + crashes(server) + (counts != [COUPONS])
    title = f"While another visitor extracts {COUPONS} coupons"
    yield ratio(
        f"{title}: 95th percentile of a slider, beside alone", slowest([beside_s]), slowest([alone_s]), 2.5
    )
    yield Figure(f"{title}: errors", "", errors, most=0, unit="")
