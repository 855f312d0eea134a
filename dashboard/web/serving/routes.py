"""The plain HTTP routes behind the page: uploads and the health check."""

import flask
from werkzeug.exceptions import UnsupportedMediaType

from dashboard.data.limits import MAX_FILE_BYTES
from dashboard.exports.formats.terminal import printable
from dashboard.storage.datasets import store_file
from dashboard.web import context

routes = flask.Blueprint("routes", __name__)


@routes.get("/healthz")
def health() -> dict[str, str]:
    context.database().row("SELECT 1 FROM datasets LIMIT 1")
    return {"status": "ok"}


@routes.post("/upload")
def upload() -> dict[str, str]:
    # A form on another site cannot send this type without the browser asking first.
    if flask.request.mimetype != "application/octet-stream":
        raise UnsupportedMediaType("Send the file itself, as application/octet-stream.")
    flask.request.max_content_length = MAX_FILE_BYTES
    name = upload_name(flask.request.args.get("name"))
    return {"file": store_file(context.database(), name, flask.request.get_data(), context.visitor())}


def upload_name(given: str | None) -> str:
    return printable(given or "").strip()[:200] or "Upload"
