"""Simulated boards with the faults of real ones, from closed forms that share no code with the product."""

from functools import reduce

import numpy as np
import skrf

from tests.boards import LIGHT, Boards, log_uniform, random_line

KINDS = (
    *("production", "reflective", "glitch", "via stub", "edge to edge", "late start", "contact"),
    *("de-embedded", "forward only"),
)
INCH = 0.0254


def section(theta, z):
    return np.array([[np.cosh(theta), z * np.sinh(theta)], [np.sinh(theta) / z, np.cosh(theta)]]).T.swapaxes(
        1, 2
    )


def series(z):
    return np.eye(2) + np.multiply.outer(z, [[0, 1], [0, 0]])


def shunt(y):
    return np.eye(2) + np.multiply.outer(y, [[0, 0], [1, 0]])


def cascade(*parts):
    return reduce(np.matmul, parts)


def turned(abcd):
    return abcd[:, ::-1, ::-1].swapaxes(1, 2)


def imperfect_boards(kind, seed):
    """`zc` is the mean by length. Besides KINDS there are "unlike lines" and "not one line"."""
    every = (*KINDS, "unlike lines", "not one line")
    random = np.random.default_rng([77, every.index(kind), seed])
    coupon = kind in ("production", "reflective", "unlike lines")
    f_hz, lengths_m = _sweep(kind, coupon, random)
    gamma, zc = random_line("board", f_hz, random)
    if kind == "de-embedded":  # a solver's definition: Zc falls as ε_eff rises
        rise = 1 + random.uniform(0.005, 0.025) * (f_hz / f_hz[-1]) ** random.uniform(1, 2)
        gamma, zc = gamma * rise, zc / rise
    launch = _launch(kind, coupon, f_hz, gamma, zc, random)
    noise = log_uniform(random, 1e-4, 1e-3) / (20 if kind == "edge to edge" else 1)
    calibration = [_error_box(f_hz, 0.004 if coupon else 0, random) for _ in range(2)]

    networks, means = [], []
    for index, length_m in enumerate(lengths_m):
        ratios = _profile(kind, coupon, index, random)
        line = cascade(*(section(gamma * length_m / len(ratios), zc * ratio) for ratio in ratios))
        s = skrf.network.a2s(cascade(launch(index), line, turned(launch(index))), 50)
        s[:, 0, 1] = s[:, 1, 0]
        board = skrf.Network(frequency=skrf.Frequency.from_f(f_hz, unit="Hz"), s=s, z0=50)
        if coupon:
            board = calibration[0] ** board ** calibration[1].flipped()
        board.s = board.s + noise * (
            random.normal(size=s.shape) + 1j * random.normal(size=s.shape)
        ) / np.sqrt(2)
        if kind == "forward only":
            board.s[:, :, 1] = 0
        board.name = f"line{index + 1}"
        networks.append(board)
        means.append(ratios.mean())
    mean = 1 if kind == "not one line" else np.average(means, weights=lengths_m)
    stated_m = tuple(np.array(lengths_m) + 2 * launch.counted_m)
    return Boards(networks, stated_m, f_hz, gamma, zc * mean, tuple(np.array(means) / mean), launch.counted_m)


def _sweep(kind, coupon, random):
    if coupon:
        top_hz, short = (
            30e9 if kind == "reflective" else random.choice([12e9, 20e9]),
            random.choice([2, 4, 5]),
        )
        return np.linspace(top_hz / 900, top_hz, 900), (short * INCH, (short + random.choice([4, 5])) * INCH)
    short_m, extra_m = random.uniform(0.03, 0.08), random.uniform(0.04, 0.11)
    return {
        "glitch": (np.linspace(45e6, 4e9, 401), (0.025, 0.04)),
        "via stub": (np.linspace(25e6, 20e9, 800), (short_m, short_m + extra_m)),
        "edge to edge": (
            np.linspace(0.1e9, 40e9, 400),
            tuple(random.uniform(0.001, 0.01) + np.array([0, 0.02])),
        ),
        "late start": (np.linspace(2e9, 18e9, 401), (short_m, short_m + extra_m)),
        "de-embedded": (np.linspace(0.5e9, 110e9, 220), (0.0, random.uniform(0.003, 0.008))),
        "forward only": (np.linspace(10e6, random.choice([0.9e9, 3e9]), 201), (short_m, short_m + extra_m)),
    }.get(kind, (np.linspace(20e6, 10e9, 500), (short_m, short_m + extra_m)))


