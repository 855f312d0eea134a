"""Growth or decay by a steady percentage, which a model should follow in proportions."""

from dataclasses import dataclass

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.findings.kinds.bounds import whole_span
from dashboard.modelling.history import History
from dashboard.modelling.treatment import Finding, Side
from dashboard.modelling.words import percent

_FEWEST, _LONGEST_GROWTH_YEARS, _YEARLY_DAMPING = 4, 20, 0.75
_LEAST_TOTAL_RATIO = 2.0
# Thresholds for growth (True) and for decay. Growth that is extrapolated in error runs away, so it needs more evidence.
_MEAN_OVER_DEVIATION = {True: 3.5, False: 1.5}  # of the rates
_STEADIER_THAN_AMOUNTS = {True: 1.8, False: 1.5}  # the ratio of the two coefficients of variation
_RECENT_SHARE_OF_RATE = {True: 0.85, False: 0.5}


@dataclass(frozen=True, eq=False, kw_only=True)
class Compound(Finding):
    kind, title = "compound", "Compound change"
    on = Side("The forecast works in proportions (logs).", "In proportions", "Work in proportions")
    off = Side("The model does not work in proportions.", "In plain amounts", "Use plain amounts")

    rate: float

    def factors(self, history: History, horizon: int) -> Floats:
        """Fast growth seldom lasts, so after the first year its rate is damped. `rate` is on logs, for one period."""
        per_year = history.per_year() or 12
        years = np.maximum(np.arange(1, horizon + 1) / per_year - 1, 0)
        return np.exp(-max(self.rate, 0) * np.cumsum(1 - _YEARLY_DAMPING**years))

    @property
    def transform(self) -> str:
        return "log"


def compound(history: History) -> list[Finding]:
    """The percentage change over a cycle, or a stretch, is steady to the end, and far steadier than the amount."""
    values, n = history.values, len(history)
    if len(history.known) < _FEWEST or history.known.min() <= 0:
        return []
    lag = history.period if n >= 2.5 * history.period > 2.5 else max(n // 8, 1)
    rates, amounts = np.log(values[lag:] / values[:-lag]), values[lag:] - values[:-lag]
    rates, amounts = rates[~np.isnan(rates)], amounts[~np.isnan(amounts)]
    if len(rates) < _FEWEST - 1 or not (rate := float(rates.mean())) or rate * amounts.mean() <= 0:
        return []
    growing, variation = rate > 0, float(rates.std(ddof=1)) / abs(rate)
    if (
        abs(rate) * (n - 1) / lag < np.log(_LEAST_TOTAL_RATIO)
        or (growing and n > _LONGEST_GROWTH_YEARS * (history.per_year() or 12))  # methods learn so long a curve unaided
        or variation * _MEAN_OVER_DEVIATION[growing] > 1
        or variation * _STEADIER_THAN_AMOUNTS[growing] > amounts.std(ddof=1) / abs(amounts.mean())
        or rates[-max(len(rates) // 4, 2) :].mean() / rate < _RECENT_SHARE_OF_RATE[growing]
    ):
        return []
    per_year = history.per_year()
    yearly = per_year is not None and (per_year == 1 or abs(np.expm1(rate / lag)) < 0.02)
    each = 100 * abs(np.expm1(rate / lag * (per_year if yearly and per_year else 1)))
    noun = "year" if yearly else {12: "month", 4: "quarter", 52: "week", 365: "day"}.get(round(per_year or 0), "period")
    seen = f"The series {'grows' if growing else 'shrinks'} by about {percent(each, 0)} a {noun}."
    return [Compound(**whole_span(history), seen=seen, rate=rate / lag)]
