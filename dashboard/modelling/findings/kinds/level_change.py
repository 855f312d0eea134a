"""A level shift. The past is brought to the new level, so that it still teaches the season and trend."""

from dataclasses import dataclass

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.findings.detection.episode import Episode, years_since
from dashboard.modelling.findings.kinds.stray import slip_hint
from dashboard.modelling.forecast import Forecast
from dashboard.modelling.history import History
from dashboard.modelling.transforms import NONE, Transform
from dashboard.modelling.treatment import Finding, Side, left_out
from dashboard.modelling.words import about

_LEAST_RATIO, _LEAST_WHEN_FREQUENT, _LEAST_IF_NEVER_SEEN = 1.1, 1.4, 2.0
_CRITICAL = 5.5
_STEEP = 0.6  # a fall to under this share of the level is taken as a proportion
# For the band: the rate of further shifts against that seen so far, and how much of a fresh one may be reversed.
_RECURRING, _MAY_GO_BACK = 0.5, 0.6


@dataclass(frozen=True, eq=False, kw_only=True)
class Shifting(Finding):
    """The values from `first` up to `settled` are left out. Those before move from the level `before` to `after`."""

    settled: int
    before: float
    after: float
    scale: Transform

    def prepare(self, history: History) -> History:
        history = left_out(history, self.first, self.settled - 1)
        values, count = history.values.copy(), max(self.first - history.offset, 0)
        if self.before != self.after and not np.isnan(values[:count]).all():
            values[:count] = self._moved(values[:count])
        return history.with_values(values)

    def _moved(self, past: Floats) -> Floats:
        """A steep fall shrinks the season and the noise with it, and no fall may take a quiet past below zero."""
        levels = np.array([self.before, self.after])
        scale = self.scale if self.scale.allows(np.r_[past, levels]) else NONE
        before, after = scale.forward(levels)
        moved = scale.forward(past) + after - before
        steep = self.after < _STEEP * self.before or (scale.power and np.nanmin(moved) <= 0)
        return past * self.after / self.before if steep and min(np.nanmin(past), *levels) > 0 else scale.inverse(moved)


class LevelChange(Shifting):
    kind, title = "level-change", "Change of level"
    on = Side("The forecast carries on from the new level.", "Taken as lasting", "Start from the new level")
    off = Side("The model takes it for an ordinary move.", "Taken as an ordinary move", "It is an ordinary move")

    def added_deviation(self, history: History, forecast: Forecast) -> Floats:
        """Another may come, as often as this one did; and one that few values have confirmed may go back."""
        size, steps = abs(self.after - self.before), np.arange(1, len(forecast) + 1)
        another = np.minimum(size, np.abs(forecast.median) if history.known.min() >= 0 else np.inf)
        seen = max(history.end - self.settled, 1)
        back = _MAY_GO_BACK * np.sqrt(np.minimum(steps, 4) / 4) / seen * np.exp(-years_since(history, self.settled))
        return np.hypot(another * np.sqrt(_RECURRING * steps / (len(history) + seen)), size * back)


def level_change(episode: Episode) -> LevelChange | None:
    history, (before, after) = episode.history, episode.levels
    least = episode.least_ratio(_LEAST_RATIO, _LEAST_WHEN_FREQUENT, _LEAST_IF_NEVER_SEEN)
    if not episode.exceeds(least, before, after) or episode.departure.z < _CRITICAL or episode.seasonal:
        return None
    first, settled = history.offset + episode.start, history.offset + episode.stop
    when = f"{'in' if first == settled else 'over'} {history.stretch_label(episode.start, episode.stop)}"
    seen = f"The level {'rose' if after > before else 'fell'} {when}, from about {about(before)} to {about(after)}."
    if episode.ratio(before, after) > 8 and slip_hint(after, before):
        seen += " That is a power of ten, so the unit may have changed."
    if (since := episode.followed_by) < 4:
        seen += f" Only {('one value has', 'two values have', 'three values have')[since - 1]} been seen there."
    return LevelChange(
        first=first,
        last=settled,
        at=first,
        seen=seen,
        settled=settled,
        before=before,
        after=after,
        scale=episode.scale,
    )
