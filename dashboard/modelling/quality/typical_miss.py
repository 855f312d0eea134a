"""The size of error to expect at each step. The constants were set on two thirds of the M3 series."""

from functools import lru_cache

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.fit import Fit
from dashboard.modelling.forecast import Forecast
from dashboard.modelling.methods.sparse.counts import CountForecast
from dashboard.modelling.quality.calibration import calibrated

# A band must hold the rare large miss, so the usual one is a smaller share of it than the bell curve would say. And
# it leans on the backtests less than a best guess should.
_SHARE_OF_THE_SPREAD, _WEIGHT_OF_BACKTESTS = 0.59, 0.12
_LONG = 600  # values, beyond which estimating again is slow and changes little
_ONE_DEVIATION = 74.7  # the share of Student's t with 5 degrees of freedom, in per cent


def typical_misses(fit: Fit, shown: Forecast) -> Floats:
    """From the calibrated spread and the backtests, whichever kind of band is `shown`."""
    if isinstance(shown, CountForecast):
        return shown.typical_misses()
    forecast = shown if fit.spec.bands == "calibrated" else _calibrated(fit, len(shown))
    lower, upper = forecast.band(_ONE_DEVIATION)
    return _SHARE_OF_THE_SPREAD * float(np.clip(forecast.tested, 0.2, 5)) ** _WEIGHT_OF_BACKTESTS * (upper - lower) / 2


@lru_cache(maxsize=8)
def _calibrated(fit: Fit, horizon: int) -> Forecast:
    move = fit.roughly_refit if len(fit.history) <= _LONG else fit.apply
    with np.errstate(over="ignore", invalid="ignore"):
        return fit.treatment.restore(fit.history, calibrated(fit, horizon, move=move))
