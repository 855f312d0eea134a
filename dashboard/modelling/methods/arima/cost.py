"""How long a fit will take, from a count of its arithmetic. No clock is read, so one input gives one answer."""

from math import prod
from typing import Protocol

from dashboard.modelling.orders import Differencing, Terms

_NANOSECOND = 1e-9


class Priced(Protocol):
    def evaluation_seconds(self, terms: Terms) -> float: ...


def filter_seconds(length: int, rows: int, terms: Terms, differencing: Differencing, *, gaps: bool) -> float:
    """One evaluation of the likelihood. Crossing gaps costs the square of the state's size at each step."""
    ar, ma = terms.reach(differencing.period)
    if gaps:
        size = max(ar + differencing.lost, ma + 1)
        step = 60 + 1.2 * size**2 + rows * (4 * size + rows)
    else:
        size = max(ar, ma + 1)
        step = 25 + 0.4 * size * (rows + 2) + rows * (8 + 0.3 * rows)
    return (1000 + length * step + 3 * size**2) * _NANOSECOND


def climb_seconds(sample: Priced, terms: Terms) -> float:
    """One run of the optimiser: steps grow with the coefficients, and each step evaluates once for each."""
    return sample.evaluation_seconds(terms) * (terms.size + 1) * (4 + 3 * terms.size)


def nested_seconds(sample: Priced, terms: Terms) -> float:
    """One run for every model nested in this one; the average of them costs about a third of the largest."""
    return climb_seconds(sample, terms) * prod(size + 1 for size in terms.sizes) / 3
