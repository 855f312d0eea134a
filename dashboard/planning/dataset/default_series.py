"""The series that a page opens on: one that is current and long enough, and a total before its parts."""

import numpy as np

from dashboard.data.cells.words import folded_words, words_in
from dashboard.data.series import Dataset, Series
from dashboard.data.tables.labels import JOINER

_TOTAL = folded_words("total totals overall gesamt insgesamt totale totaal ensemble всего итого 合計 合计")
_WHOLE = folded_words("all world")
_ENOUGH = 24


def other_than_first(dataset: Dataset) -> str | None:
    """Its name, unless the first is as good as any."""
    ends = np.array([series.timeline.dates([len(series)])[0] for series in dataset.series]).astype("datetime64[D]")
    usable = np.array([_is_usable(series) for series in dataset.series])
    # A few projections do not put all the rest out of date.
    latest = np.sort(ends[usable] if usable.any() else ends)
    behind = (latest[int(0.95 * len(latest))] - ends).astype(int)

    def merit(place: int) -> tuple[bool, bool, int, int, tuple[float, float]]:
        series = dataset.series[place]
        current = behind[place] <= max(2 * series.timeline.frequency.days, 92) or not series.timeline.dated
        parts = [words_in(part) for part in series.name.split(JOINER)]
        wholes = sum(not (_TOTAL.isdisjoint(words[-1:]) and (_TOTAL | _WHOLE).isdisjoint(words[:1])) for words in parts)
        # Of several totals, the grand one is the largest of the most frequent.
        size = (-series.timeline.frequency.days, float(f"{abs(series.values[-1]):.2g}")) if wholes else (0, 0)
        return usable[place], current, min(int(np.isfinite(series.values).sum()), _ENOUGH), wholes, size

    best = max(range(len(ends)), key=merit)
    return dataset.series[best].name if best else None


def _is_usable(series: Series) -> bool:
    known = series.values[~np.isnan(series.values)]
    return not series.problem and len(known) > 2 and bool(np.ptp(known[-_ENOUGH:]))
