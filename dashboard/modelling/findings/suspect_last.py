"""A last value far from the pattern. It is probably an incomplete period and perhaps a real turn: no test can tell."""

from dataclasses import dataclass

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.findings.episode import Episode
from dashboard.modelling.findings.stray import slip_hint
from dashboard.modelling.forecast import Forecast
from dashboard.modelling.history import History
from dashboard.modelling.treatment import Finding, Side, left_out
from dashboard.modelling.words import about, plainly

_MAY_BE_REAL = 0.4
# Pairs of how many times too small or large it is, and the standard errors that this then takes.
_LOW, _HIGH = ((1.8, 2.6), (1.3, 4.0), (1.12, 7.0)), ((4.0, 3.0), (1.5, 5.0))
# A year's figure is seldom published unfinished, and a bad year is common.
_LEAST_FOR_A_YEAR, _LEAST_WHEN_FREQUENT, _LEAST_IF_NEVER_SEEN = 1.5, 1.5, 1.8


@dataclass(frozen=True, eq=False, kw_only=True)
class SuspectLast(Finding):
    kind, title = "suspect-last", "Suspect last value"
    on = Side("It was left out, though it may be a real turn.", "Without it", "Leave it out")
    off = Side("It is taken as a real turn, which may be wrong.", "With it", "It is real")

    gap: float = 0.0

    def doubt(self, history: History, forecast: Forecast) -> Floats:
        """Several values that move the same way are more often real than one. `gap` is how far they have gone."""
        return np.full(len(forecast), _MAY_BE_REAL * self.gap)

    def prepare(self, history: History) -> History:
        return left_out(history, self.first, self.last)


def suspect_last(episode: Episode) -> SuspectLast | None:
    history, actual, expected = episode.history, episode.actual, episode.expected
    times, low = episode.times(expected, actual), actual < expected
    least = max(
        _LEAST_FOR_A_YEAR * ((history.per_year() or 12) <= 1),
        _LEAST_WHEN_FREQUENT * episode.frequent,
        _LEAST_IF_NEVER_SEEN * episode.may_be_seasonal * (1 if low else 2),
    )
    clear = any(times >= size and episode.departure.strength >= needed for size, needed in (_LOW if low else _HIGH))
    if not clear or times < least or episode.seasonal:
        return None
    looks = (
        "looks incomplete"
        if 0 <= actual < expected and history.known.min() >= 0
        else f"is unusually {'low' if low else 'high'}"
    )
    first, last = history.offset + episode.start, history.offset + episode.stop - 1
    if first < last:
        seen = (
            f"{episode.when(episode.start, episode.stop - 1)} {'fall' if low else 'rise'} away from the pattern, to "
            f"{plainly(actual)} against about {about(expected)}."
        ) + " They may not be complete yet." * low
        return SuspectLast(first=first, last=last, at=last, seen=seen, gap=abs(actual - expected))
    seen = f"{history.label(episode.start)} {looks} ({plainly(actual)} against about {about(expected)})."
    return SuspectLast(first=first, last=last, at=last, seen=seen + ("" if low else slip_hint(actual, expected)))
