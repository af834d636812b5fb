"""A length of line as a two-port, and a two-port as Touchstone text."""

from collections.abc import Iterable

import numpy as np
import skrf

from zc_core.common.arrays import Complex, Real


def matrices(a: Complex | float, b: Complex | float, c: Complex | float, d: Complex | float) -> Complex:
    """[[a, b], [c, d]] at each frequency, with the shape (frequencies, 2, 2)."""
    return np.stack(np.broadcast_arrays(a, b, c, d), axis=-1).reshape(-1, 2, 2).astype(complex)


def line_s(
    gamma_length: Complex, zc_ohm: Complex, reference_ohm: float, ends: tuple[Complex, Complex] | None = None
) -> Complex:
    """S-parameters of a line, between two reciprocal launches if `ends` holds their ABCD matrices.

    Each launch is given from its port towards the line. The line's matrix is scaled by e^(−γl) and S12 is
    set from reciprocity, because a general conversion overflows or cancels on a long, lossy line.
    """
    through = np.exp(-gamma_length)
    cosh, sinh = (1 + through**2) / 2, (1 - through**2) / 2
    abcd = matrices(cosh, zc_ohm * sinh, sinh / zc_ohm, cosh)
    if ends is not None:
        near, far = ends
        abcd = near @ abcd @ matrices(far[:, 1, 1], far[:, 0, 1], far[:, 1, 0], far[:, 0, 0])
    a, b, c, d = abcd[:, 0, 0], abcd[:, 0, 1] / reference_ohm, abcd[:, 1, 0] * reference_ohm, abcd[:, 1, 1]
    return matrices(a + b - c - d, 2 * through, 2 * through, d + b - c - a) / (a + b + c + d)[:, None, None]


def network(f_hz: Real, s: Complex, reference_ohm: float, name: str) -> skrf.Network:
    return skrf.Network(frequency=skrf.Frequency.from_f(f_hz, unit="Hz"), s=s, z0=reference_ohm, name=name)


def touchstone_text(two_port: skrf.Network, comments: Iterable[str]) -> str:
    """Version 1 Touchstone, in hertz and real and imaginary parts. Each comment must be one plain line."""
    body = two_port.write_touchstone("line.s2p", return_string=True, skrf_comment=False, form="ri")
    return "".join(f"! {comment}\n" for comment in comments) + body
