"""The lesson for one series as of one date, from the teachers that suit it or from those that the planner named."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from dashboard.data.reading import quoted
from dashboard.errors import InputError
from dashboard.modelling.arrays import Floats, Ints
from dashboard.modelling.description.sparsity import is_sparse
from dashboard.modelling.history import History
from dashboard.modelling.lesson import Lesson, Occasions, Season, Source
from dashboard.modelling.methods.related.following import can_borrow, likeliest_reading, off_season
from dashboard.modelling.methods.related.habits import Habits
from dashboard.modelling.methods.related.occasions import YEARS_TO_LEARN, occasions_from
from dashboard.modelling.methods.related.prior import FEWEST_TEACHERS, season_from, weights_for
from dashboard.modelling.methods.related.scale import is_daily, seasons_of
from dashboard.modelling.methods.related.season_member import is_young
from dashboard.planning.dataset.panel import Panel
from dashboard.planning.related.teachers import Teachers, teachers_at

_CYCLES_COMPARED = 3
_MOSTLY, _WHOLLY = 0.6, 0.9
_YEARS_OF_OCCASIONS = 4


@dataclass(frozen=True, eq=False)
class Pupil:
    """`start` is the position on the `panel` of the series' first period. `own` are the names in its history."""

    panel: Panel
    start: int
    keys: Mapping[str, str]
    own: Collection[str]
    like: Panel | None = None
    region: str | None = None

    def lesson(self, history: History) -> Lesson | None:
        if not can_borrow(history):
            return None
        if self.like:
            return self._from_the_chosen(self.like, history)
        teachers = teachers_at(self.panel, self.start + history.end)
        if not teachers.related:
            return None
        places, nearness = teachers.circle(self.keys, self.own)
        if len(places) < FEWEST_TEACHERS:
            return None
        habits = teachers.habits.of(places)
        weights = _weights(history, habits, nearness)
        source = self._source(teachers, places, weights)
        season = season_from(habits, weights, nearness, source, history.period)
        if history.known.min() == 0 and _is_sparse_in_season(history, season):
            return None
        occasions = self._occasions(history, teachers, places, weights)
        return Lesson(season=season, pooled=teachers.pooled, occasions=occasions)

    def _from_the_chosen(self, like: Panel, history: History) -> Lesson:
        teachers = teachers_at(like, like.offset_of(self.panel.timeline) + self.start + history.end, chosen=True)
        if not (count := len(teachers.rows)):
            names, cycle = [one.name for one in like.series], like.timeline.frequency.count(history.period)
            raise InputError(
                f"There is no season to follow in {quoted(names)}: that takes {cycle} of values up to "
                f"{history.label(len(history) - 1)}, none of them negative. Choose another series."
            )
        places, equal = np.arange(count), np.full(count, 1 / count)
        source = Source(count=count, chosen=True, named=tuple(teachers.places))
        season = season_from(teachers.habits, equal, equal, source, history.period)
        return Lesson(season=season, occasions=self._occasions(history, teachers, places, equal))

    def _source(self, teachers: Teachers, places: Ints, weights: Floats) -> Source:
        """The smallest group that has most of the weight."""
        own = np.array([teachers.places[name] for name in self.own if name in teachers.places], int)
        for group in sorted(teachers.groups_of(self.keys), key=lambda one: len(one.members)):
            if group.value and (share := float(weights @ group.holds(places))) >= _MOSTLY:
                count = len(group.members) - int(group.holds(own).sum())
                return Source(count=count, group=group.value, wholly=share >= _WHOLLY)
        return Source(count=len(places))

    def _occasions(self, history: History, teachers: Teachers, places: Ints, weights: Floats) -> Occasions | None:
        year, stop = history.per_year() or 0, teachers.calendar.end
        if not is_daily(history) or len(history) >= YEARS_TO_LEARN * year:
            return None
        start = max(stop - round(_YEARS_OF_OCCASIONS * year), 0)
        values = teachers.panel.values[teachers.rows[places], start:stop]
        # Only those that have seen more of the year than it has can tell it anything.
        older = (np.count_nonzero(~np.isnan(values), axis=1) >= max(year, len(history))) & ~(values < 0).any(axis=1)
        if not weights[older].sum():
            return None
        calendar = History(np.zeros(stop - start), history.period, teachers.panel.timeline, offset=start)
        return occasions_from(calendar, values[older], weights[older], self.region)


def _is_sparse_in_season(history: History, season: Season) -> bool:
    in_season = history.with_values(np.where(off_season(history, season), np.nan, history.values))
    return is_sparse(history) and (not in_season.known.any() or is_sparse(in_season))


def _weights(history: History, habits: Habits, nearness: Floats) -> Floats:
    live = int(np.argmax(np.nan_to_num(history.values) != 0))
    recent = history.window(max(len(history) - _CYCLES_COMPARED * history.period, live), len(history))
    values = np.where(recent.values < 0, np.nan, recent.values)
    if is_young(recent):  # a ramp would pass for the spring of another group's season
        by_keys = season_from(habits, nearness / nearness.sum(), nearness, Source(count=0), history.period)
        start, strays, _ = likeliest_reading(recent, by_keys)
        values[[*range(start), *strays]] = np.nan
    return weights_for(values, seasons_of(recent, len(recent)), habits, nearness)
