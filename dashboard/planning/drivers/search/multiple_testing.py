"""P-values corrected for multiple testing: each driver is the best of many candidates."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import comb

import numpy as np
from scipy.special import fdtrc

from dashboard.modelling.history import Driver
from dashboard.modelling.methods.arima.selection.draft import Draft, draft
from dashboard.planning.drivers.search.error_model import plain_regression, whitened


def holm(p: Mapping[str, float], tests: int) -> dict[str, float]:
    """Holm's (1979) adjusted p-values of the best few among so many tests, the strongest first."""
    ordered = sorted(p, key=p.__getitem__)
    adjusted = np.maximum.accumulate([min(p[name] * (tests - place), 1.0) for place, name in enumerate(ordered)])
    return dict(zip(ordered, adjusted.tolist(), strict=True))


def forward_p_values(model: Draft, tests: int, limit: float) -> dict[str, float]:
    """Corrected p-values of the drivers as they are added one at a time, as far as the first that reaches the limit.

    In the full model, spurious drivers can make one another significant and stand in for AR and MA terms. So each is
    tested here beside the stronger ones alone, under orders that were chosen without it. Drivers that only work
    together, like the two rates of a spread, may pass as a set, against the number of sets of that size.
    """
    found: dict[str, float] = {}
    waiting, so_far = list(model.history.drivers), 0.0
    entered = plain_regression(replace(model.history, drivers=()), model.spec, model.differencing)
    while waiting and so_far < limit:
        base, left = whitened(entered), tests - len(found)
        trials = {driver: _adding(base, [driver]) for driver in waiting}
        best = max(waiting, key=lambda driver: trials[driver].criteria.loglik)
        p = left * _likelihood_ratio(base, trials[best])
        if p >= limit and len(waiting) > 1:
            together = comb(left, len(waiting)) * len(waiting) * _likelihood_ratio(base, _adding(base, waiting))
            if together < limit:
                return found | {driver.name: max(so_far, together) for driver in waiting}
        so_far = found[best.name] = min(max(so_far, p), 1.0)
        entered = trials[best]
        waiting.remove(best)
    return found


def _adding(base: Draft, drivers: Sequence[Driver]) -> Draft:
    return draft(replace(base.history, drivers=(*base.history.drivers, *drivers)), base.spec, base.optimum.point)


def _likelihood_ratio(base: Draft, fuller: Draft) -> float:
    """Its p-value, by the F-test that it equals in a plain regression: chi-square over-rejects in small samples."""
    added, freedom = fuller.criteria.parameters - base.criteria.parameters, max(fuller.spare, 1)
    gain = max(fuller.criteria.loglik - base.criteria.loglik, 0.0)
    statistic = np.expm1(min(2 * gain / fuller.criteria.observations, 500)) * freedom / max(added, 1)
    return float(fdtrc(added, freedom, statistic)) if added else 1.0
