"""Looking after the database as a whole: expiry, backup and restore."""

import sqlite3
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import Path

from dashboard.errors import InputError
from dashboard.storage import catalogue, jobs
from dashboard.storage.database import FILE_NAME, MIGRATIONS, Database, new_id, stamp


def expire(database: Database, days: int) -> None:
    """Remove uploads not opened for so many days, and runs that old, unless they are saved or shared."""
    before, yesterday = (stamp(datetime.now(UTC) - timedelta(days=age)) for age in (days, 1))
    with database.writing() as connection:
        jobs.remove_unneeded(connection, before)
        of_runs = "SELECT dataset_id FROM jobs UNION SELECT dataset_id FROM shown_runs"
        unused = f"used < :before AND NOT shared AND id NOT IN ({of_runs})"
        catalogue.remove_unneeded(connection, unused, before=before)
        connection.execute("DELETE FROM long_settings WHERE used < ?", (before,))
        never_read = "id NOT IN (SELECT file_id FROM datasets WHERE file_id IS NOT NULL)"
        connection.execute(f"DELETE FROM files WHERE created < ? AND {never_read}", (yesterday,))


def back_up(folder: Path, target: Path) -> None:
    """One consistent moment of the database, whatever is being written. The file appears only when it is whole."""
    source, partial = folder / FILE_NAME, target.with_name(f"{target.name}.{new_id()}.partial")
    if not source.is_file():
        raise InputError(f"There is no database in {folder}. Check LAGWISE_DATA_DIR.")
    if target.exists():
        raise InputError(f"“{target}” exists already. Choose a new name, so that no backup is overwritten.")
    try:
        partial.touch(mode=0o600)
        with Database(source).reading() as connection, closing(sqlite3.connect(partial)) as copy:
            connection.backup(copy)
            copy.execute("PRAGMA journal_mode = DELETE")  # one file, with no log beside it
        partial.replace(target)
    except (OSError, sqlite3.DatabaseError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"The backup to “{target}” failed: {reason}. Check the path and the free space.") from None
    finally:
        partial.unlink(missing_ok=True)


def restore(backup: Path, folder: Path) -> Path | None:
    """Put a backup in the database's place. What was there is kept beside it, and its path returned."""
    _check(backup)
    live = folder / FILE_NAME
    if live.exists() and live.samefile(backup):
        raise InputError("That is the database in use, not a backup of it.")
    kept = folder / f"before-restore-{datetime.now(UTC):%Y%m%d-%H%M%S-%f}.sqlite" if live.exists() else None
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if kept:
            _set_aside(folder, kept)
        Database(live).keep_private()
        with closing(_read_only(backup)) as source, Database(live).reading() as connection:
            source.backup(connection)
    except (OSError, sqlite3.DatabaseError) as error:
        raise InputError(f"The database in {folder} could not be replaced: {error}.") from None
    Database.open(folder)
    return kept


def _set_aside(folder: Path, kept: Path) -> None:
    """A damaged database cannot be copied by SQLite, and is the very reason to restore, so it is moved instead."""
    live = folder / FILE_NAME
    if _soundness(live) == "ok":
        back_up(folder, kept)
        return
    for ending in ("", "-wal", "-shm"):
        if (part := live.with_name(live.name + ending)).exists():
            part.replace(kept.with_name(kept.name + ending))


def _read_only(path: Path) -> sqlite3.Connection:
    return sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)


def _soundness(path: Path) -> str:
    try:
        with closing(_read_only(path)) as connection:
            connection.execute("SELECT 1 FROM datasets LIMIT 1")
            return connection.execute("PRAGMA integrity_check(1)").fetchone()[0]
    except sqlite3.DatabaseError as error:
        return str(error)


def _check(backup: Path) -> None:
    if (found := _soundness(backup)) != "ok":
        raise InputError(f"“{backup}” is not a whole Lagwise backup ({found}). Nothing was changed.")
    with closing(_read_only(backup)) as connection:
        if connection.execute("PRAGMA user_version").fetchone()[0] > len(MIGRATIONS):
            raise InputError(f"“{backup}” is from a newer Lagwise. Upgrade Lagwise to restore it. Nothing was changed.")
