"""Simulated faults of the measurement, as opposed to those of the boards. None uses the product's code."""

from dataclasses import replace

import numpy as np
import skrf

from tests.boards import air, build, line, log_uniform, random_line, sma


def sound_boards(random, top_hz=None, scatter=0.02, reactance=1.0):
    """Two lines behind SMA launches, with noise."""
    top_hz, points = top_hz or random.choice([10e9, 20e9]), random.choice([401, 601, 801])
    f_hz, short_m = np.linspace(top_hz / points, top_hz, points), random.uniform(0.03, 0.07)
    nominal = random.uniform([15e-12, 0.05e-9, 0.03e-12], [50e-12, 0.3e-9, 0.12e-12])
    nominal[1:] *= reactance

    def launch(f_hz):
        return sma(f_hz, *nominal * (1 + scatter * random.normal(size=3) * [0.25, 1, 1]))

    lengths_m = (short_m, short_m + random.uniform(0.03, 0.08))
    boards = build(f_hz, lengths_m, random_line("board", f_hz, random), launch)
    return boards.noisy(log_uniform(random, 1e-4, 1e-3), random.integers(1000))


def gated(boards, span_s, window=("kaiser", 6)):
    """Each parameter through scikit-rf's time gate, which is centred on 0 s."""

    def gate(index, s):
        for i, j in np.ndindex(2, 2):
            one = skrf.Network(frequency=boards.networks[index].frequency, s=s[:, i, j])
            s[:, i, j] = skrf.time.time_gate(one, center=0, span=span_s, t_unit="s", window=window).s[:, 0, 0]

    return boards.changed(gate)


