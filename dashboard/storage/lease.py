"""The lease that makes one process the runner of jobs. It lapses unless renewed, so a killed runner is replaced."""

import os
import sqlite3
import time

from dashboard.storage.database import Database, new_id

SECONDS = 10
_SECONDS_TO_START = 30
_WAITING = "SELECT 1 FROM jobs WHERE state IN ('queued', 'running')"
_NEEDED = f"SELECT EXISTS ({_WAITING}) AND NOT EXISTS (SELECT 1 FROM runner_lease WHERE expires > ?)"


class LeaseLostError(Exception):
    """Another process has become the runner."""


def take_if_needed(database: Database) -> str | None:
    """A new holder's name, if there is work and no runner. Of several processes that ask at once, one gets it."""
    with database.reading() as connection:
        if not connection.execute(_NEEDED, (time.time(),)).fetchone()[0]:
            return None
    with database.writing() as connection:
        if not connection.execute(_NEEDED, (time.time(),)).fetchone()[0]:
            return None
        holder = new_id()
        connection.execute(
            "REPLACE INTO runner_lease VALUES (1, ?, NULL, ?)", (holder, time.time() + _SECONDS_TO_START)
        )
    return holder


def extend_start(database: Database, holder: str) -> bool:
    """False once the runner has taken the lease over."""
    query = "UPDATE runner_lease SET expires = ? WHERE holder = ? AND pid IS NULL"
    return bool(database.write(query, time.time() + _SECONDS_TO_START, holder))


def renew(connection: sqlite3.Connection, holder: str) -> None:
    """Inside a transaction, this also keeps a runner that has been replaced from storing anything."""
    query = "UPDATE runner_lease SET expires = ?, pid = ? WHERE holder = ?"
    if not connection.execute(query, (time.time() + SECONDS, os.getpid(), holder)).rowcount:
        raise LeaseLostError


def release(database: Database, holder: str) -> None:
    database.write("DELETE FROM runner_lease WHERE holder = ?", holder)


def release_if_idle(database: Database, holder: str) -> bool:
    """In one transaction, so that a job that arrives meanwhile either finds this runner or starts the next."""
    query = f"DELETE FROM runner_lease WHERE holder = ? AND NOT EXISTS ({_WAITING})"
    return bool(database.write(query, holder))
