"""How much to difference: D from the strength of the season, then d from KPSS tests."""

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.decisions import Log
from dashboard.modelling.description.decomposition import decompose
from dashboard.modelling.description.stationarity import KPSS_CRITICAL, SHORTEST, kpss_test
from dashboard.modelling.history import interpolated
from dashboard.modelling.methods.arima.estimation.sample import prepare
from dashboard.modelling.orders import Differencing
from dashboard.modelling.regressors.columns import Regressor

STRONG_SEASON = 0.64


def choose_differencing(values: Floats, period: int, seasonal_d: int | None, log: Log) -> Differencing:
    """`seasonal_d` is None when D is to be chosen too."""
    if seasonal_d is None:
        seasonal_d = seasonal_differences(values, period, log)
    return Differencing(_ordinary_differences(values, seasonal_d, period, log), seasonal_d, period)


def seasonal_differences(values: Floats, period: int, log: Log) -> int:
    parts = decompose(values, period)
    if parts is None:
        return 0
    strength = parts.seasonal_strength
    strong = strength > STRONG_SEASON
    reason = f"The season's strength is {strength:.2f}, {'above' if strong else 'not above'} {STRONG_SEASON}."
    log.decide("Seasonal difference", f"D = {int(strong)}", reason)
    return int(strong)


def _ordinary_differences(values: Floats, seasonal_d: int, period: int, log: Log) -> int:
    """Difference until KPSS no longer rejects a steady level, to at most two differences of both kinds.

    The test is at 5%, or 10% after a seasonal difference. A second ordinary difference extends the latest slope for
    ever, so it must be called for at 1%. These levels forecast best on the M3 series.
    """
    if len(values) < SHORTEST:
        log.decide("Difference", "d = 1", "The series is too short to test, so its latest level is trusted.")
        return 1
    series = Differencing(0, seasonal_d, period).apply(interpolated(values, period))
    d, statistics = 0, []
    while d + seasonal_d < 2 and (test := kpss_test(series)):
        limit = KPSS_CRITICAL[1 if d else 10 if seasonal_d else 5]
        statistics.append(f"{test.statistic:.2f} at d = {d} (limit {limit})")
        if test.statistic <= limit:
            break
        series, d = np.diff(series), d + 1
    reason = f"KPSS is {' and '.join(statistics)}; above its limit the level is not steady."
    log.decide("Difference", f"d = {d}", reason if statistics else "No variation is left to test.")
    return d


def exact_differencing(values: Floats, period: int) -> Differencing | None:
    """The least differencing that leaves a constant. The tests say nothing useful about a series without noise."""
    known = np.count_nonzero(~np.isnan(values))
    for d, seasonal_d in ((0, 0), (1, 0), (0, 1), (2, 0), (1, 1)):
        differencing = Differencing(d, seasonal_d, period)
        evidence = 3 if differencing.total < 2 and not seasonal_d else max(period * seasonal_d, 5)
        if (seasonal_d and period < 2) or known < differencing.lost + evidence:
            continue
        left = differencing.apply(values)
        left = left[~np.isnan(left)]
        if len(left) and np.ptp(left) > 1e-9 * np.nanmax(np.abs(values)):
            continue
        trend = [Regressor("", "constant", np.arange(len(values), dtype=float) ** differencing.total)]
        if prepare(values, trend if differencing.total < 2 else [], differencing).exact:
            return differencing
    return None