def smoothed(boards, points, polar=False):
    """An analyser's smoothing: the mean of so many `points`, and of fewer towards the ends."""

    def mean(values):
        halves = np.minimum(points // 2, np.minimum(places := np.arange(len(values)), places[::-1]))
        return np.array([values[i - half : i + half + 1].mean(axis=0) for i, half in enumerate(halves)])

    def smooth(_, s):
        s[:] = mean(np.abs(s)) * np.exp(1j * mean(np.unwrap(np.angle(s), axis=0))) if polar else mean(s)

    return boards.changed(smooth)


def one_path(boards, load_match, merged=False):
    """Port 2 reflects `load_match`. A `merged` file also has the board turned round and measured again."""

    def measure(_, s):
        both = []
        for (s11, s12), (s21, s22) in (s.transpose(1, 2, 0), s[:, ::-1, ::-1].transpose(1, 2, 0)):
            through = s21 / (1 - s22 * load_match)
            both.append(np.column_stack([s11 + s12 * through * load_match, through]))
        s[:, :, 0], s[:, ::-1, 1] = both[0], both[1] * merged

    return boards.changed(measure)


def one_path_cables(seed, merged=False):
    """Cables of 25 to 120 Ω on a small analyser, whose second port has one or two echoes of up to 20 dB."""
    random = np.random.default_rng([19, seed])
    top_hz, points = random.choice([100e6, 200e6, 500e6, 900e6]), random.choice([201, 401])
    f_hz, short_m = np.linspace(random.choice([50e3, 1e6, 5e6]), top_hz, points), random.uniform(0.3, 1.5)
    constants = line(
        f_hz,
        *random.uniform([25, 1.3], [120, 2.3]),
        *(log_uniform(random, *limits) for limits in ((1e-4, 2e-3), (1, 12), (0.01, 0.3))),
    )
    nominal = random.uniform([30e-12, 0, 0], [150e-12, 2e-9, 0.6e-12])

    def connector(f_hz):
        return sma(f_hz, *nominal * (1 + 0.03 * random.normal(size=3)))

    boards = build(f_hz, (short_m, short_m * random.uniform(1.6, 3)), constants, connector)
    sizes = random.choice([-1, 1], 2) * random.uniform([0.03, 0], [0.1, 0.02])
    echoes = sizes * np.exp(-2j * np.pi * np.outer(f_hz, random.uniform(0, [10e-9, 4e-9])))
    load_match = echoes.sum(axis=1) * (1 + 1j * random.uniform(-0.5, 0.5) * f_hz / top_hz)
    noisy = boards.noisy(log_uniform(random, 2e-4, 1e-3), seed)
    return one_path(noisy, load_match, merged)


def behind(boards, two_port):
    """With the same network outside both ends."""
    return replace(boards, networks=[two_port**board ** two_port.flipped() for board in boards.networks])


def matching_pad(f_hz, far_ohm):
    """The pad of least loss from 50 Ω up to `far_ohm`."""
    root = np.sqrt(1 - 50 / far_ohm)
    return air(f_hz).shunt_resistor(50 / root) ** air(f_hz).resistor(far_ohm * root)


def faulty_boards(kind, seed):
    """Boards with one of the FAULTS."""
    random = np.random.default_rng([20, list(FAULTS).index(kind), seed])
    return FAULTS[kind](random)


def _gate(random):
    window = [("kaiser", 6), ("tukey", 0.3), "boxcar"][random.integers(3)]
    return gated(sound_boards(random), random.uniform(6e-9, 16e-9), window)


def _smoothing(random, polar=False):
    return smoothed(sound_boards(random), random.choice([3, 5, 7, 9, 13]), polar)


def _drift(random):
    """Gain and delay have moved between the calibration and each board."""
    boards = sound_boards(random)
    x = boards.f_hz / boards.f_hz[-1]

    def drift(_, s):
        ports = np.exp(
            np.outer(0.3 + x, random.normal(0, 0.002, 4)) + 1j * np.outer(x, random.normal(0, 0.01, 4))
        )
        s *= ports[:, :2, None] * ports[:, None, 2:]

    return boards.changed(drift)


def _band_switch(random):
    """The receivers' gain steps at one frequency, by another amount for each board."""
    boards = sound_boards(random)
    above = boards.f_hz > random.uniform(0.1, 0.7) * boards.f_hz[-1]

    def step(_, s):
        s[above] *= np.exp(random.normal(0, 0.01, (2, 1)) + 1j * random.normal(0, 0.02, (2, 1)))

    return boards.changed(step)


def _spurs(random):
    boards = sound_boards(random)
    starts = np.append(random.integers(0, 4), random.integers(0, len(boards.f_hz) - 4, 5))

    def spur(_, s):
        for start in starts:
            hit = s[start : start + random.integers(1, 5)]
            hit += log_uniform(random, 0.02, 0.5) * np.exp(2j * np.pi * random.uniform(size=hit.shape))

    return boards.changed(spur)


def _poor_calibration(random, low):
    """Errors of directivity, match and tracking that grow towards one end of the sweep."""
    boards = sound_boards(random)
    x = boards.f_hz / boards.f_hz[-1]
    if low:
        size = random.uniform(0.03, 0.2) * np.exp(-((x / random.uniform(0.01, 0.05)) ** 2))
    else:
        size = random.uniform(0.1, 0.4) * np.clip((x - random.uniform(0.5, 0.8)) / 0.2, 0, 1) ** 2

    def error_box():
        turns = random.uniform(size=4) + np.outer(boards.f_hz, random.uniform(0, 1.5e-9, 4))
        s = (size[:, None] * np.exp(-2j * np.pi * turns) * [1, 0.3, 0.3, 1]).reshape(-1, 2, 2)
        return skrf.Network(frequency=boards.networks[0].frequency, s=s + np.eye(2)[::-1], z0=50)

    first, second = error_box(), error_box()
    return replace(boards, networks=[first**board**second for board in boards.networks])


def _wrong_thru(random):
    """The calibration took its thru to be shorter than it was."""
    boards = sound_boards(random)
    turn = np.exp(2j * np.pi * boards.f_hz * random.uniform(2e-12, 20e-12))

    def advance(_, s):
        s[:, [0, 1], [1, 0]] *= turn[:, None]

    return boards.changed(advance)


def _higher_mode(random):
    """Above its cut-off, a second mode takes a share of the signal along the board at its own speed."""
    boards = sound_boards(random)
    cut_off_hz, most = random.uniform(0.5, 0.8) * boards.f_hz[-1], random.uniform(0.05, 0.4)
    speed = np.sqrt(np.maximum(1 - (cut_off_hz / boards.f_hz) ** 2, 0))

    def couple(index, s):
        phase_rad = boards.gamma.imag * boards.lengths_m[index] * (1 - speed)
        share = most * np.minimum(2 * speed, 1) ** 2
        s[:, [0, 1], [1, 0]] *= (1 - share + 0.8 * share * np.exp(1j * phase_rad))[:, None]

    return boards.changed(couple)


def _past_the_launch(random):
    return sound_boards(random, 26e9, scatter=0.08, reactance=3.0)


FAULTS = {
    "gate": _gate,
    "smoothing": _smoothing,
    "polar smoothing": lambda random: _smoothing(random, polar=True),
    "drift": _drift,
    "band switch": _band_switch,
    "spurs": _spurs,
    "poor low end": lambda random: _poor_calibration(random, low=True),
    "poor top end": lambda random: _poor_calibration(random, low=False),
    "higher mode": _higher_mode,
    "past the launch": _past_the_launch,
    "wrong thru": _wrong_thru,
}


def share_wrong(boards, found):
    """Of the points that are not masked and yet lie far outside the interval of Zc or of the loss."""
    loss_db_per_m = 20 / np.log(10) * boards.gamma.real
    zc = np.abs((found.zc_ohm - boards.zc).real) > np.maximum(1.5 * found.zc_u95_ohm, 0.01 * boards.zc.real)
    loss = np.abs(found.loss_db_per_m - loss_db_per_m) > np.maximum(
        1.5 * found.loss_u95_db_per_m, 0.05 * loss_db_per_m
    )
    return np.mean(found.trusted & (zc | loss))
