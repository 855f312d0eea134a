"""Step 5 of the search: ARIMA errors for a set of drivers, stationary and with no pattern left."""

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.description.correlogram import Portmanteau, correlogram
from dashboard.modelling.history import History
from dashboard.modelling.methods.arima.selection.draft import Draft, draft
from dashboard.modelling.methods.arima.selection.long_seasons import seasonal_arima_suits
from dashboard.modelling.methods.arima.selection.order_grid import order_grid, rank
from dashboard.modelling.methods.arima.structure import with_structure
from dashboard.modelling.orders import Differencing, Terms
from dashboard.modelling.spec import ModelSpec
from dashboard.planning.drivers.search.stationary import SIGNIFICANT, differenced, unit_root_tests

_TRIED_FOR_WHITENESS = 8
_SECONDS_A_GRID = 0.15


def ljung_box(residuals: Floats, period: int, fitted: int) -> Portmanteau | None:
    gram = correlogram(residuals, period, at_least=fitted + 3)
    lag = gram.main_lag(period, fitted) if gram else None
    return gram.ljung_box(lag, fitted) if gram and lag else None


def is_white(model: Draft) -> bool:
    test = None if model.sample.exact else ljung_box(model.residuals(), model.history.period, model.terms.size)
    return test is None or test.p_value >= SIGNIFICANT


def plain_regression(history: History, spec: ModelSpec, differencing: Differencing) -> Draft:
    """The drift stays in while drivers are judged, or any series with a trend could take its place."""
    return draft(history, with_structure(spec, Terms(), differencing).changed(constant=differencing.total < 2))


def with_errors(history: History, spec: ModelSpec, differencing: Differencing) -> Draft:
    """Difference further if the regression's errors are not stationary, then add AR and MA terms."""
    model = plain_regression(history, spec, differencing)
    if model.sample.exact:
        return model
    if unit_root_tests(differenced(model.linearised(), differencing)).needs_difference(differencing):
        model = plain_regression(history, spec, differencing._replace(d=differencing.d + 1))
    return whitened(model)


def whitened(model: Draft) -> Draft:
    """The best orders by BIC that leave white noise; higher ones only if no low ones do; failing that, the best."""
    seasonal, tried = int(seasonal_arima_suits(model.history)), {}
    for most, most_seasonal in ((2, seasonal), (3, 2 * seasonal)):
        grid = order_grid(model.sample, most=most, most_seasonal=most_seasonal, seconds=_SECONDS_A_GRID)
        # An MA root at its limit undoes a difference that the drivers have made needless, so it is allowed.
        for _, terms in rank(model.sample, grid, "bic", exempt=("ma", "sma"))[:_TRIED_FOR_WHITENESS]:
            if terms not in tried:
                tried[terms] = model.with_terms(terms)
                if is_white(tried[terms]):
                    return tried[terms]
    return min(tried.values(), key=lambda one: one.criteria.bic, default=model)


def in_levels(model: Draft) -> Draft | None:
    """The model with one difference fewer, where an MA unit root points to cointegration with the drivers."""
    differencing = model.differencing
    ma = model.terms.factors(model.optimum.coefficients).get("ma", np.ones(1))
    if not differencing.d or not (model.sample.exact or ma.sum() < 0.15):
        return None
    fewer = plain_regression(model.history, model.spec, differencing._replace(d=differencing.d - 1))
    if fewer.sample.exact or model.sample.exact:
        return fewer if fewer.sample.exact else None
    if unit_root_tests(differenced(fewer.linearised(), fewer.differencing)).needs_difference(fewer.differencing):
        return None
    fewer = whitened(fewer)
    return fewer if is_white(fewer) else None
