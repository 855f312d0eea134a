"""The series that can teach as of one date, and what is learnt from them once for all their pupils."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from dashboard.modelling.arrays import Flags, Floats, Ints
from dashboard.modelling.history import History
from dashboard.modelling.lesson import Pooled
from dashboard.modelling.methods.related.habits import Habits, habits_of
from dashboard.modelling.methods.related.pooling import pooled_from
from dashboard.modelling.methods.related.prior import FEWEST_TEACHERS, key_strength, share_a_season
from dashboard.modelling.methods.related.scale import is_daily, season_count, seasons_of
from dashboard.planning.dataset.evidence import says_total
from dashboard.planning.dataset.keys import grouping_keys
from dashboard.planning.dataset.panel import Panel
from dashboard.planning.dataset.recognition import recognise

_CYCLES_SEEN, _WEEKS_OF_DAYS_SEEN = 5, 12
_FEWEST_CYCLES = 1.25
_MOST_ZEROS = 0.6
_MANY = 20  # series, which if keys group them are taken for related even where they show no season
_MOST_SEARCHED_FOR_TOTALS = 150
_MOST_IN_A_CIRCLE = 80
_STRONGEST_KEY, _KEY_WEIGHT, _LEAST_KEY_FACTOR = 0.95, 3.0, 2.0


class Group(NamedTuple):
    """The teachers with one value of a key. `codes` number every teacher's value, and `strength` is the key's."""

    value: str
    members: Ints
    codes: Ints
    strength: float

    def holds(self, places: Ints) -> Flags:
        return self.codes[places] == self.codes[self.members[0]]


@dataclass(frozen=True, eq=False)
class Teachers:
    """`rows` of a panel, with their latest `values`. `calendar` dates those, and has no values of its own."""

    panel: Panel
    rows: Ints
    values: Floats
    calendar: History
    _groups: dict[str, dict[str, Group]] = field(default_factory=dict, init=False)

    @cached_property
    def seasons(self) -> Ints:
        return seasons_of(self.calendar, len(self.calendar))

    @cached_property
    def habits(self) -> Habits:
        return habits_of(self.values, self.seasons, season_count(self.calendar), self.calendar.period)

    @cached_property
    def places(self) -> dict[str, int]:
        return {self.panel.series[row].name: place for place, row in enumerate(self.rows)}

    @cached_property
    def related(self) -> bool:
        if len(self.rows) < FEWEST_TEACHERS:
            return False
        items = len(self.rows) >= _MANY and bool(self._keys)
        return items or share_a_season(self.habits, self.seasons, self.calendar.period)

    @cached_property
    def pooled(self) -> Pooled | None:
        return None if is_daily(self.calendar) else pooled_from(self.values, self.seasons, self.calendar.period)

    @cached_property
    def _keys(self) -> list[str]:
        return grouping_keys([self.panel.series[row].keys for row in self.rows])

    def groups_of(self, keys: Mapping[str, str]) -> list[Group]:
        """One for each key that groups the teachers, if any of them has the same value."""
        return [group for key in self._keys if (group := self._by_value(key).get(keys.get(key, "")))]

    def circle(self, keys: Mapping[str, str], without: Collection[str]) -> tuple[Ints, Floats]:
        """The places of some from each group with these keys and of some from all, and how near each is.

        A bounded number keeps the work in proportion to the data set. A key counts for as much as it says of seasons.
        """
        groups, drawn = self.groups_of(keys), np.zeros(len(self.rows), bool)
        drawn[:: -(-len(drawn) // _MOST_IN_A_CIRCLE)] = True
        for group in groups:
            drawn[group.members[:: -(-len(group.members) // _MOST_IN_A_CIRCLE)]] = True
        drawn[[self.places[name] for name in without if name in self.places]] = False
        places = np.flatnonzero(drawn)
        nearness = np.ones(len(places))
        for group in groups:
            inside, odds = group.holds(places), _KEY_WEIGHT * group.strength / (1 - group.strength)
            nearness[inside] *= _LEAST_KEY_FACTOR + odds * len(places) / max(inside.sum(), FEWEST_TEACHERS)
        return places, nearness

    def _by_value(self, key: str) -> dict[str, Group]:
        if key not in self._groups:
            labels, codes = np.unique(
                [self.panel.series[row].keys.get(key, "") for row in self.rows], return_inverse=True
            )
            members = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
            strength = min(key_strength(self.habits, codes), _STRONGEST_KEY)
            self._groups[key] = {
                label: Group(label, own, codes, strength) for label, own in zip(labels.tolist(), members, strict=True)
            }
        return self._groups[key]


@lru_cache(maxsize=24)
def teachers_at(panel: Panel, stop: int, *, chosen: bool = False) -> Teachers:
    """From the values before position `stop` alone. Series that are `chosen` need one cycle, and may be totals."""
    cycle, stop = panel.timeline.frequency.period, max(min(stop, panel.values.shape[1]), 0)
    calendar = History(np.zeros(stop), cycle, panel.timeline)
    calendar = calendar.window(
        max(stop - cycle * (_WEEKS_OF_DAYS_SEEN if is_daily(calendar) else _CYCLES_SEEN), 0), stop
    )
    values = _while_live(panel.values[:, calendar.offset : stop])
    counts = np.count_nonzero(~np.isnan(values), axis=1)
    fit = (counts >= (1 if chosen else _FEWEST_CYCLES) * cycle) & ~(values < 0).any(axis=1)
    if not chosen:
        fit &= np.count_nonzero(values == 0, axis=1) <= _MOST_ZEROS * counts
        fit &= np.count_nonzero(~np.isnan(values[:, -cycle:]), axis=1) > 0
        if fit.sum() >= FEWEST_TEACHERS:
            fit[_totals(panel, stop - stop % cycle)] = False
    return Teachers(panel, np.flatnonzero(fit), values[fit], calendar)


def _while_live(values: Floats) -> Floats:
    """Without the zeros before a launch and after an end."""
    live = np.nan_to_num(values) != 0
    begun, going = np.logical_or.accumulate(live, axis=1), np.logical_or.accumulate(live[:, ::-1], axis=1)[:, ::-1]
    return np.where(begun & going, values, np.nan)


@lru_cache(maxsize=24)
def _totals(panel: Panel, stop: int) -> list[int]:
    """Among very many, a search by arithmetic would take seconds, and a total that it finds would weigh little."""
    if len(panel.series) <= _MOST_SEARCHED_FOR_TOTALS:
        begun = np.flatnonzero(~np.isnan(panel.values[:, :stop]).all(axis=1))
        roles = recognise(Panel(tuple(panel.series[row] for row in begun), panel.timeline, panel.values[begun, :stop]))
        return np.delete(begun, list(roles.parts)).tolist()
    labels = [set(one.keys.values()) or {one.name} for one in panel.series]
    totals = set(filter(says_total, set().union(*labels)))
    named = [row for row, own in enumerate(labels) if own & totals]
    return named if 2 * len(named) < len(labels) else []
