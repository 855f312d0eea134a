"""A departure from the pattern in the series' own units, and the questions that every kind of finding asks of one."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.description.rhythm import rhythm_of
from dashboard.modelling.findings.detection.departures import Departure
from dashboard.modelling.history import History
from dashboard.modelling.transforms import Transform

# A departure of so many sigmas matters from this ratio on.
_GLARING_SIGMAS, _LEAST_RATIO_IF_GLARING = 15.0, 1.05
_FREQUENT = 13  # periods a year, beyond which holidays and the weather move single values a long way


@dataclass(frozen=True, eq=False)
class Episode:
    """`history` is the whole series, and `start` and `stop` are positions in it. `values` are on the `scale`."""

    history: History
    start: int
    stop: int
    departure: Departure
    scale: Transform
    values: Floats
    knows_the_season: bool

    @property
    def is_last(self) -> bool:
        return bool(self.stop > np.flatnonzero(~np.isnan(self.history.values))[-1])

    @property
    def followed_by(self) -> int:
        return int(np.count_nonzero(~np.isnan(self.history.values[self.stop :])))

    @property
    def frequent(self) -> bool:
        return (self.history.per_year() or 12) > _FREQUENT

    @cached_property
    def peak(self) -> int:
        """The position at which it is furthest from the earlier pattern."""
        deviations = self.departure.deviations
        return self.start + (int(np.abs(deviations).argmax()) if len(deviations) else 0)

    @property
    def peak_deviation(self) -> float:
        """At the peak, on the scale."""
        deviations = self.departure.deviations
        return float(deviations[self.peak - self.start]) if len(deviations) else self.departure.shift

    @property
    def actual(self) -> float:
        return self._unscaled(self.values[self.peak])

    @property
    def expected(self) -> float:
        return self._unscaled(self.values[self.peak] - self.peak_deviation)

    @cached_property
    def levels(self) -> tuple[float, float]:
        """What the values just after it would have been without its lasting change, and what they were."""
        later = self.stop + np.flatnonzero(~np.isnan(self.history.values[self.stop :]))
        after = float(self.values[later[: max(min(self.history.period, 13), 3)]].mean())
        return self._unscaled(after - self.departure.shift), self._unscaled(after)

    @property
    def only_a_bend(self) -> bool:
        """A change of slope: after a long stretch the level is off the old trend, but not much off the old level."""
        shift, span = self.departure.shift, max(min(self.history.period, 13), 3)
        if not shift or self.stop - self.start <= max((self.history.per_year() or 12) / 2, 6):
            return False
        earlier, later = self.values[max(self.start - span, 0) : self.start], self.values[self.stop : self.stop + span]
        return bool(len(earlier) and (later.mean() - earlier.mean()) / shift < 0.6)

    def ratio(self, was: float, became: float) -> float:
        """The larger over the smaller. Around zero a ratio means nothing, so there the series' spread is added."""
        low = float(self.history.known.min())
        base = float(np.std(self.history.known)) - low if low < 0 else 0.0
        smaller, larger = sorted((max(was + base, 0.0), max(became + base, 0.0)))
        return larger / smaller if smaller > 0 else np.inf if larger > 0 else 1.0

    def least_ratio(self, usual: float, if_frequent: float, if_never_seen: float) -> float:
        """More is asked at a time of year that has been seen only once, and of a frequent series."""
        if self.may_be_seasonal:
            return if_never_seen
        return if_frequent if self.frequent else usual

    def exceeds(self, least: float, was: float, became: float) -> bool:
        """Whether it is large enough to matter. In a very smooth series a few per cent is."""
        glaring = abs(self.peak_deviation) > _GLARING_SIGMAS * self.departure.sigma and not (
            self.frequent or self.may_be_seasonal
        )
        return self.ratio(was, became) >= (min(least, _LEAST_RATIO_IF_GLARING) if glaring else least)

    @cached_property
    def echoes(self) -> list[float]:
        """For each other year, the share of this departure that the same dates show. Near 1, it is the season."""
        year, n = self.history.per_year() or self.history.period, len(self.values)
        slack = min(round(year / 13), 28) if self.frequent else 0  # a feast can move by about four weeks
        if (rhythm := rhythm_of(self.history)) and rhythm.day > 1:  # for hours it is the other weeks that tell
            year, slack = rhythm.week, 0
        if year < 2 or (self.knows_the_season and not self.frequent):
            return []
        own = self._standing_out(self.peak)
        others = (round(self.peak + k * year) for k in (-3, -2, -1, 1, 2, 3))
        near = [range(max(at - slack, 0), min(at + slack + 1, n)) for at in others if 0 <= at < n]
        return [max(self._standing_out(at) / own for at in around) for around in near if own]

    @property
    def seasonal(self) -> bool:
        """Other years have it too. Or it is a feast that fell in another week, and this value is an ordinary one."""
        if (
            self.frequent
            and self.stop - self.start in (1, 2)
            and self._standing_out(self.peak) / self.peak_deviation < 0.3
        ):
            return True
        return bool(self.echoes) and float(np.median(self.echoes)) > 0.4

    @property
    def may_be_seasonal(self) -> bool:
        """It falls at a time of year that has been seen only once."""
        year = self.history.per_year() or self.history.period
        return year >= 2 and self.history.period > 1 and not self.knows_the_season and not self.echoes

    def _standing_out(self, at: int) -> float:
        """From the values around it, at the same point of any shorter cycle."""
        length, period = max(self.stop - self.start, 1), self.history.period
        step = period if (self.history.per_year() or 0) > 2 * period else 1
        reach = step * (3 + 2 * length // step)
        around = np.arange(at - reach, at + reach + 1, step)
        around = around[(around >= 0) & (around < len(self.values)) & (around != at)]
        return float(self.values[at] - np.median(self.values[around]))

    def _unscaled(self, value: float) -> float:
        return float(self.scale.inverse(np.array([value]))[0])


def years_since(history: History, position: int) -> float:
    """From a position on the calendar to the end of the history. Undated periods count as months."""
    return (history.end - 1 - position) / (history.per_year() or 12)
