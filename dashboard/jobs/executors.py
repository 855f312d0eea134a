"""Where tasks are done: in this process, in local ones, or on a Dask cluster. All answer to the same three verbs."""

import math
import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from dashboard.errors import InputError
from dashboard.jobs.processes import ProcessPool, WorkerLostError
from dashboard.modelling.warm_up import warm_up

_SECONDS_BETWEEN_COUNTS = 1
SECONDS_TO_CONNECT, SECONDS_WITHOUT_WORKERS = 10, 120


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
        warm_up()  # once here, rather than in every worker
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
                "Install the package “distributed”, or remove the setting."
            ) from None
        try:
            self._client = Client(address, timeout=SECONDS_TO_CONNECT, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"The Dask scheduler at {address} does not answer. Start it, or correct LAGWISE_SCHEDULER."
            ) from error
        self._pool, self.lost = self._client.get_executor(pure=False), KilledWorker
        self._address, self._threads = address, 0
        self._counted, self._staffed = -math.inf, time.monotonic()

    def submit(self, function: Callable[[Any], Any], argument: Any) -> Future[Any]:
        return self._pool.submit(function, argument)

    @property
    def slots(self) -> int:
        """Workers come and go, and a cluster that scales itself has none until it is given tasks."""
        if (moment := time.monotonic()) - self._counted > _SECONDS_BETWEEN_COUNTS:
            try:
                self._threads = sum(self._client.nthreads().values())
            except (OSError, RuntimeError, AttributeError) as error:  # the last is how a closed client fails
                raise InputError(f"The Dask scheduler at {self._address} has stopped answering. Start it.") from error
            self._counted, self._staffed = moment, moment if self._threads else self._staffed
        if not self._threads and moment - self._staffed > SECONDS_WITHOUT_WORKERS:
            raise InputError(f"The Dask scheduler at {self._address} has no workers. Start some with “dask worker”.")
        return max(self._threads, 1)

    def close(self) -> None:
        self._client.close()


def open_executor(scheduler: str | None, processes: int) -> Executor:
    return DaskExecutor(scheduler) if scheduler else LocalExecutor(processes)
