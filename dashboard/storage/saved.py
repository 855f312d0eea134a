"""Saved analyses and portfolio runs. Saving only adds a version. The id lets anyone read; only the owner changes."""

import sqlite3
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, count

from dashboard.data.samples import SAMPLES
from dashboard.errors import InputError, NotAllowedError, NotFoundError
from dashboard.queries import keys_in
from dashboard.storage.database import Database, new_id, now

LONGEST_NAME, LONGEST_NOTE = 120, 2000
_FACTS = "number, versions.created, note, summary, dataset_id, query, run_id, restores"


@dataclass(frozen=True, kw_only=True)
class Version:
    """`query` is the page's address without the data set. A new version gets its `number` and `created` on saving.

    One that `restores` an earlier version is a copy of it, and undoes those between the two.
    """

    dataset_id: str
    query: str
    summary: str
    note: str = ""
    run_id: str | None = None
    number: int = 0
    created: str = ""
    restores: int | None = None

    @property
    def subject(self) -> str | None:
        """The series' name; None for a portfolio."""
        return None if self.run_id else keys_in(self.query).get("series", "")


@dataclass(frozen=True)
class Saved:
    """The oldest version first."""

    id: str
    name: str
    owner: str
    shared: bool
    versions: tuple[Version, ...]

    @property
    def latest(self) -> Version:
        return self.versions[-1]

    @property
    def numbers(self) -> tuple[int, ...]:
        return tuple(one.number for one in self.versions)

    @property
    def in_force(self) -> tuple[Version, ...]:
        """Without those that were undone. A copy stands in the place of the version that it restores."""
        kept: list[Version] = []
        for one in self.versions:
            kept = [
                *(other for other in kept if not one.restores or (other.restores or other.number) < one.restores),
                one,
            ]
        return tuple(kept)

    @property
    def is_portfolio(self) -> bool:
        return self.latest.run_id is not None

    def version(self, number: int | None) -> Version:
        """Others than its owner may have been given only some of the versions."""
        if number is None:
            return self.latest
        if found := [one for one in self.versions if one.number == number]:
            return found[0]
        if 1 <= number < self.latest.number:
            raise NotAllowedError(
                f"Version {number} of “{self.name}” uses series that the latest does not. Ask its owner to share it."
            )
        raise NotFoundError(f"“{self.name}” has no version {number}. Its latest is {self.latest.number}.")


def checked_name(name: str) -> str:
    name = " ".join(name.split())
    if not 0 < len(name) <= LONGEST_NAME:
        raise InputError(f"Give a name of 1 to {LONGEST_NAME} characters.")
    return name


def create(database: Database, name: str, owner: str, versions: Sequence[tuple[Version, str | None]]) -> str:
    """A new saved item from versions, each with its document as JSON. A name that is taken gets a number."""
    with database.writing() as connection:
        saved_id = _insert(connection, _free_name(connection, checked_name(name), owner), owner)
        for version, document in versions:
            _append(connection, saved_id, version, document)
    return saved_id


def save(database: Database, name: str, owner: str, version: Version, document: str | None) -> tuple[str, int]:
    """A new version of the owner's item of this name, or a new item. Gives the id and the version's number."""
    name = checked_name(name)
    with database.writing() as connection:
        row = _named(connection, name, owner)
        if row and _assemble(connection, row).latest.subject != version.subject:
            raise InputError(f"You have saved something else as “{name}”. Choose another name.")
        saved_id = row["id"] if row else _insert(connection, name, owner)
        return saved_id, _append(connection, saved_id, version, document)


def _named(connection: sqlite3.Connection, name: str, owner: str) -> sqlite3.Row | None:
    return connection.execute("SELECT * FROM saved WHERE owner = ? AND name = ?", (owner, name)).fetchone()


def _free_name(connection: sqlite3.Connection, name: str, owner: str) -> str:
    numbered = (f"{name[: LONGEST_NAME - 8]} ({number})" for number in count(2))
    return next(one for one in chain([name], numbered) if not _named(connection, one, owner))


def _insert(connection: sqlite3.Connection, name: str, owner: str) -> str:
    saved_id = new_id()
    connection.execute("INSERT INTO saved VALUES (?, ?, ?, 0, ?)", (saved_id, name, owner, now()))
    return saved_id


