"""Every recipe on each scale, with and without the year, weighted by its errors in backtests."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from dashboard.modelling.arrays import Flags, Floats, Ints
from dashboard.modelling.description.rhythm import Rhythm
from dashboard.modelling.history import History
from dashboard.modelling.methods.cycles.almanac import Almanac
from dashboard.modelling.methods.cycles.kernel import filled_forward
from dashboard.modelling.methods.cycles.recipes import Family, Filter, Recipe, learn, recipes_for

_ORIGINS, _INVERSE_ERROR_POWER, _LEAST_WEIGHT, _TRIMMED = 16, 6, 0.005, 0.2
_TESTED_DAYS, _TESTED_WEEKS = 14, 52
_MOST_GROWTH_OF_PSI = 2.4  # a linear trend doubles them from the first half of the steps to the second


@dataclass(frozen=True, eq=False)
class Stage:
    """What variants are fitted and backtested on: a history's recent, open periods. `ahead` is the horizon."""

    history: History
    almanac: Almanac
    ahead: int
    open: Flags
    _effects: dict[bool, Floats] = field(default_factory=dict, init=False)
    _values: dict[tuple[bool, bool], Floats] = field(default_factory=dict, init=False)

    @cached_property
    def positions(self) -> Ints:
        """Of the periods that are kept, up to the horizon."""
        history, week = self.history, self.almanac.rhythm.week
        stop = int(np.flatnonzero(~np.isnan(history.values))[-1]) + 1
        start = max(stop - (max(12 * week, 1100) if week > 1 else 520), int(np.argmax(~np.isnan(history.values))))
        every = np.arange(start, len(history) + self.ahead)
        return every[self.open[(history.offset + every) % week]]

    @cached_property
    def actual(self) -> Floats:
        """Up to the last known value. Any gaps after it are steps of the forecast."""
        values = self.history.values[self.positions[self.positions < len(self.history)]]
        return values[: np.flatnonzero(~np.isnan(values))[-1] + 1]

    @cached_property
    def rhythm(self) -> Rhythm:
        """With the closed periods gone, the day is kept only if every open day is equally long."""
        whole, week = self.almanac.rhythm, int(self.open.sum())
        if whole.day == 1 or week == whole.week:
            return Rhythm(whole.day, week)
        hours = int(self.open.reshape(-1, whole.day).any(axis=0).sum())
        return Rhythm(hours if hours > 1 and week % hours == 0 else max(week, 1), week)

    @cached_property
    def plain(self) -> History:
        """The whole history without the almanac's effects."""
        return self.almanac.remove(self.history)

    def effects(self, year: bool) -> Floats:
        if year not in self._effects:
            almanac = self.almanac if year else replace(self.almanac, year=None)
            self._effects[year] = almanac.effects(self.history, len(self.history) + self.ahead)[self.positions]
        return self._effects[year]

    def values(self, year: bool, logs: bool) -> Floats:
        if (year, logs) not in self._values:
            plain = self.almanac.restore(self.actual, -self.effects(year)[: len(self.actual)])
            scaled = np.log(np.maximum(plain, 0) + (self.almanac.floor or 0)) if logs else plain
            cycle = self.rhythm.week if len(scaled) > 2 * self.rhythm.week else self.rhythm.day
            self._values[year, logs] = filled_forward(scaled, cycle)
        return self._values[year, logs]

    def restored(self, scaled: Floats, start: int, year: bool, logs: bool) -> Floats:
        plain = np.exp(np.minimum(scaled, 300)) - (self.almanac.floor or 0) if logs else scaled
        return self.almanac.restore(plain, self.effects(year)[start : start + len(scaled)])

    def laid_out(self, values: Floats, start: int, length: int) -> Floats:
        """Back on the history's positions, with NaN where there is none."""
        result = np.full(len(self.history) + self.ahead, np.nan)
        result[self.positions[start : start + len(values)]] = values
        return result[:length]

    @cached_property
    def reach(self) -> int:
        share = self.open.mean()
        return int(np.clip(round(self.almanac.rhythm.reach * share), 1, max(len(self.actual) // 4, 1)))

    @cached_property
    def origins(self) -> Ints:
        """Spread over a fortnight of hours or a year of days or weeks, but at most the last third."""
        n, rhythm = len(self.actual), self.rhythm
        span = min(n // 3, _TESTED_DAYS * rhythm.day if self.almanac.rhythm.day > 1 else _TESTED_WEEKS * rhythm.week)
        return np.unique(np.linspace(n - self.reach, max(min(n - span, n - self.reach), 1), _ORIGINS).astype(np.int64))

    @cached_property
    def outcomes(self) -> Floats:
        return np.array([self.actual[origin : origin + self.reach] for origin in self.origins])


def open_periods(history: History, rhythm: Rhythm) -> Flags:
    """By calendar position modulo the week. One that has come round twice and never had a value is closed."""
    recent = np.arange(max(len(history) - 8 * rhythm.week, 0), len(history))
    slots = (history.offset + recent) % rhythm.week
    seen = np.bincount(slots, ~np.isnan(history.values[recent]), rhythm.week) > 0
    return seen | (np.bincount(slots, minlength=rhythm.week) < 2) if seen.any() else ~seen


@dataclass(frozen=True, eq=False)
class Variant:
    """`tests` has its forecast from each origin, made with coefficients learnt before the first of them."""

    filter: Filter
    year: bool
    logs: bool
    tests: Floats
    weight: float = 0.0

    def forecast(self, stage: Stage) -> Floats:
        values = stage.values(self.year, self.logs)
        ahead = self.filter.forecast(values, len(stage.positions) - len(values))
        # A slow explosion passes `_is_explosive`, so none may leave the range much faster than the series crossed it.
        low, high = np.nanmin(stage.actual), np.nanmax(stage.actual)
        room = (high - low) * (1 + 3 * np.arange(len(ahead)) / len(values))
        return np.clip(stage.restored(ahead, len(values), self.year, self.logs), low - room, high + room)

    def one_step(self, stage: Stage) -> Floats:
        values = stage.values(self.year, self.logs)
        return stage.restored(values - self.filter.errors(values), 0, self.year, self.logs)


def tested_variants(stage: Stage, families: Collection[Family]) -> list[Variant]:
    rhythm, first = stage.rhythm, int(stage.origins[0])
    recipes = [one for one in recipes_for(rhythm.day, rhythm.week) if one.family in families and one.suits(first)]
    cycle = rhythm.shortest if first >= rhythm.shortest else 1
    plain = Recipe((), (cycle,)) if "lags" in families else Recipe(profile=(cycle, 4))
    with np.errstate(all="ignore"):
        sound = [one for one in _variants(stage, recipes) if not _is_explosive(one, stage)]
        return sound or list(_variants(stage, [plain]))


def _variants(stage: Stage, recipes: list[Recipe]) -> Iterator[Variant]:
    usable, first = 1.0 * ~np.isnan(stage.actual), stage.origins[0]
    follows = stage.almanac.year is not None
    for year in sorted({False, follows}):
        # Weeks without the year would follow it by a lag of 52, which is a week out after a year of 53.
        by_count = follows and not year and stage.almanac.rhythm.week == 1
        for logs in sorted({False, stage.almanac.floor is not None}):
            values = stage.values(year, logs)
            for recipe in (one for one in recipes if not (by_count and one.depth > _TESTED_WEEKS - 4)):
                early = learn(recipe, values[:first], usable[:first])
                tests = [
                    stage.restored(early.forecast(values[:at], stage.reach), at, year, logs) for at in stage.origins
                ]
                yield Variant(learn(recipe, values, usable), year, logs, np.array(tests))


def _is_explosive(variant: Variant, stage: Stage) -> bool:
    """Least squares can give an explosive autoregression, whose psi weights grow faster than a straight line."""
    steps = max(8 * stage.reach, 2 * len(variant.filter.polynomial))
    memory = np.abs(variant.filter.memory(steps))
    early, late = memory[: steps // 2].max(), memory[steps // 2 :].max()
    return not (np.isfinite(variant.tests).all() and late <= _MOST_GROWTH_OF_PSI * early)


def mean_error(tests: Floats, outcomes: Floats) -> float:
    misses = np.abs(tests - outcomes)[~np.isnan(outcomes)]
    return float(misses.mean()) if len(misses) else 0.0


def weights_for(errors: Floats, size: float) -> Floats:
    """Inversely to a power of the errors. What is mere rounding error of values of this `size` counts as none."""
    errors = np.maximum(errors, 1e-10 * size + 1e-300)
    weights = (errors.min() / errors) ** _INVERSE_ERROR_POWER
    return weights / weights.sum()


def weighted(variants: list[Variant], stage: Stage) -> tuple[Variant, ...]:
    errors = np.array([mean_error(one.tests, stage.outcomes) for one in variants])
    weights = weights_for(errors, float(np.nanmax(np.abs(stage.actual))))
    total = weights[weights >= _LEAST_WEIGHT].sum()
    pairs = zip(variants, weights.tolist(), strict=True)
    return tuple(replace(one, weight=weight / total) for one, weight in pairs if weight >= _LEAST_WEIGHT)


def trimmed_mean(values: Floats, weights: Floats) -> Floats:
    """Weighted, down the first axis, without the highest and lowest fifth of the weight. NaN has no weight."""
    order = np.argsort(values, axis=0, kind="stable")
    ordered = np.take_along_axis(values, order, axis=0)
    own = weights[order] * ~np.isnan(ordered)
    with np.errstate(invalid="ignore"):
        own = own / own.sum(axis=0)
        reached = np.cumsum(own, axis=0)
        kept = np.clip(np.minimum(reached, 1 - _TRIMMED) - np.maximum(reached - own, _TRIMMED), 0, None)
        return np.sum(kept * np.nan_to_num(ordered), axis=0) / kept.sum(axis=0)
