"""Clear out what has expired: at start-up, and then about hourly, after an answer has gone out."""

import time
from contextlib import suppress

import flask

from dashboard.errors import DiskFullError
from dashboard.storage.upkeep import expire
from dashboard.web import context

_AN_HOUR = 3600


def install(server: flask.Flask) -> None:
    with server.app_context():
        database, days = context.database(), context.settings().keep_days
    due = 0.0

    def sweep() -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + _AN_HOUR
            with suppress(DiskFullError):
                expire(database, days)

    @server.after_request
    def sweep_later(response: flask.Response) -> flask.Response:
        response.call_on_close(sweep)
        return response

    sweep()
