"""From a data set and a specification to the history that a method sees, and the part of it kept back."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dashboard.data.series import Dataset, Series
from dashboard.errors import InputError
from dashboard.modelling.fit import FEWEST_VALUES
from dashboard.modelling.history import History, filled_in
from dashboard.modelling.methods.catalogue import METHODS
from dashboard.modelling.words import counted
from dashboard.planning.dataset.lookup import find_series
from dashboard.planning.dataset.shaping import gap_notes, shaped
from dashboard.planning.driver_futures.as_known import drivers_as_known
from dashboard.planning.driver_futures.paths import DriverPath, model_drivers, paths_for
from dashboard.planning.related.knowledge import Knowledge
from dashboard.planning.related.pairs import linked, pairs_for
from dashboard.planning.related.succession import joined
from dashboard.planning.spec import AnalysisSpec

_LEAST_TRAINING = 10


@dataclass(frozen=True, eq=False)
class Selection:
    """`series` has the actual values, with gaps where there are none; `history` may have them interpolated."""

    dataset: Dataset
    series: Series
    history: History
    holdout: int
    horizon: int
    notes: tuple[str, ...]
    knowledge: Knowledge
    paths: tuple[DriverPath, ...] = ()

    def before(self, stop: int, start: int = 0) -> History:
        """The history as it stood at `stop`, with what its related series showed by then."""
        past = self.own_before(stop, start)
        return past if stop >= len(self.history) and not start else self.knowledge.told(past)

    def own_before(self, stop: int, start: int = 0) -> History:
        """No later value has helped to bridge a gap in it."""
        past = self.history.window(start, stop)
        actual = self.series.values[start:stop]
        known = np.flatnonzero(~np.isnan(actual))
        if len(self.history.known) == np.count_nonzero(~np.isnan(self.series.values)) or not len(known):
            return past
        values = actual.copy()
        values[known[0] : known[-1] + 1] = filled_in(actual[known[0] : known[-1] + 1], past.period)
        return past.with_values(values)

    def as_known(self, first_origin: int, horizon: int) -> Callable[[int, int], History]:
        """Like `before`, and with the drivers' later values as they could have been forecast then."""

        def source(stop: int, start: int) -> History:
            drivers = drivers_as_known(self.paths, stop, horizon, first_origin)
            return replace(self, history=replace(self.history, drivers=drivers)).before(stop, start)

        return source

    @cached_property
    def training(self) -> History:
        return self.before(len(self.history) - self.holdout)


def select(dataset: Dataset, spec: AnalysisSpec) -> Selection:
    series = selected_series(dataset, spec)
    frequency = series.timeline.frequency
    period, horizon = spec.period or frequency.period, spec.horizon or frequency.horizon
    notes = [*series.notes, *gap_notes(series, spec)]
    if spec.gaps == "zero":
        series = replace(series, values=np.nan_to_num(series.values))
    values = filled_in(series.values, period) if spec.gaps == "interpolate" and len(series) else series.values
    paths, driver_notes = paths_for(series, dataset, spec, horizon)
    driver_notes = driver_notes if METHODS[spec.method].takes_drivers else []
    history = History(values, period, series.timeline, model_drivers(paths), name=series.name)
    knowledge = Knowledge(dataset, series, spec)
    holdout, said = _holdout(series, period, spec), (*notes, *driver_notes)
    return Selection(dataset, series, knowledge.told(history), holdout, horizon, said, knowledge, paths)


def selected_series(dataset: Dataset, spec: AnalysisSpec) -> Series:
    series = find_series(dataset, spec.series)
    pairs = linked(pairs_for(dataset, spec.replaces, series.name), series.name)
    return shaped(joined(dataset, series, pairs), spec)


def default_holdout(length: int, period: int, usual: int) -> int:
    """The usual holdout, shrunk to a quarter of a short series, and so as not to cost it its season."""
    keep = max(2 * period + 1 if length >= 2 * period else 0, _LEAST_TRAINING)
    return max(min(usual, length // 4, length - keep), 0)


def _holdout(series: Series, period: int, spec: AnalysisSpec) -> int:
    frequency = series.timeline.frequency
    if spec.holdout is None:
        return default_holdout(int(np.count_nonzero(~np.isnan(series.values))), period, frequency.horizon)
    left = np.count_nonzero(~np.isnan(series.values[: max(len(series) - spec.holdout, 0)]))
    if spec.holdout and left < FEWEST_VALUES:
        raise InputError(
            f"A holdout of {frequency.count(spec.holdout)} leaves {counted(int(left), 'value')} of {len(series):,} "
            f"to learn from. Use a shorter holdout, such as {default_holdout(len(series), period, frequency.horizon)}."
        )
    return spec.holdout
