"""Runs that become the next version of a saved plan. The run finishes and the version appears in one transaction."""

import json
import sqlite3
from dataclasses import dataclass
from typing import Any

from dashboard.storage.database import Database


@dataclass(frozen=True)
class Update:
    """`query` is that of the version numbered `after`, whose run is `earlier`."""

    saved_id: str
    after: int
    earlier: str
    query: str
    facts: dict[str, Any]
    outcome: dict[str, Any] | None = None


def insert(connection: sqlite3.Connection, job_id: str, update: Update) -> None:
    row = (job_id, update.saved_id, update.after, update.earlier, update.query, json.dumps(update.facts))
    connection.execute("INSERT INTO updates VALUES (?, ?, ?, ?, ?, ?, NULL)", row)


def conclude(connection: sqlite3.Connection, job_id: str, outcome: dict[str, Any]) -> None:
    connection.execute("UPDATE updates SET outcome = ? WHERE job_id = ?", (json.dumps(outcome), job_id))


def load(database: Database, job_id: str) -> Update | None:
    if (row := database.row("SELECT * FROM updates WHERE job_id = ?", job_id)) is None:
        return None
    facts, outcome = json.loads(row["facts"]), row["outcome"] and json.loads(row["outcome"])
    return Update(row["saved_id"], row["after"], row["earlier"], row["query"], facts, outcome)


def unfinished(database: Database, saved_id: str, after: int) -> str | None:
    """The latest run that was to follow this version, and has not."""
    query = "SELECT job_id FROM updates WHERE saved_id = ? AND after = ? AND outcome IS NULL ORDER BY rowid DESC"
    row = database.row(query, saved_id, after)
    return row["job_id"] if row else None
