"""How visitors share the processor. Each kind of work has its own queue, so that none can starve another."""

import contextlib
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor


class Paced:
    """One turn at a time, in order. A lone visitor never waits.

    While others wait, a turn is followed by a rest as long as its processor time. That leaves half of the
    interpreter to those who are not in the queue.
    """

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._given = self._served = 0
        self._rested_at = 0.0

    @contextlib.contextmanager
    def turn(self) -> Iterator[None]:
        with self._changed:
            ticket, self._given = self._given, self._given + 1
            self._changed.wait_for(lambda: self._served == ticket)
        time.sleep(max(0.0, self._rested_at - time.monotonic()))
        began_s = time.thread_time()
        try:
            yield
        finally:
            with self._changed:
                self._served += 1
                if self._served < self._given:
                    self._rested_at = time.monotonic() + time.thread_time() - began_s
                self._changed.notify_all()


# Round all that a page works out and draws for one move of a slider that is still in the hand.
drag_step = Paced().turn
# Two extractions at once only fight for the interpreter, and a class that falls behind then stays behind.
quick = threading.Lock()
# One long sweep at a time, since each takes several times the memory of its files.
long = ThreadPoolExecutor(1, thread_name_prefix="long-extraction")
