"""The forecast of the target's own period, had the periods before it taken given values."""

from collections.abc import Callable

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.fit import Fit
from dashboard.modelling.history import History
from dashboard.modelling.methods.arima.components import future_carried
from dashboard.modelling.methods.blend.combination import CombinationFit
from dashboard.modelling.transforms import NONE

Forecaster = Callable[[Floats], Floats]
"""From runs of values, one a row, to a forecast for each."""

_PROBES = 3  # the runs on which a shortcut is checked against the model
_TOLERANCE = 1e-9
_REGRESSED_LAGS = 14


def moved_on(history: History, run: Floats, *, open_end: bool = False) -> History:
    """With the run appended and as many of the oldest values dropped; with `open_end`, and then an empty period."""
    values = np.concatenate((history.values, run, [np.nan] if open_end else []))
    return history.with_values(values).window(len(run), len(values))


def _by_the_model(carry: Callable[[History], Fit], history: History) -> Forecaster:
    return lambda runs: np.array([carry(moved_on(history, run)).forecast(1).median[0] for run in runs])


def _settled(fit: Fit, samples: Floats) -> Fit:
    """Moved on once for all the runs: a smoother need not find its starting states again, nor a blend its forms."""
    return fit.apply(moved_on(fit.history, samples.mean(axis=0)))


def as_recorded(make: Callable[[Fit, Floats], Forecaster], fit: Fit, samples: Floats) -> Forecaster:
    """The runs go in as the fit's treatment would prepare them, and it is undone on the forecasts."""
    factors, limits = fit.treatment.factors(fit.history, samples.shape[1] + 1), fit.treatment.limits
    on_the_way = np.where(factors[:-1] > 0, factors[:-1], 1)
    forecaster = make(fit, samples / on_the_way)
    return lambda runs: limits.keep(factors[-1] * forecaster(runs / on_the_way)[:, None])[:, 0]


def reestimating(fit: Fit, samples: Floats) -> Forecaster:
    return _by_the_model(_settled(fit, samples).refit, fit.history)


def keeping(fit: Fit, samples: Floats) -> Forecaster:
    """With the coefficients as they are. `samples` are runs like those that will be asked about."""
    settled = _settled(fit, samples)
    if fit.nearly_linear:
        return _linearised(_by_the_model(settled.apply, fit.history), samples)
    if isinstance(fit, CombinationFit):
        quick, exact = _blending(fit, samples), _by_the_model(settled.apply, fit.history)
        return quick if _agree(quick(samples[:_PROBES]), exact(samples[:_PROBES]), samples) else exact

    def one_by_one(runs: Floats) -> Floats:
        return np.array([settled.apply(moved_on(fit.history, run, open_end=True)).fitted[-1] for run in runs])

    runs, periods = samples.shape
    return (periods < runs and _if_linear(fit, one_by_one, samples)) or one_by_one


def _blending(fit: CombinationFit, samples: Floats) -> Forecaster:
    """Member by member, since most are linear though the blend is not. Only a carrier sees what it carries."""
    forward, inverse, steps = fit.transform.forward, fit.transform.inverse, samples.shape[1] + 1
    scale = fit.carrier.transform if fit.carrier else NONE
    effects = future_carried(fit.carrier, steps, in_units=False) if fit.carrier else np.zeros(steps)

    def less(values: Floats, effect: Floats) -> Floats:
        return scale.inverse(scale.forward(values) - effect)

    first = keeping(fit.members[0], samples)
    others = [keeping(member, less(samples, effects[:-1])) for member in fit.members[1:]]

    def blended(runs: Floats) -> Floats:
        leading = first(runs)
        shift = forward(leading) - forward(less(leading, effects[-1]))
        own = np.array([forward(leading), *(forward(other(less(runs, effects[:-1]))) + shift for other in others)])
        return inverse(np.sum(fit.scheme.weights(own) * own, axis=0))

    return blended


def _linearised(exact: Forecaster, samples: Floats) -> Forecaster:
    """For a mix of linear forecasts that is too slow to run for every row: a regression on its answers to some."""
    tried = samples[: 3 * min(samples.shape[1], _REGRESSED_LAGS) + _PROBES]
    if len(samples) <= 3 * len(tried):
        return exact
    centre = samples.mean(axis=0)

    def terms(runs: Floats) -> Floats:
        around = runs - centre
        return np.column_stack([np.ones(len(runs)), around.mean(axis=1), around[:, -_REGRESSED_LAGS:]])

    slopes = np.linalg.lstsq(terms(tried), exact(tried), rcond=1e-9)[0]
    return lambda runs: terms(runs) @ slopes


def _agree(found: Floats, expected: Floats, samples: Floats) -> bool:
    return bool(np.abs(found - expected).max() <= _TOLERANCE * np.abs(np.r_[expected, samples[0]]).max())


def _if_linear(fit: Fit, exact: Forecaster, samples: Floats) -> Forecaster | None:
    """On its own scale most models' forecast is a weighted sum, so one trial for each period gives all the weights.

    That is tested on some samples, not assumed.
    """
    forward, inverse = fit.transform.forward, fit.transform.inverse
    scaled = forward(samples)
    centre, steps = scaled.mean(axis=0), np.ptp(scaled, axis=0)
    base = forward(exact(inverse(centre)[None]))[0]
    probed = forward(exact(samples[:_PROBES]))
    # Halfway to a sample, a linear forecast is halfway too. This spares the other trials where it is not.
    if not _agree(forward(exact(inverse((scaled[:_PROBES] + centre) / 2))), (probed + base) / 2, scaled):
        return None
    weights = (forward(exact(inverse(centre + np.diag(steps)))) - base) / np.where(steps > 0, steps, 1)
    if not _agree(base + (scaled[:_PROBES] - centre) @ weights, probed, scaled):
        return None
    return lambda runs: inverse(base + (forward(runs) - centre) @ weights)
