"""What to try about a fault, in terms of the controls that the fit's own method has."""

from dashboard.modelling.fit import Fit
from dashboard.modelling.methods.arima.model import ArimaFit

_FOLLOW_A_TREND = ("ets", "holt-winters")
_YARDSTICKS = ("naive", "seasonal-naive", "drift")


def is_calibrated(fit: Fit) -> bool:
    return fit.spec.bands == "calibrated"


def for_pattern(fit: Fit, lag: int) -> str:
    period, method = fit.history.period, fit.spec.method
    seasonal = period > 1 and lag % period == 0
    if isinstance(fit, ArimaFit):
        term = "a seasonal term (P or Q)" if seasonal else f"an AR or MA term at lag {lag}"
        return f"Try {term}, or look for outliers."
    if method == "combination":
        return "One method alone may do better here: the Compare tab will tell."
    if method in _YARDSTICKS:
        return "A yardstick is not meant to follow every pattern. The recommended forecast follows more."
    if seasonal and fit.spec.season == "none":
        return "Try giving it a season."
    return "This method has no term for it. The Compare tab will tell whether ARIMA does better."


def for_bias(fit: Fit) -> str:
    if isinstance(fit, ArimaFit):
        return "Add a constant, or another difference."
    if fit.spec.method == "combination":
        return "The blend is cautious about trends. If this one will last, look at its members alone."
    if fit.spec.method in _FOLLOW_A_TREND:
        return "Try only the recent years." if fit.spec.trend == "additive" else "Try a straight trend."
    return "This method does not follow a trend in full. Try ETS or ARIMA."


def for_shape(fit: Fit) -> str:
    remedy = "Look for outliers" if isinstance(fit, ArimaFit) else "Exclude any freak periods"
    return f"Large misses may be commoner than the band implies. {remedy}, or try a transform."


def for_variance(fit: Fit) -> str:
    if is_calibrated(fit):
        return (
            "The calibrated band leans toward the recent errors. If the early years were unlike today, leave them out."
        )
    return (
        "The band may be too wide or too narrow now. Try calibrated bands, another transform or only the recent years."
    )
