"""All that the calendar does to a weekly or finer series beyond its week: special days, and the shape of the year."""

from dataclasses import dataclass

import numpy as np

from dashboard.modelling.arrays import Floats, known_means
from dashboard.modelling.description.rhythm import Rhythm, days_of, places_in_the_year
from dashboard.modelling.history import History
from dashboard.modelling.methods.cycles.special_days import SpecialDays, special_days
from dashboard.modelling.methods.cycles.year import Year, year_shape

_SMALL_SHARE = 0.05


@dataclass(frozen=True, eq=False)
class Almanac:
    """With a `floor`, effects are on the logs of the values plus that floor, so in proportion. Otherwise they add."""

    rhythm: Rhythm
    floor: float | None
    special: SpecialDays
    year: Year | None

    def effects(self, history: History, length: int) -> Floats:
        effects = self.special.at(history, length)
        if self.year is None:
            return effects
        return effects + self.year.at(*places_in_the_year(days_of(history, length), weekly=self.rhythm.week == 1))

    def remove(self, history: History) -> History:
        return history.with_values(self.restore(history.values, -self.effects(history, len(history))))

    def restore(self, values: Floats, effects: Floats) -> Floats:
        return values + effects if self.floor is None else values * np.exp(effects)


def almanac_for(history: History, rhythm: Rhythm | None, region: str | None, *, proportions: bool) -> Almanac:
    """Without a rhythm it is empty, and the season stands for the week."""
    known = history.known
    floor = _SMALL_SHARE * float(known.mean()) if proportions and known.min() >= 0 and known.any() else None
    if rhythm is None:
        rhythm = Rhythm(1, history.period)
        return Almanac(rhythm, floor, SpecialDays(None, rhythm, np.zeros(1), {}), None)
    values = history.values if floor is None else np.log(history.values + floor)
    special = special_days(history, values, rhythm, region)
    left = values - special.at(history, len(history))
    days, one_a_day = _by_day(history, left, rhythm)
    weekly = rhythm.week == 1
    year = year_shape(one_a_day, *places_in_the_year(days, weekly=weekly), 52 if weekly else 365)
    return Almanac(rhythm, floor, special, year)


def _by_day(history: History, values: Floats, rhythm: Rhythm) -> tuple[np.ndarray, Floats]:
    """Each day's average, once the week's own pattern is out."""
    slots = np.arange(len(values)) % rhythm.week
    days, which = np.unique(days_of(history, len(history)), return_inverse=True)
    return days, known_means(which, values - known_means(slots, values, rhythm.week)[slots], len(days))
