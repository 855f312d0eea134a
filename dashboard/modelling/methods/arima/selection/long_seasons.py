"""Seasons too long for seasonal ARIMA, described by Fourier terms instead."""

import numpy as np

from dashboard.modelling.decisions import Log
from dashboard.modelling.history import History, interpolated
from dashboard.modelling.methods.arima.estimation.maximum_likelihood import Estimator
from dashboard.modelling.methods.arima.estimation.sample import prepare
from dashboard.modelling.orders import Differencing, Terms
from dashboard.modelling.regressors.columns import fourier_cycle, regressors
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.transforms import named_transform
from dashboard.modelling.words import counted

_SHORT_PERIOD, _LONGEST_PERIOD = 24, 53
_PAIRS = (0, 1, 2, 3, 4, 6, 8, 10, 13)
_LONG, _RECENT = 1000, 4000


def seasonal_arima_suits(history: History) -> bool:
    """A period near 52 needs five cycles to learn from; beyond twelve, whole weeks have drifted against the year."""
    period = history.period
    if period <= _SHORT_PERIOD:
        return period > 1
    return period <= _LONGEST_PERIOD and 5 * period <= len(history.known) and len(history) <= 12 * period


def choose_fourier(history: History, spec: ModelSpec, *, seasonal_arima: bool, log: Log) -> ModelSpec:
    """The number of pairs with the lowest AICc under ARIMA(1,1,1), for a cycle that seasonal orders will not cover."""
    cycle, period = fourier_cycle(history), history.period
    own_season = abs(cycle - period) < 1.5
    if period < 2 or (own_season and seasonal_arima):
        return spec
    if len(history.known) < (1.5 if own_season else 2) * cycle:
        if own_season:
            log.notes.append(
                f"{len(history.known):,} values are too few to learn a season of {period} periods, so none is "
                f"modelled. That takes at least {int(np.ceil(1.5 * cycle))}."
            )
        return spec
    recent = history.window(max(len(history) - max(_RECENT, int(3 * cycle)), 0), len(history))
    scores = _scores(recent, spec, [pairs for pairs in _PAIRS if 4 * pairs < cycle], seasonal_arima)
    pairs = min(scores, key=scores.__getitem__)
    log.decide("Fourier terms", counted(pairs, "pair"), f"It has the lowest AICc for a cycle of {cycle:g} periods.")
    terms = f"{counted(pairs, 'pair')} of Fourier terms (sines and cosines)"
    if own_season:
        outcome = f"it is described by {terms}" if pairs else "Fourier terms were tried, and found no season"
        log.notes.append(f"A season of {period} periods does not suit seasonal ARIMA on this much data; {outcome}.")
    elif pairs:
        log.notes.append(f"The longer cycle of {cycle:g} periods is described by {terms}.")
    return spec.changed(fourier=pairs or None)


def _scores(history: History, spec: ModelSpec, choices: list[int], seasonal: bool) -> dict[int, float]:
    """To save time, a long series has its gaps bridged, and each of its climbs starts at the peak before."""
    terms = Terms((1,), (1,), int(seasonal), int(seasonal))
    values = named_transform(spec.transform, spec.power).apply(history)
    if len(values) > _LONG:
        values = interpolated(values, history.period)
    scores, peak = dict.fromkeys(choices, -np.inf), None
    for pairs in reversed(choices):
        columns = regressors(history, spec.changed(constant=True, fourier=pairs), 1, len(history))
        sample = prepare(values, columns, Differencing(1, 0, history.period))
        if sample.exact:
            continue
        estimator = Estimator(sample.for_searching(), thorough=False)
        if peak is None or len(values) <= _LONG:
            peak = estimator.optimum(terms)
        else:
            peak = estimator.climb(terms, peak.point, tolerance=5e-3, iterations=25)
        if estimator.sample is not sample:  # the score is the whole regression's
            peak = Estimator(sample).climb(terms, peak.point, tolerance=5e-3, iterations=1)
        scores[pairs] = sample.criteria(terms, peak.deviance).aicc
    return scores
