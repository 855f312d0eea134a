"""Settings that are too long for an address, kept under a short id. They never change."""

import hashlib
from contextlib import suppress

from dashboard.errors import DiskFullError, NotFoundError
from dashboard.storage.database import Database, now


def store(database: Database, query: str) -> str:
    key = hashlib.sha256(query.encode()).hexdigest()[:24]
    database.write("INSERT OR REPLACE INTO long_settings VALUES (?, ?, ?)", key, query, now())
    return key


def load(database: Database, key: str) -> str:
    row = database.row("SELECT query, used FROM long_settings WHERE id = ?", key)
    if row is None:
        raise NotFoundError(
            "The settings in this link are not on this server. They may have expired; a saved version keeps its own."
        )
    if row["used"][:10] < now()[:10]:  # once a day is enough to keep it from expiring
        with suppress(DiskFullError):
            store(database, row["query"])
    return row["query"]
