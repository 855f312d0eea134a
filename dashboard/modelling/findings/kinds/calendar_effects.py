"""Trading days and Easter, in months and quarters: taken out of the history, and put back into the forecast."""

from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc

from dashboard.modelling.arrays import Floats
from dashboard.modelling.findings.detection.pilot import Evidence, Pilot
from dashboard.modelling.findings.kinds.bounds import whole_span
from dashboard.modelling.history import History
from dashboard.modelling.regressors.calendar import DAY_NAMES, WEEKDAY, calendar_columns
from dashboard.modelling.spec import EASTER_WINDOWS, ModelSpec
from dashboard.modelling.treatment import Finding, Side
from dashboard.modelling.words import percent

_FEWEST_YEARS = 3
_SIGNIFICANT, _LEAST_RANGE_ON_LOGS = 0.001, 0.015
_FORMS = {
    "trading-days": [ModelSpec(trading_days=days, leap_year=True) for days in ("weekday", "each-day")],
    "easter": [ModelSpec(easter=days) for days in EASTER_WINDOWS],
}


@dataclass(frozen=True, eq=False, kw_only=True)
class _CalendarEffect(Finding):
    """`slopes` are the effects on logs of the columns that `form` asks for."""

    slight = True

    form: ModelSpec
    slopes: Floats

    def prepare(self, history: History) -> History:
        return history.with_values(history.values / self._factors(history, len(history)))

    def factors(self, history: History, horizon: int) -> Floats:
        return self._factors(history, len(history) + horizon)[-horizon:]

    def _factors(self, history: History, length: int) -> Floats:
        return np.exp(self.slopes @ _columns(history, self.form, length))


class TradingDays(_CalendarEffect):
    kind, title = "trading-days", "Trading days"
    on = Side("The forecast follows the calendar.", "Allowing for that", "Allow for trading days")
    off = Side("The model does not allow for that.", "Without that", "Ignore trading days")


class Easter(_CalendarEffect):
    kind, title = "easter", "Easter"
    on = Side("The forecast follows its date.", "Allowing for that", "Allow for Easter")
    off = Side("The model does not allow for that.", "Without that", "Ignore Easter")


def calendar_forms(pilot: Pilot, spec: ModelSpec, others: Floats) -> dict[str, ModelSpec]:
    """The form of each effect that is significant beside the `others`. One that the user has settled is left alone."""
    history, forms = pilot.history, dict[str, ModelSpec]()
    per_year = history.per_year() or 0
    if per_year not in (4, 12) or len(history.known) < _FEWEST_YEARS * per_year or history.known.min() < 0:
        return forms
    for kind, options in _FORMS.items():
        if getattr(spec, kind.replace("-", "_")) is None:
            evidence = pilot.evidence.given(np.vstack([others, effect_rows(history, forms)]))
            p_values = [_f_test(evidence, _columns(history, form, len(history))) for form in options]
            if np.min(p_values) < _SIGNIFICANT:
                forms[kind] = options[int(np.argmin(p_values))]
    return forms


def effect_rows(history: History, forms: dict[str, ModelSpec]) -> Floats:
    return np.vstack([np.empty((0, len(history))), *(_columns(history, form, len(history)) for form in forms.values())])


def calendar_effects(whole: History, pilot: Pilot, forms: dict[str, ModelSpec], others: Floats) -> list[Finding]:
    """Measured on the pilot's scale, and carried to proportions at the series' average level."""
    history, found = pilot.history, list[Finding]()
    if not forms:
        return found
    slopes = pilot.evidence.given(others).sizes(effect_rows(history, forms))
    level: float = float(history.known.mean())
    slopes = slopes / {"none": level, "sqrt": level**0.5 / 2, "log": 1.0}[pilot.scale.name]
    for kind, form in forms.items():
        own, slopes = np.split(slopes, [len(_columns(history, form, len(history)))])
        kind_of, seen = (Easter, _easter_words(own[0])) if kind == "easter" else (TradingDays, _days_words(form, own))
        if np.ptp(own @ _columns(history, form, len(history))) > _LEAST_RANGE_ON_LOGS:
            found.append(kind_of(**whole_span(whole), seen=seen, form=form, slopes=own))
    return found


def _columns(history: History, form: ModelSpec, length: int) -> Floats:
    return np.array([column for named in calendar_columns(history, form, length).values() for column in named.values()])


def _f_test(evidence: Evidence, columns: Floats) -> float:
    """The p-value of adding these regressors."""
    after = evidence.given(columns)
    added, left = after.parameters - evidence.parameters, float(after.errors @ after.errors)
    if not added or after.freedom < 8:
        return 1.0
    variance = max(left / after.freedom, after.least_sigma**2)
    return float(
        fdtrc(added, after.freedom, max(float(evidence.errors @ evidence.errors) - left, 0) / added / variance)
    )


def _change(slope: float) -> str:
    return f"{'adds' if slope > 0 else 'takes off'} {percent(100 * abs(np.expm1(slope)))}"


def _easter_words(slope: float) -> str:
    return f"Easter moves between March and April, and {_change(slope)} where it falls."


def _days_words(form: ModelSpec, slopes: Floats) -> str:
    days: dict[str, float] = {WEEKDAY.lower(): slopes[0]}
    if form.trading_days == "each-day":
        days = dict(zip((*DAY_NAMES, "Sunday"), (*slopes[:6], -slopes[:6].sum()), strict=True))
    name = max(days, key=lambda day: abs(days[day]))
    return f"The days of the week in each period matter: an extra {name} {_change(days[name])}."
