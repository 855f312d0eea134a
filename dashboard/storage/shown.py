"""What others may see of runs and of saved versions. It is stored apart, so that nothing is filtered on reading."""

import json
from collections.abc import Collection
from dataclasses import replace
from typing import Any

from dashboard.planning.portfolio.spec import PortfolioSpec
from dashboard.storage.database import Database
from dashboard.storage.jobs import Job
from dashboard.storage.saved import Saved, Version


def store_run(database: Database, shown: Job) -> None:
    row = (shown.dataset_id, shown.spec.model_dump_json(exclude_defaults=True), json.dumps(shown.outline), shown.id)
    database.write("INSERT OR IGNORE INTO shown_runs SELECT id, ?, ?, ? FROM jobs WHERE id = ?", *row)


def load_run(database: Database, job: Job) -> Job | None:
    row = database.row("SELECT * FROM shown_runs WHERE job_id = ?", job.id)
    if row is None:
        return None
    spec, outline = PortfolioSpec.model_validate_json(row["spec"]), json.loads(row["outline"])
    return replace(job, dataset_id=row["dataset_id"], spec=spec, outline=outline)


def store_version(
    database: Database, saved_id: str, shown: Version, series: Collection[str], document: str | None
) -> None:
    """Each earlier version is then withheld, or not, by the series of the latest."""
    facts = (shown.dataset_id, shown.query, shown.summary, json.dumps(list(series)), document)
    with database.writing() as connection:
        connection.execute(
            "INSERT OR IGNORE INTO shown_versions (saved_id, number, dataset_id, query, summary, series, document) "
            "SELECT saved_id, number, ?, ?, ?, ?, ? FROM versions WHERE saved_id = ? AND number = ?",
            (*facts, saved_id, shown.number),
        )
        rows = connection.execute("SELECT number, series FROM shown_versions WHERE saved_id = ?", (saved_id,))
        used = {number: set(json.loads(names)) for number, names in rows}
        connection.executemany(
            "UPDATE shown_versions SET withheld = ?1 WHERE saved_id = ?2 AND number = ?3 AND withheld != ?1",
            [(not names <= used[max(used)], saved_id, number) for number, names in used.items()],
        )


def queries_stored(database: Database, saved_id: str) -> dict[int, str]:
    query = "SELECT number, query FROM shown_versions WHERE saved_id = ? ORDER BY number"
    return {row["number"]: row["query"] for row in database.rows(query, saved_id)}


def load_item(database: Database, item: Saved) -> Saved:
    """Only the latest version has its note, and those that were passed on."""
    query = "SELECT number, dataset_id, query, summary, withheld, passed_on FROM shown_versions WHERE saved_id = ?"
    rows = {row["number"]: row for row in database.rows(query, item.id)}
    versions = []
    for own in item.versions:
        row = rows[own.number]
        noted = row["passed_on"] or own is item.latest
        if noted or not row["withheld"]:
            stored: dict[str, Any] = {key: row[key] for key in ("number", "dataset_id", "query", "summary")}
            stored |= {"created": own.created, "run_id": own.run_id, "restores": own.restores}
            versions.append(Version(**stored, note=own.note if noted else ""))
    return replace(item, versions=tuple(versions))


def document_of(database: Database, saved_id: str, number: int) -> str | None:
    query = "SELECT document FROM shown_versions WHERE saved_id = ? AND number = ?"
    row = database.row(query, saved_id, number)
    return row["document"] if row else None


def pass_on(database: Database, saved_id: str, number: int) -> None:
    query = "UPDATE shown_versions SET passed_on = 1 WHERE saved_id = ? AND number = ?"
    database.write(query, saved_id, number)
