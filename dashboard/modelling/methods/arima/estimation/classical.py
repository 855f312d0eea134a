"""The estimators of older programs and of textbooks: conditional least squares, and the Yule-Walker equations."""

from math import ceil

import numpy as np
import scipy
from scipy.linalg import block_diag
from statsmodels.tsa.stattools import acovf

from dashboard.errors import InputError
from dashboard.modelling.arrays import Floats
from dashboard.modelling.methods.arima.estimation.covariance import hessian
from dashboard.modelling.methods.arima.estimation.maximum_likelihood import Estimates
from dashboard.modelling.methods.arima.estimation.sample import Sample
from dashboard.modelling.methods.arima.kernel.polynomials import inverse_roots_within
from dashboard.modelling.orders import Terms

_TITLES = {"cls": "Conditional least squares", "yule-walker": "Yule-Walker"}
_STEP = 1e-4


def classical(sample: Sample, terms: Terms, estimation: str) -> Estimates:
    title = _TITLES[estimation]
    if sample.has_gaps:
        raise InputError(
            f"{title} needs a series without gaps or excluded periods. Interpolate the gaps, start after them, or "
            "use maximum likelihood."
        )
    found = _conditional(sample, terms) if estimation == "cls" else _yule_walker(sample, terms)
    if not inverse_roots_within(sample.polynomials(terms, found.arma)[0], 1.0):
        raise InputError(
            f"{title} gives AR terms that are not stationary, so the forecast would explode. Take another "
            "difference, or use maximum likelihood."
        )
    units = np.r_[np.ones(terms.size), sample.scales[-1] / sample.scales[:-1]]
    return found._replace(
        slopes=sample.baseline + found.slopes * units[terms.size :],
        covariance=found.covariance * np.outer(units, units),
        variance=found.variance * float(sample.scales[-1]) ** 2,
    )


def _conditional(sample: Sample, terms: Terms) -> Estimates:
    """Box and Jenkins (1970, section 7.1): the first values are taken as given, and earlier innovations as zero."""
    columns, series = sample.data[:-1], sample.data[-1]
    count = terms.size + len(columns)
    if (used := len(series) - terms.reach(sample.differencing.period)[0]) <= count:
        raise InputError(
            f"Conditional least squares takes the first values as given, which leaves {max(used, 0)} for {count} "
            "coefficients. Use lower AR orders, or maximum likelihood."
        )

    def residuals(point: Floats) -> Floats:
        ar, ma = sample.polynomials(terms, point[: terms.size])
        errors = np.convolve(series - point[terms.size :] @ columns, ar, "valid")
        return np.clip(np.nan_to_num(scipy.signal.lfilter([1.0], ma, errors)), -1e50, 1e50)

    def variance(point: Floats) -> float:
        return max(float(np.mean(residuals(point) ** 2)), np.finfo(float).tiny)

    point, converged, covariance = np.zeros(count), True, np.full((count, count), np.nan)
    if count:
        found = scipy.optimize.least_squares(residuals, point, xtol=1e-12, ftol=1e-14, max_nfev=100 * ceil(count**0.5))
        point, converged = found.x, bool(found.success)
        curvature = hessian(lambda at: len(series) * float(np.log(variance(at))), point, _STEP)
        covariance = np.linalg.inv(curvature) if np.linalg.eigvalsh(curvature)[0] > 0 else covariance
    return Estimates(point[: terms.size], point[terms.size :], covariance, variance(point), converged)


def _yule_walker(sample: Sample, terms: Terms) -> Estimates:
    """Brockwell and Davis (1991, section 8.1), on the least-squares residuals of any regression.

    The equations are solved here because the lags may be a subset, which statsmodels' `yule_walker` does not take.
    """
    if terms.size > len(terms.ar):
        raise InputError(
            "Yule-Walker estimates only AR terms. Set q, P and Q to 0 (a season can be an AR lag, such as 12), or "
            "use another estimation."
        )
    series, lags = sample.data[-1], np.array(terms.ar, dtype=int)
    n, slopes = len(series), np.zeros(len(sample.regressors))
    autocovariances = acovf(series, demean=False, fft=False, nlag=terms.p)
    inverse = np.linalg.inv(autocovariances[np.abs(lags[:, None] - lags)])
    arma = inverse @ autocovariances[lags]
    variance = float(autocovariances[0] - arma @ autocovariances[lags]) * n / (n - len(lags) - len(slopes))
    return Estimates(
        arma,
        slopes,
        block_diag(variance * inverse / n, _of_least_squares(sample, autocovariances, terms, arma)),
        variance,
    )


def _of_least_squares(sample: Sample, autocovariances: Floats, terms: Terms, arma: Floats) -> Floats:
    """The covariance of ordinary least-squares slopes whose errors follow the autoregression."""
    ar = sample.polynomials(terms, arma)[0]
    weights = (
        scipy.signal.lfilter([1.0], ar, np.linalg.pinv(sample.data[:-1].T)[:, ::-1])
        if len(sample.regressors)
        else np.zeros((0, 1))
    )
    return float(ar @ autocovariances) * weights @ weights.T
