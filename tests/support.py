"""Series for tests: R's reference data, and seeded simulations."""

from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from dashboard.data.frequency import ANNUAL, BUSINESS_DAILY, HOURLY, MONTHLY, QUARTERLY, UNDATED
from dashboard.data.series import Dataset, Series
from dashboard.data.timeline import Timeline
from dashboard.modelling.history import History
from dashboard.planning.spec import AnalysisSpec

REFERENCE = Path(__file__).parent / "reference"
START = datetime(2000, 1, 1)
_NOISE = np.random.default_rng(0).normal(size=200)
AWKWARD = {
    "constant": (MONTHLY, [250] * 30),
    "zeros": (MONTHLY, [0] * 30),
    "line": (QUARTERLY, range(24)),
    "three values": (ANNUAL, [1, 3, 2]),
    "mostly zero": (MONTHLY, np.where(_NOISE[:40] > 1.2, 3, 0)),
    "gaps": (BUSINESS_DAILY, np.r_[1, np.where(_NOISE[:60] > 0.3, np.nan, _NOISE[60:120]), 2]),
    "tiny": (HOURLY, 1e-12 * (10 + _NOISE)),
    "huge and negative": (UNDATED, -1e18 * (30 + _NOISE[:30].cumsum())),
}


def reference(name):
    return np.array(pd.read_csv(REFERENCE / f"{name}.csv")["value"], dtype=float)


def airline():
    return History(reference("airline"), 12, Timeline(MONTHLY, datetime(1949, 1, 1)))


def simulate(rng, n, ar=(1,), ma=(1,), d=0):
    """An ARIMA series from its AR and MA polynomials, after a run-in."""
    values = lfilter(ma, ar, rng.normal(size=n + 300))[300:]
    for _ in range(d):
        values = np.cumsum(values)
    return values


def dataset(frequency=MONTHLY, start=START, **columns):
    timeline = Timeline(frequency, start)
    return Dataset("Test", tuple(Series(name, np.array(values, float), timeline) for name, values in columns.items()))


def untreated(**settings):
    """For tests of a method itself: it is given the history as it is."""
    return AnalysisSpec(treat="none", **settings)
