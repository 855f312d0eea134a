"""The change of a forecast on earlier actuals."""

from collections.abc import Collection

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.planning.analysis import Analysis


def per_cent(value: float, base: float | None) -> float | None:
    return 100 * (value / base - 1) if base is not None and base > 0 and value >= 0 else None


def like_with_like(analysis: Analysis, steps: range, lag: int, leaving_out: Collection[str]) -> tuple[Floats, Floats]:
    """The forecasts of these steps, and the actuals `lag` periods before them.

    A step is dropped on both sides if its actual is missing, or lies in a finding of a kind that is left out.
    """
    values = analysis.series.values
    earlier = range(len(values) + steps.start - lag, len(values) + steps.stop - lag)
    actuals = np.array([values[at] if at >= 0 else np.nan for at in earlier])
    usable = ~np.isnan(actuals) & ~analysis.in_doubt(earlier, leaving_out)
    return analysis.forecast.value[steps][usable], actuals[usable]
