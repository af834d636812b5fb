"""Other processes, which call functions for this one.

Each is a fresh interpreter that runs `serve`, and talks in pickles over its standard input and output.
`multiprocessing` would either fork, which is unsafe beside a server's threads, or import the caller's script
again, which a script without a main guard cannot bear. Its pools also fail as a whole when one worker dies.
"""

import contextlib
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import CancelledError
from pathlib import Path
from types import SimpleNamespace
from typing import IO, Any, TypeVar

# Each takes about 150 MB, and a second to start. More would gain little on hundreds of extractions.
MOST_WORKERS = 8
# A server keeps a worker for this long after its last job.
IDLE_S = 60.0
# After each read or write, a thread waits for the interpreter again. So the pipes, and their buffers, are as
# large as Linux grants to anyone.
PIPE_BYTES = 1 << 20
# The matrices are small, and the workers already fill the cores.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")

Answer = TypeVar("Answer")


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MOST_WORKERS)


class Crew:
    """Has a worker for each thread that calls `call` at the same time.

    Workers with a `niceness` give way to other processes. If none can be started, this one does the work.
    """

    def __init__(self, niceness: int = 0, in_process: bool = False) -> None:
        self._niceness, self._in_process, self._closed = niceness, in_process, False
        self._lock = threading.Lock()
        self._all: set[_Worker] = set()
        self._idle: list[_Worker] = []
        self._timer: threading.Timer | None = None

    def call(self, function: Callable[..., Answer], *arguments: object) -> Answer:
        """All of it must bear pickling. Raises ChildProcessError if the worker ends."""
        if self._in_process or (worker := self._borrow()) is None:
            return function(*arguments)
        try:
            answer = worker.ask((function, arguments))
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            self._dismiss(worker)
            raise ChildProcessError from None
        with self._lock:
            self._idle.append(worker)
        return answer

    def dismiss_idle(self) -> None:
        """Free the memory of the workers that have nothing to do."""
        with self._lock:
            gone, self._idle = self._idle, []
        for worker in gone:
            self._dismiss(worker)

    def dismiss_when_idle(self) -> None:
        """Likewise after `IDLE_S`, unless this is called again first."""
        with self._lock:
            if self._timer:
                self._timer.cancel()
            self._timer = threading.Timer(IDLE_S, self.dismiss_idle)
            self._timer.daemon = True
            self._timer.start()

    def close(self) -> None:
        with self._lock:
            self._closed, workers = True, list(self._all)
        for worker in workers:
            self._dismiss(worker)

    def _borrow(self) -> "_Worker | None":
        worker = None
        with contextlib.suppress(OSError, EOFError, ValueError, pickle.UnpicklingError):
            with self._lock:
                if self._closed:
                    raise CancelledError
                if self._idle:
                    return self._idle.pop()
                self._all.add(worker := _Worker(self._niceness))
            worker.answer()  # that it is ready
            return worker
        if worker:
            self._dismiss(worker)
        if self._closed:
            raise CancelledError
        self._in_process = True
        return None

    def _dismiss(self, worker: "_Worker") -> None:
        with self._lock:
            self._all.discard(worker)
        worker.end()


class _Worker:
    def __init__(self, niceness: int) -> None:
        # It imports what this process would, and is in a group of its own, so that Ctrl-C comes only here.
        paths = [*sys.path, str(Path(__file__).parents[2])]
        environment = os.environ | _ONE_THREAD | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, paths))}
        apart: dict[str, Any] = {"process_group": 0}
        if sys.platform == "win32":
            priority = subprocess.BELOW_NORMAL_PRIORITY_CLASS if niceness else 0
            apart = {"creationflags": subprocess.CREATE_NO_WINDOW | priority}
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=None if os.environ.get("ZC_TRACEBACK") else subprocess.DEVNULL,
            env=environment,
            bufsize=PIPE_BYTES,
            pipesize=PIPE_BYTES,
            **apart,
        )
        assert self._process.stdin and self._process.stdout
        self._jobs, self._answers = self._process.stdin, self._process.stdout
        if niceness and sys.platform != "win32":
            with contextlib.suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, self._process.pid, os.nice(0) + niceness)

    def ask(self, job: object) -> Any:
        _send(job, self._jobs)
        return self.answer()

    def answer(self) -> Any:
        return _receive(self._answers)

    def end(self) -> None:
        self._process.kill()
        self._process.wait()
        for pipe in (self._jobs, self._answers):
            with contextlib.suppress(OSError):
                pipe.close()


def serve() -> None:
    """A worker's life. It ends with its input, and so never outlives its parent by more than one job."""
    jobs, answers = os.fdopen(0, "rb", PIPE_BYTES), os.fdopen(1, "wb", PIPE_BYTES)
    sys.stdout, answer = sys.stderr, None
    with contextlib.suppress(EOFError, BrokenPipeError):
        while True:
            _send(answer, answers)
            function, arguments = _receive(jobs)
            answer = function(*arguments)


def _send(message: object, pipe: IO[bytes]) -> None:
    pickle.dump(message, pipe, pickle.HIGHEST_PROTOCOL)
    pipe.flush()


def _receive(pipe: Any) -> Any:
    """Without the pipe's `peek`, through which pickle would copy the whole buffer before each array."""
    return pickle.load(SimpleNamespace(read=pipe.read, readinto=pipe.readinto, readline=pipe.readline))
