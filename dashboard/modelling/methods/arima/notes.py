"""What a user must be told of an ARIMA estimation."""

import numpy as np

from dashboard.modelling.exclusion import exclusion_notes
from dashboard.modelling.fit import Coefficient, exact_note
from dashboard.modelling.history import History
from dashboard.modelling.methods.arima.estimation.maximum_likelihood import Estimates
from dashboard.modelling.methods.arima.estimation.sample import Sample
from dashboard.modelling.regressors.calendar import calendar_notes
from dashboard.modelling.regressors.events import placed, why_unmeasured
from dashboard.modelling.spec import ModelSpec


def left_out_notes(history: History, spec: ModelSpec, sample: Sample) -> list[str]:
    mistimed = {event.term: why_unmeasured(event, history) for event in placed(history, spec.event)}
    dropped = [
        mistimed.get(regressor.name)
        or f"“{regressor.name}” was left out of the model: over these dates, and after differencing, it is constant "
        "or repeats other terms."
        for regressor in sample.dropped
        if regressor.kind != "fourier"  # one wave among many, which nobody asked for by name
    ]
    return [*exclusion_notes(history, spec), *calendar_notes(history, spec), *dropped]


def estimate_notes(
    history: History, sample: Sample, found: Estimates, coefficients: tuple[Coefficient, ...]
) -> list[str]:
    notes = []
    seen = np.bincount(np.flatnonzero(~np.isnan(history.values)) % history.period, minlength=history.period)
    if unseen := int(np.count_nonzero(seen < sample.differencing.seasonal_d)):
        notes.append(
            f"There are too few values to learn {unseen:,} of the {history.period:,} seasons from. Forecasts of those "
            "lie between their neighbours, with a wider band."
        )
    if sample.differencing.total > 1 and any(row.kind == "constant" for row in coefficients):
        notes.append(
            "A constant after two or more differences is a trend that keeps accelerating, so far ahead the forecast "
            "can run away. It is fitted as you asked; leave it out unless you mean that."
        )
    if sample.exact:
        notes.append(exact_note(history))
    elif not found.converged:
        notes.append("The estimation did not converge, so the coefficients may not be the best. Try lower orders.")
    elif any(row.se is None for row in coefficients):
        notes.append(
            "The AR and MA terms have no standard errors, because the likelihood has no clear peak. "
            "Terms probably cancel each other: try lower orders."
        )
    return notes
