"""How far a series follows a borrowed season, and which of a young one's values say nothing of its season.

Readings of the values compete by their posterior odds. Otherwise a ramp, or a month out of stock, would come back
every year, since each month has been seen only once.
"""

from typing import NamedTuple

import numpy as np

from dashboard.modelling.arrays import Flags, Floats, Ints
from dashboard.modelling.history import History, cached_by_value
from dashboard.modelling.lesson import Season
from dashboard.modelling.methods.related.scale import floors_of, seasons_of
from dashboard.modelling.methods.related.season_member import evidence_for, is_young, without_the_last

# Prior odds, each against the series following the season with every value sound.
_ODDS_OF_ITS_OWN_SEASON = 0.01
_ODDS_OF_ITS_OWN_GROWTH = 0.02
_ODDS_OF_A_RAMP = 0.02  # of each length
_ODDS_OF_AN_ODD_FIRST = 0.1  # a part of a period, or the order that fills the shelves
_ODDS_OF_A_STRAY = 0.002

_OWN_GROWTH = 0.4  # its standard deviation over a cycle, on logs
_RAMP_SPREAD = 0.15, 0.4  # on logs: at full size, and more for each unit below
_LONGEST_RAMP, _VALUES_FOR_A_LEVEL = 8, 3
_MOST_STRAYS, _LEAST_RATIO = 2, 1.5
_OFF_SEASON = 0.25  # of the mean over the cycle
_MOST_RETURNS = 0.15  # the share of its values that may be negative


class Reading(NamedTuple):
    """Positions before `start` are a ramp. `strays` have the value that was to be expected at each of theirs."""

    start: int
    strays: dict[int, float]
    evidence: float


def can_borrow(history: History) -> bool:
    """Logs need positive values, but a period in which returns outweighed sales can be stepped over."""
    known = history.known
    return bool(known.sum() > 0 and np.mean(known < 0) <= _MOST_RETURNS)


def off_season(history: History, season: Season) -> Flags:
    """The periods in which the others come to very little."""
    effects = np.exp(season.profile)
    return effects[seasons_of(history, len(history))] < _OFF_SEASON * effects.mean()


def as_far_as_it_follows(history: History, season: Season) -> Season | None:
    """None if its own values are far likelier with no season, or with one that owes little to this.

    A young series has no other way to a season of that kind, or to a growth of its own, so its prior is loosened.
    """
    young, judged = is_young(history), without_the_last(history)
    if judged.known.sum() <= 0:
        return season
    sound = judged.known[judged.known >= 0]
    flat = season.model_copy(update={"profile": (0.0,) * len(season.profile), "axes": (), "apart": 0.0})
    apart = season.apart + float(np.var(np.log(sound + floors_of(judged.values))))
    loose = season.model_copy(update={"apart": apart})
    readings = [
        (season, likeliest_reading(judged, season).evidence if young else evidence_for(judged, season)),
        (None, evidence_for(judged, flat) + np.log(_ODDS_OF_ITS_OWN_SEASON)),
        (loose if young else None, evidence_for(judged, loose) + np.log(_ODDS_OF_ITS_OWN_SEASON)),
    ]
    if young:
        spread = float(np.hypot(season.growth_spread, _OWN_GROWTH / history.period))
        growing = season.model_copy(update={"growth_spread": spread})
        readings.append((growing, evidence_for(judged, growing) + np.log(_ODDS_OF_ITS_OWN_GROWTH)))
    return max(readings, key=lambda one: one[1])[0]


@cached_by_value
def likeliest_reading(history: History, season: Season) -> Reading:
    """First of its opening, and then of each of the values that lie far out."""
    effects = np.exp(season.profile)[seasons_of(history, len(history))]
    places, levels = np.flatnonzero(history.values >= 0), history.values / effects

    def level_near(place: int, among: Ints) -> float:
        others = among[among != place]
        return float(np.median(levels[others[np.argsort(np.abs(others - place), kind="stable")[:_VALUES_FOR_A_LEVEL]]]))

    def read(start: int, strays: dict[int, float], aside: float) -> tuple[Reading, float]:
        """`aside` is the log of the odds and the density of what is set aside."""
        values = np.where(np.arange(len(history)) < start, np.nan, history.values)
        values[list(strays)] = np.nan
        rest = evidence_for(history.with_values(values), season) if np.nansum(values) > 0 else -np.inf
        return Reading(start, strays, rest + aside), aside

    openings = [read(0, {}, 0.0)]
    for count in range(2, min(_LONGEST_RAMP + 1, len(places))):
        ramp, level = places[:count], level_near(places[count - 1], places[count:])
        if 0 < levels[ramp].min() * _LEAST_RATIO <= level and levels[ramp].max() < level:
            openings.append(read(int(places[count]), {}, _as_a_ramp(history.values[ramp], level * effects[ramp])))
    best, aside = max(openings, key=lambda one: one[0].evidence)

    for _ in range(_MOST_STRAYS):
        left = np.array([place for place in places if place >= best.start and place not in best.strays])
        trials = [(best, aside)]
        for place in left.tolist() if len(left) > 1 else ():
            value, level = history.values[place], level_near(place, left)
            usual = level * max(effects[place], effects.mean())  # in an off-season, any difference is small
            if usual > 0 and _is_far(value, level * effects[place], usual):
                odds = _ODDS_OF_AN_ODD_FIRST if place == places[0] else _ODDS_OF_A_STRAY
                density = 2 / (np.pi * usual * (1 + (value / usual) ** 2))  # half-Cauchy
                strays = best.strays | {place: level * effects[place]}
                trials.append(read(best.start, strays, aside + np.log(odds * density)))
        likeliest, aside = max(trials, key=lambda one: one[0].evidence)
        if likeliest is best:
            break
        best = likeliest
    return best


def _is_far(value: float, expected: float, usual: float) -> bool:
    return max(value, expected) >= _LEAST_RATIO * min(value, expected) and abs(value - expected) > usual / 4


def _as_a_ramp(values: Floats, at_full_size: Floats) -> float:
    """The log of the prior odds times the lognormal density of these values, about a straight line up from nothing."""
    shares = np.log(np.arange(1, len(values) + 1) / (len(values) + 1))
    spreads = _RAMP_SPREAD[0] - _RAMP_SPREAD[1] * shares
    misses = (np.log(values / at_full_size) - shares) / spreads
    return float(np.log(_ODDS_OF_A_RAMP) - np.sum(misses**2 / 2 + np.log(np.sqrt(2 * np.pi) * spreads * values)))
