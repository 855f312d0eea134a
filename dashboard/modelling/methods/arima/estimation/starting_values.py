"""Starting values from two regressions (Hannan and Rissanen, 1982)."""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from dashboard.modelling.arrays import Floats
from dashboard.modelling.methods.arima.kernel.polynomials import to_partials
from dashboard.modelling.orders import Terms


def regression_start(series: Floats, terms: Terms, seasonal: Floats) -> Iterator[Floats]:
    """A start for the non-seasonal terms, followed by `seasonal`, where the series gives a stationary one.

    A long autoregression stands in for the unseen innovations; the series is then regressed on its lags and theirs.
    """
    long = 2 * terms.q
    skip = max(terms.p, long + terms.q)
    if len(series) < skip + 3 * terms.size + long:
        return
    windows = sliding_window_view(series, long + 1)
    innovations = np.zeros(len(series))
    innovations[long:] = windows[:, -1] - windows[:, :-1] @ np.linalg.lstsq(windows[:, :-1], windows[:, -1])[0]
    columns = [series[skip - lag : -lag] for lag in terms.ar] + [innovations[skip - lag : -lag] for lag in terms.ma]
    point = np.concatenate((np.linalg.lstsq(np.transpose(columns), series[skip:])[0], seasonal))
    partials, stationary = to_partials(terms.factors(point)["ar"])
    if stationary:
        if terms.p == len(terms.ar):
            point[: terms.p] = np.arctanh(partials)
        yield point
