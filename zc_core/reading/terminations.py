"""Telling an open end from a shorted one: in two one-ports of a line, and at a port left unconnected."""

import re
from collections.abc import Sequence

import numpy as np

from zc_core.common.arrays import Complex, Real
from zc_core.common.notices import InputError
from zc_core.reading.unmeasured import is_blank
from zc_core.two_line import matrix

# The phase is carried back to 0 Hz from the points up to this multiple of the first frequency.
START_SPAN = 3.0
START_POINTS = 5
# A reflection that has turned by less than this at the first point shows its end whatever the mismatch.
EARLY_LAG_RAD = 0.5
# The cosine of an angle that lies clearly nearer to 0° than to 180°.
CLEAR_COSINE = 0.4
# Both ends reflect everything, so the echoes differ in size only by how the line's loss is spread.
LEAST_ECHO_RATIO = 0.4
# A launch spoils the product of the two impedances at some points, but not at most of them.
LEAST_POSITIVE_SHARE = 0.3
# While both echoes are this strong they circle the origin, so their turns can be counted.
STRONG_ECHO = 0.6
# A turn, and room for loss, which lets the echoes of a strongly reflecting launch pass each other a little.
MOST_DRIFT_RAD = 3 * np.pi
# A port is unconnected where it reflects this much, and so little passes at first and at best.
UNCONNECTED_REFLECTION = 0.7
UNCONNECTED_THROUGH = (0.03, 0.3)
# Where nothing passes at any frequency, this weaker echo is enough: that of a long cable's far end.
LOSSY_REFLECTION = 0.3

_REMEDY = "Measure one line twice from the same end: once with its far end open, and once shorted."


def fold(names: Sequence[str], f_hz: Real, first: Complex, second: Complex) -> tuple[str, Complex]:
    """A name that says which is which, and the symmetric board whose halves the open and the short are."""
    first_is_open = _first_is_open(names, f_hz, first, second)
    _check_one_line(names, first, second)
    mean, half = (first + second) / 2, (first - second) / (2 if first_is_open else -2)
    ends = ("open", "shorted") if first_is_open else ("shorted", "open")
    name = f"{names[0]} {ends[0]} and {names[1]} {ends[1]}"
    return name, matrix(mean, half, half, mean)


def reflecting_ports(s: Complex) -> list[int]:
    """Those of a two-port that end in an open or a short, counted from 1. Empty if it transmits."""
    few = np.abs(s[:: max(1, len(s) // 1000)])
    through = np.maximum(few[:, 1, 0], few[:, 0, 1])
    at_first, at_best = UNCONNECTED_THROUGH
    if through.min() > at_first:  # as for most lines
        return []
    start, best = np.median(through[: max(START_POINTS, len(few) // 10)]), np.quantile(through, 0.9)
    if start > at_first or best > at_best:
        return []
    least = LOSSY_REFLECTION if best < at_first else UNCONNECTED_REFLECTION
    return [port + 1 for port in (0, 1) if np.median(np.abs(s[:START_POINTS, port, port])) > least]


def unconnected(name: str, f_hz: Real, echoes: dict[int, Complex]) -> InputError:
    ends = " and ".join(
        f"port {port} looks {'open' if _at_dc(f_hz[f_hz > 0], echo[f_hz > 0])[0] > 0 else 'shorted'}"
        for port, echo in echoes.items()
    )
    return InputError(
        f"{name} shows no transmission: {ends}, as if unconnected. Check the cables and the solder joints. "
        "A line that is measured from one end takes exactly two files: its far end open, and shorted."
    )


def check_transmission(name: str, f_hz: Real, s: Complex) -> None:
    if ports := reflecting_ports(s):
        raise unconnected(name, f_hz, {port: s[:, port - 1, port - 1] for port in ports})
    if is_blank(s[:, 1, 0]):
        raise InputError(
            f"{name} shows no transmission: S21 and S12 hold no measurement. "
            "Check the connections and the ports, and save all the S-parameters."
        )


def _first_is_open(names: Sequence[str], f_hz: Real, first: Complex, second: Complex) -> bool:
    start, both = _start(f_hz), " and ".join(names)
    sizes = [np.abs(echo[start]).mean() for echo in (first, second)]
    if min(sizes) <= LEAST_ECHO_RATIO * max(sizes):
        raise InputError(
            f"{names[int(np.argmin(sizes))]} reflects too little for an open or a short. {_REMEDY}"
        )
    (first_end, first_lag), (second_end, second_lag) = _at_dc(f_hz, first), _at_dc(f_hz, second)
    if max(first_lag, second_lag) < EARLY_LAG_RAD:
        if first_end * second_end > 0:
            raise InputError(f"{both} are both {'open' if first_end > 0 else 'shorted'}. {_REMEDY}")
        return first_end > 0
    # Z_open·Z_short is Zc², which is nearly real. Two ends of a kind give a negative product.
    product = (1 + first) * (1 + second) * np.conj((1 - first) * (1 - second))
    same = np.abs(first - second)[start].mean() < LEAST_ECHO_RATIO * min(sizes)
    if same or np.mean(product[start].real > 0) < LEAST_POSITIVE_SHARE:
        raise InputError(f"{both} look both open or both shorted, or are not of one line. {_REMEDY}")
    # Half their difference is a line's transmission, which has no phase at 0 Hz and little ripple.
    end = _at_dc(f_hz, first - second)[0]
    if abs(end) > CLEAR_COSINE:
        return end > 0
    named = [bool(re.search("open", name, re.IGNORECASE)) for name in names]
    if sum(named) != 1:
        raise InputError(
            f"The sweeps of {both} start too high to show which is the open. "
            "Start them lower, or put 'open' in the name of that file."
        )
    return named[0]


def _check_one_line(names: Sequence[str], first: Complex, second: Complex) -> None:
    """With any launch, an open and a short never reflect alike, so neither gains a turn on the other."""
    strong = np.logical_and.accumulate(np.minimum(np.abs(first), np.abs(second)) > STRONG_ECHO)
    if strong.any() and np.ptp(np.unwrap(np.angle((first * second.conj())[strong]))) > MOST_DRIFT_RAD:
        raise InputError(f"{' and '.join(names)} are lines of different length. {_REMEDY}")


def _start(f_hz: Real) -> slice:
    return slice(max(START_POINTS, int(np.searchsorted(f_hz, START_SPAN * f_hz[0]))))


def _at_dc(f_hz: Real, echo: Complex) -> tuple[float, float]:
    """The cosine of the phase carried back to 0 Hz, 1 for an open, and the lag at the first point."""
    start = _start(f_hz)
    x = f_hz[start] / f_hz[0]
    slope, phase = np.linalg.lstsq(np.c_[x, np.ones(len(x))], np.unwrap(np.angle(echo[start])), rcond=None)[0]
    return float(np.cos(phase)), float(abs(slope))
