"""The typical miss over the horizon."""

from dataclasses import dataclass

import numpy as np

from dashboard.modelling.quality.typical_miss import typical_misses
from dashboard.modelling.words import about, percent
from dashboard.planning.analysis import Analysis


@dataclass(frozen=True)
class Miss:
    """`amount` is for one period, in units. `share` is in per cent of the forecast, if that has a size."""

    amount: float | None
    share: float | None
    in_units: bool

    @property
    def words(self) -> str:
        if self.amount is None:
            return "unknown"
        if self.in_units or self.share is None:
            return f"±{about(float(f'{self.amount:.2g}'))}"
        return percent(self.share, 0 if self.share >= 3 else 1)


def typical_miss(analysis: Analysis) -> Miss:
    """Per cent means nothing for a series that crosses zero, or is often there. An ended one has no miss to state."""
    distribution, known = analysis.forecast.distribution, analysis.fit.history.known
    with np.errstate(over="ignore", invalid="ignore"):
        amount = float(typical_misses(analysis.fit, distribution).mean())
    if not np.isfinite(amount) or not np.any(distribution.factors):
        return Miss(None, None, in_units=True)
    size = float(np.abs(analysis.forecast.value).mean())
    share = 100 * amount / size if size > 1e-9 * amount else None
    return Miss(amount, share, in_units=bool(known.min() < 0 < known.max()) or share is None or share > 100)


def miss_sentence(analysis: Analysis, miss: Miss) -> str:
    if miss.amount is None:
        return "No typical miss can be given for this forecast."
    frequency = analysis.series.timeline.frequency
    return (
        f"Over the next {frequency.count(analysis.selection.horizon)}, expect to miss by about "
        f"{miss.words.removeprefix('±')} in a typical {frequency.noun}."
    )
