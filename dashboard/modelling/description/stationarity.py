"""Tests and measures that say whether a series needs differencing. They take series without gaps."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal

import numpy as np
from statsmodels.tsa.stattools import adfuller, kpss

from dashboard.modelling.arrays import Floats

KPSS_CRITICAL = {10: 0.347, 5: 0.463, 2.5: 0.574, 1: 0.739}
SHORTEST = 8


@dataclass(frozen=True)
class TestResult:
    statistic: float
    p_value: float


@contextmanager
def quietly() -> Iterator[None]:
    """statsmodels warns of p-values beyond its tables and of degenerate fits; callers check the results instead."""
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        yield


def varies(values: Floats) -> bool:
    """Whether there is more to the values than a constant and rounding error."""
    return len(values) > 1 and bool(np.ptp(values) > 1e-10 * np.abs(values).max())


def kpss_test(values: Floats) -> TestResult | None:
    """The null is stationarity around a level; the p-value stops at 0.01 and 0.10. The lag is that of R's ndiffs."""
    if len(values) < 4 or not varies(values):
        return None
    with quietly():
        result = kpss(values / values.std(), nlags=int(3 * np.sqrt(len(values)) / 13), result_object=True)
    return TestResult(float(result.statistic), float(result.pvalue))


def adf_test(values: Floats, terms: Literal["n", "c", "ct"] = "c", lags: int | None = None) -> TestResult | None:
    """The null is a unit root. Without `lags`, the cube root of the length (Said and Dickey, 1984)."""
    if lags is None:
        lags = max(min(int((len(values) - 1) ** (1 / 3)) if len(values) else 0, len(values) // 2 - 4), 0)
    if len(values) < SHORTEST + 2 * lags or not varies(values) or not varies(np.diff(values)):
        return None
    with quietly():
        result = adfuller(values / values.std(), maxlag=lags, regression=terms, autolag=None, result_object=True)
    return TestResult(float(result.statistic), float(result.pvalue)) if np.isfinite(result.statistic) else None
