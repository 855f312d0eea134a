"""Autocorrelations, partial autocorrelations and the portmanteau tests built on them. Gaps are skipped."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import chdtrc, ndtri
from statsmodels.tsa.stattools import acf, levinson_durbin

from dashboard.modelling.arrays import Floats
from dashboard.modelling.description.stationarity import varies

_Z = float(ndtri(0.975))
_MOST_LAGS = 120


@dataclass(frozen=True)
class Portmanteau:
    name: str
    lag: int
    freedom: int
    statistic: float

    @property
    def p_value(self) -> float:
        return float(chdtrc(self.freedom, self.statistic))


@dataclass(frozen=True, eq=False)
class Correlogram:
    """Position 0 is lag 1."""

    acf: Floats
    observations: int

    def __len__(self) -> int:
        return len(self.acf)

    @cached_property
    def pacf(self) -> Floats:
        return levinson_durbin(np.r_[1.0, self.acf], len(self), isacov=True).pacf[1:]

    @property
    def acf_bounds(self) -> Floats:
        """Bartlett's 95% bounds: at each lag, those of a moving average that ends just before it."""
        earlier = np.concatenate(([0.0], np.cumsum(self.acf[:-1] ** 2)))
        return _Z * np.sqrt((1 + 2 * earlier) / self.observations)

    @property
    def pacf_bounds(self) -> Floats:
        return np.full(len(self), _Z / np.sqrt(self.observations))

    def spikes(self, *, partial: bool) -> list[int]:
        """The lags outside their bounds."""
        values, bounds = (self.pacf, self.pacf_bounds) if partial else (self.acf, self.acf_bounds)
        return (np.flatnonzero(np.abs(values) > bounds) + 1).tolist()

    def ljung_box(self, lag: int, fitted: int = 0) -> Portmanteau:
        n, squares = self.observations, self.acf[:lag] ** 2
        statistic = n * (n + 2) * np.sum(squares / (n - np.arange(1, len(squares) + 1)))
        return Portmanteau("Ljung-Box", lag, lag - fitted, float(statistic))

    def box_pierce(self, lag: int, fitted: int = 0) -> Portmanteau:
        return Portmanteau("Box-Pierce", lag, lag - fitted, float(self.observations * np.sum(self.acf[:lag] ** 2)))

    def main_lag(self, period: int, fitted: int = 0) -> int | None:
        """Two cycles, or ten lags, but at most a fifth of the length (Hyndman and Athanasopoulos, section 5.4)."""
        lag = min(max(2 * period, 10) if period > 4 or period == 1 else 8, self.observations // 5)
        lag = min(max(lag, fitted + 3), len(self))
        return lag if lag > fitted else None

    def test_lags(self, period: int, fitted: int = 0) -> list[int]:
        step = 4 if period in (2, 4) else period if period in (5, 7) or period > 12 else 6
        lags = {step * k for k in (1, 2, 3, 4)} | {self.main_lag(period, fitted) or 0}
        return sorted(lag for lag in lags if fitted < lag <= len(self))


def correlogram(values: Floats, period: int = 1, at_least: int = 0) -> Correlogram | None:
    """Three cycles of lags where the length allows. None for a series too short or too even to have any."""
    known = values[~np.isnan(values)]
    if len(known) < 6 or not varies(known):
        return None
    lags = min(max(min(3 * period, _MOST_LAGS), 24, at_least), len(known) // 2)
    return Correlogram(acf(values, nlags=lags, missing="conservative")[1:], len(known))
