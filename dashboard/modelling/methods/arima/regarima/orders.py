"""The orders of regARIMA's errors: a search by BIC, its contest with the default model, and pruning."""

from itertools import product

import numpy as np

from dashboard.modelling.decisions import Log
from dashboard.modelling.methods.arima.estimation.maximum_likelihood import Estimator, Optimum
from dashboard.modelling.methods.arima.estimation.sample import Sample
from dashboard.modelling.methods.arima.selection.draft import Draft, shared_bic_gain
from dashboard.modelling.methods.arima.selection.order_grid import MOST_TERMS, ROOT_MARGIN
from dashboard.modelling.orders import Terms, up_to
from dashboard.modelling.words import number

_MOST, _MOST_SEASONAL = 3, 2
_OBSERVATIONS_A_TERM = 8
_SECONDS_A_MODEL = 0.1
_WEAK_T = 1.0
# "Strong" evidence on the scale of Kass and Raftery (1995). The best of many models has a selection bias.
_BETTER_BY = 6.0


def rank_by_bic(sample: Sample, given: Terms, *, seasonal: bool) -> list[tuple[float, Terms]]:
    """The seasonal orders under a plain ordinary part, then the ordinary orders, then the seasonal ones again.

    The two parts hardly affect each other, so this finds what a full grid would at a fraction of the cost.
    """
    period, n = sample.differencing.period, sample.observations
    estimator, tried = Estimator(sample), dict[Terms, Optimum]()
    room = min(MOST_TERMS, max(n // _OBSERVATIONS_A_TERM, 1)) + given.size
    cycles = range(min(_MOST_SEASONAL, n // period - 1) + 1)
    lags = [up_to(order) for order in range(min(_MOST, period - 1 if seasonal else _MOST) + 1)]
    seasonal_parts = [part for part in product(cycles, cycles) if sum(part) <= _MOST_SEASONAL] if seasonal else []
    ordinary_parts = [] if given.ar or given.ma else list(product(lags, lags))

    def ranking() -> list[tuple[float, Terms]]:
        return sorted((sample.criteria(terms, peak.deviance).bic, terms) for terms, peak in tried.items())

    def sound(terms: Terms) -> bool:
        return tried[terms].roots_within(ROOT_MARGIN, ["sma", "ma", *given.used_blocks])

    def best_after(grid: list[Terms]) -> Terms:
        for terms in grid:
            cheap = terms.size <= given.size + 2 or sample.climb_seconds(terms) < _SECONDS_A_MODEL
            if terms not in tried and terms.size <= room and cheap:
                tried[terms] = estimator.climb_from_nested(terms, tried)
        return next(terms for _, terms in ranking() if sound(terms))

    best_after([given])
    plain = given._replace(ar=(1,), ma=(1,)) if ordinary_parts else given
    best = best_after([Terms(*plain[:2], *part) for part in seasonal_parts])
    best = best_after([Terms(*part, *best[2:]) for part in ordinary_parts])
    best_after([Terms(*best[:2], *part) for part in seasonal_parts])
    return [(score, terms) for score, terms in ranking() if sound(terms)]


def better_of(default: Draft, rival: Draft, outlier_penalty: float, log: Log) -> Draft:
    """By BIC. An outlier is the best of every date, so its penalty is the squared critical value instead of log n."""
    gain, n = shared_bic_gain(default, rival)
    events = [sum(column.kind == "event" for column in model.sample.regressors) for model in (default, rival)]
    gain -= (events[1] - events[0]) * (outlier_penalty - np.log(n))
    winner = rival if gain > _BETTER_BY else default
    reason = (
        f"Over the same {n:,} periods, each with its own effects, {rival.name} has a BIC {number(abs(gain), 1)} "
        f"{'below' if gain > 0 else 'above'} that of the default {default.name}. It must be {_BETTER_BY:g} below."
    )
    log.decide("Model", winner.name, reason)
    return winner


def pruned(model: Draft, given: Terms, log: Log) -> Draft:
    """Drop the last lag of a factor while its t-statistic is under 1. The final term stays."""
    while model.terms.size > 1 and not model.sample.exact:
        names, statistics = model.terms.names, model.arma_t()
        options = {names[at]: (inner, at) for inner, at in model.terms.nested() if names[at] not in given.names}
        weakest = min(options, key=lambda name: abs(statistics[name]), default=None)
        if weakest is None or not 0 < abs(statistics[weakest]) < _WEAK_T:
            break
        log.decide("Terms", f"dropped {weakest}", f"Its t-statistic is only {number(statistics[weakest], 2)}.")
        inner, at = options[weakest]
        model = model.with_terms(inner, np.delete(model.optimum.point, at))
    return model
