"""Guides to choosing a driver by hand, from the training data: prewhitened cross-correlations and scatter plots."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri
from statsmodels.tsa.stattools import acovf, levinson_durbin

from dashboard.data.resample import align
from dashboard.data.series import Dataset, Series
from dashboard.errors import InputError
from dashboard.modelling.arrays import Floats, Ints
from dashboard.modelling.description.stationarity import varies
from dashboard.modelling.words import number
from dashboard.planning.dataset.lookup import find_series
from dashboard.planning.driver_futures.values import bridged
from dashboard.planning.drivers.search.candidates import FEWEST_ROWS
from dashboard.planning.drivers.search.least_squares import lagged, partial_out, unit_length
from dashboard.planning.drivers.search.procedure import lag_words, prepared
from dashboard.planning.drivers.search.stationary import differenced
from dashboard.planning.settings.drivers import MAX_DRIVER_LAG
from dashboard.planning.spec import AnalysisSpec

_LONGEST_FILTER = 26


@dataclass(frozen=True, eq=False)
class Exploration:
    """At a positive lag the candidate moves first. `changes` and `target` are stationary, from position `offset`.

    `scale` names the target's transform, if it has one.
    """

    series: Series
    name: str
    lags: Ints
    correlations: Floats
    observations: int
    filter_order: int
    changes: Floats
    target: Floats
    offset: int
    differenced: bool
    scale: str

    @property
    def bound(self) -> float:
        return float(ndtri(0.975) / np.sqrt(self.observations))

    @property
    def best_lag(self) -> int:
        """The strongest of those that a model can use."""
        return int(np.argmax(np.abs(self.correlations[self.lags >= 0])))

    def pairs(self, lag: int) -> tuple[Floats, Floats, Ints]:
        """The candidate so many periods earlier, the target, and the target's positions."""
        earlier = lagged(self.changes, range(lag, lag + 1))[0]
        known = np.flatnonzero(~np.isnan(earlier + self.target))
        return earlier[known], self.target[known], known + self.offset

    @property
    def words(self) -> str:
        lead, behind = self.correlations[self.lags == self.best_lag][0], np.abs(self.correlations[self.lags < 0])
        sentence = f"No lag of “{self.name}” stands out from chance, so it is unlikely to help."
        if abs(lead) > self.bound:
            sentence = (
                f"The series moves most closely {'with' if lead > 0 else 'against'} “{self.name}” "
                f"{lag_words(self.series, self.best_lag)} (correlation {number(lead, 2)})."
            )
            if abs(lead) < 1.5 * self.bound:
                sentence += " The link is weak: among this many lags, chance often gives one like it."
        if behind.max() > max(1.5 * self.bound, abs(lead)):
            sentence += " The tallest bar is left of zero: it follows the series more than it leads it."
        return sentence


def explore(dataset: Dataset, spec: AnalysisSpec, name: str) -> Exploration:
    """Both series pass through the AR filter that makes the candidate white noise (Box and Jenkins, chapter 11)."""
    series, training, stationary = prepared(dataset, spec)
    source = find_series(dataset, name)
    if source.problem:
        raise InputError(source.problem)
    levels = align(source, series.timeline.shifted(training.offset), len(training), spec.driver_roll_up)
    changes = differenced(bridged(levels, training.period), stationary.differencing)
    shared = np.flatnonzero(~np.isnan(changes + stationary.values))
    if len(shared) < FEWEST_ROWS + len(stationary.controls):
        raise InputError(
            f"“{source.name}” shares only {len(shared)} training periods with the series after differencing, which "
            "is too few. Choose another series, or a longer date range."
        )
    if not varies(changes[shared]) or not varies(stationary.values[shared]):
        flat = series.name if varies(changes[shared]) else source.name
        raise InputError(f"“{flat}” is constant, as it is or once differenced, so there is no relation to show.")
    both = np.full((2, len(training)), np.nan)
    scaled = unit_length(np.array([changes, stationary.values])[:, shared])
    both[:, shared] = partial_out(scaled, stationary.controls[:, shared])[0]
    ar = _whitening_filter(both[0, shared], training.period)
    x, y = (row - ar @ lagged(row, range(1, len(ar) + 1)) if len(ar) else row for row in both)
    count = int(np.count_nonzero(~np.isnan(x)))
    reach = min(max(8, min(training.period, 13), spec.max_lag or 0), max(count // 3, 1), MAX_DRIVER_LAG)
    return Exploration(
        series=series,
        name=source.name,
        lags=np.arange(-reach, reach + 1),
        correlations=cross_correlations(x, y, reach),
        observations=max(count, 1),
        filter_order=len(ar),
        changes=changes,
        target=stationary.values,
        offset=training.offset,
        differenced=stationary.differencing.total > 0,
        scale=stationary.scale,
    )


def _whitening_filter(values: Floats, period: int) -> Floats:
    """The Yule-Walker autoregression with the lowest AIC."""
    n = len(values)
    most = min(max(2 * period, 8), _LONGEST_FILTER, n // 5)
    covariances = acovf(values, nlag=most)
    _, _, _, variances, coefficients = levinson_durbin(covariances, most, isacov=True)[:5]
    variances = np.maximum(np.r_[covariances[0], variances[1:]], 1e-300)
    order = int(np.argmin(n * np.log(variances) + 2 * np.arange(most + 1)))
    return coefficients[1 : order + 1, order]


def cross_correlations(x: Floats, y: Floats, reach: int) -> Floats:
    """Of x at t - k with y at t, for k from -reach to reach. A gap adds nothing."""
    known = ~np.isnan(x + y)
    if not known.any():
        return np.zeros(2 * reach + 1)
    x, y = (unit_length(np.where(known, row - row[known].mean(), 0.0)) for row in (x, y))
    return np.correlate(y, x, "full")[len(x) - 1 - reach : len(x) + reach]
