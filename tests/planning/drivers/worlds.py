"""Simulated data sets in which the true driver is known."""

import numpy as np
import pandas as pd

from dashboard.data.frequency import QUARTERLY
from dashboard.planning.spec import AnalysisSpec
from tests.support import dataset, simulate

RUN_IN = 12


def walk(rng, n=124):
    return 100 + rng.normal(size=n).cumsum()


def planted(seed, lag=2, *, n=124, effect=2.0, others=3, ahead=0):
    """y is 50 + effect * x `lag` periods earlier + AR(1) errors. `ahead` values of x lie beyond the end of y."""
    rng = np.random.default_rng(seed)
    x = walk(rng, RUN_IN + n + ahead)
    y = 50 + effect * x[RUN_IN - lag :][:n] + simulate(rng, n, ar=(1, -0.5))
    return {"y": y, "x": x[RUN_IN:]} | {f"z{i}": walk(rng, n) for i in range(others)}


def quarterly(columns):
    return dataset(QUARTERLY, **columns)


def regression(**settings):
    """The model that `planted` follows."""
    return AnalysisSpec(**{"driver": ("x:2",), "order": (1, 0, 0), "constant": True, **settings})


def written(path, columns, step="QS"):
    table = pd.DataFrame({name: pd.Series(values) for name, values in columns.items()})
    table.insert(0, "date", pd.date_range("2000-01-01", periods=len(table), freq=step))
    table.to_csv(path, index=False)
    return path
