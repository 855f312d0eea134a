"""A table of display text, and how the measures of error read in one."""

from collections.abc import Sequence
from dataclasses import dataclass

from dashboard.exports.formats.terminal import columns
from dashboard.modelling.words import number, percent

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


@dataclass(frozen=True)
class Table:
    """The first `text_columns` are words and the rest numbers."""

    head: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int = 1

    def lines(self) -> list[str]:
        """Aligned, for a terminal."""
        return columns([self.head, *self.rows], self.text_columns)


def measure_text(name: str, value: float | None) -> str:
    if value is None:
        return "undefined"
    if name == "coverage":
        return percent(100 * value, 0)
    return percent(value) if name.endswith("pe") else number(value, 2 if name in ("mase", "rmsse") else None)
