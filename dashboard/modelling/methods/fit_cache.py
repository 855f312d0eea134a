"""A comparison fits ARIMA, ETS and Theta twice at each origin: alone, and in the blend. Here it does so once."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from dashboard.modelling.fit import Fit
from dashboard.modelling.history import History, cached_by_value
from dashboard.modelling.spec import ModelSpec

Fitter = Callable[[History, ModelSpec], Fit]

_LONGEST_KEPT = 10_000
_sharing = ContextVar("sharing", default=False)


@contextmanager
def sharing_fits() -> Iterator[None]:
    token = _sharing.set(True)
    try:
        yield
    finally:
        _sharing.reset(token)


def shared(fitter: Fitter, history: History, spec: ModelSpec) -> Fit:
    """A fit depends on nothing but its arguments, so this is only ever a shortcut."""
    if _sharing.get() and len(history) <= _LONGEST_KEPT and not history.lesson:
        return _remembered(history, fitter, spec)
    return fitter(history, spec)


@cached_by_value
def _remembered(history: History, fitter: Fitter, spec: ModelSpec) -> Fit:
    return fitter(history, spec)
