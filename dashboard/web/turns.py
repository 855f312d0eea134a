"""Heavy requests take turns, so that a light one never shares its process with more than one of them."""

import sys
import threading

import flask

from dashboard.data.series import Dataset
from dashboard.planning.lookup import find_series
from dashboard.planning.spec import AnalysisSpec

_turn = threading.Semaphore(1)
_LONG_TO_SEARCH, _LONG_TO_FIT, _LARGE_FILE = 500, 5000, 1 << 20
# A light request gives the interpreter up at every kernel, and would wait the usual 5 ms each time to get it back.
_SWITCH_SECONDS = 0.0005


def install(server: flask.Flask) -> None:
    sys.setswitchinterval(_SWITCH_SECONDS)
    server.teardown_request(_give_back)


def wait_for_a_turn() -> None:
    """It lasts for the rest of the request."""
    if flask.has_request_context() and "turn" not in flask.g:
        flask.g.turn = _turn.acquire()


def wait_if_large(file_size: int) -> None:
    if file_size > _LARGE_FILE:
        wait_for_a_turn()


def _give_back(_: BaseException | None) -> None:
    if flask.g.pop("turn", False):
        _turn.release()


def is_heavy(dataset: Dataset, spec: AnalysisSpec) -> bool:
    searches = spec.order is None and spec.method not in ("naive", "seasonal-naive", "drift")
    return len(find_series(dataset, spec.series)) > (_LONG_TO_SEARCH if searches else _LONG_TO_FIT)
