"""The library alone, beside scikit-rf."""

import warnings
from functools import partial

import skrf

import zc_core
from tests.benchmarks.figures import Figure, beside, fr4_pair, in_turns, ratio, timed


def extract(networks, method="broadband"):
    return timed(lambda: zc_core.extract(networks, [0.1, 0.2], method).to_frame())


def extraction():
    networks = [zc_core.read_network(path) for path in fr4_pair()]
    with warnings.catch_warnings(action="ignore"):
        calibration = skrf.calibration.TUGMultilineTRL(networks, [0, 0.1], er_est=3.3)
        theirs_s = timed(calibration.run)
    for method in ("direct", "broadband"):
        (ours_s,) = in_turns(15, partial(extract, networks, method))
        work = f"Extraction, {method}, beside `TUGMultilineTRL.run`"
        yield Figure(work, beside(ours_s, theirs_s), theirs_s / ours_s, least=200, unit="× faster")


def reading():
    def read(reader):
        return timed(lambda: [reader(str(path)) for path in fr4_pair()])

    times_s = in_turns(11, partial(read, zc_core.read_network), partial(read, skrf.Network))
    yield ratio("Reading, beside `skrf.Network`", *times_s, most=1.5)
