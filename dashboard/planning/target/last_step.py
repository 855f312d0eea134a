"""The forecast of the target's own period, had the periods before it taken given values."""

from collections.abc import Callable

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.combination import CombinationFit, _weights
from dashboard.modelling.fit import Fit
from dashboard.modelling.history import History

Forecaster = Callable[[Floats], Floats]
"""From runs of values, one a row, to a forecast for each."""

_PROBES, _AGREEMENT = 3, 1e-9


def moved_on(history: History, run: Floats, *, open_end: bool = False) -> History:
    """With the run appended and as many of the oldest values dropped; with `open_end`, and then an empty period."""
    values = np.concatenate((history.values, run, [np.nan] * open_end))
    return history.with_values(values).window(len(run), len(values))


def reestimating(fit: Fit) -> Forecaster:
    return lambda runs: np.array([fit.refit(moved_on(fit.history, run)).forecast(1).median[0] for run in runs])


def keeping(fit: Fit, samples: Floats) -> Forecaster:
    """With the coefficients as they are. `samples` are runs like those that will be asked about."""
    if isinstance(fit, CombinationFit):
        members = [keeping(member, samples) for member in fit.members]

        def blended(runs: Floats) -> Floats:
            own = fit.transform.forward(np.array([member(runs) for member in members]))
            return fit.transform.inverse(np.sum(_weights(own) * own, axis=0))

        return blended

    # A smoother needs new starting states once its oldest values are gone. They are found once, not for each run.
    settled = fit.apply(moved_on(fit.history, samples.mean(axis=0)))

    def one_by_one(runs: Floats) -> Floats:
        return np.array([settled.apply(moved_on(fit.history, run, open_end=True)).fitted[-1] for run in runs])

    runs, periods = samples.shape
    return (periods < runs and _if_linear(fit, one_by_one, samples)) or one_by_one


def _if_linear(fit: Fit, exact: Forecaster, samples: Floats) -> Forecaster | None:
    """On its own scale most models' forecast is a weighted sum, so one trial for each period gives all the weights.

    That is tested on some samples, not assumed.
    """
    forward, inverse = fit.transform.forward, fit.transform.inverse
    scaled = forward(samples)
    centre, steps = scaled.mean(axis=0), np.ptp(scaled, axis=0)
    base = forward(exact(inverse(centre)[None]))[0]
    probed = forward(exact(samples[:_PROBES]))

    def agrees(found: Floats, expected: Floats) -> bool:
        return bool(np.abs(found - expected).max() <= _AGREEMENT * np.abs(np.r_[probed, centre]).max())

    # Halfway to a sample, a linear forecast is halfway too. This spares the other trials where it is not.
    if not agrees(forward(exact(inverse((scaled[:_PROBES] + centre) / 2))), (probed + base) / 2):
        return None
    weights = (forward(exact(inverse(centre + np.diag(steps)))) - base) / np.where(steps > 0, steps, 1)
    if not agrees(base + (scaled[:_PROBES] - centre) @ weights, probed):
        return None
    return lambda runs: inverse(base + (forward(runs) - centre) @ weights)
