"""Read files in other processes, with caps on memory and time, so that whatever a parser does ends in a refusal."""

import faulthandler
import os
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from dashboard.data.reader import OUT_OF_MEMORY
from dashboard.errors import ExhaustedError, InputError
from dashboard.jobs.processes import FORKS, Worker, WorkerLostError
from dashboard.logs import log_fault

Result = TypeVar("Result")

_AT_ONCE = 2
_QUICK_SECONDS = 2
"""A process that worked for longer is replaced, so that its memory goes back to the system."""
_UNREADABLE = "This file could not be read. Save it as CSV or as an Excel workbook, and try again."


class Sandbox:
    """A server's. It keeps one process ready, since starting one takes longer than reading most files."""

    def __init__(self, megabytes: int, seconds: int) -> None:
        self._megabytes, self._seconds = megabytes, seconds
        self._room, self._lock = threading.Semaphore(_AT_ONCE), threading.Lock()
        self._spare: Worker | None = None

    def __del__(self) -> None:
        if self._spare:
            self._spare.end()

    def prepare(self) -> None:
        """Not before the server has forked its workers, which would then share the process."""
        with self._lock:
            self._spare = self._spare or _new_worker()

    def run(self, work: Callable[[], Result]) -> Result:
        with self._room:
            with self._lock:
                worker, self._spare = self._spare, None
            if worker is None or not _is_alive(worker):
                worker = _new_worker()
            started, sound = time.monotonic(), False
            # Should this one be kept long, the next small file still finds a process ready.
            (relief := threading.Timer(_QUICK_SECONDS, self.prepare)).start()
            try:
                outcome = worker.call(_attempt, work, self._megabytes, self._seconds)
                sound = not isinstance(outcome, ExhaustedError) and time.monotonic() - started < _QUICK_SECONDS
            except WorkerLostError:
                out_of_time = time.monotonic() - started >= self._seconds
                outcome = ExhaustedError(self._too_slow if out_of_time else OUT_OF_MEMORY)
            finally:
                relief.cancel()
                self._take_back(worker, sound=sound)
        return _unwrapped(outcome)

    @property
    def _too_slow(self) -> str:
        return (
            f"Reading the file takes longer than the {self._seconds} seconds that this server allows. Keep only the "
            "sheets, series and years that you need."
        )

    def _take_back(self, worker: Worker, *, sound: bool) -> None:
        with self._lock:
            if sound and self._spare is None:
                self._spare = worker
                return
        worker.end()
        self.prepare()


def run_apart(work: Callable[[], Result]) -> Result:
    """For the command line, which has no caps of its own. A parser that runs out of memory aborts its process."""
    worker = Worker.forked() if FORKS else Worker.started()
    try:
        return _unwrapped(worker.call(_silently, work))
    except WorkerLostError:
        raise ExhaustedError(OUT_OF_MEMORY) from None
    finally:
        worker.end()


def _new_worker() -> Worker:
    return Worker.started(__name__)


def _is_alive(worker: Worker) -> bool:
    """One that was killed while it waited must not be taken for a file's fault."""
    try:
        return bool(worker.call(os.getpid))
    except WorkerLostError:
        worker.end()
        return False


def _unwrapped(outcome: Any) -> Any:
    if isinstance(outcome, InputError):
        raise outcome
    return outcome


def _silently(work: Callable[[], Any]) -> Any:
    """What a parser prints as it fails would stand beside the command's one plain message."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
    return _attempt(work)


def _attempt(work: Callable[[], Any], megabytes: int | None = None, seconds: int | None = None) -> Any:
    """In the worker: the result, or the refusal."""
    if megabytes:
        _cap_memory(megabytes << 20)
    if seconds:  # this watchdog needs no help from the interpreter, nor from a server that may have gone
        faulthandler.dump_traceback_later(seconds, exit=True)
    try:
        return work()
    except InputError as refusal:
        return refusal
    except MemoryError:
        return ExhaustedError(OUT_OF_MEMORY)
    except Exception:
        log_fault("A file could not be read")
        return InputError(_UNREADABLE)
    finally:
        if seconds:
            faulthandler.cancel_dump_traceback_later()


def _cap_memory(size: int) -> None:
    """Only Linux enforces it. Where the machine runs short first, this is the process that it should end."""
    if sys.platform == "linux":
        import resource

        with suppress(ValueError):  # the host's own cap is lower
            resource.setrlimit(resource.RLIMIT_AS, (size, resource.getrlimit(resource.RLIMIT_AS)[1]))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # a core dump would hold the file
        with suppress(OSError):
            Path("/proc/self/oom_score_adj").write_text("1000")
