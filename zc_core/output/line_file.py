"""The measured line at any length, without its launches, as a Touchstone file."""

import re
import textwrap
from collections.abc import Iterable

import numpy as np

from zc_core.arrays import Complex, Flags, Real
from zc_core.models.checks import require_positive
from zc_core.models.samples import usable_points
from zc_core.models.two_port import line_s, network, touchstone_text
from zc_core.spelling import spelled
from zc_core.units import format_band, format_frequency
from zc_core.version import VERSION

# Old Touchstone readers have short line buffers.
COMMENT_WIDTH = 100
# The header names the widest bridged bands and counts the rest.
MAX_BANDS_NAMED = 8
# Where R or G is zero, rounding alone could lift a singular value of S above 1.
ROUNDING_MARGIN = 1e-13


def line_touchstone(
    f_hz: Real,
    gamma_per_m: Complex,
    zc_ohm: Complex,
    usable: Flags,
    length_m: float,
    reference_ohm: float = 50.0,
    comments: Iterable[str] = (),
) -> str:
    """A passive two-port from the first usable frequency to the last. Its header lists every repair."""
    require_positive("length of the exported line", length_m, "m")
    require_positive("reference impedance", reference_ohm, "ohm")
    f_hz = np.asarray(f_hz, dtype=float)
    gamma, zc = np.asarray(gamma_per_m, dtype=complex), np.asarray(zc_ohm, dtype=complex)
    good = usable_points(f_hz, gamma, usable, zc)
    first, last = np.flatnonzero(good)[[0, -1]]
    left_out = len(f_hz) - (last + 1 - first)
    f_hz, gamma, zc, good = (array[first : last + 1] for array in (f_hz, gamma, zc, good))

    gamma = _bridged(f_hz, gamma.real, good) + 1j * f_hz * _bridged(f_hz, gamma.imag / f_hz, good)
    zc = _bridged(f_hz, zc.real, good) + 1j * _bridged(f_hz, zc.imag, good)
    passive_gamma, passive_zc = _passive(gamma, zc)

    header = [f"Zc Lab {VERSION}: a uniform line, {length_m:.9g} m long, computed without launches."]
    if left_out:
        header.append(
            f"The file covers {format_band(f_hz[0], f_hz[-1])}. Unusable points beyond that are left out, "
            f"not extrapolated: {left_out}."
        )
    if not good.all():
        header.append(_bridges(f_hz, good))
    if count := np.count_nonzero(passive_gamma != gamma):
        header.append(f"To keep the line passive, a negative loss is set to zero at {count} points.")
    if count := np.count_nonzero(passive_zc != zc):
        header.append(
            f"To keep the line passive, Im Zc is moved by up to {np.abs(passive_zc - zc).max():.2g} ohm at "
            f"{count} points."
        )
    if np.any(np.diff(gamma.imag) * length_m > np.pi):
        header.append(
            "Warning: the phase turns by more than 180 degrees between points, so a simulator that "
            "interpolates this file will get the delay wrong. Cascade shorter lines, or use a finer sweep."
        )
    lines = [line for text in header for line in textwrap.wrap(text, COMMENT_WIDTH)]
    lines += [
        line for text in ([comments] if isinstance(comments, str) else comments) for line in _note(text)
    ]
    s = line_s(passive_gamma * length_m, passive_zc, reference_ohm) * (1 - ROUNDING_MARGIN)
    return touchstone_text(network(f_hz, s, reference_ohm, "line"), lines)


def _bridged(f_hz: Real, values: Real, good: Flags) -> Real:
    """The values, with the gaps filled by a cubic that never overshoots their ends."""
    if good.all():
        return values
    from scipy.interpolate import PchipInterpolator

    return np.where(good, values, PchipInterpolator(f_hz[good], values[good])(f_hz))


def _passive(gamma: Complex, zc: Complex) -> tuple[Complex, Complex]:
    """R and G are both non-negative exactly when |Im Zc| ≤ Re Zc·α/β, so only Im Zc has to yield."""
    alpha = np.maximum(gamma.real, 0)
    limit = zc.real * alpha / gamma.imag
    return alpha + 1j * gamma.imag, zc.real + 1j * np.clip(zc.imag, -limit, limit)


def _bridges(f_hz: Real, good: Flags) -> str:
    edges = np.flatnonzero(good[1:] != good[:-1])
    bands = list(zip(f_hz[edges[::2] + 1], f_hz[edges[1::2]], strict=True))
    widest = sorted(sorted(bands, key=lambda band: band[0] - band[1])[:MAX_BANDS_NAMED])
    names = [" to ".join(dict.fromkeys(map(format_frequency, band))) for band in widest]
    if len(bands) > len(widest):
        names.append(f"and {len(bands) - len(widest)} more")
    return (
        f"Interpolated, not measured, at {np.count_nonzero(~good)} of {len(good)} points: {', '.join(names)}."
    )


def _note(text: str) -> list[str]:
    """Someone's text as ASCII comment lines that no reader takes for data.

    Readers give meaning to comments that begin with words such as `Gamma` or `Port Impedance`, to
    `name = value`, and to one sentence about the wave definition.
    """
    plain = re.sub(r"[^!-~]+", " ", spelled(text)).strip()
    plain = re.sub(r" ?= ?", "=", plain).replace("S-parameter uses", "S parameter uses")
    return [f"Note: {line}" for line in textwrap.wrap(plain, COMMENT_WIDTH, break_on_hyphens=False)]