def _profile(kind, coupon, index, random):
    """The impedance along one line, as ratios in sections of equal length."""
    if kind == "not one line" and index:
        ratios, start = np.ones(20), random.integers(2, 12)
        ratios[start : start + random.integers(2, 7)] = random.choice([0.5, 1.7])
        return ratios
    if not coupon:
        return np.ones(1)
    steps, smoothed = random.choice([8, 16, 40]), random.choice([1, 3])
    wander = np.convolve(random.normal(size=steps + smoothed - 1), np.ones(smoothed), "valid")
    wander = (wander - wander.mean()) / wander.std() * random.uniform(0.01, 0.03)
    apart = random.uniform(0.05, 0.09) * index if kind == "unlike lines" else 0.004 * random.normal()
    return np.exp(wander + apart)


def _launch(kind, coupon, f_hz, gamma, zc, random):
    """A function that draws one end of the board with a given index."""
    jw = 2j * np.pi * f_hz
    nominal = random.uniform([15e-12, 0.05e-9, 0.05e-12, 0], [60e-12, 0.45e-9, 0.25e-12, 0.1e-9])
    nominal[1:] *= {"production": 0.4, "unlike lines": 0.4, "reflective": 0.7, "de-embedded": 0.006}.get(
        kind, 1
    )
    nominal[0] *= kind != "de-embedded"
    coax_ohm, scatter = random.uniform(47, 53), 0.15 if coupon or kind == "de-embedded" else 0.02
    centre_hz = random.uniform(1.2e9, 3e9) if kind == "glitch" else random.uniform(9e9, 16e9)
    strength, quality = log_uniform(random, 0.004, 0.04), random.uniform(15, 50)
    pad_m, pad_ohm = random.uniform(0.003, 0.007), zc * random.uniform(0.55, 0.8)

    def launch(index):
        if kind == "edge to edge":
            return section(gamma * pad_m, pad_ohm)
        delay_s, l1, c1, l2 = nominal * (1 + scatter * random.normal(size=4) * [0.25, 1, 1, 1])
        pad = jw * c1
        if kind == "glitch":
            own_hz = centre_hz * (1 + 0.03 * (index - 0.5))
            pad = pad + strength / 25 / (1 + 1j * quality * (f_hz / own_hz - own_hz / f_hz))
        if kind == "via stub":
            pad = pad + np.tanh((jw + 0.02 * abs(jw)) / 4 / centre_hz * (1 + 0.015 * random.normal())) / 50
        contact_ohm = random.uniform(0, 0.5 if kind == "contact" else 0.02) * (kind != "de-embedded")
        return cascade(
            section(jw * delay_s, coax_ohm), series(contact_ohm + jw * l1), shunt(pad), series(jw * l2)
        )

    launch.counted_m = pad_m if kind == "edge to edge" else 0.0
    return launch


def _error_box(f_hz, size, random):
    """What a calibration leaves: small echoes at a few delays, which grow with frequency."""

    def echo():
        delays_s = random.uniform(0, 0.3, 3) / LIGHT
        waves = np.exp(-2j * np.pi * np.outer(f_hz, delays_s)) @ random.normal(size=3) / np.sqrt(3)
        return size * (0.15 + f_hz / f_hz[-1]) * waves

    through = 1 + echo() / 2
    s = np.array([[echo(), through], [through, echo()]]).T
    return skrf.Network(frequency=skrf.Frequency.from_f(f_hz, unit="Hz"), s=s, z0=50)
