"""On logs one level shift can inflate the variance until the upper limit explodes. A milder transform is then used."""

from collections.abc import Callable
from dataclasses import replace
from functools import wraps

import numpy as np

from dashboard.modelling.fit import Fit
from dashboard.modelling.history import History
from dashboard.modelling.methods.arima.model import ArimaFit
from dashboard.modelling.spec import ModelSpec

_TIMES_THE_RECORD, _TWO_DEVIATIONS = 8, 2
ArimaFitter = Callable[[History, ModelSpec], ArimaFit]


def runs_away(fit: Fit) -> bool:
    """Whether, within a usual horizon, the spread alone takes the upper limit far above any value seen."""
    if not isinstance(fit, ArimaFit) or fit.transform.name == "none":
        return False
    known, period = fit.history.known, fit.history.period
    spread = np.sqrt(fit.equation.variance * np.sum(fit.equation.psi_weights(int(np.clip(2 * period, 10, 56))) ** 2))
    recent, too_high = fit.transform.forward(np.array([known[-period:].max(), _TIMES_THE_RECORD * known.max()]))
    return bool(recent + _TWO_DEVIATIONS * spread > too_high)


def chooses_its_scale(spec: ModelSpec) -> bool:
    return spec.transform == "auto" or (spec.transform is None and (spec.order is None or spec.method != "arima"))


def without_runaway(fitter: ArimaFitter) -> ArimaFitter:
    @wraps(fitter)
    def fit_sanely(history: History, spec: ModelSpec) -> ArimaFit:
        fit = fitter(history, spec)
        if not (chooses_its_scale(spec) and runs_away(fit)):
            return fit
        note = f"On {fit.transform.words} the upper limit would be far above the data, so they are not used."
        if fit.transform.name != "log" or runs_away(fit := fitter(history, spec.changed(transform="sqrt"))):
            fit = fitter(history, spec.changed(transform="none"))
        return replace(fit, choice_notes=(*fit.choice_notes, note))

    return fit_sanely
