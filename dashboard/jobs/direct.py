"""A portfolio from start to finish in one call, without the database: what the command line runs."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from typing import Any

from dashboard.exports.subjects.portfolio.record import Record, conclude, outline, portfolio_record
from dashboard.jobs.dispatch import Dispatch, wait_for_any
from dashboard.jobs.executors import open_executor
from dashboard.jobs.processes import FORKS
from dashboard.planning.portfolio.review.scores import Score
from dashboard.planning.portfolio.run.preparation import Portfolio
from dashboard.planning.portfolio.run.tasks import Task
from dashboard.storage.jobs import Part, Piece

# Unless it is forked, a new process takes some seconds to load the engine, which a few series would not repay.
_FITS_WORTH_A_PROCESS = 5 if FORKS else 30


def pieces_of(tasks: Sequence[Task], processes: int = 1, scheduler: str | None = None) -> Iterator[tuple[int, Piece]]:
    """Each task's position and result, as it arrives."""
    processes = min(processes, sum(task.effort for task in tasks) // _FITS_WORTH_A_PROCESS)
    with closing(open_executor(scheduler, processes if processes > 1 else 0)) as executor:
        dispatch = Dispatch(executor, tasks)
        while not dispatch.finished:
            wait_for_any(dispatch.send(), 1)
            yield from dispatch.collect().items()


def assemble(portfolio: Portfolio, arrivals: Iterable[tuple[int, Piece]]) -> Record:
    """The same whatever the order of arrival."""
    pieces = sorted(arrivals, key=lambda arrival: arrival[0])

    def parts(part: Part) -> dict[int, Any]:
        return {position: piece[part] for position, piece in pieces if part in piece}

    scores = [Score(**one) for one in parts("score").values()]
    conclusions = conclude(portfolio, scores, parts("working"))
    return portfolio_record(portfolio.spec, outline(portfolio), scores, parts("record").values(), conclusions)
