"""Simulated boards built with scikit-rf alone, so that no code of ours makes the answer it is judged by."""

from dataclasses import dataclass, replace

import numpy as np
import skrf
from skrf.media import DefinedGammaZ0

import zc_core
from zc_core.extraction import Settings, solve
from zc_core.pipeline import Pipeline
from zc_core.reading import read_source

LIGHT = 299_792_458.0


@dataclass(frozen=True)
class Boards:
    networks: list
    lengths_m: tuple
    f_hz: np.ndarray
    gamma: np.ndarray
    zc: np.ndarray
    zc_ratios: tuple = ()  # of each line's own impedance to `zc`
    counted_m: float = 0.0  # of each launch, in the stated lengths

    def extract(self, method="broadband", lengths_m=None, **settings):
        return zc_core.extract(self.networks, lengths_m or self.lengths_m, method, **settings)

    def texts(self):
        return [network.write_touchstone(return_string=True) for network in self.networks]

    def write(self, folder, names=("short.s2p", "long.s2p")):
        for name, text in zip(names, self.texts(), strict=True):
            (folder / name).write_text(text)
        return [folder / name for name in names]

    def error(self, estimate):
        return np.abs(estimate.zc_ohm / self.zc - 1)

    def covered(self, estimate):
        return np.abs((estimate.zc_ohm - self.zc).real) <= estimate.zc_u95_ohm

    def changed(self, change):
        """The same boards, after `change(index, s)` has edited a copy of each one's S-parameters."""
        networks = [network.copy() for network in self.networks]
        for index, network in enumerate(networks):
            change(index, network.s)
        return replace(self, networks=networks)

    def noisy(self, rms, seed=0):
        random = np.random.default_rng(seed)

        def add(_, s):
            s += rms * (random.normal(size=s.shape) + 1j * random.normal(size=s.shape)) / np.sqrt(2)

        return self.changed(add)


def rlgc_covered(boards, found):
    """The shares of the unmasked points at which R, L, G and C lie inside their intervals."""
    z, y = boards.gamma * boards.zc, boards.gamma / boards.zc
    values = np.array([found.r_ohm_per_m, found.l_h_per_m, found.g_s_per_m, found.c_f_per_m])
    errors = np.abs(values - [z.real, z.imag / found.omega, y.real, y.imag / found.omega])
    return (errors <= found.rlgc_u95)[:, found.trusted].mean(axis=1)


def pointwise(boards):
    """The first half of their extraction, with what each of its steps found."""
    settings = Settings(boards.lengths_m)
    return solve(Pipeline(list(map(read_source, boards.networks))).measure(settings), settings)


def codes(result):
    return [notice.code for notice in result.notices]


def line(f_hz, zc=50.0, eps_eff=3.3, tangent=0.015, skin_ohm=15.0, dc_ohm=0.5):
    """γ and Zc of a line with skin loss, given at 1 GHz, and a wideband Debye dielectric."""
    jw, slowness = 2j * np.pi * f_hz, np.sqrt(eps_eff) / LIGHT
    series = np.sqrt(dc_ohm**2 + 2j * f_hz / 1e9 * skin_ohm**2) + jw * slowness * zc
    debye = 1 + tangent * 2 / np.pi * np.log((1e12 + 1j * f_hz) / (1e3 + 1j * f_hz) / 1e3)
    return from_immittances(series, jw * slowness / zc * debye)


def from_immittances(series, shunt):
    zc = np.sqrt(series / shunt)
    return zc * shunt, zc


def air(f_hz, z0=50.0, loss=0.0):
    gamma = 2j * np.pi * f_hz / LIGHT * (1 + loss * np.sqrt(1e9 / (1j * f_hz)))
    return DefinedGammaZ0(skrf.Frequency.from_f(f_hz, unit="Hz"), z0_port=50, z0=z0, gamma=gamma)


def sma(f_hz, delay_s=30e-12, inductance_h=0.4e-9, capacitance_f=0.15e-12):
    medium = air(f_hz)
    coax = medium.line(delay_s * LIGHT, "m")
    return coax ** medium.inductor(inductance_h) ** medium.shunt_capacitor(capacitance_f)


def symmetric(f_hz, delay_s=20e-12, inductance_h=0.3e-9, capacitance_f=0.2e-12):
    half = sma(f_hz, delay_s / 2, inductance_h / 2, capacitance_f / 2)
    return half ** half.flipped()


