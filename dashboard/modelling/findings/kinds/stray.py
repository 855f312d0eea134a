"""An additive outlier: one value far from the pattern, with ordinary ones on both sides."""

from dataclasses import dataclass
from math import log10

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.findings.detection.episode import Episode
from dashboard.modelling.forecast import Forecast
from dashboard.modelling.history import History
from dashboard.modelling.treatment import Finding, Side, left_out
from dashboard.modelling.words import about, plainly

# How many times too large or small it must be. A holiday, or a season seen only once, can do a good deal.
_LEAST_RATIO, _LEAST_IF_IT_MAY_RECUR = 1.2, 4.0
_CRITICAL, _CRITICAL_IF_GROSS = 5.0, 4.0
_SLIPS = {1: "ten times", 2: "a hundred times", 3: "a thousand times", 6: "a million times"}
_PARTS = {-1: "a tenth of", -2: "a hundredth of", -3: "a thousandth of", -6: "a millionth of"}


@dataclass(frozen=True, eq=False, kw_only=True)
class Stray(Finding):
    """`share` is how far out it was, as a share of the usual value, unless it looks like a slip of the keyboard."""

    kind, title = "stray", "Stray value"
    on = Side("It was left out.", "Without it", "Leave it out")
    off = Side("The model learns from it.", "With it", "It is real")

    share: float = 0.0

    def prepare(self, history: History) -> History:
        return left_out(history, self.first, self.last)

    def added_deviation(self, history: History, forecast: Forecast) -> Floats:
        """Such a value may come again, as often as it has."""
        return np.abs(forecast.median) * self.share * np.sqrt(1 / len(history))


def stray(episode: Episode) -> Stray | None:
    history, actual, expected = episode.history, episode.actual, episode.expected
    ratio = episode.ratio(expected, actual)
    least = _LEAST_IF_IT_MAY_RECUR if episode.frequent or episode.may_be_seasonal else _LEAST_RATIO
    needed = _CRITICAL_IF_GROSS if ratio >= _LEAST_IF_IT_MAY_RECUR else _CRITICAL
    if not episode.exceeds(least, expected, actual) or episode.departure.z < needed or episode.seasonal:
        return None
    hint, at = slip_hint(actual, expected), history.offset + episode.start
    seen = f"{history.label(episode.start)} is out of line ({plainly(actual)} against about {about(expected)}).{hint}"
    share = 0.0 if hint or not expected else min(abs(actual / expected - 1), 1.0)
    return Stray(first=at, last=at, at=at, seen=seen, share=share)


def slip_hint(actual: float, expected: float) -> str:
    """Where a value is a power of ten from its neighbours."""
    if actual * expected <= 0:
        return ""
    power = log10(actual / expected)
    words = (_SLIPS | _PARTS).get(round(power))
    if not words or abs(power - round(power)) > 0.15:
        return ""
    cause = "another unit" if abs(power) > 2.5 else "a digit too many" if power > 0 else "a dropped digit"
    return f" At {words} the usual, that suggests {cause}."
