"""What the server does while a slider is still moving.

Each run of a page notes its sliders, and the parts that follow them. A move comes to `pages/server/moves.py`,
outside any run. Its slider stores the values, and every part is worked out again and sent back.
"""

import secrets
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from pages.parts.live.component import mount, numbers, to_json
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
    sliders: dict[str, tuple[Scale, Take]] = field(default_factory=dict)
    parts: dict[str, Content] = field(default_factory=dict)


class Hand:
    """One visitor's. It answers for the last page that ran to its end.

    Moves, rests, answers and pages may overtake each other. So the browser numbers the first two in their
    order, and the others carry the `latest` number that they have taken into account.
    """

    def __init__(self) -> None:
        self.token, self.latest, self.page = secrets.token_urlsafe(), 0.0, _Page()
        moves.hands[self.token] = self

    def __call__(self, slider: str, sent: object, number: object) -> str:
        page, parts, asked_s = self.page, {}, time.monotonic()
        if slider in page.sliders and self.advance(number):
            scale, take = page.sliders[slider]
            if values := take(sent):
                with (
                    drag_step(),
                    _set(_move, Move(slider, scale, values, time.monotonic() - asked_s > CROWDED_S)),
                ):
                    parts = {key: self.stamped(key, content) for key, content in page.parts.items()}
        return to_json(parts)

    def advance(self, number: object) -> bool:
        """Whether this number is later than all before it."""
        before, self.latest = self.latest, max([self.latest, *(numbers([number], 1) or ())])
        return self.latest > before

    def stamped(self, key: str, content: Content) -> dict[str, Any]:
        return {"key": key, "token": self.token, "latest": self.latest, **content()}


_page: ContextVar[_Page | None] = ContextVar("page", default=None)
_move: ContextVar[Move | None] = ContextVar("move", default=None)


@contextmanager
def following() -> Iterator[None]:
    """Round the run of a page."""
    hand = st.session_state[KEY] = st.session_state.get(KEY) or Hand()
    with _set(_page, page := _Page()):
        yield
    hand.page = page


def offer(key: str, scale: Scale, take: Take) -> Hand:
    """Let the slider of this key send its moves to the hand that is returned."""
    if page := _page.get():
        page.sliders[key] = scale, take
    return st.session_state[KEY]


def show(name: str, key: str, content: Content, follows: bool, *helpers: str, **options: Any) -> None:
    """Mount the script of this name with its `content`, which it gets again at each move if it `follows`."""
    if follows and (page := _page.get()):
        page.parts[key] = content
    mount(name, key, st.session_state[KEY].stamped(key, content), "follower", *helpers, **options)


def moving() -> bool:
    """Whether this answers a slider that is still in the hand. A quick answer will then do."""
    return _move.get() is not None


def last_move() -> Move | None:
    """The move that is being answered."""
    return _move.get()


@contextmanager
def _set(variable: ContextVar[Any], value: Any) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)
