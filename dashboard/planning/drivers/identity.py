"""An accounting identity: drivers that add up to the series restate it, and explain nothing."""

from collections.abc import Sequence

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.words import listed

_LEFT_OVER, _FEWEST_SPARE = 0.03, 8


def identity_warning(values: Floats, same_period: dict[str, Floats]) -> str | None:
    """Its changes follow those of the drivers all but exactly, as they stand or on logs."""
    rows = np.array([values, *(driver[: len(values)] for driver in same_period.values())])
    scales = [rows, *([np.log(rows)] if np.nanmin(rows) > 0 else [])]
    if not same_period or not any(_is_exact(np.diff(scale)) for scale in scales):
        return None
    names: Sequence[str] = [f"“{name}”" for name in same_period]
    return (
        f"The series follows almost exactly from {listed(names)} in the same period, as in an accounting identity. "
        "That restates it, and does not foretell it."
    )


def _is_exact(changes: Floats) -> bool:
    target, *drivers = changes[:, ~np.isnan(changes).any(axis=0)]
    if len(target) < len(drivers) + _FEWEST_SPARE or not target.std():
        return False
    columns = np.column_stack([np.ones(len(target)), *(driver / (driver.std() or 1) for driver in drivers)])
    misses = np.abs(target - columns @ np.linalg.lstsq(columns, target)[0])
    usual = misses <= np.quantile(misses, 0.95)  # a first value is often a placeholder
    columns, target = columns[usual], target[usual]
    return bool(np.std(target - columns @ np.linalg.lstsq(columns, target)[0]) < _LEFT_OVER * target.std())
