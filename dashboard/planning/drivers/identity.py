"""An accounting identity: drivers that add up to the series restate it, and explain nothing."""

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.words import listed

_RESIDUAL_SHARE = 0.03  # of the standard deviation of the series' changes
_LEAST_FREEDOM = 8


def identity_warning(values: Floats, same_period: dict[str, Floats]) -> str | None:
    """Its changes follow those of the drivers all but exactly, as they stand or on logs."""
    rows = np.array([values, *(driver[: len(values)] for driver in same_period.values())])
    scales = [rows, np.log(rows)] if np.nanmin(rows) > 0 else [rows]
    if not same_period or not any(_is_exact(np.diff(scale)) for scale in scales):
        return None
    names = [f"“{name}”" for name in same_period]
    return (
        f"The series follows almost exactly from {listed(names)} in the same period, as in an accounting identity. "
        "That restates it, and does not foretell it."
    )


def _is_exact(changes: Floats) -> bool:
    target, *drivers = changes[:, ~np.isnan(changes).any(axis=0)]
    if len(target) < len(drivers) + _LEAST_FREEDOM or not target.std():
        return False
    columns = np.column_stack([np.ones(len(target)), *(driver / (driver.std() or 1) for driver in drivers)])
    residuals = np.abs(target - columns @ np.linalg.lstsq(columns, target)[0])
    usual = residuals <= np.quantile(residuals, 0.95)  # trimmed, since a first value is often a placeholder
    columns, target = columns[usual], target[usual]
    return bool(np.std(target - columns @ np.linalg.lstsq(columns, target)[0]) < _RESIDUAL_SHARE * target.std())
