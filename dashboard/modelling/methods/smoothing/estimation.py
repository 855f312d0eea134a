"""Maximum-likelihood estimates of the smoothing constants and the starting states, all together."""

from collections.abc import Mapping
from itertools import product
from typing import NamedTuple

import numpy as np

from dashboard.modelling.arrays import Floats, Ints
from dashboard.modelling.fit import Criteria
from dashboard.modelling.methods.smoothing.form import Form, Season
from dashboard.modelling.methods.smoothing.kernel import (
    ALPHA,
    GAMMA,
    LEVEL,
    PHI,
    SEASON,
    SLOPE,
    innovations,
    minimise,
    scaled_errors,
    smooth,
)
from dashboard.modelling.methods.smoothing.seasonal_indices import LONG_PERIOD, NO_SEASON, Indices, seasonal_indices

_LIMITS = {"alpha": (1e-4, 0.9999), "beta": (1e-4, 0.9999), "gamma": (1e-4, 0.9999), "phi": (0.8, 0.995)}
_STARTS = {"alpha": (0.1, 0.4, 0.8), "beta": (0.02, 0.3), "gamma": (0.1,), "phi": (0.95,)}
_SLOW_LEVEL, _QUICK_SEASON = 0.2, 0.7
_BETA_PRIOR, _FEWEST_MEMORIES = 0.1, 3
# Beyond this a damped trend can hardly be told from an undamped one, which ETS weighs as a form of its own.
_CLEARLY_DAMPED = 0.98
_OPENING = 10
_ROUNDING = 1e-12
_LARGEST_RELATIVE_ERROR = 1.0


class Optimum(NamedTuple):
    """`point` is in the unit of the data. An `exact` fit leaves no error, and its likelihood is infinite.

    An `erratic` one has relative errors as large as its forecasts. Their variance would compound at every step.
    """

    form: Form
    point: Floats
    criteria: Criteria
    erratic: bool = False

    @property
    def exact(self) -> bool:
        return self.criteria.loglik == np.inf


