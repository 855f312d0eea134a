"""The tests that regARIMA makes by AICc: logs, trading days, Easter and the constant."""

from typing import Any

import numpy as np

from dashboard.modelling.decisions import Log
from dashboard.modelling.history import History
from dashboard.modelling.methods.arima.selection.draft import Draft
from dashboard.modelling.methods.arima.selection.transform_choice import pilot_aicc
from dashboard.modelling.spec import EASTER_WINDOWS, ModelSpec
from dashboard.modelling.transforms import LOG, NONE
from dashboard.modelling.words import listed, number

# X-13's rule: logs are taken unless they are worse by this much.
_LEANING_TO_LOGS = 2.0
_FEWEST_YEARS = 3
_FEWEST_DEGREES_OF_FREEDOM = 8

Options = dict[str, dict[str, Any]]


def choose_logs(history: History, spec: ModelSpec, seasonal_d: int, log: Log) -> str:
    if not LOG.allows(history.values):
        log.decide("Transform", "none", "Logs need every value to be above zero.")
        return "none"
    plain, logged = (pilot_aicc(history, spec, transform, seasonal_d) for transform in (NONE, LOG))
    name = "log" if logged < plain + _LEANING_TO_LOGS else "none"
    reason = "The series is too short or too regular to compare the scales."
    if np.isfinite([plain, logged]).all():
        reason = (
            f"Under {'the airline model' if seasonal_d else 'ARIMA(0,1,1)'}, AICc is {number(plain, 1)} untransformed "
            f"and {number(logged, 1)} on logs, which are taken unless higher by {_LEANING_TO_LOGS:g}."
        )
    log.decide("Transform", name, reason)
    return name


def choose_calendar(model: Draft, asked: ModelSpec, log: Log) -> Draft:
    """Trading days, then Easter, where they were left open. Like X-13, for months and quarters only."""
    per_year = model.history.per_year()
    if per_year not in (4, 12) or len(model.history.known) < _FEWEST_YEARS * per_year:
        return model
    if asked.trading_days is None:
        kinds = {"none": "none", "one coefficient": "weekday", "six coefficients": "each-day"}
        options = {name: {"trading_days": kind, "leap_year": leap_year(asked, kind)} for name, kind in kinds.items()}
        model = _best(model, "Trading days", options, log)
    if asked.easter is None:
        options = {f"Easter[{days}]" if days else "none": {"easter": days} for days in (0, *EASTER_WINDOWS)}
        model = _best(model, "Easter", options, log)
    return model


def leap_year(asked: ModelSpec, trading_days: str | None) -> bool:
    """Left open, it goes with trading days: together they account for every day of the month."""
    return trading_days not in (None, "none") if asked.leap_year is None else asked.leap_year


def choose_constant(model: Draft, asked: ModelSpec, log: Log) -> Draft:
    """An undifferenced series always has its mean, and one differenced twice never has a constant."""
    if asked.constant is not None or model.differencing.total != 1:
        return model
    return _best(model, "Constant", {"none": {"constant": False}, "drift": {"constant": True}}, log)


def _best(model: Draft, topic: str, options: Options, log: Log) -> Draft:
    """The option with the lowest AICc. One of them is called "none"."""
    if model.sample.exact or model.spare < _FEWEST_DEGREES_OF_FREEDOM:
        return model
    drafts = {
        name: model if model.spec.changed(**changes) == model.spec else model.changed(**changes)
        for name, changes in options.items()
    }
    scores = {name: option.criteria.aicc for name, option in drafts.items()}
    # An effect that these dates cannot measure scores the same as none, but for the optimiser's last digits.
    best = min(scores, key=lambda name: scores[name] if name == "none" else scores[name] + 0.01)
    evidence = listed([f"{number(score, 1)} with {name}" for name, score in scores.items()])
    log.decide(topic, best, f"Under {model.name}, AICc is {evidence}.")
    return drafts[best]
