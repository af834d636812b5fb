"""Visitors' desks outlast their connections, in memory and within limits."""

import secrets
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass

from zc_core.common.retention import Retention
from zc_core.workspace.desk import Desk

# A visitor who has been gone for less may be reloading, and counts as here.
GRACE_S = 30.0


@dataclass(eq=False)
class _Kept:
    desk: Desk
    session: str
    seen_s: float


class Keeper:
    """A desk goes only to who shows its ticket, which cannot be guessed. One session holds it at a time."""

    def __init__(
        self, limits: Retention, is_connected: Callable[[str], bool], clock: Callable[[], float] = time.time
    ) -> None:
        self.limits, self._is_connected, self._clock = limits, is_connected, clock
        self._kept: dict[str, _Kept] = {}
        self._lock = threading.Lock()

    def keep(self, desk: Desk, session: str) -> str:
        """Its ticket."""
        ticket = secrets.token_urlsafe(32)
        with self._lock:
            self._kept[ticket] = _Kept(desk, session, self._clock())
        return ticket

    def claim(self, ticket: str, session: str) -> tuple[str, Desk] | None:
        """The desk, or a copy with a ticket of its own if another tab is using it. None if it is gone."""
        with self._lock:
            if (kept := self._kept.get(ticket)) is None:
                return None
            if kept.session == session or not self._is_connected(kept.session):
                kept.session, kept.seen_s = session, self._clock()
                return ticket, kept.desk
        desk = kept.desk.copy()
        return self.keep(desk, session), desk

    def tidy(self) -> None:
        """Apply the limits. Desks with the visitor's own files are kept first, and of those the latest."""
        with self._lock:
            now_s, away = self._clock(), []
            for ticket, kept in self._kept.items():
                if self._is_connected(kept.session):
                    kept.seen_s = now_s
                elif now_s - kept.seen_s >= GRACE_S:
                    away.append((kept.desk.has_files or kept.desk.has_lot, kept.seen_s, ticket))
            room_bytes, places = self.limits.mb * 1e6, self.limits.visitors
            for _, seen_s, ticket in sorted(away, reverse=True):
                desk = self._kept[ticket].desk
                size_bytes = desk.size_bytes
                if now_s - seen_s < self.limits.hours * 3600 and places >= 1 and size_bytes <= room_bytes:
                    room_bytes, places = room_bytes - size_bytes, places - 1
                    desk.rest()
                else:
                    self._kept.pop(ticket).desk.clear()

    def start_tidying(self) -> None:
        def keep_tidy() -> None:
            while True:
                time.sleep(GRACE_S / 3)
                self.tidy()

        threading.Thread(target=keep_tidy, name="keeper", daemon=True).start()
