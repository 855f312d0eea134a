"""Sentences about a track record, each made from its results by rule."""

import numpy as np

from dashboard.modelling.words import counted, decimals_for, number, percent
from dashboard.planning.monitoring.issued import Ledger
from dashboard.planning.monitoring.track_record import SIGNAL_LIMIT, TrackRecord
from dashboard.planning.phrases import plus

_FEW = 10


def places(ledger: Ledger) -> int:
    """Four digits of the series' level, and two of the first band's width."""
    known, first = np.abs(ledger.actuals.values[~np.isnan(ledger.actuals.values)]), ledger.issues[0].issue.record
    level, width = float(np.median(known)) or float(known.max()), first.forecast[0].upper - first.forecast[0].lower
    return max(decimals_for(level), decimals_for(width, 2) if width > 1e-9 * level else 0)


def errors(record: TrackRecord) -> str:
    scores, levels = record.overall, [pair.level for pair in record.pairs]
    miss = number(scores["mae"]) if scores["mape"] is None else percent(scores["mape"])
    few = " These are too few actuals to judge the model by." if len(record.freshest) < _FEW else ""
    return (
        f"Over {counted(scores.count, 'forecast')} of {counted(len(record.freshest), 'actual')}, the average miss is "
        f"{miss}. The band held the actual in {scores.inside:,} of {scores.count:,}, where "
        f"{np.mean(levels):.3g}% is expected.{few}"
    )


def bias(record: TrackRecord) -> str:
    signal = float(record.signal[-1])
    term = f"tracking signal {plus(signal)}{number(signal, 1)}"
    if len(record.freshest) <= SIGNAL_LIMIT:
        return f"It takes at least {SIGNAL_LIMIT + 1} actuals for a bias to show ({term})."
    if abs(signal) <= SIGNAL_LIMIT + 1e-9:
        return f"The forecasts show no steady bias ({term}, within ±{SIGNAL_LIMIT})."
    sentence = f"The forecasts have been running {'low' if signal > 0 else 'high'} ({term}, beyond ±{SIGNAL_LIMIT})."
    if any(pair.lead > 1 for pair in record.freshest):
        sentence += " Some errors come from one forecast, and so tend to lean the same way."
    return sentence
