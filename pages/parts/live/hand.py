"""What the server does while a slider is still moving.

Each run of a page notes its sliders, and the parts that follow them. A move comes to `pages/server/moves.py`,
outside any run. Its slider stores the values, and every part is worked out again and sent back.
"""

import json
import secrets
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

import streamlit as st
from plotly.utils import PlotlyJSONEncoder

from pages.parts.live.component import mount
from pages.parts.live.scale import Scale
from pages.server import moves
from zc_core.workspace import drag_step

KEY = "live_hand"
# A move that waited this long for its turn has other visitors' moves around it.
CROWDED_S = 0.02

# Stores what a browser sent, and returns the values that it took.
Take = Callable[[object], list[float]]
# What a part shows now. During a move it has no session, so it cannot use Streamlit.
Content = Callable[[], dict[str, Any]]


@dataclass(frozen=True)
class Move:
    slider: str
    scale: Scale
    values: list[float]
    crowded: bool


@dataclass
class _Page:
    token: str
    moved_at: float
    sliders: dict[str, tuple[Scale, Take]] = field(default_factory=dict)
    parts: dict[str, Content] = field(default_factory=dict)


class Hand:
    """One visitor's. It answers for the last page that ran to its end.

    A page and an answer may overtake each other, so both carry the time of the last move before them.
    """

    def __init__(self) -> None:
        self.token, self.moved_at = secrets.token_urlsafe(), time.time()
        self.page = _Page(self.token, self.moved_at)
        moves.hands[self.token] = self

    def __call__(self, slider: str, sent: object) -> str:
        page, parts, asked_s = self.page, {}, time.monotonic()
        if slider in page.sliders:
            scale, take = page.sliders[slider]
            if values := take(sent):
                self.moved_at = time.time()
                with drag_step():
                    move = Move(slider, scale, values, crowded=time.monotonic() - asked_s > CROWDED_S)
                    with _set(_move, move):
                        parts = {key: _stamped(key, self.moved_at, each) for key, each in page.parts.items()}
        return _json(parts)


_page: ContextVar[_Page | None] = ContextVar("page", default=None)
_move: ContextVar[Move | None] = ContextVar("move", default=None)


@contextmanager
def following() -> Iterator[None]:
    """Round the run of a page."""
    hand = st.session_state[KEY] = st.session_state.get(KEY) or Hand()
    with _set(_page, page := _Page(hand.token, hand.moved_at)):
        yield
    hand.page = page


def offer(key: str, scale: Scale, take: Take) -> dict[str, str]:
    """Let the slider of this key send its moves. It needs the address and the token that are returned."""
    if (page := _page.get()) is None:
        return {}
    page.sliders[key] = scale, take
    return {"address": moves.ADDRESS, "token": page.token}


def show(name: str, key: str, content: Content, follows: bool, *helpers: str, **options: Any) -> None:
    """Mount the script of this name with its `content`, which it gets again at each move if it `follows`."""
    page = _page.get() if follows else None
    if page:
        page.parts[key] = content
    # As bytes, which Streamlit passes on without parsing them again.
    data = _json(_stamped(key, page.moved_at if page else 0.0, content)).encode()
    mount(name, key, data, "follower", *helpers, **options)


def moving() -> bool:
    """Whether this answers a slider that is still in the hand. A quick answer will then do."""
    return _move.get() is not None


def last_move() -> Move | None:
    """The move that is being answered."""
    return _move.get()


def _stamped(key: str, moved_at: float, content: Content) -> dict[str, Any]:
    return {"key": key, "moved_at": moved_at, **content()}


def _json(data: dict[str, Any]) -> str:
    try:
        return json.dumps(data, allow_nan=False)
    except (TypeError, ValueError):  # NumPy's own numbers, or NaN, which the slower encoder knows
        return json.dumps(data, cls=PlotlyJSONEncoder)


@contextmanager
def _set(variable: ContextVar[Any], value: Any) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)
