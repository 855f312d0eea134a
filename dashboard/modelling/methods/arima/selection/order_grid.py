"""Rank a whole grid of orders by an information criterion, within what the sample's length and cost allow."""

from collections.abc import Collection, Iterable, Sequence
from itertools import product
from math import inf
from typing import Literal

from dashboard.modelling.methods.arima.estimation.maximum_likelihood import Estimator
from dashboard.modelling.methods.arima.estimation.sample import Sample
from dashboard.modelling.orders import Terms, up_to

ROOT_MARGIN = 0.99
MOST_TERMS = 5
_OBSERVATIONS_A_TERM = 8
_ALWAYS_TRIED = 2


def order_grid(sample: Sample, *, most: int = 3, most_seasonal: int = 2, seconds: float = 1.0) -> list[Terms]:
    """Every order up to the limits, small ones first. Where that would take too long, the largest are left out."""
    period, n = sample.differencing.period, sample.observations
    seasonal = range(min(most_seasonal, max((n - 4) // period, 0), max(n // period - 1, 1)) + 1)
    # An ordinary lag at the period would duplicate the seasonal one.
    ordinary = range(min(most, period - 1 if len(seasonal) > 1 else most) + 1)
    room = min(MOST_TERMS, (n - len(sample.regressors)) // _OBSERVATIONS_A_TERM)
    largest = max(room, int(n - len(sample.regressors) >= 6))
    orders = (order for order in product(ordinary, ordinary, seasonal, seasonal) if sum(order) <= largest)
    return affordable(sample, [Terms(up_to(p), up_to(q), *rest) for p, q, *rest in orders], seconds)


def affordable(sample: Sample, grid: Sequence[Terms], seconds: float) -> list[Terms]:
    """The grid less as many of its largest sizes as it takes to rank it in about this time."""
    grid = sorted(grid, key=lambda terms: terms.size)
    if len(grid) * sample.climb_seconds(Terms(*map(max, zip(*grid, strict=True)))) <= 2 * seconds:
        return grid
    while grid[-1].size > grid[0].size + 1 and sum(sample.climb_seconds(terms) for terms in grid) > 2 * seconds:
        grid = [terms for terms in grid if terms.size < grid[-1].size]
    return grid


def rank(
    sample: Sample,
    grid: Iterable[Terms],
    criterion: Literal["aicc", "bic"] = "aicc",
    exempt: Collection[str] = (),
    *,
    reach: float = inf,
) -> list[tuple[float, Terms]]:
    """The score of each model that is stationary and invertible with a margin, best first.

    `exempt` are the blocks that the user fixed. A root of theirs at the limit is no reason to reject every model.
    A model is passed over when every model with one term fewer is more than `reach` behind the best so far.
    """
    estimator = Estimator(sample, thorough=False)
    scores: dict[Terms, float] = {}
    ranked, best = [], inf
    for terms in grid:
        smaller = [scores[inner] for inner, _ in terms.nested() if inner in scores]
        if terms.size > _ALWAYS_TRIED and min(smaller, default=-inf) > best + reach:
            scores[terms] = inf
            estimator.passed_over.add(terms)
            continue
        optimum = estimator.optimum(terms)
        scores[terms] = getattr(sample.criteria(terms, optimum.deviance), criterion)
        if optimum.roots_within(ROOT_MARGIN, exempt):
            ranked.append((scores[terms], terms))
            best = min(best, scores[terms])
    return sorted(ranked)
