"""A slider of one value or of a band, which reports while it is dragged."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any

import streamlit as st

from pages.parts.internals import state_of
from pages.parts.live.component import mount, numbers
from pages.parts.live.hand import offer
from pages.parts.live.scale import Scale
from pages.server.moves import ADDRESS

# The width of an exact entry beside a slider. During a drag the slider covers it with its own value.
ENTRY_PX = 96


@dataclass(frozen=True)
class Board:
    """A drawing over a length's slider, to scale: connector, line, connector. Sizes are in the slider's unit.

    The drawing has room for a line of `span`. Sliders of one width and span are drawn to one scale.
    """

    span: float
    connector: float = 0.0  # too small a one is drawn larger, so that it shows
    captioned: bool = False  # its parts are named
    bare: bool = False  # it has no connectors
    cable: bool = False


def slider(
    label: str,
    key: str,
    value: float | tuple[float, float],
    store: Callable[[Any], None],
    scale: Scale,
    *,
    help: str = "",
    labelled: bool = True,
    empty: str = "",
    colour: str = "",
    board: Board | None = None,
) -> None:
    """Show `value`, and hand each new one to `store`. A pair of values makes a band.

    `**` in the label sets bold. Without `labelled`, only a screen reader gets the label. `empty` is shown for
    a band whose ends meet.
    """
    values = [float(each) for each in (value if isinstance(value, tuple) else [value])]
    receipt = f"{key}_receipt"

    def take(sent: object) -> list[float]:
        inside = [min(max(each, scale.low), scale.high) for each in numbers(sent, len(values)) or ()]
        if inside:
            store(tuple(inside) if isinstance(value, tuple) else inside[0])
        return inside

    def take_rest() -> None:
        rest = state_of(key).get("rest")
        if isinstance(rest, dict):
            hand.advance(rest.get("number"))
            take(rest.get("values"))
            st.session_state[receipt] = rest.get("number")

    hand = offer(key, scale, take)
    words = {"key": key, "label": label, "help": help, "labelled": labelled, "empty": empty, "colour": colour}
    data = words | {"address": ADDRESS, "token": hand.token, "entry": ENTRY_PX} | asdict(scale)
    data |= {"values": values, "receipt": st.session_state.get(receipt)}
    data["board"] = board and asdict(board)
    mount("slider", key, data, on_rest_change=take_rest)
