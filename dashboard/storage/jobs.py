"""Jobs, and each of their finished tasks. Whatever is here survives any process."""

import json
import sqlite3
import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from dashboard.errors import InputError, NotFoundError
from dashboard.planning.portfolio.spec import PortfolioSpec
from dashboard.storage import lease, updates
from dashboard.storage.database import Database, new_id, now

State = Literal["queued", "running", "finished", "cancelled", "failed"]
Part = Literal["score", "record", "working"]
Piece = dict[Part, Any]
"""What a task gives: a `score` to list, a `record` to export, and `working` for what is made of several tasks."""

Also = Callable[[sqlite3.Connection], None]
"""What else to write as a job finishes, so that both happen or neither."""
ACTIVE: tuple[State, ...] = ("queued", "running")
MOST_WAITING, _SECONDS_STILL = 10, 10
NOBODY = ""
_PARTS: tuple[Part, ...] = ("score", "record", "working")
_IS_ACTIVE = f"state IN {ACTIVE}"
_NOT_SAVED = "id NOT IN (SELECT run_id FROM versions WHERE run_id IS NOT NULL)"
_UNKNOWN = "The run in this link is not on this server. It may have been deleted; start another."


@dataclass(frozen=True)
class Status:
    """`done` and `total` count tasks. `ahead` counts the earlier jobs that a queued one is waiting behind."""

    state: State
    done: int
    total: int
    seconds_left: float | None = None
    ahead: int = 0
    error: str | None = None
    waiting: bool = False
    """It is under way, but has got no further for a while."""

    @property
    def active(self) -> bool:
        return self.state in ACTIVE


@dataclass(frozen=True)
class Job:
    """`outline` is what was known of the portfolio before any forecast."""

    id: str
    dataset_id: str
    owner: str
    created: str
    spec: PortfolioSpec
    outline: dict[str, Any]
    status: Status


def _json(value: Any) -> str | None:
    return None if value is None else json.dumps(value, allow_nan=False, separators=(",", ":"))


def add_job(
    database: Database,
    dataset_id: str,
    spec: PortfolioSpec,
    owner: str,
    outline: Any,
    total: int,
    update: updates.Update | None = None,
) -> str:
    job_id = new_id()
    with database.writing() as connection:
        waiting = connection.execute(f"SELECT count(*) FROM jobs WHERE owner = ? AND {_IS_ACTIVE}", (owner,))
        if waiting.fetchone()[0] >= MOST_WAITING:
            raise InputError(f"You have {MOST_WAITING} runs under way. Wait for one to finish, or cancel one.")
        rivals = f"SELECT 1 FROM updates JOIN jobs ON id = job_id WHERE saved_id = ? AND {_IS_ACTIVE}"
        if update and connection.execute(rivals, (update.saved_id,)).fetchone():
            raise InputError("An update of this plan is already under way. Wait for it to finish, or cancel it.")
        _insert(connection, job_id, dataset_id, spec, owner, outline, total, update)
    return job_id


def add_finished(
    database: Database,
    job_id: str,
    dataset_id: str,
    spec: PortfolioSpec,
    outline: Any,
    pieces: Mapping[int, Piece],
    conclusions: dict[str, Any],
    update: updates.Update | None,
    also: Also | None,
) -> None:
    """A run that was done elsewhere, for a saved version. It is in no one's list."""
    with database.writing() as connection:
        _insert(connection, job_id, dataset_id, spec, NOBODY, outline, len(pieces), update)
        _store(connection, job_id, pieces, None)
        _finish(connection, job_id, conclusions, also)


def _insert(
    connection: sqlite3.Connection,
    job_id: str,
    dataset_id: str,
    spec: PortfolioSpec,
    owner: str,
    outline: Any,
    total: int,
    update: updates.Update | None,
) -> None:
    row = (job_id, dataset_id, owner, now(), total, spec.model_dump_json(exclude_defaults=True), _json(outline))
    columns = "id, dataset_id, owner, created, total, spec, outline, moved"
    connection.execute(f"INSERT INTO jobs ({columns}) VALUES (?, ?, ?, ?, ?, ?, ?, ?)", (*row, time.time()))
    if update:
        updates.insert(connection, job_id, update)


def _jobs(database: Database, condition: str, *values: Any) -> list[Job]:
    ahead = f"SELECT count(*) FROM jobs AS other WHERE other.{_IS_ACTIVE} AND other.rowid < jobs.rowid"
    rows = database.rows(f"SELECT *, ({ahead}) AS ahead FROM jobs WHERE {condition}", *values)
    return [_job(row) for row in rows]


def _job(row: sqlite3.Row) -> Job:
    state = row["state"]
    left, ahead = row["seconds_left"] if state == "running" else None, row["ahead"] if state == "queued" else 0
    waiting = state in ACTIVE and time.time() - row["moved"] > _SECONDS_STILL
    status = Status(state, row["done"], row["total"], left, ahead, row["error"], waiting)
    spec, outline = PortfolioSpec.model_validate_json(row["spec"]), json.loads(row["outline"])
    return Job(row["id"], row["dataset_id"], row["owner"], row["created"], spec, outline, status)


