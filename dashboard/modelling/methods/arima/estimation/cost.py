"""How long a fit will take, from a count of its arithmetic. No clock is read, so one input gives one answer."""

from dashboard.modelling.orders import Differencing, Terms

_NANOSECOND = 1e-9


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
