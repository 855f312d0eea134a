"""A patch of outliers that comes back to the pattern, wholly or in part, such as a lockdown or a strike."""

from dataclasses import dataclass

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.findings.detection.episode import Episode, years_since
from dashboard.modelling.findings.kinds.level_change import Shifting
from dashboard.modelling.forecast import Forecast
from dashboard.modelling.history import History
from dashboard.modelling.treatment import Side
from dashboard.modelling.words import about, percent, plainly

_LEAST_RATIO, _LEAST_WHEN_FREQUENT, _LEAST_IF_NEVER_SEEN = 1.2, 1.6, 2.5
_FEWEST_TO_SETTLE, _LARGEST_SHORTFALL = 6, 19
_CRITICAL, _LEAST_PEAK_SIGMAS = 4.5, 7.0
# The band gains a share of the depth, which decays over so many years, and for good a share of its own width.
_AFTERSHOCK, _SETTLING_YEARS, _LASTING_WIDENING = 0.2, 0.6, 0.45
# The time that a recovery takes, the share of the shortfall that it makes up, and that share's standard deviation.
_RECOVERY_YEARS, _RECOVERED, _RECOVERY_DEVIATION = 1.0, 0.5, 0.4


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

    def added_deviation(self, history: History, forecast: Forecast) -> Floats:
        """A series that has just had a shock is not yet back to its old calm. Years later it is, but for a little."""
        years = np.arange(1, len(forecast) + 1) / (history.per_year() or 12)
        unsettled = np.exp(-years_since(history, self.settled) / _SETTLING_YEARS) * np.sqrt(np.minimum(years, 1))
        to_recover = _RECOVERY_DEVIATION * self.shortfall / self.factors(history, len(forecast))
        share = unsettled * np.hypot(_AFTERSHOCK * self.depth, to_recover)
        return np.hypot(share * forecast.median, _LASTING_WIDENING * forecast.deviation)


def shock(episode: Episode) -> Shock | None:
    history, actual, expected = episode.history, episode.actual, episode.expected
    least = episode.least_ratio(_LEAST_RATIO, _LEAST_WHEN_FREQUENT, _LEAST_IF_NEVER_SEEN)
    least = least if episode.start > 1 else _LEAST_IF_NEVER_SEEN  # no earlier pattern shows that it left one
    if not episode.exceeds(least, expected, actual) or episode.departure.z < _CRITICAL or episode.seasonal:
        return None
    if abs(episode.peak_deviation) < _LEAST_PEAK_SIGMAS * episode.departure.sigma:
        return None  # a stretch of wandering, or of larger noise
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
        depth=1 - 1 / episode.ratio(expected, actual),
        shortfall=min(before / after - 1, _LARGEST_SHORTFALL) if fading else 0.0,
    )
