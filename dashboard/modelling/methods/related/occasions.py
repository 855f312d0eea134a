"""The holidays and the shape of the year that related daily series show, for one that has not yet seen them."""

import numpy as np

from dashboard.days import weekdays
from dashboard.modelling.arrays import Floats
from dashboard.modelling.description.rhythm import Rhythm, rhythm_of
from dashboard.modelling.history import History
from dashboard.modelling.lesson import Occasions
from dashboard.modelling.methods.cycles.almanac import Almanac, almanac_for
from dashboard.modelling.methods.cycles.special_days import SpecialDays
from dashboard.modelling.methods.cycles.year import Year
from dashboard.modelling.methods.related.habits import known_mean

YEARS_TO_LEARN = 1.25
"""The history with which a series has seen every holiday, and gets a shape of the year of its own."""
_DECIMALS = 4


def occasions_from(calendar: History, values: Floats, weights: Floats, region: str | None) -> Occasions | None:
    """Those of the weighted average of the series, each in times its own mean. `calendar` dates the columns."""
    present = weights @ ~np.isnan(values)
    average = weights @ np.nan_to_num(values / known_mean(values)[:, None]) / np.where(present > 0, present, np.nan)
    history = calendar.with_values(average).window(int(np.argmax(present > 0)), len(average))
    almanac = almanac_for(history, rhythm_of(history), region, proportions=True)
    if not (almanac.special.slopes or almanac.year):
        return None
    return Occasions(
        region=region,
        slopes=tuple((name, round(slope, _DECIMALS)) for name, slope in almanac.special.slopes.items()),
        sundays=tuple(np.round(_by_weekday(history, almanac.special.sundays), _DECIMALS)),
        year=almanac.year and tuple(np.round(almanac.year.shapes[-1], _DECIMALS)),
    )


def effects_of(occasions: Occasions, history: History, length: int) -> Floats:
    """On logs, for so many periods from the history's first."""
    rhythm = rhythm_of(history) or Rhythm(1, 7)
    sundays = np.array(occasions.sundays)[_weekdays(history, rhythm.week)]
    special = SpecialDays(occasions.region, rhythm, sundays, dict(occasions.slopes))
    year = Year(np.array([occasions.year]), 0) if occasions.year else None
    return Almanac(rhythm, 0.0, special, year).effects(history, length)


def _by_weekday(history: History, by_position: Floats) -> Floats:
    """Positions differ from one series' calendar to another's."""
    result = np.zeros(7)
    result[_weekdays(history, len(by_position))] = by_position
    return result


def _weekdays(history: History, week: int) -> np.ndarray:
    assert history.calendar is not None
    return weekdays(history.calendar.dates(range(week)).astype("datetime64[D]"))
