"""The process that runs jobs. A web worker starts it when there is work and no runner; it ends when idle."""

import os
import signal
import sqlite3
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from dashboard.errors import InputError
from dashboard.exports.subjects.portfolio.record import conclude
from dashboard.jobs.dispatch import Dispatch, wait_for_any
from dashboard.jobs.executors import Executor, open_executor
from dashboard.jobs.processes import FORKS
from dashboard.jobs.updating import Updating
from dashboard.logs import log_fault
from dashboard.planning.portfolio.review.scores import Score
from dashboard.planning.portfolio.run.preparation import Portfolio, plan
from dashboard.settings import Settings
from dashboard.storage import jobs, lease, updates
from dashboard.storage.bases import basis_for
from dashboard.storage.database import Database
from dashboard.storage.datasets import load_dataset

_NICENESS, _TICK, _LINGER = 4, 0.2, 30
_OUR_FAULT = "The run stopped on a fault of Lagwise's own. The server's log has details."


class Runner:
    def __init__(self, database: Database, holder: str, settings: Settings) -> None:
        self.database, self.holder, self.settings = database, holder, settings
        self.stopping, self.renewing = threading.Event(), threading.Lock()
        self._executor: Executor | None = None
        self._running: dict[str, tuple[Portfolio, Dispatch, Updating | None]] = {}

    def run(self) -> None:
        """It lingers a little with its workers warm, unless the server that started it has gone."""
        parent, last_busy = os.getppid(), time.monotonic()
        threading.Thread(target=self._keep_lease, daemon=True).start()
        try:
            while not self.stopping.is_set():
                if self.step():
                    last_busy = time.monotonic()
                    continue
                bored = time.monotonic() - last_busy > _LINGER or os.getppid() != parent
                if bored and lease.release_if_idle(self.database, self.holder):
                    return
                self.stopping.wait(_TICK)
        finally:
            self.stopping.set()
            self.close_executor()
            lease.release(self.database, self.holder)

    def _keep_lease(self) -> None:
        while not self.stopping.is_set():
            try:
                with self.renewing, self.database.writing() as connection:
                    lease.renew(connection, self.holder)
            except (lease.LeaseLostError, sqlite3.Error, InputError):
                self.stopping.set()
            self.stopping.wait(lease.SECONDS / 5)

    def step(self) -> bool:
        """Take up and drop jobs as the database says, and store what has been done. False if there is no work."""
        wanted = jobs.next_jobs(self.database, self.settings.concurrent_jobs)
        if dropped := self._running.keys() - set(wanted):
            for job_id in dropped:
                self._running.pop(job_id)[1].abandon()
            if not self._running:
                self.close_executor()  # so that a cancelled job's long fits stop too
        out = []
        for job_id in wanted:
            with self._failing_alone(job_id):
                if job_id not in self._running:
                    self._take_up(job_id)
                out += self._running[job_id][1].send()
        wait_for_any(out, _TICK)
        for job_id in list(self._running):
            with self._failing_alone(job_id):
                self._store(job_id)
        return bool(wanted)

    def _take_up(self, job_id: str) -> None:
        job = jobs.load_job(self.database, job_id)
        portfolio = plan(load_dataset(self.database, job.dataset_id), job.spec)
        update = updates.load(self.database, job_id)
        updating = Updating.of(self.database, update, portfolio) if update else None
        tasks = updating.tasks if updating else portfolio.tasks
        if len(tasks) != job.status.total:
            raise InputError("This run was begun by another release of Lagwise, and cannot go on. Start it again.")
        self._executor = self._executor or open_executor(self.settings.scheduler, self.settings.job_processes)
        done = jobs.done_positions(self.database, job_id)
        self._running[job_id] = (portfolio, Dispatch(self._executor, tasks, done), updating)
        jobs.move(self.database, job_id, jobs.ACTIVE, "running")

    def _store(self, job_id: str) -> None:
        portfolio, dispatch, updating = self._running[job_id]
        if pieces := dispatch.collect():
            jobs.store_pieces(self.database, self.holder, job_id, pieces, dispatch.seconds_left)
        if dispatch.finished:
            scores = [Score(**one) for _, one in jobs.load_parts(self.database, job_id, "score")]
            workings = dict(jobs.load_parts(self.database, job_id, "working"))
            conclusions, job = conclude(portfolio, scores, workings), jobs.load_job(self.database, job_id)
            closing = updating.closing(job.id, job.dataset_id, job.owner, conclusions, workings) if updating else None
            jobs.finish(self.database, self.holder, job_id, conclusions, closing)
            del self._running[job_id]
            way = updating.way if updating else job.spec.way
            basis_for(self.database, job_id, way)  # so that its page opens at once

    @contextmanager
    def _failing_alone(self, job_id: str) -> Iterator[None]:
        try:
            yield
        except lease.LeaseLostError:
            raise
        except Exception as error:
            if not isinstance(error, InputError):
                log_fault("A job failed")
            reason = str(error) if isinstance(error, InputError) else _OUR_FAULT
            jobs.move(self.database, job_id, jobs.ACTIVE, "failed", reason)
            if job_id in self._running:
                self._running.pop(job_id)[1].abandon()
            if not self._running:
                self.close_executor()  # the next job connects afresh

    def close_executor(self) -> None:
        if self._executor:
            self._executor.close()
        self._executor = None


def main(path: str, holder: str) -> None:
    if hasattr(os, "nice"):
        # Its workers inherit this. The workbench gets the processor first, but a run still gets a fair part of it.
        os.nice(_NICENESS)
    runner = Runner(Database(Path(path)), holder, Settings.from_environment())
    if FORKS:  # a copy of an open connection could corrupt the database
        os.register_at_fork(before=runner.renewing.acquire, after_in_parent=runner.renewing.release)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: runner.stopping.set())
    try:
        with suppress(lease.LeaseLostError):
            runner.run()
    except InputError as error:  # the database cannot be used; the next runner goes on from what is stored
        sys.exit(f"The job runner has stopped. {error}")


if __name__ == "__main__":
    main(*sys.argv[1:])
