"""Connections and transactions. Any number of processes may share the file."""

import secrets
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from dashboard.errors import DiskFullError, InputError

FILE_NAME = "lagwise.sqlite"
_PATIENCE, _LOG_BYTES = 30, 8 << 20
_DISK_FAULTS = (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_READONLY)
MIGRATIONS = sorted((Path(__file__).parent / "migrations").glob("*.sql"))
"""The format, as numbered steps. A step that has been released is never edited: add another."""


def new_id() -> str:
    """Too long to guess, so that a link can stand for permission to view."""
    return secrets.token_hex(10)


def stamp(moment: datetime) -> str:
    """Times are stored in one form, so that they sort as text."""
    return moment.astimezone(UTC).isoformat(timespec="milliseconds")


def now() -> str:
    return stamp(datetime.now(UTC))


@dataclass(frozen=True)
class Database:
    path: Path

    @classmethod
    def open(cls, folder: Path) -> "Database":
        """Create the database, or bring it up to this release's format."""
        database = cls(folder / FILE_NAME)
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            database.keep_private()
            database._migrate()
        except (OSError, sqlite3.DatabaseError, DiskFullError) as error:
            cause = error.__cause__ or error
            raise InputError(
                f"The database in {folder} cannot be used: {cause}. Check LAGWISE_DATA_DIR and the free space."
            ) from error
        return database

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        try:
            with closing(sqlite3.connect(self.path, timeout=_PATIENCE, isolation_level=None)) as connection:
                connection.row_factory = sqlite3.Row
                connection.execute("PRAGMA foreign_keys = ON")
                yield connection
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode & 0xFF not in _DISK_FAULTS:
                raise
            raise DiskFullError(
                "The server's disk is full or cannot be written, so this was not done. What was stored before is "
                "safe. Free some space and try again."
            ) from error

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """All of it is stored or none. The lock is taken first, so what is read inside stays true."""
        with self.reading() as connection, connection:
            connection.execute(f"PRAGMA journal_size_limit = {_LOG_BYTES}")
            connection.execute("BEGIN IMMEDIATE")
            yield connection

    def rows(self, query: str, *values: object) -> list[sqlite3.Row]:
        with self.reading() as connection:
            return connection.execute(query, values).fetchall()

    def row(self, query: str, *values: object) -> sqlite3.Row | None:
        return next(iter(self.rows(query, *values)), None)

    def write(self, statement: str, *values: object) -> int:
        """A transaction of one statement. Gives the number of rows that it changed."""
        with self.writing() as connection:
            return connection.execute(statement, values).rowcount

    def idle_connection(self) -> sqlite3.Connection:
        """While one is open SQLite keeps its log files, without which a full disk could not even be read."""
        connection = sqlite3.connect(self.path, timeout=_PATIENCE, check_same_thread=False)
        connection.execute("PRAGMA user_version").fetchall()
        return connection

    def keep_private(self) -> None:
        """From other accounts, whatever the folder allows. SQLite gives its log the file's own permissions."""
        if not self.path.exists():
            self.path.touch(mode=0o600)
        with suppress(OSError):  # it may be another member's of the same group
            self.path.chmod(self.path.stat().st_mode & 0o770)

    def _migrate(self) -> None:
        with self.writing() as connection:
            version = connection.execute("PRAGMA user_version").fetchone()[0]
            if version > len(MIGRATIONS):
                raise InputError(
                    f"{self.path} was written by a newer Lagwise (format {version}; this one reads up to "
                    f"{len(MIGRATIONS)}). It has not been changed. Upgrade Lagwise to open it."
                )
            for number, step in enumerate(MIGRATIONS[version:], version + 1):
                for statement in step.read_text().split(";\n"):  # executescript would end the transaction
                    connection.execute(statement)
                connection.execute(f"PRAGMA user_version = {number}")
        self._use_a_log()

    def _use_a_log(self) -> None:
        """SQLite does not wait for this lock as it does for others, and several workers may start at once."""
        deadline = time.monotonic() + _PATIENCE
        while True:
            try:
                with self.reading() as connection:
                    connection.execute("PRAGMA journal_mode = WAL")
                return
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                    raise
                time.sleep(0.02)
