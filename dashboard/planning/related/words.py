"""What a forecast has borrowed, in figures and in words."""

from dataclasses import dataclass

import numpy as np

from dashboard.data.frequency import Frequency
from dashboard.data.reading import quoted
from dashboard.modelling.arrays import Floats, known_means
from dashboard.modelling.findings.borrowed import BorrowedOccasions, BorrowedSeason
from dashboard.modelling.fit import Fit
from dashboard.modelling.lesson import Season, Source
from dashboard.modelling.methods.blend.borrowing import WithRelated
from dashboard.modelling.methods.blend.combination import CombinationFit
from dashboard.modelling.methods.related.scale import is_daily, seasons_of
from dashboard.modelling.methods.related.season_member import SeasonFit
from dashboard.modelling.words import counted, listed, percent

BORROWING = {"": "If the method does", "auto": "Always", "none": "Never"}
_LEAST_SEASON = 0.06  # the range of a profile on logs
_CYCLES_WORTH_A_NOTE = 3


@dataclass(frozen=True, eq=False)
class Borrowed:
    """`effects` are the season's on logs, as the series' own values amend it. The weights are shares of the forecast.

    `own` are a young series' values less its level, by season. It is `notable` where the forecast leans on it
    so much that every reader should be told.
    """

    season: Season
    effects: Floats | None
    own: Floats | None
    season_weight: float
    pooled_weight: float
    text: str
    notable: bool


def borrowed_by(fit: Fit, frequency: Frequency) -> Borrowed | None:
    history, treated = fit.history, {type(one): one for one in fit.treatment.findings}
    season, effects, weight, pooled = None, None, 0.0, 0.0
    if isinstance(divided := treated.get(BorrowedSeason), BorrowedSeason):
        season, effects, weight = divided.season, divided.effects, 1.0
    for member, share in _taught(fit):
        if isinstance(member, SeasonFit):
            season, effects, weight = member.model.season, member.effects(), share
        else:
            pooled = share
    occasions = treated.get(BorrowedOccasions)
    season = season or (occasions.season if isinstance(occasions, BorrowedOccasions) else None)
    if season is None or fit.treatment.has("ended"):
        return None
    what = ["the pattern of the week" if is_daily(history) else "the season"] if weight else []
    if isinstance(occasions, BorrowedOccasions):
        what.append("the shape of the year with its holidays" if occasions.occasions.year else "the effect of holidays")
    age, source = frequency.count(len(history.known)), source_words(season.source)
    verb = "is" if len(what) == 1 else "are"
    young = weight == 1 or len(history.known) < _CYCLES_WORTH_A_NOTE * history.period
    if not occasions and np.ptp(season.profile) < _LEAST_SEASON:
        text = f"With {age} of history, the forecast leans on {source}. Little or no season shows there."
    elif young or occasions:
        how = "partly borrowed" if 0 < weight < 1 else "borrowed"
        text = f"With {age} of history, {listed(what)} {verb} {how} from {source}."
    else:
        text = f"With {age} of history, {what[0]} is mostly its own, steadied by that of {source}."
    if pooled:
        text += f" A model pooled over related series has {percent(100 * pooled, 0)} of the weight."
    own = _own_season(fit) if isinstance(fit, SeasonFit) else None
    return Borrowed(season, effects, own, weight, pooled, text, bool(young or occasions or season.source.chosen))


def _own_season(fit: SeasonFit) -> Floats | None:
    history, effects = fit.history, fit.effects()
    if history.known.min() <= 0:
        return None
    logs, seasons = np.log(history.values), seasons_of(history, len(history))
    return known_means(seasons, logs - np.nanmean(logs - effects[seasons]), len(effects))


def _taught(fit: Fit) -> list[tuple[Fit, float]]:
    if isinstance(fit, CombinationFit) and isinstance(fit.scheme, WithRelated):
        shares = fit.scheme.shares.tolist()
        return list(zip(fit.members[-len(shares) :], shares, strict=True))
    return [(fit, 1.0)] if isinstance(fit, SeasonFit) else []


def source_words(source: Source) -> str:
    if source.named:
        return quoted(source.named)
    if source.chosen:
        return f"{counted(source.count, 'item')} that the planner named"
    if source.group:
        return (
            f"{counted(source.count, 'item')} in {source.group}{'' if source.wholly else ', and a little from others'}"
        )
    return f"{source.count:,} related series"
