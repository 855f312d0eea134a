"""Rolling-origin backtests (Tashman, 2000): forecast from several past dates as if each were today."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import gcd

import numpy as np

from dashboard.errors import InputError
from dashboard.modelling import fitting
from dashboard.modelling.arrays import Floats
from dashboard.modelling.fit import FEWEST_VALUES, Fit
from dashboard.modelling.history import History
from dashboard.modelling.quality.accuracy import Accuracy, Outcome, accuracy, naive_error, pooled, squared_scale
from dashboard.modelling.quality.calibration import banded_forecast
from dashboard.modelling.spec import MOST_ORIGINS, ModelSpec

# The history as it stood: called with the position at which it stops, and that at which it starts.
Source = Callable[[int, int], History]

_ORIGINS, _ORIGINS_WHEN_LONG, _LONG = 10, 6, 500
LEAST_TRAINING = 6


@dataclass(frozen=True)
class Plan:
    """An origin is the position of the first period forecast. Without a `window`, all earlier values are used."""

    origins: tuple[int, ...]
    horizon: int
    window: int | None = None

    def start(self, origin: int) -> int:
        return max(origin - self.window, 0) if self.window else 0


@dataclass(frozen=True, eq=False)
class Round:
    """One origin: the model chosen there, its one-step errors on its own window, and its forecast's outcome."""

    origin: int
    label: str
    in_sample: Accuracy
    outcome: Outcome


@dataclass(frozen=True, eq=False)
class Backtest:
    """`accuracy` pools every origin and step. `level` is that of the bands."""

    plan: Plan
    level: float
    rounds: tuple[Round, ...]
    accuracy: Accuracy


def least_training(period: int) -> int:
    return max(2 * period + 1, LEAST_TRAINING)


def make_plan(
    values: Floats,
    period: int,
    horizon: int,
    *,
    count: int | None = None,
    sliding: bool = False,
    first: int | None = None,
) -> Plan:
    """Each origin has a whole horizon of actual values after it. A sliding window is as long as the first origin's."""
    n = len(values)
    origins, horizon = _latest(n, period, horizon, count) if first is None else _from(first, n, horizon, count)
    window = origins[0] if sliding and origins else None
    known = ~np.isnan(values)
    usable = tuple(
        origin
        for origin in origins
        if known[origin : origin + horizon].any() and known[origin - (window or origin) : origin].sum() >= FEWEST_VALUES
    )
    if not usable:
        raise InputError(f"A backtest needs at least {LEAST_TRAINING + 1} values, and there are {known.sum():,}.")
    return Plan(usable, horizon, window)


def _from(first: int, n: int, horizon: int, count: int | None) -> tuple[Sequence[int], int]:
    """Every period from the first origin on, or so many spread evenly over them."""
    if not LEAST_TRAINING <= first < n:
        raise InputError(
            f"The first backtest needs at least {LEAST_TRAINING} periods before it, and an actual value from then on "
            f"that is not kept back. Choose {'a later' if first < LEAST_TRAINING else 'an earlier'} first origin."
        )
    horizon = min(horizon, n - first)
    origins = np.linspace(first, n - horizon, count or MOST_ORIGINS).round().astype(int)
    return np.unique(origins).tolist(), horizon


def _latest(n: int, period: int, horizon: int, count: int | None) -> tuple[Sequence[int], int]:
    """Evenly spaced in the later half of the series. A short one gets a shorter horizon and fewer origins."""
    count = count or (_ORIGINS if n <= _LONG else _ORIGINS_WHEN_LONG)
    # Keep two cycles to learn from, unless that leaves too little to test on.
    least = least_training(period) if n >= least_training(period) + 3 else LEAST_TRAINING
    earliest = max(n // 2, least)
    horizon = max(min(horizon, (n - earliest) // 2), 1)
    step = min(max((n - horizon - earliest) // max(count - 1, 1), 1), horizon)
    while gcd(step, period) > 1:  # so that the origins fall in different seasons
        step -= 1
    return range(n - horizon, earliest - 1, -step)[:count][::-1], horizon


def backtest(
    source: Source, actual: Floats, spec: ModelSpec, plan: Plan, *, level: float = 95, mean: bool = False
) -> Backtest:
    """Every automatic choice, estimate and calibration is made afresh at each origin, from `source` alone.

    A failure at one origin fails the whole, since errors over different origins could not be compared.
    """
    # One scale for every origin and window, so that MASE ranks as the absolute errors do.
    first = source(plan.origins[0], 0)
    scales = naive_error(first), squared_scale(first)
    rounds = []
    for origin in plan.origins:
        past = source(origin, plan.start(origin))
        try:
            fit = fitting.fit(past, spec)
            outcome = _outcome(fit, actual[origin : origin + plan.horizon], scales, level, mean)
        except InputError as error:
            raise InputError(f"The backtest failed on the data up to {past.label(len(past) - 1)}. {error}") from error
        seen = np.where(np.isnan(fit.fitted), np.nan, fit.history.values)
        no_band = np.full(len(seen), np.nan)
        in_sample = accuracy(Outcome(seen, fit.fitted, no_band, no_band, *scales))
        rounds.append(Round(origin, fit.label, in_sample, outcome))
    return Backtest(plan, level, tuple(rounds), accuracy(pooled([one.outcome for one in rounds])))


def _outcome(fit: Fit, actual: Floats, scales: tuple[float, float | None], level: float, mean: bool) -> Outcome:
    with np.errstate(over="ignore"):
        forecast = banded_forecast(fit, len(actual))
        outcome = Outcome(actual, forecast.mean if mean else forecast.median, *forecast.band(level), *scales)
    if not (np.abs([outcome.value, outcome.lower, outcome.upper]) < 1e150).all():
        raise InputError("The forecast grows beyond any number. Use fewer differences or no transform.")
    return outcome
