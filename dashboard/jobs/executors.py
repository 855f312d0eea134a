"""Where tasks are done: in this process, in local ones, or on a Dask cluster. All answer to the same three verbs."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from dashboard.errors import InputError
from dashboard.jobs.processes import ProcessPool, WorkerLostError

_SECONDS_TO_CONNECT = 10


class Executor(ABC):
    lost: type[Exception] = WorkerLostError
    """What a future raises when its worker died under it."""

    @abstractmethod
    def submit(self, function: Callable[[Any], Any], argument: Any) -> Future[Any]: ...

    @property
    @abstractmethod
    def slots(self) -> int:
        """How many tasks it can do at once."""

    @abstractmethod
    def close(self) -> None: ...


class LocalExecutor(Executor):
    """With no processes, the work is done in this one."""

    def __init__(self, processes: int) -> None:
        self._processes = processes
        self._pool = ProcessPool(processes) if processes else ThreadPoolExecutor(1)

    def submit(self, function: Callable[[Any], Any], argument: Any) -> Future[Any]:
        return self._pool.submit(function, argument)

    @property
    def slots(self) -> int:
        return max(self._processes, 1)

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)


class DaskExecutor(Executor):
    """Its workers need the same release of Lagwise, and no access to the database."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client, KilledWorker
        except ImportError:
            raise InputError(
                "LAGWISE_SCHEDULER names a Dask scheduler, but Dask is not installed. "
                "Install lagwise[dask], or remove the setting."
            ) from None
        try:
            self._client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"The Dask scheduler at {address} does not answer. Start it, or correct LAGWISE_SCHEDULER."
            ) from error
        self._pool, self.lost = self._client.get_executor(pure=False), KilledWorker
        self._slots = max(sum(self._client.nthreads().values()), 2)

    def submit(self, function: Callable[[Any], Any], argument: Any) -> Future[Any]:
        return self._pool.submit(function, argument)

    @property
    def slots(self) -> int:
        return self._slots

    def close(self) -> None:
        self._client.close()


def open_executor(scheduler: str | None, processes: int) -> Executor:
    return DaskExecutor(scheduler) if scheduler else LocalExecutor(processes)
