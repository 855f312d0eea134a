"""A comparison fits ARIMA, ETS and Theta twice at each origin: alone, and in the blend. Here it does so once."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache

import numpy as np

from dashboard.modelling.fit import Fit
from dashboard.modelling.history import Calendar, History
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
    if not _sharing.get() or history.drivers or len(history) > _LONGEST_KEPT:
        return fitter(history, spec)
    values = history.values.astype(float).tobytes()
    return _remembered(fitter, spec, values, history.period, history.calendar, history.offset)


@lru_cache(maxsize=128)
def _remembered(
    fitter: Fitter, spec: ModelSpec, values: bytes, period: int, calendar: Calendar | None, offset: int
) -> Fit:
    return fitter(History(np.frombuffer(values).copy(), period, calendar, offset=offset), spec)
