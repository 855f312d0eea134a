"""Uploaded files and the data sets read from them. A data set never changes: a correction makes a new one."""

import json
import sqlite3
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from dashboard.data.combine import combine
from dashboard.data.reader import read
from dashboard.data.reading import Reading, ReadOptions
from dashboard.data.samples import SAMPLES, sample
from dashboard.data.series import Dataset, Series
from dashboard.data.timeline import Timeline
from dashboard.errors import DiskFullError, NotFoundError
from dashboard.storage.database import Database, new_id, now

NAME_FOR_OTHERS = "Shared series"
_DOUBLES = "<f8"


@dataclass(frozen=True)
class Origin:
    """A stored file, how to read it, and the data set that it is added to, if any."""

    file_id: str
    options: ReadOptions = field(default_factory=ReadOptions)
    base_id: str | None = None


def store_file(database: Database, name: str, content: bytes, owner: str) -> str:
    """The file is kept as it came, so that its reading can be corrected."""
    file_id = new_id()
    database.write("INSERT INTO files VALUES (?, ?, ?, ?, ?)", file_id, name, content, now(), owner)
    return file_id


def load_file(database: Database, file_id: str, owner: str) -> tuple[bytes, str]:
    """Only for whoever uploaded it: it may hold far more than was read from it."""
    row = database.row("SELECT content, name FROM files WHERE id = ? AND owner = ?", file_id, owner)
    if row is None:
        raise NotFoundError("That file is no longer on the server, or is someone else's. Upload it again.")
    return row["content"], row["name"]


def file_name(database: Database, file_id: str) -> str:
    with database.reading() as connection:
        return connection.execute("SELECT name FROM files WHERE id = ?", (file_id,)).fetchone()[0]


def import_file(database: Database, origin: Origin, owner: str, reader: Callable[..., Dataset] = read) -> str:
    """Read a stored file into a new data set, which takes the place of earlier readings in its owner's list."""
    dataset = reader(*load_file(database, origin.file_id, owner), origin.options)
    if origin.base_id:
        dataset = replace(combine(load_dataset(database, origin.base_id, owner), dataset), reading=dataset.reading)
    return store_dataset(database, dataset, owner, origin)


def store_dataset(
    database: Database,
    dataset: Dataset,
    owner: str,
    origin: Origin | None = None,
    *,
    replaces: bool = True,
    listed: bool = True,
) -> str:
    dataset_id, facts = new_id(), {}
    if origin:
        options = origin.options.model_dump_json(exclude_defaults=True)
        facts = {"file_id": origin.file_id, "base_id": origin.base_id, "options": options}
    with database.writing() as connection:
        if origin and replaces:
            connection.execute(
                "UPDATE datasets SET listed = 0 WHERE file_id = ? AND owner = ?", (origin.file_id, owner)
            )
        insert_dataset(connection, dataset, id=dataset_id, owner=owner, listed=listed, **facts)
    return dataset_id


def insert_dataset(connection: sqlite3.Connection, dataset: Dataset, **columns: object) -> None:
    reading = dataset.reading and dataset.reading.model_dump_json()
    row = {"name": dataset.name, "created": now(), "used": now(), "options": "{}", "reading": reading}
    values = row | {"notes": json.dumps(dataset.notes)} | columns
    connection.execute(f"INSERT INTO datasets ({', '.join(values)}) VALUES (:{', :'.join(values)})", values)
    connection.executemany(
        "INSERT INTO series VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
        ((columns["id"], position, *_series_row(series)) for position, series in enumerate(dataset.series)),
    )


def _series_row(series: Series) -> tuple[str, str, str, str, str | None, bytes, str | None]:
    timeline, keys, notes = (json.dumps(part) for part in (series.timeline.to_json(), series.keys, series.notes))
    context = None if series.context is None else json.dumps(series.context)
    return series.name, timeline, keys, notes, series.problem, series.values.astype(_DOUBLES).tobytes(), context


def load_dataset(database: Database, dataset_id: str, visitor: str | None = None) -> Dataset:
    """A sample or an upload. A `visitor` other than its owner gets its series, and nothing about its file."""
    if dataset_id in SAMPLES:
        return sample(dataset_id)
    row = database.row("SELECT name, used, owner, shared FROM datasets WHERE id = ?", dataset_id)
    if row is None:
        raise NotFoundError(
            "The data set in this link is not on this server: it may have expired or been deleted. "
            "Choose another, or upload the file again."
        )
    if row["used"][:10] < now()[:10]:  # once a day is enough to keep it from expiring
        with suppress(DiskFullError), database.writing() as connection:
            connection.execute("UPDATE datasets SET used = ? WHERE id = ?", (now(), dataset_id))
    whole = _load(database, dataset_id, row["name"])
    if visitor in (None, row["owner"]):
        return whole
    return _series_only(whole, whole.name if row["shared"] else NAME_FOR_OTHERS)


@lru_cache(maxsize=8)  # what is worked out from a data set is remembered by its identity
def _series_only(dataset: Dataset, name: str) -> Dataset:
    return Dataset(name, dataset.series)


def owns(database: Database, dataset_id: str, visitor: str) -> bool:
    return database.row("SELECT 1 FROM datasets WHERE id = ? AND owner = ?", dataset_id, visitor) is not None


@lru_cache(maxsize=8)
def _load(database: Database, dataset_id: str, name: str) -> Dataset:
    with database.reading() as connection:
        head = connection.execute("SELECT reading, notes FROM datasets WHERE id = ?", (dataset_id,)).fetchone()
        rows = connection.execute("SELECT * FROM series WHERE dataset_id = ? ORDER BY position", (dataset_id,))
        series = tuple(
            Series(
                name=row["name"],
                values=np.frombuffer(row["doubles"], _DOUBLES).astype(float),
                timeline=Timeline.from_json(json.loads(row["timeline"])),
                keys=json.loads(row["keys"]),
                notes=tuple(json.loads(row["notes"])),
                problem=row["problem"],
                context=row["context"] and json.loads(row["context"]),
            )
            for row in rows
        )
    reading = Reading.model_validate_json(head["reading"]) if head["reading"] else None
    return Dataset(name, series, tuple(json.loads(head["notes"])), reading)


def origin_of(database: Database, dataset_id: str, owner: str) -> Origin | None:
    """None unless it was read from a file of this owner's."""
    query = """SELECT file_id, options, base_id FROM datasets JOIN files ON files.id = file_id
        WHERE datasets.id = ? AND files.owner = ?"""
    row = database.row(query, dataset_id, owner)
    if row is None:
        return None
    return Origin(row["file_id"], ReadOptions.model_validate_json(row["options"]), row["base_id"])


def list_datasets(database: Database, owner: str) -> dict[str, str]:
    """One's own and those shared with the team: names by id, the newest first."""
    query = "SELECT id, name FROM datasets WHERE (owner = ? OR shared) AND listed ORDER BY created DESC, rowid DESC"
    return {row["id"]: row["name"] for row in database.rows(query, owner)}
