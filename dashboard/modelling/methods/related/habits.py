"""The season, growth and noise of many series at once, by classical decomposition of their logs."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
from scipy.special import fdtrc

from dashboard.modelling.arrays import Floats, Ints, known_median
from dashboard.modelling.methods.related.scale import floors_of, without_a_floor

_KEPT_EACH_CYCLE = 0.8
_HUBER, _HUBER_STEPS = 1.5, 3
_PART_WINDOW_WEIGHT = 0.01
_CYCLES_OF_NOISE = 3
_TINY = 1e-12


@dataclass(frozen=True, eq=False)
class Habits:
    """A row for each series, on logs. `variance` is that of a profile's estimates, and `noise` of a period's change.

    `yearly` are the latest changes over a cycle. `irregular` is the series less its trend, and `level`
    its latest level without the season.
    """

    profiles: Floats
    variance: Floats
    cycles: Floats
    growth: Floats
    noise: Floats
    yearly: Floats
    irregular: Floats
    level: Floats

    def of(self, rows: Ints) -> "Habits":
        return Habits(*(getattr(self, part.name)[rows] for part in fields(self)))

    @cached_property
    def reliability(self) -> Floats:
        """The share of a profile that is not noise (James and Stein, 1961)."""
        return np.clip(1 - self.variance / (np.mean(self.profiles**2, axis=1) + _TINY), 0, 1)

    @property
    def chance_of_no_season(self) -> Floats:
        """The p-value of the analysis of variance by season."""
        size = self.profiles.shape[1]
        ratio = np.mean(self.profiles**2, axis=1) * size / (size - 1) / (self.variance + _TINY)
        return np.asarray(fdtrc(size - 1, np.maximum(size * (self.cycles - 1), 1), ratio))


def habits_of(values: Floats, seasons: Ints, size: int, cycle: int) -> Habits:
    """`values` have a row for each series, none of them negative or all zero, and NaN where there is no value."""
    floors = floors_of(values)
    found = habits_on_logs(np.log(values + floors[:, None]), seasons, size, cycle)
    floored, stretch = (floors > 0)[:, None], np.where(floors > 0, 2.0, 1.0)  # a floor about halves each change
    profiles = _centred(np.where(floored, without_a_floor(found.profiles), found.profiles))
    variance, noise = stretch**2 * found.variance, stretch**2 * found.noise
    return Habits(
        profiles,
        variance,
        found.cycles,
        stretch * found.growth,
        noise,
        stretch[:, None] * found.yearly,
        found.irregular,
        found.level,
    )


def habits_on_logs(logs: Floats, seasons: Ints, size: int, cycle: int) -> Habits:
    known, members = ~np.isnan(logs), np.eye(size)[seasons]
    recency = known * _KEPT_EACH_CYCLE ** (np.arange(logs.shape[1])[::-1] / cycle)
    cycles = known.sum(axis=1) / cycle
    freedom = np.maximum(cycles - 1, 0.25)

    def by_season(around: Floats, weights: Floats) -> Floats:
        return _centred((np.nan_to_num(around) * weights) @ members / (weights @ members + _TINY))

    # Near either end a moving average lags behind any growth, and has the season in it, until those are taken out.
    yearly = logs[:, cycle:] - logs[:, :-cycle]
    pace = np.nan_to_num(known_median(yearly.T)) / cycle if yearly.size else np.zeros(len(logs))
    steady = logs - np.outer(pace, np.arange(logs.shape[1]))
    trend, whole = _moving_average(steady, cycle)
    profiles = by_season(steady - trend, recency * np.where(whole > 0.99, 1, _PART_WINDOW_WEIGHT))
    around = steady - _moving_average(steady - profiles[:, seasons], cycle)[0]
    profiles = by_season(around, recency)
    sigma = 1.48 * known_median(np.abs(around - profiles[:, seasons]).T) * np.sqrt(cycles / freedom) + _TINY
    for _ in range(_HUBER_STEPS):
        misses = np.nan_to_num(np.abs(around - profiles[:, seasons])) + _TINY
        profiles = by_season(around, recency * np.minimum(_HUBER * sigma[:, None] / misses, 1))

    adjusted = logs - profiles[:, seasons]
    growth = np.nan_to_num(known_mean(yearly[:, -cycle:])) / cycle
    changes = np.diff(adjusted[:, -_CYCLES_OF_NOISE * cycle :])
    noise = np.nan_to_num(known_mean(changes**2)) * cycles / freedom
    variance = known_mean((around - profiles[:, seasons]) ** 2) / freedom
    level = (known_mean(adjusted[:, -max(cycle // 4, 1) :]) + known_mean(adjusted[:, -cycle:]) + growth * cycle / 4) / 2
    return Habits(profiles, variance, cycles, growth, noise, yearly[:, -_CYCLES_OF_NOISE * cycle :], around, level)


def known_mean(rows: Floats) -> Floats:
    """Along the last axis, and NaN where nothing is known."""
    counts = np.count_nonzero(~np.isnan(rows), axis=-1)
    return np.where(counts > 0, np.nansum(rows, axis=-1) / np.maximum(counts, 1), np.nan)


def _centred(profiles: Floats) -> Floats:
    return profiles - profiles.mean(axis=1, keepdims=True)


def _moving_average(rows: Floats, cycle: int) -> tuple[Floats, Floats]:
    """Centred, over one cycle or what is known of it; and the share of that cycle which is known."""

    def smoothed(part: Floats) -> Floats:
        sums = np.cumsum(np.pad(part, ((0, 0), (cycle // 2 + 1, cycle // 2))), axis=1)
        means = (sums[:, cycle:] - sums[:, :-cycle]) / cycle
        return means if cycle % 2 else (means[:, 1:] + means[:, :-1]) / 2

    share = smoothed(1.0 * ~np.isnan(rows))
    return smoothed(np.nan_to_num(rows)) / np.maximum(share, _TINY), share
