"""A last value far from the pattern. It is probably an incomplete period and perhaps a real turn: no test can tell."""

from dataclasses import dataclass

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.findings.detection.episode import Episode
from dashboard.modelling.findings.kinds.stray import slip_hint
from dashboard.modelling.forecast import Forecast
from dashboard.modelling.history import History
from dashboard.modelling.treatment import Finding, Side, left_out
from dashboard.modelling.words import about, plainly

_MAY_BE_REAL = 0.4  # the share of the gap that the band gains as a standard deviation
# Pairs of a ratio to the expected value, and the critical value of z for that ratio.
_LOW, _HIGH = ((1.8, 2.6), (1.3, 4.0), (1.12, 7.0)), ((4.0, 3.0), (1.5, 5.0))
# The least ratio. A year's figure is seldom published unfinished, and a bad year is common; so is a bad day.
_LEAST_IF_ANNUAL_OR_FREQUENT, _LEAST_IF_NEVER_SEEN = 1.5, 1.8


@dataclass(frozen=True, eq=False, kw_only=True)
class SuspectLast(Finding):
    kind, title = "suspect-last", "Suspect last value"
    on = Side("It was left out, though it may be a real turn.", "Without it", "Leave it out")
    off = Side("It is taken as a real turn, which may be wrong.", "With it", "It is real")

    gap: float = 0.0

    def added_deviation(self, history: History, forecast: Forecast) -> Floats:
        """Several values that move the same way are more often real than one. `gap` is how far they have gone."""
        return np.full(len(forecast), _MAY_BE_REAL * self.gap)

    def prepare(self, history: History) -> History:
        return left_out(history, self.first, self.last)


def suspect_last(episode: Episode) -> SuspectLast | None:
    history, actual, expected = episode.history, episode.actual, episode.expected
    ratio, low = episode.ratio(expected, actual), actual < expected
    least = _LEAST_IF_ANNUAL_OR_FREQUENT if episode.frequent or (history.per_year() or 12) <= 1 else 0
    if episode.may_be_seasonal:
        least = _LEAST_IF_NEVER_SEEN if low else 2 * _LEAST_IF_NEVER_SEEN
    clear = any(ratio >= size and episode.departure.z >= needed for size, needed in (_LOW if low else _HIGH))
    if not clear or ratio < least or episode.seasonal:
        return None
    first, last = history.offset + episode.start, history.offset + episode.stop - 1
    when = history.stretch_label(episode.start, episode.stop - 1)
    against = f"{plainly(actual)} against about {about(expected)}"
    if first < last:
        seen = f"{when} rise away from the pattern, to {against}."
        if low:
            seen = f"{when} fall away from the pattern, to {against}. They may not be complete yet."
        return SuspectLast(first=first, last=last, at=last, seen=seen, gap=abs(actual - expected))
    if not low:
        seen = f"{when} is unusually high ({against}).{slip_hint(actual, expected)}"
    elif actual >= 0 and history.known.min() >= 0:
        seen = f"{when} looks incomplete ({against})."
    else:
        seen = f"{when} is unusually low ({against})."
    return SuspectLast(first=first, last=last, at=last, seen=seen)
