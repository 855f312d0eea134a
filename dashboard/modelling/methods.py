"""The table of methods. A new method is one file, one line here and its name in the specification."""

from dataclasses import dataclass, replace

import numpy as np

from dashboard.errors import InputError
from dashboard.modelling.arima.automatic import ARIMA_SETTINGS, fit_arima
from dashboard.modelling.arima.regarima import REGARIMA_SETTINGS, fit_regarima
from dashboard.modelling.arima.subset import fit_subset
from dashboard.modelling.calibration import calibrated
from dashboard.modelling.combination import COMBINATION_SETTINGS, fit_combination
from dashboard.modelling.effects.exclusion import without_excluded
from dashboard.modelling.fit import FEWEST_VALUES, Fit
from dashboard.modelling.forecast import Forecast
from dashboard.modelling.history import History
from dashboard.modelling.naive import fit_naive
from dashboard.modelling.sama import SAMA_SETTINGS, fit_sama
from dashboard.modelling.sharing import Fitter, shared
from dashboard.modelling.smoothing.automatic import SMOOTHING_SETTINGS, fit_smoothing
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.theta import THETA_SETTINGS, fit_theta
from dashboard.modelling.words import counted, listed

_LARGEST_VALUE, _SMALLEST_VALUE = 1e100, 1e-100

COMMON_SETTINGS = frozenset({"method", "period", "transform", "power", "exclude", "bands"})


@dataclass(frozen=True)
class Method:
    """`settings` are the fields of the specification that it reads, besides the common ones."""

    title: str
    summary: str
    fit: Fitter
    settings: frozenset[str] = frozenset()
    takes_drivers: bool = False


METHODS = {
    "combination": Method(
        "Recommended",
        "A blend of ARIMA, ETS, Theta and drift, with calibrated bands",
        fit_combination,
        COMBINATION_SETTINGS,
    ),
    "arima": Method("ARIMA", "Your own orders, or the best by AICc", fit_arima, ARIMA_SETTINGS, takes_drivers=True),
    "subset": Method(
        "Subset ARIMA",
        "Only the lags that matter, found one at a time",
        fit_subset,
        ARIMA_SETTINGS,
        takes_drivers=True,
    ),
    "regarima": Method(
        "RegARIMA",
        "ARIMA with outliers and calendar effects, as statistical offices fit it",
        fit_regarima,
        REGARIMA_SETTINGS,
        takes_drivers=True,
    ),
    "ets": Method("ETS", "Exponential smoothing, in the form with the best AICc", fit_smoothing, SMOOTHING_SETTINGS),
    "holt-winters": Method(
        "Holt-Winters", "Smooths level, trend and season, by fitted or typed rates", fit_smoothing, SMOOTHING_SETTINGS
    ),
    "theta": Method("Theta", "A smoothed level plus half the long-run trend", fit_theta, THETA_SETTINGS),
    "sama": Method("SAMA", "The last year's average, with the season put back", fit_sama, SAMA_SETTINGS),
    "naive": Method("Naive", "Repeats the last value", fit_naive),
    "seasonal-naive": Method("Seasonal naive", "Repeats the last season", fit_naive),
    "drift": Method("Drift", "Continues the average change", fit_naive),
}


def fit(history: History, spec: ModelSpec) -> Fit:
    """Fit the specification's method, with a note on anything given that the method has no use for."""
    _require_usable(history)
    method = METHODS[spec.method]
    given = spec.model_dump(include=set(ModelSpec.model_fields), exclude_defaults=True)
    unused = [name for name in given if name not in method.settings | COMMON_SETTINGS]
    unused += ["power"] if spec.power is not None and spec.transform != "boxcox" else []
    model = ModelSpec().changed(**{name: getattr(spec, name) for name in given if name not in unused})
    unused = ["power without the Box-Cox transform" if name == "power" else name.replace("_", " ") for name in unused]
    if history.drivers and not method.takes_drivers:
        unused += [f"the driver “{driver.name}”" for driver in history.drivers]
        history = replace(history, drivers=())
    result = shared(method.fit, without_excluded(history, model), model)
    result = replace(result, spec=result.spec.changed(bands=spec.bands or result.spec.bands))
    if not unused:
        return result
    note = f"{method.title} has no use for these settings, so they were ignored: {listed(unused)}."
    return replace(result, choice_notes=(*result.choice_notes, note))


def forecast(fitted: Fit, horizon: int) -> Forecast:
    """The forecast that users get, with the kind of band that the specification asks for."""
    return calibrated(fitted, horizon) if fitted.spec.bands == "calibrated" else fitted.forecast(horizon)


def _require_usable(history: History) -> None:
    known = history.known
    if len(known) < FEWEST_VALUES:
        raise InputError(
            f"There {'is' if len(known) == 1 else 'are'} only {counted(len(known), 'value')} to learn from, and a "
            f"forecast needs at least {FEWEST_VALUES}. Use a longer date range or a shorter holdout, or add data."
        )
    size = float(np.abs(known).max())
    if size > _LARGEST_VALUE or 0 < size < _SMALLEST_VALUE:
        raise InputError(f"Values of size {size:.1e} are beyond what can be computed with. Change the series' unit.")
