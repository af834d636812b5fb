"""The model as resistors, capacitors, voltage-controlled currents and lossless lines.

The voltage of each inner node is a wave or a state. With V = a + b and I = (a − b)/R at a port, the port
is R to ground beside a current 2b/R. Every other node sees 1 Ω to ground, so currents into it add as volts.
"""

from collections.abc import Iterator

import numpy as np

from zc_core.exports.spice.model import Model


def statements(model: Model, name: str) -> list[str]:
    return [f".SUBCKT {name} p1 p2", *_port(model, 1, 2), *_port(model, 2, 1), f".ENDS {name}"]


def _port(model: Model, near: int, far: int) -> Iterator[str]:
    port, incident, leaving = f"p{near}", f"a{near}", f"b{near}"
    yield f"* Port {near}: the incident wave {incident} and the leaving wave {leaving}"
    yield f"R{port} {port} 0 {_number(model.reference_ohm)}"
    yield _feed(port, leaving, 2 / model.reference_ohm)
    yield from (_sum(incident), _feed(incident, port, 1), _feed(incident, leaving, -1), _sum(leaving))

    states = [f"x{near}_{index + 1}" for index in range(len(model.poles))]
    real, pairs = model.poles.real_hz, model.poles.pairs_hz
    for state, corner_hz in zip(states, np.concatenate([real, pairs.real, pairs.real]), strict=True):
        yield from (_sum(state), f"C{state} {state} 0 {_number(1 / (2 * np.pi * corner_hz))}")
    driven = len(real) + len(pairs)
    yield from (_feed(state, incident, 1) for state in states[:driven])
    for first, second, pair in zip(states[len(real) : driven], states[driven:], pairs, strict=True):
        yield from (_feed(first, second, -pair.imag / pair.real), _feed(second, first, pair.imag / pair.real))

    echo, through = f"e{near}", (f"t{near}" if model.delay_s else f"b{far}")
    for node, weights in zip((leaving, echo, through), model.weights, strict=True):
        yield from (
            _feed(node, state, weight) for state, weight in zip(states, weights, strict=True) if weight
        )
    if model.delay_s:
        yield from _delay(echo, leaving, 2 * model.delay_s)
        yield from _delay(through, f"b{far}", model.delay_s)


def _delay(start: str, end: str, delay_s: float) -> Iterator[str]:
    """A matched, lossless line of 2 Ω. With a T in place of the O, ngspice hangs at steps over the delay."""
    yield f"R{start} {start} 0 2"
    yield f"O{start} {start} 0 {start}d 0 delay_{start}"
    yield f".MODEL delay_{start} LTRA(LEN=1 R=0 L={_number(2 * delay_s)} G=0 C={_number(delay_s / 2)})"
    yield f"R{start}d {start}d 0 2"
    yield _feed(end, f"{start}d", 1)


def _sum(node: str) -> str:
    return f"R{node} {node} 0 1"


def _feed(node: str, source: str, gain: float) -> str:
    return f"G{node}_{source} 0 {node} {source} 0 {_number(gain)}"


def _number(value: float) -> str:
    return f"{value:.15g}"
