"""Compile every kernel, or load it from the disk, before the first real fit needs it."""

import sys
from contextlib import AbstractContextManager
from functools import cache

import numpy as np
from numba.core import event

from dashboard.modelling import fitting
from dashboard.modelling.history import History
from dashboard.modelling.methods.catalogue import METHODS
from dashboard.modelling.quality.calibration import banded_forecast
from dashboard.modelling.spec import ModelSpec


class _Announcer(event.Listener):
    """Speaks only when numba really compiles, and only once."""

    spoken = False

    def on_start(self, event: event.Event) -> None:
        if not self.spoken:
            self.spoken = True
            print("Compiling the numerical kernels. This takes about half a minute, once.", file=sys.stderr, flush=True)

    def on_end(self, event: event.Event) -> None:
        pass


def announcing_compilation() -> AbstractContextManager[object]:
    return event.install_listener("numba:compile", _Announcer())


@cache
def warm_up() -> None:
    values = 10 + np.cumsum(np.random.default_rng(0).normal(0.1, 0.2, 24))
    with announcing_compilation():
        for name in METHODS:
            banded_forecast(fitting.fit(History(values, period=4), ModelSpec().changed(method=name)), 1)
        fitting.fit(History(values), ModelSpec(order=(1, 1, 1))).forecast(1)


if __name__ == "__main__":
    warm_up()
