import os
import signal

import pytest

from dashboard.errors import InputError, NotAllowedError, NotFoundError
from dashboard.jobs import dispatch, portfolios
from dashboard.jobs.runner import Runner
from dashboard.planning.portfolio.spec import PortfolioSpec, ReviewSettings
from dashboard.settings import Settings
from dashboard.storage import catalogue, jobs, lease

QUICK = PortfolioSpec(method="naive")


@pytest.fixture
def runner(database):
    """A runner that this test steps by hand. It holds the lease, so no other is started."""
    with database.writing() as connection:
        connection.execute("INSERT INTO runner_lease VALUES (1, 'test', NULL, 1e12)")
    runner = Runner(database, "test", Settings(job_processes=1, concurrent_jobs=2))
    yield runner
    runner.close_executor()


@pytest.fixture(autouse=True)
def long_lease(monkeypatch):
    monkeypatch.setattr(lease, "SECONDS", 1000)


def finish(runner):
    while runner.step():
        pass


def stored(database):
    with database.reading() as connection:
        return [
            tuple(row) for row in connection.execute("SELECT position, arrival, record FROM job_tasks ORDER BY arrival")
        ]


def test_a_killed_runner_is_replaced_and_nothing_is_lost_or_stored_twice(
    database, data, expected, runner_pid, until, monkeypatch
):
    monkeypatch.setenv("LAGWISE_JOB_PROCESSES", "2")
    run = portfolios.start(database, data, PortfolioSpec(total=True, backtests=2), "ann")
    until(lambda: portfolios.status(database, run).done >= 2)
    killed = runner_pid()
    os.kill(killed, signal.SIGKILL)
    before = stored(database)
    assert len(before) < 25
    until(lambda: not portfolios.status(database, run).active)
    assert runner_pid() != killed
    assert stored(database)[: len(before)] == before
    assert sorted(row[0] for row in stored(database)) == list(range(25))
    assert portfolios.result(database, jobs.load_job(database, run)) == expected


def test_runs_beyond_the_limit_queue_in_order(database, data, runner):
    runs = [portfolios.start(database, data, QUICK, "ann") for _ in range(3)]
    runner.step()
    statuses = [portfolios.status(database, run) for run in runs]
    assert [(one.state, one.ahead) for one in statuses] == [("running", 0), ("running", 0), ("queued", 2)]
    finish(runner)
    assert {portfolios.status(database, run).state for run in runs} == {"finished"}


def test_one_person_cannot_fill_the_queue(database, data, runner):
    for _ in range(jobs.MOST_WAITING):
        portfolios.start(database, data, QUICK, "ann")
    with pytest.raises(InputError, match="runs under way"):
        portfolios.start(database, data, QUICK, "ann")
    assert portfolios.start(database, data, QUICK, "bob")


def test_a_cancelled_run_keeps_its_series_and_resumes_with_only_the_rest(database, data, runner, monkeypatch):
    run = portfolios.start(database, data, QUICK, "ann")
    while (status := portfolios.status(database, run)).done < 8:
        runner.step()
    assert status.seconds_left > 0
    portfolios.cancel(database, run, "ann")
    finish(runner)
    partial = portfolios.result(database, jobs.load_job(database, run))
    assert len(partial["results"]) == status.done < 24
    assert "not finished" in partial["notes"][-1]

    sent, send = [], dispatch.Dispatch.send
    monkeypatch.setattr(dispatch.Dispatch, "send", lambda self: sent.extend(out := send(self)) or out)
    portfolios.resume(database, run, "ann")
    finish(runner)
    assert (len(set(sent)), len(portfolios.result(database, jobs.load_job(database, run))["results"])) == (
        24 - status.done,
        24,
    )


@pytest.mark.parametrize("action", [portfolios.cancel, portfolios.resume, portfolios.delete])
def test_only_its_owner_changes_a_run(database, data, runner, action):
    run = portfolios.start(database, data, QUICK, "ann")
    with pytest.raises(NotAllowedError):
        action(database, run, "bob")
    assert portfolios.status(database, run).state == "queued"


def test_a_finished_run_outlives_its_data_and_an_unfinished_one_fails_alone(database, data, runner):
    finished = portfolios.start(database, data, QUICK, "ann")
    finish(runner)
    record = portfolios.result(database, jobs.load_job(database, finished))
    orphan, other = (portfolios.start(database, one, QUICK, "ann") for one in (data, "nile"))
    catalogue.delete(database, data, "ann")
    finish(runner)
    assert portfolios.result(database, jobs.load_job(database, finished)) == record
    assert portfolios.result(database, jobs.load_job(database, finished), ReviewSettings(key_error=0, key_weight=0))[
        "review"
    ]["key"]
    assert "not on this server" in portfolios.status(database, orphan).error
    assert portfolios.status(database, other).state == "finished"


def test_a_saved_run_survives_deleting_and_expiry(database, data, runner):
    saved, deleted, old = (portfolios.start(database, data, QUICK, "ann") for _ in range(3))
    finish(runner)
    waiting = portfolios.start(database, data, QUICK, "ann")
    with database.writing() as connection:
        connection.execute("INSERT INTO saved (id, name, owner, created) VALUES ('s', 'Budget', 'bob', '')")
        for number, run in enumerate((saved, None)):
            connection.execute(
                "INSERT INTO versions (saved_id, number, created, note, summary, dataset_id, query, run_id) "
                "VALUES ('s', ?, '', '', '', ?, '', ?)",
                (number, data, run),
            )
    for run in (saved, deleted):
        portfolios.delete(database, run, "ann")
    assert [job.id for job in jobs.list_jobs(database, "ann")] == [waiting, old]
    with database.writing() as connection:
        assert [jobs.remove_unneeded(connection, before) for before in ("2000", "9999")] == [0, 1]
    assert len(portfolios.result(database, jobs.load_job(database, saved))["results"]) == len(stored(database)) == 24
    assert portfolios.status(database, waiting).active
    for run in (deleted, old):
        with pytest.raises(NotFoundError):
            portfolios.status(database, run)


def test_a_runner_that_has_been_replaced_stores_nothing(database, data, runner):
    run = portfolios.start(database, data, QUICK, "ann")
    with database.writing() as connection:
        connection.execute("UPDATE runner_lease SET expires = 0")
    assert [bool(lease.take_if_needed(database)) for _ in range(2)] == [True, False]
    with pytest.raises(lease.LeaseLostError):
        finish(runner)
    assert portfolios.status(database, run).done == 0


def test_a_run_that_gets_no_further_says_that_it_is_waiting(database):
    run = jobs.add_job(database, "airline", PortfolioSpec(), "ann", {}, 3)
    assert not jobs.load_job(database, run).status.waiting
    with database.writing() as connection:
        connection.execute("UPDATE jobs SET moved = moved - 11")
    assert jobs.load_job(database, run).status.waiting
