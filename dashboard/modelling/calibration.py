"""Calibrated bands: a model's own band, with allowance for what its theory leaves out.

The point forecast stays as it is. The constants were set on two thirds of the M3 series.
"""

from dataclasses import replace
from math import ceil

import numpy as np

from dashboard.errors import InputError
from dashboard.modelling.arrays import Floats
from dashboard.modelling.fit import FEWEST_VALUES, Fit
from dashboard.modelling.forecast import Forecast
from dashboard.modelling.history import History
from dashboard.modelling.transforms import NONE, SQRT
from dashboard.modelling.words import counted, number

# Real errors have heavier tails than normal ones. The mean size is that of this t with a standard deviation of 1.
_FREEDOM, _MEAN_SIZE = 5, 0.735
_DOUBT, _DOUBT_A_STEP = 8, 2
_BACKTESTS, _MOST_WEIGHT, _HALF_WEIGHT_AT = 4, 0.4, 60
_LARGEST_MISS = 5
_LONGEST_TRAINING = 1000


def calibrated(fit: Fit, horizon: int) -> Forecast:
    """Nothing but the fit's own history is looked at, and no step's spread depends on the horizon."""
    forecast = fit.forecast(horizon)
    if not forecast.spread.any():
        return forecast
    spread = _widened(fit, forecast)
    basis = "The band allows for error in the estimates and for occasional large misses."
    if misses := backtest_misses(fit):
        # A few backtests are weak evidence, so they move the band only part of the way; less in a short series.
        ratio, n = float(np.mean(misses)) / _MEAN_SIZE, len(fit.history.known)
        factor = 1 + _MOST_WEIGHT * n / (n + _HALF_WEIGHT_AT) * (ratio - 1)
        spread = spread * factor
        basis += (
            f" In {counted(len(misses), 'backtest')} the errors were {number(ratio, 2)} times the size expected, "
            f"so its width is multiplied by {number(factor, 2)}."
        )
    else:
        basis += " The history is too short to check it against backtests."
    result = Forecast(forecast.median, spread, forecast.memory, NONE, _FREEDOM, basis)
    return _kept_above_zero(result) if fit.history.known.min() >= 0 and result.centre.min() >= 0 else result


def _widened(fit: Fit, forecast: Forecast) -> Floats:
    """The standard deviation in the series' units, with allowance for estimation and for growth.

    An error in an estimated trend adds up over the steps, so its share of the variance rises with h / n.
    """
    steps = np.arange(1, len(forecast) + 1)
    estimation = 1 + (_DOUBT + _DOUBT_A_STEP * steps) / len(fit.history.known)
    growth = 1 + fit.fixed_error_share * (_growth(fit.history) - 1)
    return forecast.deviation * np.sqrt(estimation * growth)


def _growth(history: History) -> float:
    """The latest cycle's level over the average one. A series that has grown makes larger errors than it used to."""
    known = history.known
    return max(float(known[-history.period :].mean() / known.mean()), 1.0) if known.min() > 0 else 1.0


def backtest_misses(fit: Fit) -> list[float]:
    """From each of a few origins, the mean size of the errors in standard deviations.

    The model is estimated again at each origin, and forecasts to the end of the history. The origins span the last
    three cycles or twelve periods, but at most a third of the history, and leave two cycles to learn from.
    """
    history, n = fit.history, len(fit.history)
    spare = n - 2 * history.period - 1
    reach = min(max(3 * history.period, 12), n // 3, spare if spare > 0 else n)
    misses = []
    for origin in sorted({n - ceil(reach * k / _BACKTESTS) for k in range(1, _BACKTESTS + 1)}):
        past = history.window(max(origin - max(_LONGEST_TRAINING, 3 * history.period), 0), origin)
        if len(past.known) < FEWEST_VALUES:
            continue
        try:
            earlier = fit.refit(past)
            forecast = earlier.forecast(n - origin)
        except InputError:
            continue
        with np.errstate(all="ignore"):
            sizes = np.abs(history.values[origin:] - forecast.median) / _widened(earlier, forecast)
        if not np.isnan(sizes).all():
            misses.append(float(np.nanmean(np.minimum(sizes, _LARGEST_MISS))))
    return misses


def _kept_above_zero(forecast: Forecast) -> Forecast:
    """The same median and nearly the same width, on square roots: the band leans upward, and stops at zero.

    Logs would do so too, but with heavy tails their upper limit is absurd and their mean infinite.
    """
    # The square root's slope is infinite at zero, so it is read no nearer to zero than one standard deviation.
    at = np.maximum(np.maximum(forecast.centre, forecast.spread), np.finfo(float).tiny)
    return replace(
        forecast, centre=np.sqrt(forecast.centre), spread=forecast.spread / (2 * np.sqrt(at)), transform=SQRT
    )
