"""How the measures of error are named and shown."""

from collections.abc import Iterable

from dashboard.exports.table import Column, Kind, Value, cell_text
from dashboard.modelling.quality.accuracy import Accuracy

MEASURES = {
    "me": ("ME", "Mean error (actual − forecast)"),
    "mae": ("MAE", "Mean absolute error"),
    "mse": ("MSE", "Mean squared error"),
    "rmse": ("RMSE", "Root mean squared error"),
    "mpe": ("MPE", "Mean percentage error"),
    "mape": ("MAPE", "Mean absolute percentage error"),
    "smape": ("sMAPE", "Symmetric MAPE"),
    "mase": ("MASE", "Mean absolute scaled error"),
    "rmsse": ("RMSSE", "Root mean squared scaled error"),
    "coverage": ("Coverage", "Actual values inside the band"),
}


def measure_kind(name: str) -> Kind:
    if name == "coverage":
        return "share"
    if name in ("mpe", "mape", "smape"):
        return "percent"
    return "ratio" if name in ("mase", "rmsse") else "number"


def or_undefined(value: float | None) -> Value:
    return "undefined" if value is None else value


def measure_text(name: str, value: float | None) -> str:
    return cell_text(or_undefined(value), measure_kind(name))


def measure_column(name: str, scores: Iterable[Accuracy | None], prefix: str = "") -> Column:
    """One measure of several tests. None is a test that was not made."""
    values = [or_undefined(score.values.get(name)) if score else None for score in scores]
    return Column(prefix + MEASURES[name][0], values, measure_kind(name))
