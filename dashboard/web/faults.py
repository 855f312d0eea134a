"""What the user sees of a fault: one shape of error over HTTP, and a notice in place of a page."""

from collections.abc import Callable
from typing import Any

import dash
import flask
from werkzeug.exceptions import ClientDisconnected, HTTPException, RequestEntityTooLarge

from dashboard.data.reading import without_flags
from dashboard.errors import DiskFullError, InputError, NotAllowedError, NotFoundError
from dashboard.logs import log_fault
from dashboard.web import context
from dashboard.web.api.models import Error, Fault
from dashboard.web.serving.plain_page import plain_page
from dashboard.web.widgets.components import TOO_LARGE
from dashboard.web.widgets.parts import button_link, notice

_STATUS = {NotFoundError: 404, NotAllowedError: 403, DiskFullError: 507}
_OURS = "Lagwise could not work this out, and the fault is its own. The server's log has details."


def install(server: flask.Flask) -> None:
    server.register_error_handler(InputError, lambda error: _answer(str(error), _STATUS.get(type(error), 422)))
    server.register_error_handler(HTTPException, _refused)


def explained(error: Exception) -> str:
    """What a page says of the exception being handled. One that is not the user's to mend goes to the log."""
    if isinstance(error, ClientDisconnected):  # there is no one to tell
        raise error
    if isinstance(error, InputError):
        return without_flags(str(error))
    log_fault("A request failed")
    return _OURS


def or_notice(draw: Callable[[], Any], way_out: str, path: str) -> Any:
    try:
        return draw()
    except Exception as error:
        return notice(explained(error), button_link(way_out, dash.get_relative_path(path)), tone="poor")


def _refused(error: HTTPException) -> flask.Response:
    too_large, status = isinstance(error, RequestEntityTooLarge), error.code or 500
    response = _answer(TOO_LARGE if too_large else _OURS if status == 500 else str(error.description), status)
    if allowed := getattr(error, "valid_methods", None):
        response.headers["Allow"] = ", ".join(sorted(allowed))
    if status == 401:
        response.headers["WWW-Authenticate"] = "Bearer"
    return response


def _answer(message: str, status: int) -> flask.Response:
    if "text/html" in flask.request.headers.get("Accept", "") and not context.from_script():
        return plain_page("Not possible", message, status)
    return flask.make_response(Error.record(error=Fault.record(status=status, message=message)), status)
