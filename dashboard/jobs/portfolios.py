"""Start, follow, stop and read portfolio runs. Anyone with a run's id may read it; only its owner may change it."""

import subprocess
import threading
from contextlib import suppress
from dataclasses import replace

from dashboard.errors import NotAllowedError
from dashboard.exports.subjects.portfolio.record import Record, outline, portfolio_record, readings
from dashboard.jobs.processes import start_python
from dashboard.jobs.updating import Updating, proposed
from dashboard.planning.portfolio.review.scores import Score
from dashboard.planning.portfolio.run.preparation import plan
from dashboard.planning.portfolio.spec import PortfolioSpec, ReviewSettings
from dashboard.planning.versions.intake import Intake
from dashboard.storage import jobs, lease, saved
from dashboard.storage.database import Database
from dashboard.storage.datasets import load_dataset, store_dataset
from dashboard.storage.jobs import Job, Status


def start(database: Database, dataset_id: str, spec: PortfolioSpec, owner: str) -> str:
    """Queue a run and give its id. A specification that does not suit the data is refused here and now."""
    portfolio = plan(load_dataset(database, dataset_id, owner), spec)
    job_id = jobs.add_job(database, dataset_id, spec, owner, outline(portfolio), len(portfolio.tasks))
    ensure_runner(database)
    return job_id


def start_update(database: Database, item: saved.Saved, intake: Intake) -> str:
    """Queue the run that will be a saved plan's next version. Until it has finished, the plan is as it was."""
    portfolio, update = proposed(database, item, intake)
    total = len(Updating.of(database, update, portfolio).tasks)
    dataset_id = store_dataset(database, intake.dataset, item.owner, listed=False)
    job_id = jobs.add_job(database, dataset_id, portfolio.spec, item.owner, outline(portfolio), total, update)
    ensure_runner(database)
    return job_id


def follow(database: Database, job_id: str) -> Job:
    """Asking after a job also replaces a runner that has died."""
    job = jobs.load_job(database, job_id)
    if job.status.active:
        ensure_runner(database)
    return job


def status(database: Database, job_id: str) -> Status:
    return follow(database, job_id).status


def cancel(database: Database, job_id: str, owner: str) -> None:
    """What has been forecast stays, and `resume` goes on from there."""
    _require_owner(database, job_id, owner)
    jobs.move(database, job_id, jobs.ACTIVE, "cancelled")


def resume(database: Database, job_id: str, owner: str) -> None:
    _require_owner(database, job_id, owner)
    jobs.move(database, job_id, ("cancelled", "failed"), "queued")
    ensure_runner(database)


def delete(database: Database, job_id: str, owner: str) -> None:
    _require_owner(database, job_id, owner)
    jobs.delete_job(database, job_id)


def scores(database: Database, job: Job, after: int = 0) -> dict[int, Score]:
    """By position: those that `job.status` counts, less the first so many to arrive."""
    arrivals = range(after + 1, job.status.done + 1)
    return {position: Score(**one) for position, one in jobs.load_parts(database, job.id, "score", arrivals)}


def result(database: Database, job: Job, settings: ReviewSettings | None = None) -> Record:
    """The JSON of `lagwise batch`; of an unfinished run, what there is so far. `settings` review it differently."""
    found, spec = list(scores(database, job).values()), job.spec.reviewed(settings or ReviewSettings())
    records = [one for _, one in jobs.load_parts(database, job.id, "record", range(1, job.status.done + 1))]
    conclusions = jobs.load_conclusions(database, job.id) if job.status.state == "finished" else None
    if conclusions is None:
        note = f"The run is not finished: this is {job.status.done:,} of its {job.status.total:,} steps."
        job = replace(job, outline=job.outline | {"notes": [*job.outline["notes"], note]})
    if conclusions is None or (settings and settings.model_fields_set):
        conclusions = (conclusions or {}) | readings(spec, job.outline, found)
    return portfolio_record(spec, job.outline, found, records, conclusions)


def ensure_runner(database: Database) -> None:
    if holder := lease.take_if_needed(database):
        priority = {"creationflags": getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0)}  # on Windows
        silent = {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL}
        runner = start_python("dashboard.jobs.runner", str(database.path), holder, **silent, **priority)
        threading.Thread(target=_await_end, args=(runner, database, holder), daemon=True).start()


def _await_end(runner: subprocess.Popen[bytes], database: Database, holder: str) -> None:
    """A runner that is slow to load is not replaced. One that is seen to be killed can be replaced at once."""
    while runner.poll() is None and lease.extend_start(database, holder):
        with suppress(subprocess.TimeoutExpired):
            runner.wait(lease.SECONDS / 5)
    if runner.wait() < 0:
        lease.release(database, holder)


def _require_owner(database: Database, job_id: str, owner: str) -> None:
    if jobs.load_job(database, job_id).owner != owner or owner == jobs.NOBODY:
        raise NotAllowedError("Only the person who started this run can change it. You can run a copy of your own.")
