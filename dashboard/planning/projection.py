"""A fit's forecast in the series' units, and its score on values that it had not seen."""

from dataclasses import dataclass, replace

import numpy as np

from dashboard.errors import InputError
from dashboard.modelling.arrays import Floats
from dashboard.modelling.exclusion import without_excluded
from dashboard.modelling.fit import Fit
from dashboard.modelling.fitting import with_drivers
from dashboard.modelling.forecast import Forecast
from dashboard.modelling.quality.accuracy import Accuracy, Outcome, accuracy, naive_error, squared_scale
from dashboard.modelling.quality.calibration import banded_forecast
from dashboard.planning.driver_futures.as_known import drivers_as_known
from dashboard.planning.selection import Selection
from dashboard.planning.spec import AnalysisSpec

_SEED = 20_250_601
_MOST_PATHS, _FEWEST_PATHS = 20_000, 1_000


@dataclass(frozen=True, eq=False)
class Projection:
    """A forecast in the series' units, at the series' `positions`."""

    positions: range
    value: Floats
    lower: Floats
    upper: Floats
    distribution: Forecast


@dataclass(frozen=True, eq=False)
class Trial:
    """A fit that never saw some periods, and how it did on them. `hindsight` had the drivers' actual values."""

    fit: Fit
    projection: Projection
    outcome: Outcome
    accuracy: Accuracy
    hindsight: "Trial | None" = None


def project(fit: Fit, horizon: int, spec: AnalysisSpec) -> Projection:
    with np.errstate(over="ignore"):
        distribution = banded_forecast(fit, horizon)
        lower, upper = distribution.band(spec.level)
        value = distribution.mean if spec.point == "mean" else distribution.median
    finite = np.isfinite(lower + value + upper) & (np.abs(upper) < 1e150)
    if not finite.all():
        raise InputError(
            f"The forecast grows beyond any number after {int(np.argmin(finite)):,} periods. "
            "Use a shorter horizon, fewer differences or no transform."
        )
    start = fit.history.end
    return Projection(range(start, start + horizon), value, lower, upper, distribution)


def simulated(distribution: Forecast, steps: int, values: int = 1_000_000) -> Floats:
    """Futures, one a row, with about so many values in all. They are the same every time."""
    count = int(np.clip(values // steps, _FEWEST_PATHS, _MOST_PATHS))
    with np.errstate(over="ignore"):
        return np.minimum(distribution.first(steps).paths(count, np.random.default_rng(_SEED)), 1e300 / steps)


def trial(fit: Fit, selection: Selection, spec: AnalysisSpec) -> Trial:
    """Score a fit on the holdout's actual values, with its drivers as they could have been forecast at the time."""
    given = _scored(fit, selection, spec)
    if not fit.history.drivers or all(path.known for path in selection.paths):
        return given
    drivers = drivers_as_known(selection.paths, len(selection.series) - selection.holdout, selection.holdout)
    return replace(_scored(with_drivers(fit, drivers), selection, spec), fit=fit, hindsight=given)


def _scored(fit: Fit, selection: Selection, spec: AnalysisSpec) -> Trial:
    """Whatever was treated, the yardstick is the series as recorded."""
    projection, training = project(fit, selection.holdout, spec), without_excluded(selection.training, spec)
    actual = selection.series.values[-selection.holdout :]
    outcome = Outcome(
        actual, projection.value, projection.lower, projection.upper, naive_error(training), squared_scale(training)
    )
    return Trial(fit, projection, outcome, accuracy(outcome))