def add_version(
    database: Database, saved_id: str, owner: str, version: Version, document: str | None, *, after: int
) -> int:
    """It builds on the version numbered `after`, and is refused if that is no longer the latest."""
    with database.writing() as connection:
        return add_within(connection, saved_id, owner, version, document, after=after)


def add_within(
    connection: sqlite3.Connection, saved_id: str, owner: str, version: Version, document: str | None, *, after: int
) -> int:
    _require_owner(connection, saved_id, owner)
    require_latest(_assemble(connection, _find(connection, saved_id)), after)
    return _append(connection, saved_id, version, document)


def require_latest(item: Saved, number: int) -> None:
    if item.latest.number != number:
        raise InputError(
            "A newer version has been saved since this page was drawn, so nothing was added. Reload it, check the "
            "values and add them again."
        )


def _append(connection: sqlite3.Connection, saved_id: str, version: Version, document: str | None) -> int:
    if len(version.note) > LONGEST_NOTE:
        raise InputError(f"The note is longer than {LONGEST_NOTE:,} characters. Shorten it.")
    stored = connection.execute("SELECT 1 FROM datasets WHERE id = ?", (version.dataset_id,)).fetchone()
    if not stored and not version.run_id and version.dataset_id not in SAMPLES:
        raise NotFoundError("The data set has just been deleted, so this was not saved. Upload the file again.")
    number = 1 + connection.execute("SELECT count(*) FROM versions WHERE saved_id = ?", (saved_id,)).fetchone()[0]
    row = vars(version) | {
        "saved_id": saved_id,
        "number": number,
        "created": version.created or now(),
        "document": document,
    }
    connection.execute(f"INSERT INTO versions ({', '.join(row)}) VALUES (:{', :'.join(row)})", row)
    return number


def _find(connection: sqlite3.Connection, saved_id: str) -> sqlite3.Row:
    row = connection.execute("SELECT * FROM saved WHERE id = ?", (saved_id,)).fetchone()
    if row is None:
        raise NotFoundError("Nothing is saved under this link. It may have been deleted.")
    return row


def _require_owner(connection: sqlite3.Connection, saved_id: str, owner: str) -> None:
    row = _find(connection, saved_id)
    if row["owner"] != owner:
        raise NotAllowedError(f"“{row['name']}” belongs to someone else. Duplicate it to have a copy of your own.")


def _assemble(connection: sqlite3.Connection, row: sqlite3.Row) -> Saved:
    found = connection.execute(f"SELECT {_FACTS} FROM versions WHERE saved_id = ? ORDER BY number", (row["id"],))
    return Saved(row["id"], row["name"], row["owner"], bool(row["shared"]), tuple(Version(**one) for one in found))


def load(database: Database, saved_id: str) -> Saved:
    with database.reading() as connection:
        connection.execute("BEGIN")
        return _assemble(connection, _find(connection, saved_id))


def document_of(database: Database, saved_id: str, number: int) -> str | None:
    query = "SELECT document FROM versions WHERE saved_id = ? AND number = ?"
    row = database.row(query, saved_id, number)
    return row["document"] if row else None


def list_saved(database: Database, owner: str, *, everyone: bool = False) -> list[Saved]:
    """One's own and those shared with the team, the most recently saved first."""
    with database.reading() as connection:
        connection.execute("BEGIN")
        rows = connection.execute("SELECT * FROM saved WHERE owner = ? OR shared OR ?", (owner, everyone)).fetchall()
        return sorted((_assemble(connection, row) for row in rows), key=lambda one: one.latest.created, reverse=True)


def rename(database: Database, saved_id: str, owner: str, name: str) -> None:
    with database.writing() as connection:
        _require_owner(connection, saved_id, owner)
        name = checked_name(name)
        if (other := _named(connection, name, owner)) and other["id"] != saved_id:
            raise InputError(f"You have saved something else as “{name}”. Choose another name.")
        connection.execute("UPDATE saved SET name = ? WHERE id = ?", (name, saved_id))


def share(database: Database, saved_id: str, owner: str, *, shared: bool) -> None:
    with database.writing() as connection:
        _require_owner(connection, saved_id, owner)
        connection.execute("UPDATE saved SET shared = ? WHERE id = ?", (shared, saved_id))


def delete(database: Database, saved_id: str, owner: str) -> None:
    with database.writing() as connection:
        _require_owner(connection, saved_id, owner)
        connection.execute("DELETE FROM saved WHERE id = ?", (saved_id,))
