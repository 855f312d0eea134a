"""Local worker processes, and a pool of them.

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
from functools import partial
from importlib import import_module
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
    """A copy of this process, with as much of Popen's manner as a worker needs."""

    stdin: IO[bytes]
    stdout: IO[bytes]

    def __init__(self, siblings: Sequence["Worker"]) -> None:
        (requests, to_worker), (from_worker, answers) = os.pipe(), os.pipe()
        self.pid = os.fork()
        if not self.pid:
            try:
                signal.signal(signal.SIGTERM, signal.SIG_DFL)
                inherited = [pipe.fileno() for one in siblings for pipe in one.pipes]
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


class Worker:
    """One process that calls the functions it is sent, one at a time."""

    def __init__(self, process: _Fork | subprocess.Popen[bytes]) -> None:
        assert process.stdin and process.stdout
        self.process, self.pipes = process, (process.stdin, process.stdout)

    @classmethod
    def started(cls, *modules: str) -> "Worker":
        """Afresh, which is safe beside threads. It loads these modules while it waits for work."""
        return cls(start_python(__name__, *modules, stdin=subprocess.PIPE, stdout=subprocess.PIPE))

    @classmethod
    def forked(cls, siblings: Sequence["Worker"] = ()) -> "Worker":
        return cls(_Fork(siblings))

    def call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        requests, answers = self.pipes
        try:
            requests.write(pickle.dumps((function, arguments)))
            requests.flush()
            return pickle.load(answers)
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            raise WorkerLostError from error

    def end(self) -> None:
        self.process.kill()
        self.process.wait()
        for pipe in self.pipes:
            with suppress(OSError):
                pipe.close()


class ProcessPool(ThreadPoolExecutor):
    """Each thread tends one process. Forks are made before there are threads; a replacement is started afresh."""

    def __init__(self, size: int) -> None:
        super().__init__(size)
        self._spare: list[Worker] = []
        self._workers: dict[int, Worker] = {}
        self._lock, self._closed = threading.Lock(), False
        for _ in range(size if FORKS else 0):
            self._spare.append(Worker.forked(self._spare))

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **named: Any) -> Future[Any]:
        return super().submit(self._call, partial(function, *arguments, **named))

    def _call(self, work: Callable[[], Any]) -> Any:
        thread = threading.get_ident()
        with self._lock:
            if self._closed:
                raise WorkerLostError
            if thread not in self._workers:
                self._workers[thread] = self._spare.pop() if self._spare else Worker.started()
            worker = self._workers[thread]
        try:
            return worker.call(work)
        except WorkerLostError:
            with self._lock:
                self._workers.pop(thread).end()
            raise

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        """Work in hand is abandoned."""
        with self._lock:
            self._closed = True
            for worker in self._workers.values():
                worker.process.kill()
        super().shutdown(cancel_futures=True)
        for worker in (*self._workers.values(), *self._spare):
            worker.end()
        self._workers, self._spare = {}, []


def _serve(requests: IO[bytes], answers: IO[bytes], modules: Sequence[str] = ()) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the pool's owner to act on
    os.dup2(2, 1)  # a stray print must not get among the answers or the results
    for module in modules:
        import_module(module)
    with suppress(EOFError, BrokenPipeError, pickle.UnpicklingError), answers:
        while True:
            function, arguments = pickle.load(requests)
            pickle.dump(function(*arguments), answers)
            answers.flush()


if __name__ == "__main__":
    _serve(sys.stdin.buffer, os.fdopen(os.dup(1), "wb"), sys.argv[1:])
