"""Compile every kernel, or load it from the disk, before the first real fit needs it."""

import sys
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import cache

import numpy as np
from numba.core import event

from dashboard.modelling import fitting
from dashboard.modelling.history import History
from dashboard.modelling.methods.catalogue import METHODS
from dashboard.modelling.quality.calibration import banded_forecast
from dashboard.modelling.spec import ModelSpec


class _FirstCompilation(event.Listener):
    def __init__(self, then: Callable[[], None]) -> None:
        self._pending = [then]

    def on_start(self, event: event.Event) -> None:
        if self._pending:
            self._pending.pop()()

    def on_end(self, event: event.Event) -> None:
        pass


def _say_so() -> None:
    print("Compiling the numerical kernels. This takes about half a minute, once.", file=sys.stderr, flush=True)


def announcing_compilation(announce: Callable[[], None] = _say_so) -> AbstractContextManager[object]:
    """Speaks only when numba really compiles, and only once."""
    return event.install_listener("numba:compile", _FirstCompilation(announce))


@cache
def warm_up() -> None:
    values = 10 + np.cumsum(np.random.default_rng(0).normal(0.1, 0.2, 24))
    with announcing_compilation():
        for name in METHODS:
            banded_forecast(fitting.fit(History(values, period=4), ModelSpec().changed(method=name)), 1)
        fitting.fit(History(values), ModelSpec(order=(1, 1, 1))).forecast(1)


if __name__ == "__main__":
    warm_up()
