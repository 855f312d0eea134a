"""Servers and mail programs cut long addresses. The longest keys of one are stored, and `more=ID` stands for them."""

from collections import Counter

import flask
from werkzeug.exceptions import UnsupportedMediaType

from dashboard.queries import pairs_in, query_of
from dashboard.storage import long_settings
from dashboard.web import context

routes = flask.Blueprint("long_addresses", __name__, url_prefix="/settings")
KEY = "more"
_ROOM, _MOST_BYTES = 1000, 4 << 20


def whole(query: str) -> str:
    """With whatever was stored put back."""
    pairs = pairs_in(query)
    if KEY not in dict(pairs):
        return query
    stored = pairs_in(long_settings.load(context.database(), dict(pairs)[KEY]))
    return query_of(pair for pair in (*stored, *pairs) if pair[0] != KEY)


def of_request() -> str:
    return whole(flask.request.query_string.decode(errors="replace"))


@routes.post("")
def shorten() -> dict[str, str]:
    # A form on another site cannot send this type without the browser asking first.
    if flask.request.mimetype != "application/octet-stream":
        raise UnsupportedMediaType("Send the query itself, as application/octet-stream.")
    flask.request.max_content_length = _MOST_BYTES
    pairs, sizes = pairs_in(whole(flask.request.get_data().decode(errors="replace"))), Counter[str]()
    for pair in pairs:
        sizes[pair[0]] += len(query_of([pair])) + 1
    while sizes.total() > _ROOM:
        del sizes[sizes.most_common(1)[0][0]]
    stored = query_of([pair for pair in pairs if pair[0] not in sizes])
    key = long_settings.store(context.database(), stored)
    short = query_of([*(pair for pair in pairs if pair[0] in sizes), (KEY, key)])
    return {"query": short, "id": key, "stored": stored}


@routes.get("/<key>")
def stored(key: str) -> dict[str, str]:
    return {"stored": long_settings.load(context.database(), key)}
