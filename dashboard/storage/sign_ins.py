"""What signing in needs every worker to agree on: the cookies' key, and how often the password has been tried."""

import secrets
import time

from dashboard.storage.database import Database

WINDOW_SECONDS = 300
_EACH_ADDRESS, _ALL_ADDRESSES = 5, 100


def cookie_key(database: Database) -> str:
    query = "SELECT value FROM secrets WHERE name = 'cookies'"
    if row := database.row(query):
        return row[0]
    with database.writing() as connection:
        connection.execute("INSERT OR IGNORE INTO secrets VALUES ('cookies', ?)", (secrets.token_hex(32),))
        return connection.execute(query).fetchone()[0]


def may_try(database: Database, address: str) -> bool:
    """The try is counted before it is judged, so that many at once cannot slip past the limit."""
    with database.writing() as connection:
        connection.execute("DELETE FROM sign_in_attempts WHERE at < ?", (time.time() - WINDOW_SECONDS,))
        query = "SELECT count(*), total(address = ?) FROM sign_in_attempts"
        everyone, own = connection.execute(query, (address,)).fetchone()
        if own >= _EACH_ADDRESS or everyone >= _ALL_ADDRESSES:
            return False
        connection.execute("INSERT INTO sign_in_attempts VALUES (?, ?)", (address, time.time()))
        return True


def succeeded(database: Database, address: str) -> None:
    """Only this try is forgiven: an office may share its address with someone who is guessing."""
    query = "DELETE FROM sign_in_attempts WHERE rowid = (SELECT max(rowid) FROM sign_in_attempts WHERE address = ?)"
    database.write(query, address)
