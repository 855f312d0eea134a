"""The `subset` method: difference to a stationary series, then keep only the AR and MA lags that earn a place."""

from dataclasses import replace

from dashboard.modelling.decisions import Log
from dashboard.modelling.exclusion import without_excluded
from dashboard.modelling.fit import Alternative
from dashboard.modelling.history import History
from dashboard.modelling.methods.arima.feasibility import require_feasible
from dashboard.modelling.methods.arima.model import ArimaFit, estimate
from dashboard.modelling.methods.arima.selection.automatic import (
    RUNNERS_UP,
    choose_scale,
    constants_to_try,
    exact_fit,
    left_open,
    stand_in,
)
from dashboard.modelling.methods.arima.selection.draft import Draft, draft, shared_bic_gain
from dashboard.modelling.methods.arima.selection.runaway import without_runaway
from dashboard.modelling.methods.arima.structure import model_label, structure, with_structure
from dashboard.modelling.methods.arima.subset.differencing import differencings
from dashboard.modelling.methods.arima.subset.stepwise import Stepwise
from dashboard.modelling.orders import Differencing
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.words import number

_CLEARLY_LOWER = 2.0
_FEWEST_FOR_DRIFT = 6


@without_runaway
def fit_subset(history: History, spec: ModelSpec) -> ArimaFit:
    """Given orders fix the differencing, and their terms are where the search starts."""
    history, log = without_excluded(history, spec), Log()
    scaled, seasonal = choose_scale(history, spec, log)
    fit = exact_fit(history, scaled, log) or _choose(history, scaled, seasonal, log)
    return log.attach(replace(fit, automatic=left_open(spec, "fourier", "seasonal"), warm_start=False))


def _choose(history: History, spec: ModelSpec, seasonal: bool, log: Log) -> ArimaFit:
    first, *others = differencings(history, spec, seasonal, log)
    seasonal = history.period > 1 and (seasonal or spec.seasonal is not None)
    steps = Log()
    ranked = _search(history, spec, first, seasonal, steps)
    for fewer in others if not ranked[0].sample.exact else ():
        other_steps = Log()
        rival = _search(history, spec, fewer, seasonal, other_steps)
        gain = shared_bic_gain(ranked[0], rival[0])[0]
        if gain > _CLEARLY_LOWER:
            reason = (
                f"ADF finds this stationary too, and over the same periods its model has a BIC {number(gain, 1)} below "
                f"that of {ranked[0].name}."
            )
            log.decide("Differencing", f"{fewer.words} after all", reason)
            ranked, steps = rival, other_steps
    log.decisions += steps.decisions
    log.notes += steps.notes
    best = (Alternative(model_label(model.spec, history.period), model.spec, model.criteria.bic) for model in ranked)
    return replace(estimate(history, ranked[0].spec), alternatives=tuple(best))


def _search(history: History, spec: ModelSpec, differencing: Differencing, seasonal: bool, log: Log) -> list[Draft]:
    """The model at which the steps end, then the runners-up."""
    constants = constants_to_try(spec, differencing)
    # The search runs with a drift, so that a trend cannot pass for autocorrelation.
    constant = constants[-1 if len(history.known) >= differencing.lost + _FEWEST_FOR_DRIFT else 0]
    start = with_structure(spec, structure(spec, history.period)[0], differencing).changed(constant=constant)
    require_feasible(history, start)
    model = draft(stand_in(history, start, log), start)
    if model.sample.exact:
        return [model]
    search = Stepwise(model, seasonal=seasonal)
    model = search.run(log)
    others = [option for option in search.tried.values() if option is not model]
    if len(constants) > 1 and constant:
        model = _test_drift(model, log)
    return [model, *sorted(others, key=lambda option: option.criteria.bic)[:RUNNERS_UP]]


def _test_drift(model: Draft, log: Log) -> Draft:
    level = model.changed(constant=False)
    best = min((level, model), key=lambda option: option.criteria.bic)
    reason = f"BIC is {number(model.criteria.bic, 1)} with a drift and {number(level.criteria.bic, 1)} without."
    log.decide("Constant", "drift" if best is model else "none", reason)
    return best
