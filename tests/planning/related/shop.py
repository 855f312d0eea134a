"""A simulated shop whose seasons are known: Dairy peaks in December, and Garden in June."""

import numpy as np
import pandas as pd

from dashboard.planning.pipeline import analyse
from dashboard.planning.spec import AnalysisSpec
from tests.planning.portfolio.cases import table
from tests.support import START

MONTHS = (START.month - 1 + np.arange(120)) % 12
SEASONS = {
    "Dairy": np.array([0.8, 0.8, 0.9, 0.9, 0.9, 0.9, 0.9, 0.9, 1.0, 1.0, 1.2, 1.8])[MONTHS],
    "Garden": np.array([0.4, 0.5, 0.9, 1.3, 1.7, 1.9, 1.6, 1.2, 0.9, 0.6, 0.5, 0.5])[MONTHS],
}
NEW = "Dairy · New"


def noisy(values, seed=0, noise=0.03):
    return values * np.exp(np.random.default_rng(seed).normal(0, noise, len(values)))


def rows(age=8, length=56, each=6):
    """A new dairy item at a level of 500, among older ones."""
    old = {
        (group, f"{group[0]}{at}"): noisy((200 + 70 * at) * season[:length], [at, len(group)])
        for group, season in SEASONS.items()
        for at in range(each)
    }
    return old | {("Dairy", "New"): young(500 * SEASONS["Dairy"][:length], age)}


def young(values, age):
    return np.where(np.arange(len(values)) < len(values) - age, np.nan, noisy(values, 99))


def shop(given=None):
    return table(given or rows(), ("Group", "Item"))


def recommended(dataset, series=NEW, **settings):
    return analyse(dataset, AnalysisSpec(**{"method": "combination", "series": series, **settings}))


def miss(analysis, truth):
    """The largest error, as a share."""
    return np.abs(analysis.forecast.value / truth - 1).max()


def shop_file(given):
    months = pd.period_range("2020-01", periods=56, freq="M")
    points = [(*key, *point) for key, values in given.items() for point in zip(months, values.round(), strict=True)]
    return pd.DataFrame(points, columns=["Group", "Item", "Month", "Units"]).dropna().to_csv(index=False)
