"""Calibrated bands: a model's own band, with allowance for what its theory leaves out.

The point forecast stays as it is. The constants were set on two thirds of the M3 series.
"""

from collections.abc import Callable
from dataclasses import replace
from math import ceil

import numpy as np

from dashboard.errors import InputError
from dashboard.modelling.arrays import Floats
from dashboard.modelling.fit import FEWEST_VALUES, Fit
from dashboard.modelling.forecast import MEAN_SIZE, Forecast
from dashboard.modelling.history import History
from dashboard.modelling.transforms import NONE, SQRT
from dashboard.modelling.words import counted, number

# Real errors have heavier tails than normal ones. MEAN_SIZE goes with these degrees of freedom.
_FREEDOM = 5
# The variance at step h rises by the share (_ESTIMATION_ERROR + h) / n, and by more for a single model.
_ESTIMATION_ERROR, _MORE_FOR_ONE_MODEL = 4, 1.5
_BACKTESTS, _MOST_WEIGHT, _HALF_WEIGHT_AT = 4, 0.4, 60
_LARGEST_MISS, _SHORT = 5, 24
_LONGEST_TRAINING = 1000

Move = Callable[[History], Fit]
"""Takes a fit to an earlier part of its history: by default, by estimating it again."""


def calibrated(fit: Fit, horizon: int, *, move: Move | None = None) -> Forecast:
    """Nothing but the fit's own history is looked at. The horizon matters only where it takes a forecast below zero."""
    forecast = fit.forecast(horizon)
    if not forecast.spread.any() or not fit.bell_shaped:
        return forecast
    spread, ratio, basis = forecast.deviation, 1.0, forecast.basis
    if not fit.tests_its_band:
        spread, ratio, basis = _checked(fit, forecast, move or fit.refit)
        spread = fit.tempered(spread)
    centre = np.maximum(forecast.median, _floor(fit))
    result = Forecast(centre, spread, forecast.memory, NONE, _FREEDOM, basis, forecast.mean, tested=ratio)
    return _kept_above_zero(result) if fit.history.known.min() >= 0 and result.centre.min() >= 0 else result


def _checked(fit: Fit, forecast: Forecast, move: Move) -> tuple[Floats, float, str]:
    """The spread, the size of the errors in backtests against it, and how the two were put together."""
    spread, ratio = _widened(fit, forecast), 1.0
    basis = (
        "The band allows for error in the estimates and in the choice of model, for a trend that may not last, and "
        "for occasional large misses."
    )
    if misses := backtest_misses(fit, move):
        # A few backtests are weak evidence, so they move the variance only part of the way; less in a short series.
        ratio, n = float(np.mean(misses)) / MEAN_SIZE, len(fit.history.known)
        factor = np.sqrt(1 + _MOST_WEIGHT * n / (n + _HALF_WEIGHT_AT) * (ratio**2 - 1))
        spread = spread * factor
        basis += (
            f" In {counted(len(misses), 'backtest')} the errors were {number(ratio, 2)} times the size expected, "
            f"so its width is multiplied by {number(factor, 2)}."
        )
    else:
        basis += " The history is too short to check it against backtests."
    return spread, ratio, basis


def _floor(fit: Fit) -> float:
    return 0.0 if fit.treatment.limits.lowest >= 0 and fit.history.known.min() >= 0 else -np.inf


def _widened(fit: Fit, forecast: Forecast) -> Floats:
    """The standard deviation in the series' units, with allowance for estimation, growth and a change of trend.

    An error in an estimate adds up over the steps, so its share of the variance rises with h / n. A single model
    may also be the wrong one, which adds to that share.
    """
    history, steps = fit.history, np.arange(1, len(forecast) + 1)
    estimation = (
        (_ESTIMATION_ERROR + steps)
        / len(history.known)
        * (1 if fit.spec.method == "combination" else _MORE_FOR_ONE_MODEL)
    )
    growth = 1 + fit.fixed_error_share * (_growth(history) - 1)
    spread = forecast.deviation * np.sqrt((1 + estimation) * growth)
    # A steady trend leaves small errors until the day it stops. The allowance for that at most doubles the variance,
    # unless the history is so short that it has seen only one pace.
    most = spread * (1 + _SHORT * (steps - 1) / max(len(history.known), _SHORT / 3) ** 2)
    return np.hypot(spread, np.minimum(_drift_size(history) * steps, most))


def _drift_size(history: History) -> float:
    """The size of the drift in a period, corrected for its sampling variance. Whole cycles keep the season out."""
    lag = min(history.period, len(history) - 1)
    changes = history.values[lag:] - history.values[:-lag]
    changes = changes[~np.isnan(changes)]
    if len(changes) < 2:
        return 0.0
    sampling = changes.var(ddof=1) * min(lag / len(changes), 1)
    return float(np.sqrt(max(changes.mean() ** 2 - sampling, 0))) / lag


def _growth(history: History) -> float:
    """The latest cycle's level over the average one. A series that has grown makes larger errors than it used to."""
    known = history.known
    return max(float(known[-history.period :].mean() / known.mean()), 1.0) if known.min() > 0 else 1.0


def backtest_misses(fit: Fit, move: Move) -> list[float]:
    """From each of a few origins, the mean size of the errors in standard deviations.

    The model is moved to each origin, and forecasts to the end of the history. The origins span the last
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
            earlier = move(past)
            forecast = earlier.forecast(n - origin)
        except InputError:
            continue
        with np.errstate(all="ignore"):
            errors = history.values[origin:] - np.maximum(forecast.median, _floor(fit))
            sizes = np.abs(errors) / _widened(earlier, forecast)
        if not np.isnan(sizes).all():
            misses.append(float(np.nanmean(np.minimum(sizes, _LARGEST_MISS))))
    return misses


def _kept_above_zero(forecast: Forecast) -> Forecast:
    """The same median and nearly the same width, on square roots: the band leans upward, and stops at zero.

    Logs would do so too, but with heavy tails their upper limit is absurd and their mean infinite.
    """
    centre, spread = forecast.centre, forecast.spread
    # The square root's slope is infinite at zero, so it is read no nearer to zero than one standard deviation.
    sloped = spread / (2 * np.sqrt(np.maximum(np.maximum(centre, spread), np.finfo(float).tiny)))
    # Very near zero, two standard deviations must still reach as high as they did.
    reaching = (np.sqrt(centre + 2 * spread) - np.sqrt(centre)) / 2
    return replace(forecast, centre=np.sqrt(centre), spread=np.maximum(sloped, reaching), transform=SQRT)


def banded_forecast(fitted: Fit, horizon: int) -> Forecast:
    """The forecast that users get, with the band that the specification asks for and any treatment undone."""
    forecast = calibrated(fitted, horizon) if fitted.spec.bands == "calibrated" else fitted.forecast(horizon)
    return fitted.treatment.restore(fitted.history, forecast)
