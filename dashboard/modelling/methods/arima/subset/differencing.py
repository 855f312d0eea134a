"""The differencing of a subset model, by the Dickey-Fuller test and the standard deviation."""

from dashboard.modelling.decisions import Log
from dashboard.modelling.description.identification import Scheme, schemes
from dashboard.modelling.history import History
from dashboard.modelling.methods.arima.selection.automatic import without_regressors
from dashboard.modelling.methods.arima.structure import structure
from dashboard.modelling.orders import Differencing
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.words import number, p_equals

_STATIONARY_BELOW, _SURELY_STATIONARY_BELOW = 0.05, 0.01


def differencings(history: History, spec: ModelSpec, seasonal: bool, log: Log) -> list[Differencing]:
    """The lowest standard deviation among the differencings that ADF finds stationary. One too many raises it.

    A difference also steadies a stationary series whose first autocorrelation is above 1/2. So where ADF is sure of
    one difference fewer, that follows as a second entry.
    """
    given, period = structure(spec, history.period)[1], history.period
    values = without_regressors(history, spec)
    seasonal = seasonal and len(history.known) >= 2 * period
    options = [
        scheme
        for scheme in schemes(values, period if seasonal or given.seasonal_d else 1)
        if (spec.order is None or scheme.differencing.d == given.d)
        and (seasonal or scheme.differencing.seasonal_d == given.seasonal_d)
        and scheme.differencing.total <= 2
    ]
    if len(options) < 2:
        return [(options[0].differencing if options else given)._replace(period=period)]
    stationary = [scheme for scheme in options if _stationary(scheme)]
    # Of two differencings that leave only rounding error, the first must win in any unit.
    rounding = 1e-10 * max(scheme.deviation for scheme in options)
    best = min(stationary or options, key=lambda scheme: max(scheme.deviation, rounding))
    rule = "It has the lowest standard deviation of those that ADF finds stationary."
    if not stationary:
        rule = "ADF finds none stationary, so the one with the lowest standard deviation is taken."
        log.notes.append("No differencing passes the ADF test of stationarity, so the steadiest was taken.")
    log.decide("Differencing", best.differencing.words, " ".join([rule, *map(_described, options)]))
    fewer = best.differencing._replace(d=best.differencing.d - 1)
    others = [s for s in options if s.differencing == fewer and _stationary(s, _SURELY_STATIONARY_BELOW)]
    return [scheme.differencing._replace(period=period) for scheme in (best, *others)]


def _stationary(scheme: Scheme, level: float = _STATIONARY_BELOW) -> bool:
    return scheme.adf is not None and scheme.adf.p_value < level


def _described(scheme: Scheme) -> str:
    test = p_equals(scheme.adf.p_value) if scheme.adf else "not tested"
    return f"{scheme.differencing.words.capitalize()}: {number(scheme.deviation, digits=3)} ({test})."
