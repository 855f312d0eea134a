"""What a request can reach: settings, the database, who is asking, and analyses already worked out here."""

import re
import sqlite3
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache, partial
from typing import Any, TypeVar

import flask

from dashboard.data.series import Dataset
from dashboard.jobs.sandbox import Sandbox
from dashboard.planning.analysis import Analysis
from dashboard.planning.pipeline import analyse
from dashboard.planning.spec import AnalysisSpec
from dashboard.settings import Settings
from dashboard.storage.database import Database, new_id
from dashboard.storage.datasets import load_dataset
from dashboard.web.serving import turns

Result = TypeVar("Result")

SCRIPT = "api"
_COOKIE = "lagwise_visitor"
_is_browser_name = re.compile(r"[0-9a-f]{20}").fullmatch
_COOKIE_SECONDS = 400 * 24 * 3600


def attach(server: flask.Flask, settings: Settings, database: Database) -> None:
    server.extensions |= {"lagwise.settings": settings, "lagwise.database": database}
    server.extensions["lagwise.sandbox"] = Sandbox(settings.read_megabytes, settings.read_seconds)
    server.before_request(_settle_in)
    server.after_request(_remember_visitor)


def _settle_in() -> None:
    """Not for the health check: start-up asks for it, and nothing must be open when the workers fork."""
    extensions = flask.current_app.extensions
    if "lagwise.idle" not in extensions and flask.request.path != "/healthz":
        extensions["lagwise.sandbox"].prepare()
        with suppress(sqlite3.OperationalError):
            extensions["lagwise.idle"] = database().idle_connection()


def settings() -> Settings:
    return flask.current_app.extensions["lagwise.settings"]


def database() -> Database:
    return flask.current_app.extensions["lagwise.database"]


def dataset(dataset_id: str) -> Dataset:
    return load_dataset(database(), dataset_id, visitor())


def parsed(parse: Callable[..., Result], content: bytes, *arguments: Any) -> Result:
    """Whatever reads an upload's bytes does so in another process."""
    if turns.is_large(content):
        turns.wait_for_a_turn()
    return flask.current_app.extensions["lagwise.sandbox"].run(partial(parse, content, *arguments))


def visitor() -> str:
    """The owner of what is stored in this request: a proxy's user, the API, or a random name for this browser."""
    if "visitor" not in flask.g:
        given = flask.request.cookies.get(_COOKIE, "")
        flask.g.visitor = given if _is_browser_name(given) else SCRIPT if _is_a_script() else new_id()
    return flask.g.visitor


def _is_a_script() -> bool:
    """Of a caller without a cookie. Where there is a token, only that makes one, and the guard has seen to it."""
    fetches = flask.request.blueprint == "downloads" and "text/html" not in flask.request.headers.get("Accept", "")
    return not settings().api_token and (from_script() or fetches)


def from_script() -> bool:
    return flask.request.path.startswith("/api/")


def _remember_visitor(response: flask.Response) -> flask.Response:
    """The cookie is set with the page itself, before the page's own requests race each other for one."""
    if response.mimetype == "text/html" and response.status_code == 200 and _is_browser_name(visitor()):
        reach = {"path": settings().path_prefix or "/", "secure": flask.request.is_secure}
        response.set_cookie(_COOKIE, visitor(), max_age=_COOKIE_SECONDS, httponly=True, samesite="Lax", **reach)  # type: ignore[arg-type]
    return response


_plain = turns.remembered(analyse, 64, turns.is_heavy)


@lru_cache(maxsize=64)
def analysis(data: Dataset, spec: AnalysisSpec) -> Analysis:
    """Both arguments are immutable, so remembering is only ever a shortcut: any process gives the same answer."""
    return analyse(data, spec, _plain)
