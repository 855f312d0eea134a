"""The first step of Box and Jenkins: compare ways of differencing, and read the correlograms."""

from dataclasses import dataclass

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.description.correlogram import Correlogram
from dashboard.modelling.description.stationarity import TestResult, adf_test, kpss_test
from dashboard.modelling.history import interpolated
from dashboard.modelling.orders import Differencing, Terms
from dashboard.modelling.spec import MAX_LAG, MAX_SEASONAL_ORDER
from dashboard.modelling.words import listed

ADF_LAGS = range(5)
_SHORT_LAGS = 5


@dataclass(frozen=True)
class Scheme:
    differencing: Differencing
    deviation: float
    adf: TestResult | None
    kpss: TestResult | None


def schemes(values: Floats, period: int) -> list[Scheme]:
    """Each usual differencing that leaves enough values. Gaps are bridged for the tests."""
    filled, found = interpolated(values, period), []
    for d, seasonal_d in ((0, 0), (1, 0), (2, 0), (0, 1), (1, 1), (2, 1))[: 6 if period > 1 else 3]:
        differencing = Differencing(d, seasonal_d, period)
        actual = differencing.apply(values)
        if np.count_nonzero(~np.isnan(actual)) >= 3:
            series = differencing.apply(filled)
            found.append(Scheme(differencing, float(np.nanstd(actual, ddof=1)), adf_test(series), kpss_test(series)))
    return found


def adf_table(differenced: Floats) -> dict[str, list[TestResult | None]]:
    """The augmented Dickey-Fuller test at each of ADF_LAGS, under each assumption about the level."""
    return {
        "No mean": [adf_test(differenced, "n", lags) for lags in ADF_LAGS],
        "Mean": [adf_test(differenced, "c", lags) for lags in ADF_LAGS],
        "Mean and trend": [adf_test(differenced, "ct", lags) for lags in ADF_LAGS],
    }


def read_correlogram(gram: Correlogram, differencing: Differencing) -> str:
    """What a textbook would say of it, and what to try."""
    period, acf, pacf = differencing.period, gram.spikes(partial=False), gram.spikes(partial=True)
    early = gram.acf[: min(8, max(gram.observations // 8, 2))]
    if gram.acf[0] > 0.7 and (early > 0.3).all() and differencing.d < 2:
        return "The ACF falls away slowly, so the series still wanders or trends. Add a difference (d) and look again."
    cycles = gram.acf[period - 1 :: period][:2]
    if period > 1 and len(cycles) and not differencing.seasonal_d and cycles[0] > 0.6 and cycles[-1] > 0.35:
        return (
            f"The ACF stays high at lag {period} and its multiples, so the season is still there. "
            "Add a seasonal difference (D) and look again."
        )
    lag = gram.main_lag(period)
    if (not acf and not pacf) or (lag and gram.ljung_box(lag).p_value > 0.2 and not {1, period} & set(acf)):
        return "No spike stands out more than chance would give, so no AR or MA term is needed."
    sentences = [_ordinary_reading(acf, pacf, period), _seasonal_reading(gram, acf, pacf, period)]
    if differencing.d and gram.acf[0] < -0.55:
        sentences.append("An ACF below −0.5 at lag 1 can also mean one difference too many.")
    if not any(sentences):
        return f"Only distant lags stand out ({listed(sorted({*acf, *pacf})[:4])}). They may well be chance."
    return " ".join(filter(None, sentences))


def _ordinary_reading(acf: list[int], pacf: list[int], period: int) -> str:
    """The side with fewer short spikes is the one that cuts off."""
    limit = min(_SHORT_LAGS, period - 1) if period > 2 else _SHORT_LAGS
    ma, ar = [lag for lag in acf if lag <= limit], [lag for lag in pacf if lag <= limit]
    if not ma and not ar:
        return ""
    if len(ma) > 2 and len(ar) > 2:
        return "Both the ACF and the PACF tail off, which suggests a mixed model: try p = 1 with q = 1."
    use_ma = bool(ma) and (not ar or len(ma) <= len(ar))
    lags, chart, kind, letter = (ma, "ACF", "MA", "q") if use_ma else (ar, "PACF", "AR", "p")
    if lags == list(range(1, len(lags) + 1)):
        return f"The {chart} cuts off after lag {len(lags)}, which suggests {kind} terms: try {letter} = {len(lags)}."
    where = f"{'lags' if len(lags) > 1 else 'lag'} {listed(lags)}"
    return f"The {chart} spikes at {where}, which suggests {kind} terms there; start with the largest."


def _seasonal_reading(gram: Correlogram, acf: list[int], pacf: list[int], period: int) -> str:
    if period < 2 or period not in {*acf, *pacf}:
        return ""
    if gram.acf[period - 1] < 0:
        return f"The negative spike at lag {period} suggests a seasonal MA term: try Q = 1."
    return f"The positive spike at lag {period} suggests a seasonal AR term: try P = 1."


def lags_in_model(terms: Terms, period: int, *, ar: bool) -> list[int]:
    ordinary, seasonal = (terms.ar, terms.seasonal_ar) if ar else (terms.ma, terms.seasonal_ma)
    return [*ordinary, *(period * cycle for cycle in range(1, seasonal + 1))]


def toggled(terms: Terms, lag: int, period: int, *, ar: bool) -> Terms | None:
    """The terms with this lag added or removed. A whole number of cycles is a seasonal order; None is out of reach."""
    ordinary, seasonal = (terms.ar, terms.seasonal_ar) if ar else (terms.ma, terms.seasonal_ma)
    cycles, rest = divmod(lag, period)
    if period > 1 and not rest and lag not in ordinary and cycles <= MAX_SEASONAL_ORDER:
        seasonal = cycles - 1 if cycles <= seasonal else cycles
    elif lag <= MAX_LAG:
        ordinary = tuple(sorted(set(ordinary) ^ {lag}))
    else:
        return None
    return (
        terms._replace(ar=ordinary, seasonal_ar=seasonal) if ar else terms._replace(ma=ordinary, seasonal_ma=seasonal)
    )
