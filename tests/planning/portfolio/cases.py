"""Small portfolios whose answers can be worked out by hand."""

import numpy as np

from dashboard.data.frequency import MONTHLY
from dashboard.data.series import Dataset, Series
from dashboard.data.timeline import Timeline
from dashboard.jobs.direct import assemble
from dashboard.jobs.work import perform
from dashboard.planning.portfolio.run.preparation import plan
from dashboard.planning.portfolio.spec import PortfolioSpec
from tests.support import START


def walks(count, length=60, seed=0):
    """Whole numbers, each series at a level of its own."""
    rng = np.random.default_rng(seed)
    return np.round(rng.uniform(500, 3000, (count, 1)) + rng.normal(0, 15, (count, length)).cumsum(axis=1))


def table(rows, keys=(), frequency=MONTHLY):
    """`rows` are by name, or by a tuple of the keys' values. NaN at either end shortens a series."""
    series = []
    for label, values in rows.items():
        name, labels = (" · ".join(label), dict(zip(keys, label, strict=True))) if keys else (label, {})
        series.append(Series(name, np.array(values, float), Timeline(frequency, START), labels).window(0, len(values)))
    return Dataset("Test", tuple(series))


def named(values):
    return dict(zip(("North", "South", "East", "West", "Centre"), values, strict=False))


def hierarchy(rows, keys=(), **settings):
    return plan(table(rows, keys), PortfolioSpec(total=True, **settings)).hierarchy


def forecast(dataset, **settings):
    portfolio = plan(dataset, PortfolioSpec(**settings))
    return assemble(portfolio, enumerate(map(perform, portfolio.tasks)))


def column(rows, key="value"):
    return np.array([row[key] for row in rows])
