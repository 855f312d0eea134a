"""The two recursions that cannot be written as sums of arrays."""

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.methods.compiled import kernel


@kernel
def continued(past: Floats, polynomial: Floats, constant: float, horizon: int) -> Floats:
    """An autoregression run on with innovations of zero. Most of its lags are zero, and are passed over."""
    lags = np.nonzero(polynomial[1:])[0] + 1
    values = np.empty(len(past) + horizon)
    values[: len(past)] = past
    for t in range(len(past), len(values)):
        total = constant
        for lag in lags:
            total -= polynomial[lag] * values[t - lag if t > lag else 0]
        values[t] = total
    return values[len(past) :]


@kernel
def filled_forward(values: Floats, cycle: int) -> Floats:
    """Gaps filled from the cycle before, at the latest level. A later value would leak into a backtest."""
    filled, departure, first = values.copy(), 0.0, 0.0
    for value in values[::-1]:
        first = first if np.isnan(value) else value
    for t in range(len(values)):
        usual = filled[t - cycle] if t >= cycle else filled[t - 1] if t else first
        if np.isnan(values[t]):
            departure *= 0.8 if cycle > 1 else 0.0
            filled[t] = usual + departure
        elif t >= cycle:
            departure = 0.5 * departure + 0.5 * (values[t] - usual)
    return filled
