import os
import subprocess
import sys
from concurrent.futures import Future
from contextlib import ExitStack, closing

import pytest

from dashboard.errors import InputError
from dashboard.jobs import executors
from dashboard.jobs.direct import assemble, pieces_of
from dashboard.jobs.dispatch import Dispatch
from dashboard.jobs.executors import DaskExecutor, LocalExecutor
from dashboard.jobs.processes import WorkerLostError
from dashboard.planning.portfolio.run.preparation import plan
from dashboard.planning.portfolio.spec import PortfolioSpec
from tests.browser.harness import free_port


def test_a_local_worker_that_dies_is_replaced():
    with closing(LocalExecutor(1)) as executor:
        with pytest.raises(WorkerLostError):
            executor.submit(os._exit, 1).result()
        assert executor.submit(abs, -3).result() == 3


class Fatal(LocalExecutor):
    """Its worker dies on one series always, and on another the first time."""

    def __init__(self):
        super().__init__(0)
        self.deaths = {"Shop 1": 99, "Shop 2": 1}

    def submit(self, function, task):
        if not self.deaths.get(task.series.name):
            return super().submit(function, task)
        self.deaths[task.series.name] -= 1
        future = Future()
        future.set_exception(WorkerLostError())
        return future


def test_a_series_that_keeps_killing_its_worker_fails_alone(shops):
    with closing(Fatal()) as executor:
        dispatch, pieces = Dispatch(executor, plan(shops, PortfolioSpec(method="naive")).tasks), {}
        while not dispatch.finished:
            dispatch.send()[0].exception()
            pieces |= dispatch.collect()
    assert [position for position, piece in pieces.items() if "error" in piece["record"]] == [1]
    assert (len(pieces), "died each time" in pieces[1]["record"]["error"]) == (24, True)


@pytest.fixture
def dask(tmp_path):
    """Starts one of Dask's own commands, on loopback alone."""
    with ExitStack() as stack:

        def start(*arguments):
            local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
            environment = os.environ | {"OMP_NUM_THREADS": "1", "DASK_TEMPORARY_DIRECTORY": str(tmp_path)}
            process = stack.enter_context(
                subprocess.Popen([sys.executable, "-m", "dask", *arguments, *local], env=environment)
            )
            stack.callback(process.kill)
            return process

        yield start


def test_dask_gives_the_local_results_though_a_worker_is_killed(dask, shops, expected, until, monkeypatch, tmp_path):
    port = free_port()
    address, ready = f"tcp://127.0.0.1:{port}", tmp_path / "scheduler.json"
    scheduler = dask("scheduler", "--port", str(port), "--scheduler-file", str(ready))
    until(ready.exists)
    with monkeypatch.context() as patch, closing(DaskExecutor(address)) as watcher:
        patch.setattr(executors, "SECONDS_WITHOUT_WORKERS", 0)
        with pytest.raises(InputError, match="has no workers"):
            _ = watcher.slots
        patch.undo()
        workers = [dask("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)]
        until(lambda: watcher.slots == 2)

    portfolio, arrivals = plan(shops, PortfolioSpec(total=True, backtests=2)), []
    for arrival in pieces_of(portfolio.tasks, scheduler=address):
        arrivals.append(arrival)
        if len(arrivals) == 5:
            workers[0].kill()
    assert [worker.poll() is None for worker in workers] == [False, True]
    assert assemble(portfolio, arrivals) == expected

    monkeypatch.setattr(executors, "SECONDS_TO_CONNECT", 0.5)
    pieces = pieces_of(portfolio.tasks, scheduler=address)
    next(pieces)
    scheduler.kill()
    with pytest.raises(InputError, match="scheduler"):
        list(pieces)
    with pytest.raises(InputError, match="does not answer"):
        DaskExecutor(address)
