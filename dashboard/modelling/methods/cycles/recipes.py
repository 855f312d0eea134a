"""Small linear forecasters: a least-squares autoregression on a few lags, around a difference or a recent profile."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from dashboard.modelling.arrays import Floats, known_median
from dashboard.modelling.methods.cycles.kernel import continued

Family = Literal["lags", "profile"]
Lags = tuple[tuple[int, ...], ...]
_ROWS_FOR_A_TERM = 4


@dataclass(frozen=True)
class Recipe:
    """Each of `terms` is the average of some lags. A `profile` is the median of so many cycles of such a length."""

    terms: Lags = ()
    differences: tuple[int, ...] = ()
    constant: bool = False
    profile: tuple[int, int] | None = None

    @property
    def family(self) -> Family:
        return "profile" if self.profile else "lags"

    @property
    def depth(self) -> int:
        return max((max(term) for term in self.terms), default=0) + sum(self.differences)

    def suits(self, length: int) -> bool:
        """Whether so many values are enough to learn it from."""
        rows = length - self.depth
        return rows >= max(_ROWS_FOR_A_TERM * len(self.terms), 8) and length >= 2 * (self.profile or (0, 0))[0]

    def base(self, values: Floats, ahead: int) -> Floats:
        """The profile, laid over the values and so many periods after them."""
        if self.profile is None:
            return np.zeros(len(values) + ahead)
        cycle, count = self.profile
        cycles = values[-min(count, len(values) // cycle) * cycle :].reshape(-1, cycle)
        levels = cycles.mean(axis=1, keepdims=True)
        # Each cycle's own level is taken out first, so that a trend does not blur the shape.
        shape = np.median(cycles - levels, axis=0) + np.median(levels)
        return shape[np.arange(-len(values), ahead) % cycle]

    def base_at_the_time(self, values: Floats) -> Floats:
        """Each cycle's profile from those before it alone, so that errors are out of sample. The first has none."""
        if self.profile is None:
            return np.zeros(len(values))
        cycle, count = self.profile
        earlier = np.r_[np.full(count * cycle, np.nan), values[: len(values) // cycle * cycle]].reshape(-1, cycle)
        cycles = np.moveaxis(sliding_window_view(earlier, count, axis=0), -1, 0)
        levels = cycles.mean(axis=2, keepdims=True)
        return (known_median(cycles - levels) + known_median(levels)).ravel()[: len(values)]


@dataclass(frozen=True, eq=False)
class Filter:
    """A recipe with its coefficients: the AR `polynomial` of the values less any profile is `constant` plus noise."""

    recipe: Recipe
    polynomial: Floats
    constant: float

    def forecast(self, values: Floats, horizon: int) -> Floats:
        base = self.recipe.base(values, horizon)
        left = (values - base[: len(values)])[-max(len(self.polynomial) - 1, 1) :]
        return base[len(values) :] + continued(left, self.polynomial, self.constant, horizon)

    def errors(self, values: Floats) -> Floats:
        """One step ahead, and NaN for the first, which lack their lags."""
        left, depth = values - self.recipe.base_at_the_time(values), len(self.polynomial) - 1
        if len(values) <= depth:
            return np.full(len(values), np.nan)
        used = np.flatnonzero(self.polynomial)
        filtered = sum(self.polynomial[lag] * left[depth - lag : len(left) - lag] for lag in used)
        return np.r_[np.full(depth, np.nan), filtered - self.constant]

    def memory(self, horizon: int) -> Floats:
        return np.r_[1.0, continued(np.array([0.0, 1.0]), self.polynomial, 0.0, horizon - 1)]


def learn(recipe: Recipe, values: Floats, usable: Floats) -> Filter:
    """`usable` is 0 where a value was filled in. Large errors get less weight, so that one odd day does not decide."""
    left, differencing = values - recipe.base(values, 0), np.ones(1)
    for lag in recipe.differences:
        left = left[lag:] - left[:-lag]
        differencing = np.convolve(differencing, np.r_[1.0, np.zeros(lag - 1), -1.0])
    depth = recipe.depth - sum(recipe.differences)
    polynomial, constant = np.r_[1.0, np.zeros(depth)], 0.0
    if recipe.terms or recipe.constant:
        height = float(left.mean()) if recipe.constant else 0.0
        size = float(np.sqrt(np.mean((left - height) ** 2))) or 1.0
        left = (left - height) / size
        columns = [sum(left[depth - lag : len(left) - lag] for lag in term) / len(term) for term in recipe.terms]
        if recipe.constant:
            columns.append(np.ones(len(left) - depth))
        slopes = _robust_slopes(np.array(columns), left[depth:], usable[len(usable) - len(left) + depth :])
        for term, slope in zip(recipe.terms, slopes, strict=False):
            polynomial[list(term)] -= slope / len(term)
        if recipe.constant:
            constant = size * slopes[-1] + height * polynomial.sum()
    return Filter(recipe, np.convolve(polynomial, differencing), float(constant))


def _robust_slopes(rows: Floats, target: Floats, usable: Floats) -> Floats:
    """Least squares, and once more with Huber's weights."""
    weights = usable
    for _ in range(2):
        weighted = rows * weights
        slopes = np.linalg.solve(weighted @ rows.T + 1e-10 * len(target) * np.eye(len(rows)), weighted @ target)
        misses = np.abs(target - slopes @ rows)
        weights = usable * np.minimum(1, 3 * (misses.mean() + 1e-12) / (misses + 1e-12))
    return np.asarray(slopes, dtype=float)


def _each(*lags: int) -> Lags:
    return tuple((lag,) for lag in sorted(set(lags)) if lag > 0)


def _mean(count: int, step: int = 1) -> Lags:
    return (tuple(range(step, step * count + 1, step)),)


def recipes_for(day: int, week: int) -> list[Recipe]:
    """For so many periods in a day and a week."""
    if day > 1:
        near, daily = (1, 2, 3), (day - 1, day, day + 1, day + 2)
        weekly, days = (week - 1, week, week + 1, week + 2), max(week // day, 1)
        return [
            Recipe(_each(*near, *daily, 2 * day, 2 * day + 1), constant=True),
            Recipe(_each(*near, *daily, 2 * day, 2 * day + 1, *weekly), constant=True),
            Recipe(_each(*near, *daily, 2 * day, 2 * day + 1), (day,)),
            Recipe(_each(*near, *daily, *weekly), (day,)),
            Recipe(_each(*near, day, day + 1, 2 * day, 3 * day), (day,), constant=True),
            Recipe(_each(*near, day, day + 1, week, week + 1), (week,)),
            Recipe(_each(*near, day, day + 1, 2 * day, 2 * day + 1, 3 * day), (1, day)),
            Recipe((), (day,)),
            Recipe((), (week,)),
            Recipe(_each(*near, day, day + 1), profile=(week, 4)),
            Recipe(_each(*near, day, day + 1) + _mean(day), profile=(week, 8)),
            Recipe(_each(*near, day, day + 1), profile=(day, days)),
        ]
    if week > 1:
        levels = _each(1, 2) + _mean(week) + _mean(4 * week)
        return [
            Recipe(_each(1, 2, week, week + 1) + _mean(week) + _mean(4 * week) + _mean(4, week), constant=True),
            Recipe(levels + _each(week) + _mean(13 * week) + _mean(13, week), constant=True),
            Recipe(_each(1, 2, week, week + 1, 2 * week, 2 * week + 1, 3 * week, 4 * week), (week,)),
            Recipe(_each(1, 2, week, 2 * week), (1,)),
            Recipe((), (1,), constant=True),
            Recipe((), (week,)),
            Recipe(_each(1), profile=(week, 4)),
            Recipe(levels, profile=(week, 13)),
            Recipe(levels + _each(week), profile=(week, 52)),
            Recipe(_each(*range(1, week + 1)), (1,), profile=(week, 26)),
        ]
    return [
        Recipe((), (1,)),
        Recipe((), (1,), constant=True),
        Recipe(_each(1, 2, 3), (1,)),
        Recipe(_each(*range(1, 14)), (1,), constant=True),
        Recipe(_each(*range(1, 15), 25, 26, 27, 39, 51, 52, 53), (1,), constant=True),
        Recipe(_each(1, 2, 3, 4, 5, 13, 14, 26, 39, 48, 52, 53), (13,), constant=True),
        Recipe(_each(1, 2) + _mean(4) + _mean(13), constant=True),
        Recipe(_each(1), profile=(1, 13)),
        Recipe(_each(1) + _mean(4), profile=(1, 52)),
    ]
