"""The country whose public holidays a daily or finer series seems to keep."""

from typing import NamedTuple

import numpy as np

from dashboard.days import month_and_day, weekdays
from dashboard.modelling.description.rhythm import days_of, neighbours, rhythm_of
from dashboard.modelling.history import History
from dashboard.modelling.regressors.public_holidays import days_off, holiday_days

# Loading a calendar takes time, so only these are tried. Of two that fit equally, the first is named.
_REGIONS = {
    "US": "the United States",
    "GB-ENG": "England",
    "GB-SCT": "Scotland",
    "DE": "Germany",
    "FR": "France",
    "ES": "Spain",
    "IT": "Italy",
    "NL": "the Netherlands",
    "BE": "Belgium",
    "AT": "Austria",
    "CH": "Switzerland",
    "SE": "Sweden",
    "NO": "Norway",
    "DK": "Denmark",
    "FI": "Finland",
    "IE": "Ireland",
    "PL": "Poland",
    "PT": "Portugal",
    "CZ": "Czechia",
    "GR": "Greece",
    "TR": "Türkiye",
    "CA": "Canada",
    "MX": "Mexico",
    "BR": "Brazil",
    "AR": "Argentina",
    "CO": "Colombia",
    "CL": "Chile",
    "AU": "Australia",
    "NZ": "New Zealand",
    "JP": "Japan",
    "KR": "South Korea",
    "CN": "China",
    "SG": "Singapore",
    "ZA": "South Africa",
}
_LATEST_DAYS, _CRITICAL, _FEWEST_HITS = 1100, 2.5, 4
# The share of the holidays that must be outliers, and of all days that may be.
_LEAST_HIT_RATE, _MOST_OUTLYING = 0.6, 0.15


class LikelyHolidays(NamedTuple):
    region: str
    text: str


def likely_holidays(history: History) -> LikelyHolidays | None:
    """Most of its weekday holidays must stand out the same way. Christmas and New Year point to no one country."""
    if (rhythm := rhythm_of(history)) is None or rhythm.week == 1:
        return None
    days, which = np.unique(days_of(history, len(history)), return_inverse=True)
    daily = np.bincount(which, history.values).astype(float)[-_LATEST_DAYS:]
    days, residuals = days[-_LATEST_DAYS:], daily - neighbours(daily, rhythm.week // rhythm.day)
    telling = (weekdays(days) < 5) & (month_and_day(days) > 102) & (month_and_day(days) < 1223) & ~np.isnan(residuals)
    if telling.sum() < 10 * _FEWEST_HITS:
        return None
    days, residuals = days[telling], residuals[telling]
    sigma = max(1.48 * float(np.median(np.abs(residuals))), 1e-6 * float(np.abs(history.known).max()))
    sides = [
        side for side in (residuals < -_CRITICAL * sigma, residuals > _CRITICAL * sigma) if side.mean() < _MOST_OUTLYING
    ]
    if not any(side.sum() >= _FEWEST_HITS for side in sides):
        return None
    best, most = None, 0.0
    for region, name in _REGIONS.items():
        off = np.isin(days, days_off(holiday_days(region, days[0], days[-1])))
        hits, count = max(int(side[off].sum()) for side in sides), int(off.sum())
        if hits >= max(_FEWEST_HITS, _LEAST_HIT_RATE * count) and (score := 2 * hits - count) > most:
            text = f"The series seems to keep the public holidays of {name}. It stands out on {hits} of {count}."
            best, most = LikelyHolidays(region, text), score
    return best