class Estimator:
    """Fits forms to one series, whose first value is known.

    By chance alone, a short series often seems to change its slope, or to have a level that never moves. A
    `cautious` estimator therefore shrinks beta by a normal prior around zero, and keeps the level's memory,
    1 / alpha, within a third of the series. Both count for less the more data there are.
    """

    def __init__(self, values: Floats, period: int, *, cautious: bool = False) -> None:
        self._size = float(np.nanmax(np.abs(values))) or 1.0
        self._values = values / self._size
        self._period = period
        self._count = int(np.count_nonzero(~np.isnan(values)))
        self._cautious = cautious
        self._indices: dict[Season, Indices] = {"none": NO_SEASON}

    def parameters(self, form: Form, given: Mapping[str, float]) -> int:
        """How many are estimated, the variance among them."""
        states = (1 if form.trend == "none" else 2) + self._season(form).parameters
        return len(form.constants.keys() - given.keys()) + states + 1

    def estimate(self, form: Form, given: Mapping[str, float]) -> Optimum:
        """The constants in `given` are held at their values."""
        # An additive model is the same at any height, and a high one would cost the differences their digits.
        height = 0.0 if form.relative or form.multiplicative else float(self._values[0])
        values = self._values - height
        free, lower, upper = self._freedom(form, given)
        penalty = 1 / (self._count * _BETA_PRIOR**2) if self._cautious and "beta" not in given else 0.0
        kinds = (form.multiplicative, form.relative, penalty)
        starts = self._starts(values, form, given)
        starts[:, free] = np.clip(starts[:, free], lower[free], upper[free])
        start = min(starts, key=lambda point: scaled_errors(values, point, *kinds)[1])
        climbs = [start]
        if GAMMA in free:
            # The likelihood often has two maxima: a quick level under a fixed season, and the other way round.
            climbs.append(start.copy())
            climbs[1][GAMMA] = _QUICK_SEASON
            climbs[1][ALPHA] = given.get("alpha", max(_SLOW_LEVEL, lower[ALPHA]))
        point = min((minimise(values, one, free, lower, upper, *kinds) for one in climbs), key=lambda end: end[1])[0]
        spread = np.sqrt(scaled_errors(values, point, form.multiplicative, form.relative, 0.0)[1] / self._count)
        loglik = np.inf
        if spread > _ROUNDING:
            loglik = -self._count * ((1 + np.log(2 * np.pi)) / 2 + np.log(spread * self._size))
        erratic = form.relative and self._relative_error(point, form) > _LARGEST_RELATIVE_ERROR
        point[LEVEL] += height
        criteria = Criteria(float(loglik), self.parameters(form, given), self._count)
        return Optimum(form, _in_units(point, form, self._size), criteria, erratic)

    def _relative_error(self, point: Floats, form: Form) -> float:
        errors = innovations(self._values, smooth(self._values, point, form.multiplicative)[0], point, True)[0]
        return float(np.linalg.norm(errors) / np.sqrt(self._count))

    def _freedom(self, form: Form, given: Mapping[str, float]) -> tuple[Ints, Floats, Floats]:
        """The places in the point that are estimated, and the limits of every place."""
        lower, upper = np.full((2, SEASON + len(self._season(form).values)), [[-np.inf], [np.inf]])
        free = [LEVEL] if form.trend == "none" else [LEVEL, SLOPE]
        for name, place in form.constants.items():
            if name not in given:
                free.append(place)
                lower[place], upper[place] = _LIMITS[name]
        if self._cautious:
            lower[ALPHA] = min(_FEWEST_MEMORIES / self._count, 0.5)
            upper[PHI] = _CLEARLY_DAMPED
        if self._period <= LONG_PERIOD:  # the last index stays put, since the level can stand in for it
            free += range(SEASON, len(lower) - 1)
        return np.array(free, dtype=np.int64), lower, upper

    def _season(self, form: Form) -> Indices:
        if form.season not in self._indices:
            # A short season's indices are only a start, so the first cycles serve. A long one's stay as they are.
            known = np.flatnonzero(~np.isnan(self._values))
            opening = known[: 4 * self._period] if self._period <= LONG_PERIOD else known
            values = self._values[: opening[-1] + 1]
            self._indices[form.season] = seasonal_indices(values, self._period, multiplicative=form.multiplicative)
        return self._indices[form.season]

    def _starts(self, values: Floats, form: Form, given: Mapping[str, float]) -> Floats:
        """A few sets of constants, with states from a line through the first values once the season is out."""
        indices = self._season(form)
        time = np.flatnonzero(~np.isnan(values))[:_OPENING]
        opening = indices.remove(values, 0)[time]
        states = [(opening.mean(), 0.0)]
        if form.trend != "none":
            slope = (time - time.mean()) @ opening / np.sum((time - time.mean()) ** 2)
            states.append((opening.mean() - slope * (time.mean() + 1), slope))
        # A steep line may start below zero, where relative errors have no meaning: the level start is for that.
        choices = [(given[name],) if name in given else _STARTS[name] for name in form.constants]
        base = np.concatenate((np.zeros(SEASON), indices.values))
        base[PHI] = 1.0
        starts = []
        for state, *constants in product(states, *choices):
            starts.append(base.copy())
            starts[-1][[LEVEL, SLOPE, *form.constants.values()]] = (*state, *constants)
        return np.array(starts)


def _in_units(point: Floats, form: Form, size: float) -> Floats:
    """Back in the unit of the data, with indices that average one or zero."""
    average = point[SEASON:].mean()
    if form.multiplicative:
        point[LEVEL:SEASON] *= average * size
        point[SEASON:] /= average
    else:
        point[LEVEL] += average
        point[SEASON:] -= average
        point[LEVEL:] *= size
    return point
