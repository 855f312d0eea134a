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
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

FORKS = sys.platform == "linux"
"""A forked worker has the engine loaded already, which saves seconds. Elsewhere forking is unsafe or impossible."""
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class WorkerLostError(Exception):
    """The process died while it had this task."""


def start_python(module: str, *arguments: str, **options: Any) -> subprocess.Popen[bytes]:
    """Run a module of this same copy of the package, whether or not it is installed."""
    path = os.pathsep.join(filter(None, [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH")]))
    environment = {**os.environ, **_ONE_THREAD, "PYTHONPATH": path}
    return subprocess.Popen([sys.executable, "-P", "-m", module, *arguments], env=environment, **options)


class _Fork:
    """A copy of this process, with as much of Popen's manner as the pool needs."""

    stdin: IO[bytes]
    stdout: IO[bytes]

    def __init__(self, siblings: Sequence["_Worker"]) -> None:
        (requests, to_worker), (from_worker, answers) = os.pipe(), os.pipe()
        self.pid = os.fork()
        if not self.pid:
            try:
                signal.signal(signal.SIGTERM, signal.SIG_DFL)
                inherited = [pipe.fileno() for one in siblings for pipe in (one.stdin, one.stdout) if pipe]
                for descriptor in (to_worker, from_worker, *inherited):
                    os.close(descriptor)
                _serve(os.fdopen(requests, "rb"), os.fdopen(answers, "wb"))
            finally:
                os._exit(0)
        os.close(requests)
        os.close(answers)
        self.stdin, self.stdout = os.fdopen(to_worker, "wb"), os.fdopen(from_worker, "rb")

    def kill(self) -> None:
        os.kill(self.pid, signal.SIGKILL)

    def wait(self) -> None:
        os.waitpid(self.pid, 0)


_Worker = _Fork | subprocess.Popen[bytes]


class ProcessPool(ThreadPoolExecutor):
    """Each thread tends one process. Forks are made before there are threads; a replacement is started afresh."""

    def __init__(self, size: int) -> None:
        super().__init__(size)
        self._spare: list[_Worker] = []
        self._workers: dict[int, _Worker] = {}
        self._lock, self._closed = threading.Lock(), False
        for _ in range(size if FORKS else 0):
            self._spare.append(_Fork(self._spare))

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **named: Any) -> Future[Any]:
        return super().submit(self._call, pickle.dumps((function, arguments, named)))

    def _call(self, request: bytes) -> Any:
        thread = threading.get_ident()
        with self._lock:
            if self._closed:
                raise WorkerLostError
            if thread not in self._workers:
                pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
                self._workers[thread] = self._spare.pop() if self._spare else start_python(__name__, **pipes)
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
        for worker in (*self._workers.values(), *self._spare):
            _end(worker)
        self._workers, self._spare = {}, []


def _end(worker: _Worker) -> None:
    worker.kill()
    worker.wait()
    for pipe in filter(None, (worker.stdin, worker.stdout)):
        with suppress(OSError):
            pipe.close()


def _serve(requests: IO[bytes], answers: IO[bytes]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the pool's owner to act on
    os.dup2(2, 1)  # a stray print must not get among the answers or the results
    with suppress(EOFError, BrokenPipeError, pickle.UnpicklingError), answers:
        while True:
            function, arguments, named = pickle.load(requests)
            pickle.dump(function(*arguments, **named), answers)
            answers.flush()


if __name__ == "__main__":
    _serve(sys.stdin.buffer, os.fdopen(os.dup(1), "wb"))
