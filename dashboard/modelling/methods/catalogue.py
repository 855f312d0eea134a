"""The table of methods. A new method is one file, one line here and its name in the specification."""

from collections.abc import Callable
from dataclasses import dataclass

from dashboard.modelling.history import History
from dashboard.modelling.methods.arima.regarima.default import has_room_for_a_season
from dashboard.modelling.methods.arima.regarima.procedure import REGARIMA_SETTINGS, fit_regarima
from dashboard.modelling.methods.arima.selection.automatic import ARIMA_SETTINGS, fit_arima
from dashboard.modelling.methods.arima.subset.procedure import fit_subset
from dashboard.modelling.methods.blend.combination import COMBINATION_SETTINGS
from dashboard.modelling.methods.blend.recommended import fit_recommended
from dashboard.modelling.methods.cycles.model import CYCLE_SETTINGS, fit_cycles
from dashboard.modelling.methods.fit_cache import Fitter
from dashboard.modelling.methods.naive import fit_naive
from dashboard.modelling.methods.smoothing.ets import SMOOTHING_SETTINGS, fit_smoothing
from dashboard.modelling.methods.smoothing.sama import SAMA_SETTINGS, fit_sama
from dashboard.modelling.methods.smoothing.theta import THETA_SETTINGS, fit_theta
from dashboard.modelling.methods.sparse.model import fit_sparse
from dashboard.modelling.spec import MethodName, ModelSpec

COMMON_SETTINGS = frozenset({"method", "period", "transform", "power", "exclude", "bands"})
USERS_KNOWLEDGE = frozenset({"event", "exclude", "holidays"})
"""Settings that describe the series rather than a model of it, and so outlive a change of method."""


@dataclass(frozen=True)
class Need:
    """The history that a method must have to do its best, which a default holdout is not to cost it."""

    met: Callable[[History, ModelSpec], bool]
    words: str


@dataclass(frozen=True)
class Method:
    """`settings` are the fields of the specification that it reads, besides the common ones.

    One that `treats` acts on the findings unasked.
    """

    title: str
    summary: str
    fit: Fitter
    settings: frozenset[str] = frozenset()
    takes_drivers: bool = False
    treats: bool = False
    need: Need | None = None


METHODS = {
    "combination": Method(
        "Recommended",
        "A blend of the methods that suit the series, with calibrated bands",
        fit_recommended,
        COMBINATION_SETTINGS,
        takes_drivers=True,
        treats=True,
    ),
    "arima": Method(
        "ARIMA", "Your own orders, or the best by AICc", fit_arima, ARIMA_SETTINGS | {"estimation"}, takes_drivers=True
    ),
    "subset": Method(
        "Subset ARIMA",
        "Only the lags that matter, found one at a time",
        fit_subset,
        ARIMA_SETTINGS,
        takes_drivers=True,
    ),
    "regarima": Method(
        "RegARIMA",
        "With outliers and calendar effects, as statistical offices fit ARIMA",
        fit_regarima,
        REGARIMA_SETTINGS,
        takes_drivers=True,
        need=Need(has_room_for_a_season, "RegARIMA needs three whole cycles for its season."),
    ),
    "ets": Method("ETS", "Exponential smoothing, in the form with the best AICc", fit_smoothing, SMOOTHING_SETTINGS),
    "holt-winters": Method(
        "Holt-Winters", "Smooths level, trend and season, by fitted or typed rates", fit_smoothing, SMOOTHING_SETTINGS
    ),
    "theta": Method("Theta", "A smoothed level plus half the long-run trend", fit_theta, THETA_SETTINGS),
    "sama": Method("SAMA", "The last year's average, with the season put back", fit_sama, SAMA_SETTINGS),
    "lags": Method(
        "Lag regression",
        "Small regressions on the last few periods, days and weeks, with the year",
        fit_cycles,
        CYCLE_SETTINGS,
    ),
    "profile": Method(
        "Recent profile", "The usual shape of recent weeks, at the latest level", fit_cycles, CYCLE_SETTINGS
    ),
    "sba": Method("SBA", "For sparse demand: the size of a sale over the time between sales", fit_sparse),
    "tsb": Method("TSB", "For sparse demand: the size of a sale times its chance", fit_sparse),
    "aggregation": Method("Aggregation", "For sparse demand: smoothed sums over longer periods", fit_sparse),
    "naive": Method("Naive", "Repeats the last value", fit_naive),
    "seasonal-naive": Method("Seasonal naive", "Repeats the last season", fit_naive),
    "drift": Method("Drift", "Continues the average change", fit_naive),
}


def under_method(spec: ModelSpec, method: MethodName) -> ModelSpec:
    """Left to its own choices, but keeping what the user has said about the series, where it can use that."""
    kept = USERS_KNOWLEDGE & (METHODS[method].settings | COMMON_SETTINGS)
    return ModelSpec(method=method).changed(**{name: getattr(spec, name) for name in kept})
