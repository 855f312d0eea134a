"""A stretch that leaves the pattern and comes back, wholly or in part, such as a lockdown or a strike."""

from dataclasses import dataclass

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.findings.episode import Episode, years_since
from dashboard.modelling.findings.level_change import Shifting
from dashboard.modelling.forecast import Forecast
from dashboard.modelling.history import History
from dashboard.modelling.treatment import Side
from dashboard.modelling.words import about, percent, plainly

_LEAST, _LEAST_WHEN_FREQUENT, _LEAST_IF_NEVER_SEEN = 1.2, 1.6, 2.5
_FEWEST_TO_SETTLE, _FURTHEST = 6, 19
_CLEAR, _DEEP = 4.5, 7.0
_AFTERSHOCK, _SETTLING_YEARS, _PRONE = 0.2, 0.6, 0.45
_RECOVERY_YEARS, _RECOVERED, _RECOVERY_DOUBT = 1.0, 0.5, 0.4


@dataclass(frozen=True, eq=False, kw_only=True)
class Shock(Shifting):
    """`depth` is its largest change, and `shortfall` the change that would end it. Both are shares."""

    kind, title = "shock", "Shock"
    on = Side("It was left out, so that it teaches neither season nor trend.", "Without it", "Leave it out")
    off = Side("The model learns from it as if it could recur.", "With it", "It is normal")

    depth: float
    shortfall: float

    def factors(self, history: History, horizon: int) -> Floats:
        """A recovery that was under way when the data end goes on, for part of the way."""
        years = np.arange(1, horizon + 1) / (history.per_year() or 12)
        share = _RECOVERED * np.exp(-2 * years_since(history, self.settled)) * -np.expm1(-years / _RECOVERY_YEARS)
        return 1 + share * self.shortfall

    def doubt(self, history: History, forecast: Forecast) -> Floats:
        """A series that has just had a shock is not yet back to its old calm. Years later it is, but for a little."""
        years = np.arange(1, len(forecast) + 1) / (history.per_year() or 12)
        unsettled = np.exp(-years_since(history, self.settled) / _SETTLING_YEARS) * np.sqrt(np.minimum(years, 1))
        to_recover = _RECOVERY_DOUBT * self.shortfall / self.factors(history, len(forecast))
        share = unsettled * np.hypot(_AFTERSHOCK * self.depth, to_recover)
        return np.hypot(share * forecast.median, _PRONE * forecast.deviation)


def shock(episode: Episode) -> Shock | None:
    history, actual, expected = episode.history, episode.actual, episode.expected
    least = _LEAST_IF_NEVER_SEEN if episode.may_be_seasonal else _LEAST_WHEN_FREQUENT if episode.frequent else _LEAST
    least = least if episode.start > 1 else _LEAST_IF_NEVER_SEEN  # no earlier pattern shows that it left one
    if not episode.exceeds(least, expected, actual) or episode.departure.strength < _CLEAR or episode.seasonal:
        return None
    if abs(episode.swing) < _DEEP * episode.departure.noise:  # a stretch of wandering, or of larger noise
        return None
    before, after = episode.levels
    positive = history.known.min() >= 0 and min(expected, before) > 0
    fading = positive and after > 0 and (actual - expected) * (after - before) > 0
    ending = "and then came back"
    if episode.departure.shift:
        size = percent(100 * abs(after / before - 1), 0) if positive else about(abs(after - before))
        verb = "then settled" if episode.followed_by >= _FEWEST_TO_SETTLE else "is still" if fading else "is now"
        ending = f"and {verb} {size} {'above' if after > before else 'below'} its earlier path"
    when = history.stretch_label(episode.start, episode.stop - 1)
    seen = (
        f"{when} left the pattern, {'up' if actual > expected else 'down'} to "
        f"{plainly(actual)} against about {about(expected)}, {ending}."
    )
    return Shock(
        first=history.offset + episode.start,
        last=history.offset + episode.stop - 1,
        at=history.offset + episode.peak,
        seen=seen,
        settled=history.offset + episode.stop,
        before=before,
        after=after,
        scale=episode.scale,
        depth=1 - 1 / episode.times(expected, actual),
        shortfall=min(before / after - 1, _FURTHEST) if fading else 0.0,
    )
