"""Whether a series that stops before its file does has ended or is late, and which series may have replaced it."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from dashboard.modelling.arrays import Flags, Floats, Ints
from dashboard.modelling.lesson import Stop
from dashboard.planning.dataset.keys import all_keys
from dashboard.planning.dataset.panel import Panel
from dashboard.planning.periods.quantity import names_no_flow

_FADED = 0.5  # of its usual value
_USUALLY_LATE_DAYS, _USUALLY_LATE_PERIODS = 70, 2
_FEWEST_ALIKE, _ALIKE_IN_SIZE = 2, 20
_SHARE_STOPPING_TOGETHER, _FEWEST_TOGETHER = 0.1, 3
_SUCCESSOR_IN_SIZE = 1.6
_MOST_CANDIDATES = 50
_MOST_RETURNS = 0.02  # of its sales
_FEW_SO_NAMED = 0.25  # then “Chicken stock” may well be an item like the others
_OUT_OF_SEASON = 0.1  # of what the others usually come to
_FEWEST_BEFORE, _FEWEST_AFTER = 6, 2


@dataclass(frozen=True, eq=False)
class Lives:
    """When each series of a panel begins and ends. Zeros before a launch or after an end do not count."""

    panel: Panel

    @cached_property
    def rows(self) -> dict[str, int]:
        return {one.name: row for row, one in enumerate(self.panel.series)}

    @cached_property
    def ends(self) -> Ints:
        """The position after the last that has a value."""
        return _after_the_last(~np.isnan(self.panel.values))

    @cached_property
    def end(self) -> int:
        """Where the file ends: a few drivers or projections do not put all the rest behind."""
        begun_since = self.ends[self.ends >= np.median(self.firsts)]
        return int(np.sort(begun_since)[len(begun_since) // 2]) if len(begun_since) else 0

    @cached_property
    def firsts(self) -> Ints:
        return np.argmax(np.nan_to_num(self.panel.values) != 0, axis=1)

    @cached_property
    def lasts(self) -> Ints:
        return _after_the_last(np.nan_to_num(self.panel.values) != 0) - 1

    @cached_property
    def sizes(self) -> Floats:
        """The usual value, over the last cycle or dozen periods of each life."""
        reach = np.arange(max(self.panel.timeline.frequency.period, 12))
        places = self.lasts[:, None] - reach
        recent = np.take_along_axis(self.panel.values, np.maximum(places, 0), axis=1)
        recent = np.sort(np.where(places >= self.firsts[:, None], np.abs(recent), np.nan), axis=1)
        middle = np.count_nonzero(~np.isnan(recent), axis=1) // 2
        return np.nan_to_num(recent[np.arange(len(recent)), middle])

    @cached_property
    def flows(self) -> Flags:
        """A rate or a stock that is no longer published has not fallen to zero. A flow may have a few returns."""
        values = np.nan_to_num(self.panel.values)
        positive = -values.clip(max=0).sum(axis=1) <= _MOST_RETURNS * values.clip(min=0).sum(axis=1)
        return positive & (~self._named_no_flow | (self._named_no_flow.mean() < _FEW_SO_NAMED))

    @cached_property
    def _named_no_flow(self) -> Flags:
        return np.array([names_no_flow(one.name) for one in self.panel.series])

    @cached_property
    def _keys(self) -> dict[str, Ints]:
        """Each key's values, as numbers."""
        labels = {key: [one.keys.get(key, "") for one in self.panel.series] for key in all_keys(self.panel.series)}
        return {key: np.unique(own, return_inverse=True)[1] for key, own in labels.items()}

    @cached_property
    def _items(self) -> Ints:
        """By the key with most values. An item that stops in every region is one; a late region is many."""
        finest = max(self._keys.values(), key=np.max, default=np.zeros(1, int))
        return finest if finest.max() >= _FEWEST_TOGETHER else np.arange(len(self.ends))

    def _akin(self, row: int) -> Flags:
        """Those that share at least half of the keys that group the series."""
        shared = [codes == codes[row] for codes in self._keys.values() if codes.max() + 1 < len(codes)]
        return 2 * np.sum([np.zeros(len(self.ends)), *shared], axis=0) >= len(shared)

    @property
    def usually_late(self) -> int:
        return max(_USUALLY_LATE_PERIODS, min(int(_USUALLY_LATE_DAYS / self.panel.timeline.frequency.days), 4))

    def stop_of(self, row: int) -> Stop | None:
        """None if it is up to date, or nothing suggests that it is an item among others."""
        behind = self.end - int(self.ends[row])
        if behind <= 0 or not self.flows[row] or self._is_off_season(behind):
            return None
        second_longest, longest = self._longest_gaps(row)
        stop = self._stop_by_values(row, behind) if behind > second_longest else None
        if stop is None or not (behind <= longest or self._named_no_flow[row]):
            return stop
        # It has come back from such a gap before, or may be no flow. That is too little to end it on, or to keep quiet.
        return None if self._is_long_gone(behind) else stop.model_copy(update={"ended": False})

    def _is_long_gone(self, behind: int) -> bool:
        return behind > max(self.panel.timeline.frequency.period, 2 * self.usually_late)

    def _stop_by_values(self, row: int, behind: int) -> Stop | None:
        if self._has_faded(row):
            return Stop(behind=behind, ended=behind > 1, sure=False, faded=True)
        going_on = self.ends >= self.end
        alike = going_on & self.flows & (bool(self.panel.series[row].keys) | self._near(row, _ALIKE_IN_SIZE))
        together = len(np.unique(self._items[self.ends == self.ends[row]]))
        in_company = together >= max(_FEWEST_TOGETHER, _SHARE_STOPPING_TOGETHER * (self._items.max() + 1))
        if self.successor_of(row) is not None and not in_company:
            return Stop(behind=behind, ended=True, sure=False)
        if alike.sum() < _FEWEST_ALIKE:
            return None
        if behind <= self.usually_late:
            return Stop(behind=behind, ended=False, sure=True)
        ended = self._is_long_gone(behind) or (alike.sum() > _FEWEST_ALIKE and not in_company)
        return Stop(behind=behind, ended=bool(ended), sure=False)

    def successor_of(self, row: int) -> int | None:
        """One that begins as this one goes, and comes to about its size. Shared keys decide between several."""
        last, reach = int(self.lasts[row]), max(self.panel.timeline.frequency.period // 2, 3)
        going = last < self.end - 1 or self._has_faded(row)
        if not going or not self.flows[row]:
            return None
        rising = (self.firsts >= last - reach) & (self.firsts <= last + 1 + reach // 3) & (self.lasts >= self.end - 1)
        rising &= (self.firsts - self.firsts[row] >= _FEWEST_BEFORE) & (self.lasts - self.firsts >= _FEWEST_AFTER - 1)
        candidates = np.flatnonzero(rising & self.flows & self._akin(row))
        nearest = np.argsort(np.abs(self.sizes[candidates] - self.sizes[row]), kind="stable")[:_MOST_CANDIDATES]
        candidates = candidates[nearest]
        misses = {int(other): self._handover_miss(row, int(other)) for other in candidates}
        keys = self.panel.series[row].keys.items()
        fitting = [other for other, miss in misses.items() if miss < np.log(_SUCCESSOR_IN_SIZE)]
        return min(
            fitting, key=lambda one: (-len(keys & self.panel.series[one].keys.items()), misses[one]), default=None
        )

    @cached_property
    def successions(self) -> list[tuple[str, str]]:
        """The names of each likely successor, and of the one series that it suits best."""
        going = np.flatnonzero(self.lasts >= self.end - 2 * max(self.panel.timeline.frequency.period, 12)).tolist()
        found = {row: heir for row in going if (heir := self.successor_of(row)) is not None}
        best = {heir: row for row, heir in sorted(found.items(), key=lambda pair: -self._handover_miss(*pair))}
        return [(self.panel.series[heir].name, self.panel.series[row].name) for heir, row in best.items()]

    def _handover_miss(self, old: int, new: int) -> float:
        """On logs: how far the two together, since the new one began, lie from what the old one was before.

        That is its mean, or the same periods of its last cycle if they fit better.
        """
        values, first, cycle = self.panel.values, int(self.firsts[new]), self.panel.timeline.frequency.period
        reach = max(cycle, _FEWEST_BEFORE)
        before = values[old, max(first - reach, self.firsts[old]) : first]
        after = np.nansum(values[[old, new], first : min(first + reach, self.end)], axis=0)
        if np.nansum(before) <= 0 or not after.any():
            return np.inf
        usual = [np.nanmean(before), *([before[: len(after)]] if len(before) == cycle and (before > 0).all() else [])]
        return min(float(np.mean(np.abs(np.log(np.maximum(after / one, 0.1))))) for one in usual)

    def _has_faded(self, row: int) -> bool:
        """Its last two values are low, even for their season. One alone may be of a part of a period."""
        last, cycle, values = int(self.lasts[row]), self.panel.timeline.frequency.period, self.panel.values[row]
        if last - self.firsts[row] < _FEWEST_BEFORE:
            return False
        usual = np.full(2, self.sizes[row])
        if last - 1 - cycle >= self.firsts[row] and cycle > 1:
            usual = np.fmin(usual, values[last - 1 - cycle : last + 1 - cycle])
        before = values[max(last - 13, self.firsts[row]) : last - 2]
        lowest = np.min(before, initial=np.inf, where=~np.isnan(before))
        return bool(values[last] < min(_FADED * usual[1], lowest) and values[last - 1] < (1 + _FADED) / 2 * usual[0])

    def _longest_gaps(self, row: int) -> list[int]:
        """The two longest. An item that is often blank for a while, or out of season, has not stopped."""
        known = np.flatnonzero(~np.isnan(self.panel.values[row]))
        return sorted([0, 0, *(np.diff(known) - 1).tolist()])[-2:]

    def _is_off_season(self, behind: int) -> bool:
        """The whole file has come to almost nothing in these last periods."""
        return bool(self._totals[-behind:].max() < _OUT_OF_SEASON * self._totals.mean())

    @cached_property
    def _totals(self) -> Floats:
        return np.nansum(np.abs(self.panel.values[:, : self.end]), axis=0)

    def _near(self, row: int, times: float) -> Flags:
        return (self.sizes * times >= self.sizes[row]) & (self.sizes <= times * self.sizes[row])


lives_in = lru_cache(maxsize=4)(Lives)


def _after_the_last(flags: Flags) -> Ints:
    return np.where(flags.any(axis=1), flags.shape[1] - np.argmax(flags[:, ::-1], axis=1), 0)
