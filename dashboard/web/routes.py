"""The plain HTTP routes behind the page: uploads, downloads and the health check."""

import io
import re
from typing import Any

import flask
from werkzeug.exceptions import RequestEntityTooLarge

from dashboard.data.limits import MAX_FILE_BYTES
from dashboard.errors import InputError
from dashboard.exports.plain import printable, to_csv
from dashboard.exports.records import forecast_record
from dashboard.exports.tables import tidy_rows
from dashboard.storage.datasets import store_file
from dashboard.web import context
from dashboard.web.widgets import TOO_LARGE
from dashboard.web.workbench.address import Address

routes = flask.Blueprint("routes", __name__)


def _error(message: str, status: int) -> tuple[dict[str, Any], int]:
    return {"error": {"status": status, "message": message}}, status


@routes.errorhandler(InputError)
def _unusable(error: InputError) -> tuple[dict[str, Any], int]:
    return _error(str(error), 422)


@routes.errorhandler(RequestEntityTooLarge)
def _too_large(_: RequestEntityTooLarge) -> tuple[dict[str, Any], int]:
    return _error(TOO_LARGE, 413)


@routes.get("/healthz")
def health() -> dict[str, str]:
    with context.database().reading() as connection:
        connection.execute("SELECT 1 FROM datasets LIMIT 1")
    return {"status": "ok"}


@routes.post("/upload")
def upload() -> Any:
    # A form on another site cannot send this type without the browser asking first.
    if flask.request.mimetype != "application/octet-stream":
        return _error("Send the file itself, as application/octet-stream.", 415)
    flask.request.max_content_length = MAX_FILE_BYTES
    name = printable(flask.request.args.get("name", "")).strip()[:200] or "Upload"
    return {"file": store_file(context.database(), name, flask.request.get_data())}


@routes.get("/download/forecast.csv")
def forecast_csv() -> flask.Response:
    address = Address.parse(flask.request.query_string.decode(errors="replace"))
    analysis = context.analysis(context.dataset(address.data), address.spec)
    content = to_csv(tidy_rows([forecast_record(analysis)])).encode("utf-8-sig")  # the mark tells Excel the encoding
    name = re.sub(r"\W+", "-", analysis.series.name).strip("-")[:60] or "series"
    return flask.send_file(
        io.BytesIO(content), "text/csv", as_attachment=True, download_name=f"{name}-forecast.csv", max_age=0
    )
