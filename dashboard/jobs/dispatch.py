"""Feed a portfolio's tasks to an executor a few at a time, and collect what comes back."""

import time
from collections import Counter, deque
from collections.abc import Collection, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait

from dashboard.errors import InputError
from dashboard.jobs.executors import Executor
from dashboard.jobs.work import failure, perform
from dashboard.planning.portfolio.run.tasks import Task
from dashboard.storage.jobs import Piece

_TASKS_A_SLOT, _TRIES = 3, 3
_LOST = "The process that was forecasting this series died each time, perhaps for want of memory. Try a simpler model."


class Dispatch:
    """Only a few tasks are out at once, so that memory stays flat, jobs take turns and Cancel takes hold quickly."""

    def __init__(self, executor: Executor, tasks: Sequence[Task], done: Collection[int] = ()) -> None:
        self._executor, self._tasks = executor, tasks
        self._waiting = deque(position for position in range(len(tasks)) if position not in done)
        self._out: dict[Future[Piece], int] = {}
        self._losses: Counter[int] = Counter()
        self._effort_left = sum(tasks[position].effort for position in self._waiting)
        self._first_answer: tuple[float, int] | None = None

    @property
    def finished(self) -> bool:
        return not self._waiting and not self._out

    @property
    def seconds_left(self) -> float | None:
        """At the pace since the first answer, which leaves out the workers' start."""
        if self._first_answer is None or self._first_answer[1] == self._effort_left:
            return None
        moment, effort = self._first_answer
        return (time.monotonic() - moment) * self._effort_left / (effort - self._effort_left)

    def send(self) -> list[Future[Piece]]:
        """Top up the tasks that are out, and give them all."""
        while self._waiting and len(self._out) < _TASKS_A_SLOT * self._executor.slots:
            position = self._waiting.popleft()
            self._out[self._executor.submit(perform, self._tasks[position].packed())] = position
        return list(self._out)

    def collect(self) -> dict[int, Piece]:
        """What has come back, by position. A task whose worker died is sent again."""
        pieces = {}
        for future in [future for future in self._out if future.done()]:
            position = self._out.pop(future)
            try:
                pieces[position] = future.result()
            except self._executor.lost:
                self._losses[position] += 1
                if self._losses[position] < _TRIES:
                    self._waiting.appendleft(position)
                else:
                    pieces[position] = failure(self._tasks[position], _LOST)
            except Exception as error:
                raise InputError(
                    f"The workers could not be used ({type(error).__name__}). Check that they are running the same "
                    "release of Lagwise, and that any Dask scheduler is up."
                ) from error
        self._effort_left -= sum(self._tasks[position].effort for position in pieces)
        if pieces and self._first_answer is None:
            self._first_answer = (time.monotonic(), self._effort_left)
        return pieces

    def abandon(self) -> None:
        for future in self._out:
            future.cancel()


def wait_for_any(futures: Collection[Future[Piece]], seconds: float) -> None:
    wait(futures, seconds, FIRST_COMPLETED)
