"""What a request can reach: the database, who is asking, and analyses that this process has already worked out."""

import re
from functools import lru_cache

import flask

from dashboard.data.series import Dataset
from dashboard.planning.analysis import Analysis, analyse
from dashboard.planning.spec import AnalysisSpec
from dashboard.storage.database import Database, new_id
from dashboard.storage.datasets import load_dataset

_COOKIE = "lagwise_visitor"
_COOKIE_SECONDS = 400 * 24 * 3600


def attach(server: flask.Flask, database: Database) -> None:
    server.extensions["lagwise"] = database
    server.after_request(_remember_visitor)


def database() -> Database:
    return flask.current_app.extensions["lagwise"]


def dataset(dataset_id: str) -> Dataset:
    return load_dataset(database(), dataset_id)


def visitor() -> str:
    """A random name for this browser, under which its uploads are listed."""
    if "visitor" not in flask.g:
        given = flask.request.cookies.get(_COOKIE, "")
        flask.g.visitor = given if re.fullmatch(r"[0-9a-f]{20}", given) else new_id()
    return flask.g.visitor


def _remember_visitor(response: flask.Response) -> flask.Response:
    """The cookie is set with the page itself, before the page's own requests race each other for one."""
    if response.mimetype == "text/html" and response.status_code == 200:
        secure = flask.request.is_secure
        response.set_cookie(_COOKIE, visitor(), max_age=_COOKIE_SECONDS, httponly=True, samesite="Lax", secure=secure)
    return response


@lru_cache(maxsize=32)
def analysis(data: Dataset, spec: AnalysisSpec) -> Analysis:
    """Both arguments are immutable, so this is only ever a shortcut: any process gives the same answer."""
    return analyse(data, spec)
