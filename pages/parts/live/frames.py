"""A chart's curves along a slider, worked out ahead, so that the browser can follow the hand unaided."""

import base64
import contextlib
import time
import uuid
from collections.abc import Callable
from typing import Any

import numpy as np

from pages.parts.live.scale import Scale
from zc_core.common.notices import InputError

# Each frame costs an extraction, so there are few, and the browser interpolates between them.
PLACES = 32
# The processor time that a move may spend on frames. The first is answered soon, with a coarse set.
FIRST_S, LATER_S = 0.1, 0.15
# Within about this share of the slider from the hand, frames are made to come closest together first.
NEAR = 0.1

# Plotly's line traces at one value of the slider. Raises InputError for a value that is refused.
Traces = Callable[[float], list[dict[str, Any]]]


class Frames:
    """Those of one slider, for as long as nothing else changes."""

    def __init__(self, slider: str, scale: Scale, traces: Traces) -> None:
        self.slider, self._traces = slider, traces
        self._edition, self._allowed_s = uuid.uuid4().hex, FIRST_S
        self._span, self._waiting = scale.high - scale.low, _gaps(scale)
        self._spacing = max(self._span / PLACES, scale.step)

    def batch(self, at: float, work: bool) -> dict[str, Any]:
        """What a hand `at` this value needs next. A trace's x and y are places among the arrays."""
        arrays: dict[tuple[str, bytes], int] = {}

        def place(values: Any, kind: str) -> int:
            with np.errstate(over="ignore"):
                return arrays.setdefault((kind, np.asarray(values, f"<{kind}").tobytes()), len(arrays))

        frames, end_s = [], time.thread_time() + self._allowed_s
        urgency = {value: gap / (abs(value - at) + NEAR * self._span) for value, gap in self._waiting.items()}
        for value in sorted(urgency, key=urgency.__getitem__, reverse=True) if work else ():
            if time.thread_time() > end_s:
                break
            del self._waiting[value]
            self._allowed_s = LATER_S
            with contextlib.suppress(InputError):
                # Three digits of y are finer than a pixel, on an axis that is logarithmic or starts at 0.
                traces = [
                    t | {"x": place(t["x"], "f4"), "y": place(t["y"], "f2")} for t in self._traces(value)
                ]
                frames.append({"value": value, "traces": traces})
        return {
            "slider": self.slider,
            "edition": self._edition,
            "at": at,
            "spacing": self._spacing,
            "frames": frames,
            "arrays": [[kind, base64.b64encode(content).decode()] for kind, content in arrays],
        }


def _gaps(scale: Scale) -> dict[float, int]:
    """Values of the slider, each with the gap that it closes as the scale is halved over and over."""
    steps = round((scale.high - scale.low) / scale.step)
    gaps = sorted((place & -place or PLACES, place) for place in range(PLACES + 1))
    return {scale.low + round(place * steps / PLACES) * scale.step: gap for gap, place in gaps}
