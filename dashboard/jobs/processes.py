"""A pool of local worker processes.

The standard pool would run the caller's script again in each worker, break as a whole when one worker dies, and
leave its workers behind when it is killed. These talk through their own pipes, and end when the pipe closes.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class WorkerLostError(Exception):
    """The process died while it had this task."""


def start_python(module: str, *arguments: str, **options: Any) -> subprocess.Popen[bytes]:
    """Run a module of this same copy of the package, whether or not it is installed."""
    path = os.pathsep.join(filter(None, [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH")]))
    environment = {**os.environ, **_ONE_THREAD, "PYTHONPATH": path}
    return subprocess.Popen([sys.executable, "-P", "-m", module, *arguments], env=environment, **options)


class ProcessPool(ThreadPoolExecutor):
    """Each thread tends one process, which it starts when first needed and again after a death."""

    def __init__(self, size: int) -> None:
        super().__init__(size)
        self._workers: dict[int, subprocess.Popen[bytes]] = {}
        self._lock, self._closed = threading.Lock(), False

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **named: Any) -> Future[Any]:
        return super().submit(self._call, pickle.dumps((function, arguments, named)))

    def _call(self, request: bytes) -> Any:
        thread = threading.get_ident()
        with self._lock:
            if self._closed:
                raise WorkerLostError
            if thread not in self._workers:
                self._workers[thread] = start_python(__name__, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
            worker = self._workers[thread]
        assert worker.stdin and worker.stdout
        try:
            worker.stdin.write(request)
            worker.stdin.flush()
            return pickle.load(worker.stdout)
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            with self._lock:
                _end(self._workers.pop(thread))
            raise WorkerLostError from error

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        """Work in hand is abandoned."""
        with self._lock:
            self._closed = True
            for worker in self._workers.values():
                worker.kill()
        super().shutdown(cancel_futures=True)
        while self._workers:
            _end(self._workers.popitem()[1])


def _end(worker: subprocess.Popen[bytes]) -> None:
    worker.kill()
    with suppress(OSError):
        worker.communicate()


def _serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the pool's owner to act on
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a stray print must not get among the answers
    with suppress(EOFError, BrokenPipeError, pickle.UnpicklingError), answers:
        while True:
            function, arguments, named = pickle.load(sys.stdin.buffer)
            pickle.dump(function(*arguments, **named), answers)
            answers.flush()


if __name__ == "__main__":
    _serve()
