"""A last value far from the pattern. It is probably an incomplete period and perhaps a real turn: no test can tell."""

from dataclasses import dataclass

from dashboard.modelling.findings.episode import Episode
from dashboard.modelling.findings.stray import slip_hint
from dashboard.modelling.history import History
from dashboard.modelling.treatment import Finding, Side, left_out
from dashboard.modelling.words import about, plainly

# Pairs of how many times too small or large it is, and the standard errors that this then takes.
_LOW, _HIGH = ((1.8, 2.6), (1.3, 4.0), (1.12, 7.0)), ((4.0, 3.0), (1.5, 5.0))
# A year's figure is seldom published unfinished, and a bad year is common.
_LEAST_FOR_A_YEAR, _LEAST_WHEN_FREQUENT, _LEAST_IF_NEVER_SEEN = 1.5, 1.5, 1.8


@dataclass(frozen=True, eq=False, kw_only=True)
class SuspectLast(Finding):
    kind, title = "suspect-last", "Suspect last value"
    on = Side("It was left out, though it may be a real turn.", "Without it", "Leave it out")
    off = Side("It is taken as a real turn, which may be wrong.", "With it", "It is real")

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
    seen = f"{history.label(episode.start)} {looks} ({plainly(actual)} against about {about(expected)})."
    at = history.offset + episode.start
    return SuspectLast(first=at, last=at, at=at, seen=seen + ("" if low else slip_hint(actual, expected)))
