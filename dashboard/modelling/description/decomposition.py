"""Trend, season and remainder by STL (Cleveland and others, 1990), and the strength of the season."""

from dataclasses import dataclass
from math import ceil

import numpy as np
from scipy.special import fdtrc
from statsmodels.tsa.seasonal import STL

from dashboard.modelling.arrays import Floats, known_means
from dashboard.modelling.description.stationarity import varies
from dashboard.modelling.history import interpolated

MILD_SEASON = 0.35
_SEASONAL_WINDOW = 11


@dataclass(frozen=True, eq=False)
class Decomposition:
    """The remainder is NaN in the series' gaps."""

    trend: Floats
    season: Floats
    remainder: Floats

    @property
    def seasonal_strength(self) -> float:
        """The share of the variation around the trend that the season explains (Wang, Smith and Hyndman, 2006)."""
        around_trend = np.nanvar(self.remainder + self.season)
        if around_trend <= 1e-20 * np.var(self.trend):
            return 0.0
        return max(0.0, float(1 - np.nanvar(self.remainder) / around_trend))


def decompose(values: Floats, period: int) -> Decomposition | None:
    """None without two full cycles. As in R, each smoother is fitted at every tenth of its window, and interpolated."""
    if period < 2 or np.count_nonzero(~np.isnan(values)) < 2 * period:
        return None
    trend_window = 1.5 * period / (1 - 1.5 / _SEASONAL_WINDOW)
    parts = STL(
        interpolated(values, period),
        period,
        seasonal=_SEASONAL_WINDOW,
        seasonal_deg=0,
        seasonal_jump=ceil(_SEASONAL_WINDOW / 10),
        trend_jump=ceil(trend_window / 10),
        low_pass_jump=ceil(period / 10),
    ).fit(inner_iter=2)
    return Decomposition(parts.trend, parts.seasonal, values - parts.trend - parts.seasonal)


def chance_of_no_season(values: Floats, period: int) -> float:
    """The p-value of a one-way analysis of variance of the changes, grouped by season."""
    changes = np.diff(values) / np.abs(values).max()
    seasons = np.arange(len(changes)) % period
    within = np.var(changes - known_means(seasons, changes, period)[seasons])
    if not varies(changes) or within == 0:
        return float(not varies(changes))
    freedom = len(changes) - period
    return float(fdtrc(period - 1, freedom, (np.var(changes) / within - 1) * freedom / (period - 1)))
