"""What is borrowed by taking it out of the history and putting it back into the forecast, so that any method can.

The recommended forecast does this for holidays, and for a young series that needs a regression. Others do it if asked.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.forecast import Forecast
from dashboard.modelling.history import History
from dashboard.modelling.lesson import Occasions, Season
from dashboard.modelling.methods.blend.recommended import is_plain
from dashboard.modelling.methods.related.occasions import effects_of
from dashboard.modelling.methods.related.scale import seasons_of
from dashboard.modelling.methods.related.season_member import fit_season, is_young, without_the_last
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.treatment import Finding

_RELATIVE_ERROR, _LARGEST_ERROR = 0.3, 0.5  # of a borrowed effect on logs


@dataclass(frozen=True, eq=False, kw_only=True)
class _Borrowed(Finding):
    season: Season

    def on_logs(self, history: History, length: int) -> Floats:
        raise NotImplementedError

    def prepare(self, history: History) -> History:
        return history.with_values(history.values / np.exp(self.on_logs(history, len(history))))

    def factors(self, history: History, horizon: int) -> Floats:
        return np.exp(self.on_logs(history, len(history) + horizon)[-horizon:])

    def added_deviation(self, history: History, forecast: Forecast) -> Floats:
        effects = self.on_logs(history, len(history) + len(forecast))
        moves = np.abs(effects[len(history) :] - np.median(effects[: len(history)]))
        return np.minimum(_RELATIVE_ERROR * moves, _LARGEST_ERROR) * np.abs(forecast.median)


@dataclass(frozen=True, eq=False, kw_only=True)
class BorrowedSeason(_Borrowed):
    """`effects` are the season's, as the series' own values have amended them."""

    kind = "borrowed-season"

    effects: Floats

    def on_logs(self, history: History, length: int) -> Floats:
        return self.effects[seasons_of(history, length)]

    def prepare(self, history: History) -> History:
        return replace(super().prepare(history), lesson=None)  # or the method would borrow it again


@dataclass(frozen=True, eq=False, kw_only=True)
class BorrowedOccasions(_Borrowed):
    kind = "borrowed-occasions"

    occasions: Occasions

    def on_logs(self, history: History, length: int) -> Floats:
        return effects_of(self.occasions, history, length)


def season_for(history: History, spec: ModelSpec) -> Season | None:
    """The season that this method is to borrow, if any."""
    lesson = history.lesson
    return lesson.season if lesson and (spec.method == "combination" or lesson.asked) else None


def borrowed(history: History, spec: ModelSpec, *, every_young_season: bool = False) -> list[Finding]:
    """A young series' season is otherwise left to the recommended forecast, which has a member for it."""
    lesson, blended, found = history.lesson, spec.method == "combination", list[Finding]()
    if lesson is None or season_for(history, spec) is None:
        return found
    whole: dict[str, Any] = {"first": history.offset, "last": history.end - 1, "seen": "", "season": lesson.season}
    if lesson.occasions:
        found.append(BorrowedOccasions(**whole, treated=True, occasions=lesson.occasions))
        history = found[0].prepare(history)
    if not blended or (is_young(history) and (every_young_season or not is_plain(history, spec))):
        effects = fit_season(without_the_last(history), lesson.season, spec).effects()
        found.append(BorrowedSeason(**whole, treated=True, effects=effects))
    return found
