"""Simulated boards with the faults of real ones, from closed forms that share no code with the product."""

from functools import reduce

import numpy as np
import skrf

from tests.boards import LIGHT, Boards, build, from_immittances, log_uniform, random_launch, random_line

KINDS = (
    *("production", "reflective", "glitch", "via stub", "edge to edge", "late start", "contact"),
    *("de-embedded", "forward only"),
)
# Lines whose loss follows other laws than a laminate's and smooth copper's.
ON_WAFER = ("thin film", "high-resistivity silicon", "doped silicon")
UNUSUAL = (
    *("nickel", "tin plate", "Huray", "Hammerstad", "printed ink", "ferrite", "braid", "moist", "Debye"),
    *("lossy dielectric", "leaky", "slow wave", *ON_WAFER),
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


def unusual_boards(kind, seed, connectors=True):
    """Two lengths of one of the UNUSUAL lines, between launches that scatter by up to 2 %."""
    random = np.random.default_rng([78, UNUSUAL.index(kind), seed])
    if kind in ON_WAFER:
        f_hz = np.linspace(0.1e9, random.choice([40e9, 67e9, 110e9]), 401)
        lengths_m = np.cumsum(random.uniform([0.2e-3, 0.7e-3], [0.6e-3, 1.8e-3]))
    elif kind == "braid":
        f_hz, lengths_m = np.linspace(2e6, 3e9, 1001), np.cumsum(random.uniform([0.3, 0.4], [1, 1.2]))
    else:
        top_hz, count = random.choice([6e9, 10e9, 20e9]), random.choice([401, 801])
        f_hz = np.linspace(top_hz / count, top_hz, count)
        lengths_m = np.cumsum(random.uniform([0.025, 0.03], [0.07, 0.11]))
    zc, slowness = random.uniform(35, 75), np.sqrt(random.uniform(2.5, 6)) / LIGHT
    constants = from_immittances(
        _series_impedance(kind, f_hz, zc * slowness, random),
        _shunt_admittance(kind, f_hz, slowness / zc, random),
    )
    launch = _probe_pads(random) if kind in ON_WAFER else random_launch("board", random)
    boards = build(f_hz, lengths_m.tolist(), constants, launch if connectors else None)
    return boards.noisy(log_uniform(random, 1e-4, 1e-3), seed) if connectors else boards


def _probe_pads(random):
    """A probe on a pad: a contact that differs at each landing, an inductance, and a lossy capacitance."""
    nominal = random.uniform([0.3e-12, 2e-12, 3e-15], [2e-12, 25e-12, 30e-15])
    contact_ohm, tangent = log_uniform(random, 0.05, 1), random.choice([0, 0.02, 0.1])

    def launch(f_hz):
        delay_s, inductance, capacitance = nominal * (1 + 0.02 * random.normal(size=3))
        jw, contact = 2j * np.pi * f_hz, contact_ohm * random.uniform(0.7, 1.3)
        pad = cascade(
            section(jw * delay_s, 50),
            series(contact + jw * inductance),
            shunt(jw * capacitance * (1 - 1j * tangent)),
        )
        return skrf.Network(
            frequency=skrf.Frequency.from_f(f_hz, unit="Hz"), s=skrf.network.a2s(pad, 50), z0=50
        )

    return launch


def _series_impedance(kind, f_hz, inductance, random):
    """R + jωL per metre. The conductor is a slab, whose impedance is R_dc·x·coth x with x = (1 + j)·t/δ."""
    jf = 1j * f_hz
    skin_ohm = log_uniform(
        random, *((100, 400) if kind in ON_WAFER else (1, 4) if kind == "braid" else (8, 50))
    )
    surface = skin_ohm * np.sqrt(2 * jf / 1e9)
    dc_ohm = {
        "thin film": log_uniform(random, 5e3, 1e5),
        "printed ink": log_uniform(random, 50, 800),
    }.get(
        kind, skin_ohm * (log_uniform(random, 2, 15) if kind in ON_WAFER else log_uniform(random, 0.05, 0.3))
    )
    conductor = surface / np.tanh(surface / dc_ohm)
    if kind in (
        "nickel",
        "tin plate",
    ):  # a layer on the copper, as a short line ended in the copper's impedance
        resonance_hz, damping = random.uniform(1.8e9, 3.2e9), random.uniform(0.15, 0.5)
        loss = 1 + damping * jf / resonance_hz
        mu = (
            2 + random.uniform(3, 12) * loss / (2 * loss - 1 + (jf / resonance_hz) ** 2)
            if kind == "nickel"
            else 1
        )
        ratio = np.sqrt(mu * random.uniform(4, 7))  # of the layer's surface impedance to the copper's
        depth = np.tanh(mu / ratio * np.sqrt(2 * jf / 1e9) * random.uniform(2, 6) / 2.09)  # δ is 2.09 µm
        conductor = conductor * (
            1 + random.uniform(0.3, 1) * (ratio * (1 + ratio * depth) / (ratio + depth) - 1)
        )
    if kind == "Huray":
        root = np.sqrt(2 * jf / log_uniform(random, 2e9, 2e10))
        conductor = conductor * (1 + random.uniform(0.5, 3) * root / (1 + root))
    if kind == "Hammerstad":  # as calculators apply it: to R alone, which is not causal
        conductor = conductor + conductor.real * 2 / np.pi * np.arctan(f_hz / log_uniform(random, 5e8, 1e10))
    if kind == "braid":  # the current crosses from strand to strand
        conductor = conductor + skin_ohm * random.uniform(0.2, 1) * (jf / 1e9) ** 0.8 / np.cos(0.4 * np.pi)
    if kind == "ferrite":
        inductance = inductance * (
            1 + log_uniform(random, 0.05, 1) / (1 + jf / log_uniform(random, 5e7, 1e9))
        )
    if kind == "slow wave":  # loaded with series resonators, which lie above the sweep
        inductance = inductance * (
            1 + random.uniform(0.5, 2) / (1 + (jf / f_hz[-1] / random.uniform(4, 8)) ** 2)
        )
    return conductor + 2 * np.pi * jf * inductance


def _shunt_admittance(kind, f_hz, capacitance, random):
    """G + jωC per metre."""
    jf = 1j * f_hz
    tangent = log_uniform(
        random, *{"lossy dielectric": (0.04, 0.2), "braid": (2e-4, 2e-3)}.get(kind, (2e-3, 0.02))
    )
    permittivity = (jf / 1e9) ** (-2 / np.pi * np.arctan(tangent / (10 if kind in ON_WAFER else 1)))
    if kind == "moist":  # bound water, free water and ions
        bound, free = random.uniform(0.01, 0.06, 2)
        permittivity += bound / (1 + jf / log_uniform(random, 1e8, 2e9)) + free / (1 + jf / 18e9) + 2e5 / jf
    if kind == "Debye":
        permittivity += log_uniform(random, 0.03, 0.3) / (1 + jf / log_uniform(random, 2e8, 8e9))
    if kind == "leaky":
        permittivity += log_uniform(random, 1e6, 1e8) / jf
    if kind == "slow wave":
        permittivity *= random.uniform(1.5, 3)
    if "silicon" in kind:  # the oxide in series with a substrate that conducts
        relaxation_hz = log_uniform(random, *((5e9, 3e11) if kind == "doped silicon" else (3e7, 1e9)))
        oxide = random.uniform(2, 6) if kind == "doped silicon" else log_uniform(random, 5, 50)
        permittivity = 1 / (1 / oxide + 1 / (permittivity + relaxation_hz / jf))
    return 2 * np.pi * jf * capacitance * permittivity
