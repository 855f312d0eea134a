"""Measures of forecast error (Hyndman and Koehler, 2006). An error is the actual minus the forecast."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from dashboard.modelling.arrays import Flags, Floats
from dashboard.modelling.description.sparsity import is_sparse
from dashboard.modelling.history import History


class UndefinedError(Exception):
    """A measure has no value for these data; the message says why."""


@dataclass(frozen=True, eq=False)
class Outcome:
    """Forecasts beside what happened. `scale` is the training data's own yardstick, from `naive_error`.

    Only a sparse series has a `squared_scale`.
    """

    actual: Floats
    value: Floats
    lower: Floats
    upper: Floats
    scale: float
    squared_scale: float | None = None

    @property
    def errors(self) -> Floats:
        return self.actual - self.value

    @property
    def inside(self) -> Floats:
        # A band of no width still holds a value that it matches up to rounding.
        slack = 1e-9 * np.abs(self.actual)
        return ((self.lower - slack <= self.actual) & (self.actual <= self.upper + slack)).astype(float)

    def part(self, which: slice | Flags) -> "Outcome":
        parts = self.actual[which], self.value[which], self.lower[which], self.upper[which]
        return Outcome(*parts, self.scale, self.squared_scale)


def pooled(outcomes: Sequence[Outcome]) -> Outcome:
    """Outcomes on one scale, end to end."""
    actual, value, lower, upper = np.hstack([[one.actual, one.value, one.lower, one.upper] for one in outcomes])
    return Outcome(actual, value, lower, upper, outcomes[0].scale, outcomes[0].squared_scale)


@dataclass(frozen=True)
class Accuracy:
    """Each of MEASURES, or None with an entry in `undefined`. A sparse series also has "rmsse"."""

    values: dict[str, float | None]
    undefined: dict[str, str]
    count: int

    def __getitem__(self, name: str) -> float | None:
        return self.values[name]

    @property
    def inside(self) -> int:
        """How many of the values fell inside the band."""
        return round((self.values["coverage"] or 0) * self.count)

    @property
    def sparse(self) -> bool:
        return "rmsse" in self.values

    @property
    def loss(self) -> float:
        """What forecasts are ranked by. On sparse demand the absolute error would favour a forecast of zero."""
        return self.values["rmse" if self.sparse else "mae"] or 0.0


def naive_error(history: History) -> float:
    """The mean absolute change over one season, or over one period where there is too little of a season."""
    lag = history.period if len(history) > history.period + 1 else 1
    changes = np.abs(history.values[lag:] - history.values[:-lag])
    return float(np.nanmean(changes)) if not np.isnan(changes).all() else 0.0


def squared_scale(history: History) -> float | None:
    """Of a sparse series, the root mean square of its changes over one period, as in the M5 competition."""
    return float(np.sqrt(np.mean(np.diff(history.known) ** 2))) if is_sparse(history) else None


def _percentage_errors(outcome: Outcome) -> Floats:
    if (outcome.actual == 0).any():
        raise UndefinedError("an actual value is zero")
    return 100 * outcome.errors / np.abs(outcome.actual)


def _symmetric_errors(outcome: Outcome) -> Floats:
    sizes = np.abs(outcome.actual) + np.abs(outcome.value)
    if (sizes == 0).any():
        raise UndefinedError("an actual value and its forecast are both zero")
    return 200 * np.abs(outcome.errors) / sizes


def _scaled_errors(outcome: Outcome) -> Floats:
    if outcome.scale == 0:
        raise UndefinedError("the naive forecast makes no error on the training data")
    return np.abs(outcome.errors) / outcome.scale


def _coverage(outcome: Outcome) -> np.floating:
    if np.isnan(outcome.lower).any():
        raise UndefinedError("these forecasts have no band")
    return np.mean(outcome.inside)


def interval_score(outcome: Outcome, level: float) -> float:
    """The band's mean width, plus a charge for each miss by its size (Gneiting and Raftery, 2007). Lower is better."""
    misses = np.maximum(outcome.lower - outcome.actual, 0) + np.maximum(outcome.actual - outcome.upper, 0)
    return float(np.nanmean(outcome.upper - outcome.lower + 2 / (1 - level / 100) * misses))


MEASURES: dict[str, Callable[[Outcome], np.floating]] = {
    "me": lambda outcome: np.mean(outcome.errors),
    "mae": lambda outcome: np.mean(np.abs(outcome.errors)),
    "mse": lambda outcome: np.mean(outcome.errors**2),
    "rmse": lambda outcome: np.sqrt(np.mean(outcome.errors**2)),
    "mpe": lambda outcome: np.mean(_percentage_errors(outcome)),
    "mape": lambda outcome: np.mean(np.abs(_percentage_errors(outcome))),
    "smape": lambda outcome: np.mean(_symmetric_errors(outcome)),
    "mase": lambda outcome: np.mean(_scaled_errors(outcome)),
    "coverage": _coverage,
}


def accuracy(outcome: Outcome) -> Accuracy:
    """Periods without an actual value are left out."""
    known = ~np.isnan(outcome.actual)
    scored = outcome.part(known)
    values: dict[str, float | None] = dict.fromkeys(MEASURES)
    undefined = {}
    for name, measure in MEASURES.items():
        try:
            if not known.any():
                raise UndefinedError("there is no actual value")
            values[name] = float(measure(scored))
        except UndefinedError as reason:
            undefined[name] = str(reason)
    if outcome.squared_scale and (error := values["rmse"]) is not None:
        values["rmsse"] = error / outcome.squared_scale
    return Accuracy(values, undefined, int(known.sum()))
