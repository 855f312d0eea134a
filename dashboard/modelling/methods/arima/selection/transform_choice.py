"""Choose the transform by likelihood under a pilot model. The Jacobian makes the scales comparable."""

import numpy as np
import scipy

from dashboard.modelling.decisions import Log
from dashboard.modelling.history import History, interpolated
from dashboard.modelling.methods.arima.estimation.maximum_likelihood import Estimator
from dashboard.modelling.methods.arima.estimation.sample import prepare
from dashboard.modelling.orders import Differencing, Terms
from dashboard.modelling.regressors.columns import regressors
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.transforms import LOG, NONE, SQRT, Transform

# A transform must lower AICc by this much to be taken. Logs compound a trend, which is costly when wrong, so without
# a seasonal swing to confirm them they must win by far more. Both figures were tuned on the M3 series.
_MARGIN, _MARGIN_FOR_LOGS_WITHOUT_SEASON = 2.0, 20.0
_RECENT = 3000


def settle_transform(history: History, spec: ModelSpec, seasonal_d: int, log: Log) -> ModelSpec:
    """Write the transform, and any Box-Cox power, into the specification."""
    if spec.transform == "boxcox" and spec.power is None:
        Transform("boxcox", 0.0).apply(history)  # refuses values at or below zero
        power = _best_power(history, spec, seasonal_d)
        log.decide("Transform", f"Box-Cox, λ = {power:.2f}", "It is the likeliest power from 0 to 1.")
        return spec.changed(power=power)
    if spec.transform != "auto":
        return spec.changed(transform=spec.transform or "none")
    if not LOG.allows(history.values):
        log.decide("Transform", "none", "Logs need every value to be above zero.")
        return spec.changed(transform="none")
    plain, rooted, logged = (pilot_aicc(history, spec, transform, seasonal_d) for transform in (NONE, SQRT, LOG))
    margin = _MARGIN if seasonal_d else _MARGIN_FOR_LOGS_WITHOUT_SEASON
    name = "log" if logged < plain - margin else "sqrt" if rooted < plain - _MARGIN else "none"
    reason = "The series is too short or too regular to compare the scales."
    if np.isfinite([plain, rooted, logged]).all():
        reason = (
            f"AICc is {plain:,.1f} untransformed, {logged:,.1f} on logs (taken if lower by {margin:g}) and "
            f"{rooted:,.1f} on square roots (taken otherwise if lower by {_MARGIN:g})."
        )
    log.decide("Transform", name, reason)
    return spec.changed(transform=name)


def pilot_aicc(history: History, spec: ModelSpec, transform: Transform, seasonal_d: int) -> float:
    """AICc of the original values under the airline model, or its non-seasonal counterpart with drift."""
    history = history.window(max(len(history) - _RECENT, 0), len(history))
    differencing, terms = Differencing(1, seasonal_d, history.period), Terms((), (1,), 0, seasonal_d)
    values = transform.forward(history.values)
    if differencing.lost > 30:
        values = interpolated(values, history.period)
    columns = regressors(history, spec.changed(constant=not seasonal_d), differencing.total, len(history))
    if len(history.known) < differencing.lost + terms.size + len(columns) + 4:
        return np.inf
    sample = prepare(values, columns, differencing)
    if sample.exact:
        return -np.inf
    optimum = Estimator(sample).climb(terms, np.zeros(terms.size))
    # The Jacobian covers just the values that the likelihood does, or the unit of the data would sway the choice.
    usable = ~np.isnan(np.sum([values, *(column.values for column in columns)], axis=0))
    originals = np.maximum(transform.inverse(values[usable][-sample.observations :]), history.known.min())
    return sample.criteria(terms, optimum.deviance).aicc - 2 * transform.log_jacobian(originals)


def _best_power(history: History, spec: ModelSpec, seasonal_d: int) -> float:
    typical = history.with_values(history.values / np.median(history.known))

    def score(power: float) -> float:
        return float(np.clip(pilot_aicc(typical, spec, Transform("boxcox", power), seasonal_d), -1e12, 1e12))

    inside = scipy.optimize.minimize_scalar(score, bounds=(0, 1), method="bounded", options={"xatol": 0.004}).x
    return min((1.0, 0.0, round(float(inside), 2)), key=score)
