"""A slider of one value or of a band, which reports while it is dragged."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

import streamlit as st

from pages.parts.live.component import mount, numbers, state_of
from pages.parts.live.hand import offer
from pages.parts.live.scale import Scale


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
            take(rest.get("values"))
            st.session_state[receipt] = rest.get("number")

    offer(key, scale, take)
    words = {"key": key, "label": label, "help": help, "labelled": labelled, "empty": empty, "colour": colour}
    data = words | asdict(scale) | {"values": values, "receipt": st.session_state.get(receipt)}
    mount("slider", key, data, on_rest_change=take_rest)
