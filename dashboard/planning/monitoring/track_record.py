"""How the forecasts that were issued compare with what then happened."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.quality.accuracy import Accuracy, Outcome, accuracy
from dashboard.planning.monitoring.issued import IssuedPeriod, Ledger, Point
from dashboard.planning.periods.calendar import dated_within
from dashboard.planning.periods.quantity import actual_over
from dashboard.planning.settings.periods import Combine

SIGNAL_LIMIT = 4


class Pair(NamedTuple):
    """A forecast made `lead` periods ahead, and its actual. `level` is that of its band."""

    position: int
    lead: int
    actual: float
    forecast: Point
    level: float


@dataclass(frozen=True, eq=False)
class TrackRecord:
    """`freshest` has each actual once, with its last forecast."""

    pairs: list[Pair]
    freshest: list[Pair]

    @property
    def adjusted(self) -> list[Pair]:
        """Each actual with its last adjusted forecast."""
        return _last_of_each_period([pair for pair in self.pairs if pair.forecast.reason])

    @property
    def overall(self) -> Accuracy:
        return _accuracy(self.pairs)

    @property
    def by_lead(self) -> dict[int, Accuracy]:
        groups = defaultdict(list)
        for pair in self.pairs:
            groups[pair.lead].append(pair)
        return {lead: _accuracy(groups[lead]) for lead in sorted(groups)}

    @property
    def signal(self) -> Floats:
        """After each actual, the errors so far added up, over their mean size. Above zero, forecasts run low."""
        errors = np.array([_error(pair.actual, pair.forecast.value) for pair in self.freshest])
        sizes = np.cumsum(np.abs(errors)) / np.arange(1, len(errors) + 1)
        return np.cumsum(errors) / np.where(sizes > 0, sizes, 1)


def _error(actual: float, forecast: float) -> float:
    """Rounding is no error: it would give a perfect forecast a bias."""
    return actual - forecast if abs(actual - forecast) > 1e-9 * abs(actual) else 0.0


def _accuracy(pairs: list[Pair]) -> Accuracy:
    rows = [(pair.actual, pair.forecast.value, pair.forecast.lower, pair.forecast.upper) for pair in pairs]
    actual, value, lower, upper = np.array(rows).T
    return accuracy(Outcome(actual, value, lower, upper, scale=0.0))


def track_record(ledger: Ledger) -> TrackRecord | None:
    """None until an actual has come in for a period that was forecast."""
    values = ledger.actuals.values
    pairs = [
        Pair(position, position - one.first + 1, float(values[position]), one.at(position), one.issue.record.level)
        for one in ledger.standing
        for position in ledger.arrived(one.positions)
    ]
    return TrackRecord(pairs, _last_of_each_period(pairs)) if pairs else None


def _last_of_each_period(pairs: list[Pair]) -> list[Pair]:
    return sorted({pair.position: pair for pair in pairs}.values(), key=lambda pair: pair.position)


class Outturn(NamedTuple):
    """A longer period as one version forecast it, and its `actual` once it is complete."""

    version: int
    issued: IssuedPeriod
    combine: Combine
    actual: float | None


def outturns(ledger: Ledger) -> list[Outturn]:
    """Those of every period that has had a new actual, in the order of their dates."""
    found, series = [], ledger.actuals
    for one in ledger.standing:
        record = one.issue.record
        for period in record.periods:
            stretch = dated_within(series.timeline, period.first, period.last)
            if max(stretch.start, ledger.issues[0].first) < len(series):
                actual = actual_over(series, stretch, record.combine) if stretch.stop <= len(series) else None
                found.append(Outturn(one.issue.number, period, record.combine, actual))
    return sorted(found, key=lambda one: (one.issued.last, one.issued.first, one.version))
