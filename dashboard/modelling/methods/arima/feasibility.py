"""Whether the data can support an ARIMA model, and whether it can be fitted in reasonable time."""

import numpy as np

from dashboard.errors import InputError
from dashboard.modelling.history import History
from dashboard.modelling.methods.arima.estimation.cost import filter_seconds
from dashboard.modelling.methods.arima.structure import structure
from dashboard.modelling.orders import Differencing, Terms, arima_label
from dashboard.modelling.regressors.columns import regressors
from dashboard.modelling.spec import ModelSpec

SPARE_OBSERVATIONS = 2
_LONGEST_FIT_SECONDS = 30.0


def require_feasible(history: History, spec: ModelSpec) -> None:
    """Refuse a model that the data cannot support, or that would take too long even to filter."""
    (terms, differencing), n = structure(spec, history.period), len(history)
    require_affordable(2 * filter_seconds(n, 1, terms, differencing, gaps=True), arima_label(terms, differencing), n)
    columns = regressors(history, spec, differencing.total, n)
    _require_enough(history, terms, differencing, sum(c.kind != "event" or bool(np.ptp(c.values)) for c in columns))


def is_feasible(history: History, spec: ModelSpec) -> bool:
    try:
        require_feasible(history, spec)
    except InputError:
        return False
    return True


def _require_enough(history: History, terms: Terms, differencing: Differencing, slopes: int) -> None:
    usable = ~np.isnan(history.values)
    for driver in history.drivers:
        usable &= ~np.isnan(driver.values[: len(history)])
    longest_lag = max(terms.p, terms.q, differencing.period * max(terms.seasonal_ar, terms.seasonal_ma))
    needed = differencing.lost + max(terms.size + slopes + SPARE_OBSERVATIONS, longest_lag + 1)
    if usable.sum() < needed:
        lost = f", of which differencing uses up {differencing.lost}" if differencing.lost else ""
        drivers = " at which every driver is known" if history.drivers else ""
        raise InputError(
            f"{arima_label(terms, differencing)} needs at least {needed} values{lost}, but has only "
            f"{usable.sum()}{drivers} to learn from. Use lower orders, a shorter holdout or more data."
        )


def require_affordable(seconds: float, label: str, length: int) -> None:
    if seconds > _LONGEST_FIT_SECONDS:
        wait = f"{seconds / 60:,.0f} minutes" if seconds >= 90 else "a minute"
        raise InputError(
            f"{label} on {length:,} values would take about {wait} to fit. Use lower orders or a shorter date range, "
            "fill any gaps, or describe a long season with Fourier terms instead of seasonal orders."
        )
