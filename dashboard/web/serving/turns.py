"""Heavy requests take turns, so that a light one never shares its process with more than one of them."""

import socket
import sys
import threading
from collections import deque
from collections.abc import Callable
from functools import lru_cache
from typing import Any, TypeVar

import flask
from werkzeug.exceptions import ClientDisconnected

from dashboard.data.series import Dataset
from dashboard.planning.dataset.lookup import find_series
from dashboard.planning.spec import AnalysisSpec

Result = TypeVar("Result")

_line: deque[object] = deque()
"""The requests that want a turn. The first has it."""
_moved = threading.Condition()
_LONG_TO_SEARCH, _LONG_TO_FIT, _LARGE_FILE = 500, 5000, 1 << 20
_GLANCE_SECONDS = 0.1
# A light request gives the interpreter up at every kernel, and would wait the usual 5 ms each time to get it back.
_SWITCH_SECONDS = 0.0005


def install(server: flask.Flask) -> None:
    sys.setswitchinterval(_SWITCH_SECONDS)
    server.teardown_request(_leave)


def remembered(
    work: Callable[..., Result], size: int, is_heavy: Callable[..., bool] | None = None
) -> Callable[..., Result]:
    """With a cache that is asked again after the wait for a turn, since the request ahead may have been the same."""
    cached = lru_cache(size)(work)

    @lru_cache(size)
    def in_turn(*arguments: Any) -> Result:
        if is_heavy is None or is_heavy(*arguments):
            wait_for_a_turn()
        return cached(*arguments)

    return in_turn


def wait_for_a_turn() -> None:
    """It lasts for the rest of the request. One whose caller hangs up while it waits goes no further."""
    if not flask.has_request_context():
        return
    with _moved:
        if "turn" not in flask.g:
            flask.g.turn = object()
            _line.append(flask.g.turn)
        while _line[0] is not flask.g.turn:
            _moved.wait(_GLANCE_SECONDS)
            if "sees_through" not in flask.g and _has_hung_up():
                raise ClientDisconnected


def see_through() -> None:
    """This request stores something, which is wanted even if no one waits for the answer."""
    flask.g.sees_through = True


def _has_hung_up() -> bool:
    environ = flask.request.environ
    if (connection := environ.get("gunicorn.socket")) is None:
        return environ.get("waitress.client_disconnected", bool)()
    try:
        return not connection.recv(1, socket.MSG_PEEK | socket.MSG_DONTWAIT)
    except (BlockingIOError, ValueError):  # the latter is from TLS, which cannot peek
        return False
    except OSError:
        return True


def _leave(_: BaseException | None) -> None:
    if "turn" in flask.g:
        with _moved:
            _line.remove(flask.g.pop("turn"))
            _moved.notify_all()


def is_large(content: bytes) -> bool:
    return len(content) > _LARGE_FILE


def is_heavy(dataset: Dataset, spec: AnalysisSpec) -> bool:
    searches = spec.order is None and spec.method not in ("naive", "seasonal-naive", "drift")
    return len(find_series(dataset, spec.series)) > (_LONG_TO_SEARCH if searches else _LONG_TO_FIT)
