"""What runs while a slider is still moving.

It is one fragment, which draws into places all over the page. Each further run of a fragment would cost the
browser as much as a chart does, since Streamlit then goes over every element.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.parts.live.component import mount, state_of
from pages.parts.live.scale import Scale
from zc_core.workspace import drag_step

KEY, RECEIPT = "live_hand", "live_receipt"
# A move that waited this long for its turn has other visitors' moves around it.
CROWDED_S = 0.02

Take = Callable[[object], list[float]]


@dataclass
class Move:
    slider: str
    scale: Scale
    values: list[float]
    crowded: bool = False


@dataclass
class _Page:
    sliders: dict[str, tuple[Scale, Take]] = field(default_factory=dict)
    parts: list[tuple[DeltaGenerator, Callable[[], None]]] = field(default_factory=list)
    drawn: bool = False
    move: Move | None = None


_page: ContextVar[_Page | None] = ContextVar("page", default=None)
_moving: ContextVar[bool] = ContextVar("moving", default=False)
_move: ContextVar[Move | None] = ContextVar("move", default=None)


@contextmanager
def following() -> Iterator[None]:
    """Put a page's sliders, and all that follows them, inside this. The latter is drawn as it ends."""
    page = _Page()
    with _set(_page, page):
        yield
    with st.container(key="unseen_hand"):
        _stage(page)


def follow(draw: Callable[..., None], *arguments: Any) -> None:
    """Draw here, and again at each move of a slider. `draw` reads its values afresh, and holds no widget."""
    if page := _page.get():
        page.parts.append((st.container(), partial(draw, *arguments)))
    else:
        draw(*arguments)


def moving() -> bool:
    """Whether this run answers a slider that is still in the hand. A quick answer will then do."""
    return _moving.get()


def last_move() -> Move | None:
    """The move that this run answers."""
    return _move.get()


def offer(key: str, scale: Scale, take: Take) -> None:
    """Let the slider of this key hand over its values while it moves. `take` returns those that it took."""
    if page := _page.get():
        page.sliders[key] = scale, take


@st.fragment
def _stage(page: _Page) -> None:
    def take_move() -> None:
        move = state_of(KEY).get("move")
        if isinstance(move, dict):
            st.session_state[RECEIPT] = move.get("number")
            if (key := str(move.get("slider"))) in page.sliders:
                scale, take = page.sliders[key]
                if values := take(move.get("values")):
                    page.move = Move(key, scale, values)

    asked_s = time.monotonic()
    with _set(_moving, page.drawn), _set(_move, page.move), drag_step() if page.drawn else nullcontext():
        if page.move:
            page.move.crowded = time.monotonic() - asked_s > CROWDED_S
        for place, draw in page.parts:
            with place:
                draw()
    page.drawn = True
    # The receipt comes last, and tells the browser to send the next move.
    mount("hand", KEY, {"receipt": st.session_state.get(RECEIPT)}, on_move_change=take_move)


@contextmanager
def _set(variable: ContextVar[Any], value: Any) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)
