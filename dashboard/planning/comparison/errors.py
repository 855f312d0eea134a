"""One backtest's errors, laid out by horizon and over time. An error is the actual minus the forecast."""

from dataclasses import dataclass

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.quality.accuracy import Accuracy, accuracy, pooled
from dashboard.modelling.quality.backtest import Backtest
from dashboard.modelling.words import percent

# Neighbouring forecasts miss together, so coverage strays further from its level than a count of them suggests.
_COVERAGE_SLACK = 10


@dataclass(frozen=True, eq=False)
class Track:
    """A measure at each origin, NaN where it is undefined; `undefined` then says why. The rest sum it up."""

    values: Floats
    mean: float | None
    deviation: float | None
    minimum: float | None
    maximum: float | None
    undefined: str | None


@dataclass(frozen=True)
class Coverage:
    inside: int
    below: int
    above: int
    mean_width: float
    words: str

    @property
    def share(self) -> float:
        return self.inside / (self.inside + self.below + self.above)


def by_horizon(test: Backtest) -> tuple[Accuracy, ...]:
    """One step ahead first."""
    steps = (slice(step, step + 1) for step in range(test.plan.horizon))
    return tuple(accuracy(pooled([one.outcome.part(step) for one in test.rounds])) for step in steps)


def by_origin(test: Backtest) -> tuple[Accuracy, ...]:
    return tuple(accuracy(one.outcome) for one in test.rounds)


def rolling(test: Backtest, errors_of: str, name: str) -> Track:
    """A measure of the errors of each "forecast", or of the one-step errors of each "fit" within its own window."""
    scores = by_origin(test) if errors_of == "forecast" else [one.in_sample for one in test.rounds]
    values = np.array([score[name] for score in scores], dtype=float)
    known = values[~np.isnan(values)]
    undefined = next((score.undefined[name] for score in scores if name in score.undefined), None)
    if not len(known):
        return Track(values, None, None, None, None, undefined)
    deviation = float(known.std(ddof=1)) if len(known) > 1 else None
    return Track(values, float(known.mean()), deviation, float(known.min()), float(known.max()), undefined)


def cumulative(test: Backtest) -> tuple[tuple[int, ...], Floats]:
    """Positions, and the running total of the errors. Each period counts once, with its latest forecast."""
    latest = {one.origin + step: error for one in test.rounds for step, error in enumerate(one.outcome.errors)}
    positions = tuple(position for position in sorted(latest) if not np.isnan(latest[position]))
    return positions, np.cumsum([latest[position] for position in positions])


def coverage(test: Backtest) -> Coverage:
    outcome = pooled([one.outcome for one in test.rounds])
    outcome = outcome.part(~np.isnan(outcome.actual))
    count, inside = len(outcome.actual), int(outcome.inside.sum())
    below = int(np.count_nonzero((outcome.inside == 0) & (outcome.errors < 0)))
    share = 100 * inside / count
    words = f"The {test.level:g}% band held {inside:,} of {count:,} actual values ({percent(share, 0)})"
    if abs(share - test.level) > _COVERAGE_SLACK:
        words += f", so it was too {'narrow' if share < test.level else 'wide'}"
    width = float(np.mean(outcome.upper - outcome.lower))
    return Coverage(inside, below, count - inside - below, width, f"{words}.")
