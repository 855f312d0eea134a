"""Zeros before a launch and after an end. An off-season is neither, and nor is demand that is often zero."""

from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.description.sparsity import cycle_of
from dashboard.modelling.findings.kinds.suspect_last import SuspectLast
from dashboard.modelling.fit import FEWEST_VALUES
from dashboard.modelling.history import History
from dashboard.modelling.lesson import Stop
from dashboard.modelling.treatment import Finding, Side, left_out

_SIGNIFICANT, _SPARSE_SHARE_OF_ZEROS = 0.01, 0.25
_FADED, _TRIAL = 0.25, 0.01  # shares of the usual value: of one that is fading out, and of a test order


class Launch(Finding):
    kind, title = "launch", "Launch"
    on = Side("The zeros were left out.", "Without the zeros", "Leave the zeros out")
    off = Side("The model learns from the zeros.", "With the zeros", "The zeros are real")

    def prepare(self, history: History) -> History:
        return history.window(max(self.last + 1 - history.offset, 0), len(history))


class Ended(Finding):
    kind, title = "ended", "End"
    on = Side("The forecast is zero, and has no band: it assumes no return.", "If it has ended", "It has ended")
    off = Side("It is taken not to have ended.", "If it has not ended", "It has not ended")

    def prepare(self, history: History) -> History:
        return left_out(history, self.first, self.last)

    def factors(self, history: History, horizon: int) -> Floats:
        return np.zeros(horizon)


@dataclass(frozen=True, eq=False, kw_only=True)
class Stopped(Ended):
    """An end that shows only beside the other series of its file. The values up to it are sound."""

    on = Side("It is taken to have ended, so the forecast is zero.", "If it has ended", "It has ended")
    off = Side("Its figures are taken to be late.", "If they are only late", "They are only late")

    stop: Stop

    @property
    def text(self) -> str:
        """A method that treats no findings has not been told that the figures are late."""
        unasked = self.presumed and not self.treated and not self.instead
        return f"{self.seen} It seems to have ended, but is forecast as if it had not." if unasked else super().text

    def prepare(self, history: History) -> History:
        return history


def stopped(history: History) -> list[Finding]:
    if (stop := history.stop) is None:
        return []
    n, last = len(history), history.end - 1
    seen = (
        f"It {'fades, and ' if stop.faded else ''}has no figures after {history.label(n - 1)}, while the file goes on "
        f"to {history.label(n - 1 + stop.behind)}."
    )
    finding = Stopped(first=last, last=last, at=last, seen=seen, presumed=stop.ended, stop=stop)
    if stop.successor:
        return [replace(finding, seen=f"It is replaced by “{stop.successor}”.", instead="Its forecast is zero.")]
    return [replace(finding, seen="It is marked as having ended.") if stop.said else finding]


def pause(ended: Finding) -> SuspectLast:
    """What its zeros are, once the user has said that it has not ended."""
    seen = "The latest zeros may be a pause, or periods that are not filled in yet."
    return SuspectLast(first=ended.first, last=ended.last, at=ended.at, seen=seen)


def launch(history: History) -> list[Finding]:
    count = _unexplained_zeros(_without_trials(history.values), cycle_of(history))
    if count < 2 or np.count_nonzero(history.known) < FEWEST_VALUES:
        return []
    first = history.offset
    seen = f"The series is zero until it starts in {history.label(count)}."
    return [Launch(first=first, last=first + count - 1, at=first + count - 1, seen=seen)]


def ending(history: History) -> list[Finding]:
    """A few zeros may be periods that nobody has filled in yet. A single one is left to the test of the last value."""
    count, n = _unexplained_zeros(history.values[::-1], cycle_of(history)), len(history)
    live = history.values[: n - count]
    live = live[np.nan_to_num(live) != 0]
    if count < 2 or len(live) < FEWEST_VALUES:
        return []
    first, last, per_year = history.offset + n - count, history.offset + n - 1, history.per_year() or 12
    if count >= (per_year / 4 if per_year <= 13 else max(per_year / 24, 5)):
        seen = f"The series has been zero since {history.label(n - count)}, so it seems to have ended."
        return [Ended(first=first, last=last, at=first, seen=seen)]
    if abs(live[-1]) < _FADED * abs(np.median(live)):
        return []
    seen = f"{history.label(n - count)} to {history.label(n - 1)} are zero, and may not have been filled in yet."
    return [SuspectLast(first=first, last=last, at=first, seen=seen)]


def _without_trials(values: Floats) -> Floats:
    """A test order or two among the opening zeros is no launch."""
    sizes = np.abs(np.nan_to_num(values))
    start = int(np.argmax(sizes > _TRIAL * np.median(sizes[-max(len(sizes) // 4, 1) :])))
    opening = np.arange(len(values)) < start
    return np.where(opening, 0, values) if start and np.mean(sizes[:start] == 0) > 0.7 else values


def _unexplained_zeros(values: Floats, period: int) -> int:
    """The length of the opening run of zeros, if the rest of the series makes such a run unlikely; otherwise 0."""
    live = np.flatnonzero(np.nan_to_num(values))
    if not len(live) or not (count := int(live[0])):
        return 0
    seasons, zero = np.arange(len(values)) % period, values == 0
    seen, silent = (np.bincount(seasons[count:], flags[count:], period) for flags in (~np.isnan(values), zero))
    off = (seen > 0) & (silent == seen)
    # Where there is an off-season, a time of year that has not been seen may be part of it.
    in_season = ~(off | ((seen == 0) & off.any()))[seasons] & ~np.isnan(values)
    opening, rest = int(in_season[:count].sum()), zero[count:][in_season[count:]]
    runs = [len(list(run)) for is_zero, run in groupby(rest) if is_zero]
    longest = max((len(list(run)) for is_zero, run in groupby(zero[count:]) if is_zero), default=0)
    if rest.mean() > _SPARSE_SHARE_OF_ZEROS or count <= longest or not opening:
        return 0
    # The p-value of so long a run in a two-state Markov chain, with the transition rates seen in the rest.
    begins = (len(runs) + 0.5) / (len(rest) + 1)
    stays = (sum(runs) - len(runs) + begins) / (sum(runs) + 1)
    return count if begins * stays ** (opening - 1) < _SIGNIFICANT else 0