def load_job(database: Database, job_id: str) -> Job:
    if not (found := _jobs(database, "id = ?", job_id)):
        raise NotFoundError(_UNKNOWN)
    return found[0]


def list_jobs(database: Database, owner: str, most: int = 30) -> list[Job]:
    """The newest first."""
    return _jobs(database, "owner = ? ORDER BY rowid DESC LIMIT ?", owner, most)


def next_jobs(database: Database, most: int) -> list[str]:
    """Those already running, and then the queue in its order."""
    query = f"SELECT id FROM jobs WHERE {_IS_ACTIVE} ORDER BY state = 'queued', rowid LIMIT ?"
    return [row["id"] for row in database.rows(query, most)]


def move(database: Database, job_id: str, old: tuple[State, ...], new: State, error: str | None = None) -> None:
    """Nothing happens unless the job is in one of the `old` states."""
    among = ", ".join("?" * len(old))
    changes = "state = ?, error = ?, moved = ?, seconds_left = NULL"
    database.write(
        f"UPDATE jobs SET {changes} WHERE id = ? AND state IN ({among})", new, error, time.time(), job_id, *old
    )


def delete_job(database: Database, job_id: str) -> None:
    """A run that a saved version refers to stays, but is no longer anyone's to list or change."""
    with database.writing() as connection:
        connection.execute(f"DELETE FROM jobs WHERE id = ? AND {_NOT_SAVED}", (job_id,))
        connection.execute("UPDATE jobs SET owner = ? WHERE id = ?", (NOBODY, job_id))


def remove_unneeded(connection: sqlite3.Connection, before: str) -> int:
    """Delete the runs begun before an ISO time that are neither under way nor saved, and count them."""
    query = f"DELETE FROM jobs WHERE created < ? AND NOT {_IS_ACTIVE} AND {_NOT_SAVED}"
    return connection.execute(query, (before,)).rowcount


def store_pieces(
    database: Database, holder: str, job_id: str, pieces: Mapping[int, Piece], seconds_left: float | None
) -> None:
    """The tasks, by position, and the count of them go in together."""
    with database.writing() as connection:
        lease.renew(connection, holder)
        _store(connection, job_id, pieces, seconds_left)


def _store(
    connection: sqlite3.Connection, job_id: str, pieces: Mapping[int, Piece], seconds_left: float | None
) -> None:
    if (job := connection.execute("SELECT done FROM jobs WHERE id = ?", (job_id,)).fetchone()) is None:
        return
    done = job["done"]
    for position, piece in pieces.items():
        row = (job_id, position, done + 1, *(_json(piece.get(part)) for part in _PARTS))
        done += connection.execute("INSERT OR IGNORE INTO job_tasks VALUES (?, ?, ?, ?, ?, ?)", row).rowcount
    connection.execute(
        "UPDATE jobs SET done = ?, seconds_left = ?, moved = ? WHERE id = ?",
        (done, seconds_left, time.time(), job_id),
    )


def done_positions(database: Database, job_id: str) -> set[int]:
    return {row[0] for row in database.rows("SELECT position FROM job_tasks WHERE job_id = ?", job_id)}


def load_parts(
    database: Database, job_id: str, part: Part, arrivals: range = range(1, 2**62)
) -> Iterator[tuple[int, Any]]:
    """That part of each task that has one, with the task's position and in that order."""
    query = (
        f"SELECT position, {part} FROM job_tasks WHERE job_id = ? AND arrival >= ? AND arrival < ? "
        f"AND {part} IS NOT NULL ORDER BY position"
    )
    with database.reading() as connection:
        for position, text in connection.execute(query, (job_id, arrivals.start, arrivals.stop)):
            yield position, json.loads(text)


def finish(database: Database, holder: str, job_id: str, conclusions: dict[str, Any], also: Also | None = None) -> None:
    with database.writing() as connection:
        lease.renew(connection, holder)
        _finish(connection, job_id, conclusions, also)


def _finish(connection: sqlite3.Connection, job_id: str, conclusions: dict[str, Any], also: Also | None) -> None:
    if connection.execute(f"UPDATE jobs SET state = 'finished' WHERE id = ? AND {_IS_ACTIVE}", (job_id,)).rowcount:
        connection.execute("INSERT INTO job_conclusions VALUES (?, ?)", (job_id, _json(conclusions)))
        connection.execute("UPDATE job_tasks SET working = NULL WHERE job_id = ?", (job_id,))
        if also:
            also(connection)


def load_conclusions(database: Database, job_id: str) -> dict[str, Any] | None:
    row = database.row("SELECT conclusions FROM job_conclusions WHERE job_id = ?", job_id)
    return json.loads(row[0]) if row else None
