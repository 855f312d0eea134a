"""Sparse demand and small counts, to which a bell curve does not apply."""

import numpy as np

from dashboard.modelling.arrays import Flags
from dashboard.modelling.description.rhythm import rhythm_of
from dashboard.modelling.history import History

_OFTEN_ZERO, _SMALL_MEAN, _FEWEST = 0.3, 3.0, 8
_RELIABLY_OPEN, _LATEST_CYCLES, _TURNS_FOR_SMALL_COUNTS = 0.15, 8, 5


def cycle_of(history: History) -> int:
    """The cycle by which a business opens and closes: the week, where periods are shorter than that."""
    rhythm = rhythm_of(history)
    return rhythm.week if rhythm and rhythm.week > 1 else history.period


def closed_slots(history: History) -> Flags:
    """By calendar position modulo the cycle: zero on each of its latest turns, where the others seldom are."""
    cycle = cycle_of(history)
    live = np.flatnonzero(np.nan_to_num(history.values))
    if cycle < 2 or not len(live):
        return np.zeros(cycle, dtype=bool)
    recent = np.arange(max(len(history) - _LATEST_CYCLES * cycle, live[0] - cycle, 0), len(history))
    values, slots = history.values[recent], (history.offset + recent) % cycle
    seen, zero = (np.bincount(slots, flags, cycle) for flags in (~np.isnan(values), values == 0))
    sales = values[np.nan_to_num(values) != 0]
    # Small counts are zero twice running by chance.
    small = len(sales) and (sales % 1 == 0).all() and np.median(sales) <= _SMALL_MEAN
    closed = (seen >= (_TURNS_FOR_SMALL_COUNTS if small else 2)) & (zero == seen)
    # Opening and closing hours are often quiet, and a lost season is zero throughout.
    reliable = seen[~closed].sum() and np.median(zero[~closed] / np.maximum(seen[~closed], 1)) <= max(
        _RELIABLY_OPEN, 1 / seen.max()
    )
    return closed & bool(reliable and zero[~closed].sum() < _OFTEN_ZERO * seen[~closed].sum())


def is_sparse(history: History) -> bool:
    """Zero in three periods of ten when open; or whole numbers that average under three, and include zero."""
    values = history.values[~closed_slots(history)[(history.offset + np.arange(len(history))) % cycle_of(history)]]
    known = values[~np.isnan(values)]
    if len(known) < _FEWEST or known.min() != 0 or not known.any():
        return False
    # A long run of zeros between steady values is a closure, and no sign of sparse demand.
    switches = np.count_nonzero(np.diff(known == 0))
    scattered = switches > 2 or np.count_nonzero(known) < 3
    return bool(
        scattered and (np.mean(known == 0) >= _OFTEN_ZERO or (known.mean() < _SMALL_MEAN and (known % 1 == 0).all()))
    )
