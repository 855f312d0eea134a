"""Looking after stored data sets: listing, renaming, sharing, copying and deleting them."""

import sqlite3
from dataclasses import dataclass, replace

from dashboard.errors import NotAllowedError, NotFoundError
from dashboard.storage.database import Database
from dashboard.storage.datasets import load_dataset, origin_of, store_dataset
from dashboard.storage.saved import checked_name


@dataclass(frozen=True)
class Listed:
    """`needed_by` are the ids of the saved items that have a version on this data set."""

    id: str
    name: str
    owner: str
    created: str
    shared: bool
    series: int
    needed_by: tuple[str, ...]


def catalogue(database: Database, owner: str) -> list[Listed]:
    """One's own and those shared with the team, the newest first."""
    query = """
        SELECT id, name, owner, created, shared,
            (SELECT count(*) FROM series WHERE dataset_id = datasets.id),
            (SELECT group_concat(DISTINCT saved_id) FROM versions WHERE dataset_id = datasets.id)
        FROM datasets WHERE listed AND (owner = ? OR shared) ORDER BY created DESC, rowid DESC"""
    return [
        Listed(key, name, whose, created, bool(shared), series, tuple(saved.split(",")) if saved else ())
        for key, name, whose, created, shared, series, saved in database.rows(query, owner)
    ]


def _require_owner(connection: sqlite3.Connection, dataset_id: str, owner: str) -> None:
    row = connection.execute("SELECT name, owner FROM datasets WHERE id = ?", (dataset_id,)).fetchone()
    if row is None:
        raise NotFoundError("That data set is no longer on this server.")
    if row["owner"] != owner:
        raise NotAllowedError(f"“{row['name']}” belongs to someone else. Duplicate it to have a copy of your own.")


def rename(database: Database, dataset_id: str, owner: str, name: str) -> None:
    with database.writing() as connection:
        _require_owner(connection, dataset_id, owner)
        connection.execute("UPDATE datasets SET name = ? WHERE id = ?", (checked_name(name), dataset_id))


def share(database: Database, dataset_id: str, owner: str, *, shared: bool) -> None:
    with database.writing() as connection:
        _require_owner(connection, dataset_id, owner)
        connection.execute("UPDATE datasets SET shared = ? WHERE id = ?", (shared, dataset_id))


def duplicate(database: Database, dataset_id: str, owner: str, name: str) -> str:
    dataset = load_dataset(database, dataset_id, owner)
    origin = origin_of(database, dataset_id, owner)  # someone else's file stays theirs
    copy = replace(dataset, name=checked_name(name), reading=dataset.reading if origin else None)
    return store_dataset(database, copy, owner, origin, replaces=False)


def delete(database: Database, dataset_id: str, owner: str) -> None:
    """With its earlier readings, its extracts and its file. What a saved version rests on only leaves the list."""
    with database.writing() as connection:
        _require_owner(connection, dataset_id, owner)
        connection.execute("UPDATE datasets SET listed = 0, shared = 0 WHERE id = ?", (dataset_id,))
        same_file = "file_id = (SELECT file_id FROM datasets WHERE id = :id)"
        readings = f"NOT listed AND owner = :owner AND (id = :id OR {same_file})"
        extracts = f"owner = '' AND base_id IN (SELECT id FROM datasets WHERE {readings})"
        for condition in (extracts, readings):
            remove_unneeded(connection, condition, id=dataset_id, owner=owner)


def remove_unneeded(connection: sqlite3.Connection, condition: str, **values: str) -> int:
    """Delete the data sets that meet a condition of ours and that no saved version needs, and then their files."""
    needed = "SELECT dataset_id FROM versions UNION SELECT dataset_id FROM shown_versions"
    unneeded = f"FROM datasets WHERE {condition} AND id NOT IN ({needed})"
    files = connection.execute(f"SELECT file_id {unneeded}", values).fetchall()
    connection.execute(f"DELETE {unneeded}", values)
    connection.executemany(
        "DELETE FROM files WHERE id = ?1 AND NOT EXISTS (SELECT 1 FROM datasets WHERE file_id = ?1)", files
    )
    return len(files)