def build(f_hz, lengths_m, constants=None, launch=sma, zc_ratios=None):
    """`launch(f_hz)` is called for each end of each board in turn. None gives bare lines."""
    gamma, zc = constants or line(f_hz)
    frequency, networks = skrf.Frequency.from_f(f_hz, unit="Hz"), []
    for index, length_m in enumerate(lengths_m):
        z, theta = zc * (zc_ratios[index] if zc_ratios else 1), gamma * length_m
        abcd = np.array([[np.cosh(theta), z * np.sinh(theta)], [np.sinh(theta) / z, np.cosh(theta)]])
        abcd = abcd.transpose(2, 0, 1)
        if launch:
            abcd = launch(f_hz).a @ abcd @ launch(f_hz).flipped().a
        s = skrf.network.a2s(abcd, 50)
        s[:, 0, 1] = s[:, 1, 0]  # a2s finds S12 from a determinant, which cancels on a lossy line
        networks.append(skrf.Network(frequency=frequency, s=s, z0=50, name=f"line{index + 1}"))
    return Boards(networks, tuple(lengths_m), f_hz, gamma, zc)


KINDS = {
    "paper": ((0.025, 0.040), np.linspace(45e6, 4e9, 401)),
    "SMA": ((0.1, 0.2), np.linspace(10e6, 10e9, 1000)),
    "short SMA": ((0.02, 0.045), np.linspace(20e6, 12e9, 500)),
    "coupon": ((0.0508, 0.1524), np.linspace(10e6, 26e9, 1300)),
    "wafer": ((0.4e-3, 3e-3), np.linspace(0.2e9, 67e9, 335)),
    "four lines": ((0.0, 0.007, 0.03, 0.08), np.linspace(50e6, 18e9, 600)),
    "cable": ((1.0, 1.6), np.linspace(1e6, 3e9, 1601)),
    "log sweep": ((0.05, 0.11), np.geomspace(1e6, 14e9, 301)),
}


def random_boards(kind, seed):
    """Draw the line, its dielectric's law, roughness, dispersion, the launch, its scatter and the noise."""
    random = np.random.default_rng([list(KINDS).index(kind), seed])
    lengths_m, f_hz = KINDS[kind]
    constants = random_line(kind, f_hz, random)
    boards = build(f_hz, lengths_m, constants, random_launch(kind, random))
    return boards.noisy(log_uniform(random, 1e-4, 1e-3), seed)


def log_uniform(random, low, high):
    return np.exp(random.uniform(np.log(low), np.log(high)))


def random_line(kind, f_hz, random):
    jf, zc, slowness = 1j * f_hz, random.uniform(35, 80), np.sqrt(random.uniform(2, 7)) / LIGHT
    tangent = log_uniform(random, *((1e-4, 2e-3) if kind in ("wafer", "cable") else (1e-3, 0.025)))
    dielectric = [
        1 + tangent * 2 / np.pi * np.log((1e12 + jf) / (1e4 + jf) / 1e3),
        1
        + sum(
            1.47 * tangent * random.uniform(0.6, 1.4) / (1 + jf / pole) for pole in 10.0 ** np.arange(5, 13)
        ),
        (jf / 1e9) ** (-2 * tangent / np.pi),
    ][random.integers(3)]
    skin_ohm = log_uniform(random, *{"wafer": (100, 400), "cable": (0.3, 4)}.get(kind, (3, 40)))
    dc_ohm = skin_ohm * log_uniform(random, *((0.5, 2) if kind == "wafer" else (0.02, 0.2)))
    rough = random.choice([0, random.uniform()]) * np.sqrt(jf / log_uniform(random, 3e9, 3e10))
    conductor = np.sqrt(dc_ohm**2 + 2 * jf / 1e9 * skin_ohm**2) * (1 + rough / (1 + np.sqrt(jf / 1e10)))
    x = f_hz / f_hz[-1]
    dispersion = 1 + random.choice([0, 0, random.uniform(0, 0.05)]) * x**2 / (1 + x**2 / 2)
    jw = 2 * np.pi * jf
    return from_immittances(conductor + jw * slowness * zc * dispersion, jw * slowness / zc * dielectric)


def random_launch(kind, random):
    lows, highs = [10e-12, 0.05e-9, 0.05e-12, 0, 0], [70e-12, 0.7e-9, 0.4e-12, 0.3e-9, 0.15e-12]
    nominal = random.uniform(lows, highs) * (0.03 if kind == "wafer" else 1)
    z0, loss, contact_ohm = random.uniform([46, 0, 0], [54, 0.01, 0.1])
    topology, scatter = random.integers(3), log_uniform(random, 0.003, 0.02)

    def launch(f_hz):
        delay_s, l1, c1, l2, c2 = nominal * (1 + scatter * random.normal(size=5) * [0.3, 1, 1, 1, 1])
        plain = air(f_hz)
        coax = air(f_hz, z0, loss).line(delay_s * LIGHT, "m") ** plain.resistor(contact_ohm)
        if topology == 0:
            return coax ** plain.inductor(l1) ** plain.shunt_capacitor(c1)
        if topology == 1:
            return coax ** plain.shunt_capacitor(c1) ** plain.inductor(l1) ** plain.shunt_capacitor(c2)
        neck = air(f_hz, 1.2 * z0).line(0.15 * delay_s * LIGHT, "m")
        return coax ** plain.inductor(l1) ** plain.shunt_capacitor(c1) ** plain.inductor(l2) ** neck

    return launch
