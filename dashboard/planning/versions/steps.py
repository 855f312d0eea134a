"""The earlier model, with its coefficients kept, run over the newer data one kind of news at a time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dashboard.data.series import Dataset, Series
from dashboard.data.timeline import Timeline
from dashboard.errors import InputError
from dashboard.modelling import fitting
from dashboard.modelling.arrays import Floats
from dashboard.modelling.fit import Fit
from dashboard.modelling.history import History
from dashboard.modelling.methods.catalogue import METHODS
from dashboard.planning.analysis import holdout_trial
from dashboard.planning.dataset.lookup import by_name, find_driver, find_series
from dashboard.planning.final_model import final_fit
from dashboard.planning.monitoring.arrivals import overlaid
from dashboard.planning.periods.calendar import offset_on
from dashboard.planning.pipeline import analyse
from dashboard.planning.related.knowledge import NOTHING_KNOWN
from dashboard.planning.related.pairs import linked, pair_text, pairs_for
from dashboard.planning.selection import Selection, select
from dashboard.planning.spec import AnalysisSpec
from dashboard.planning.versions.renaming import on_one_calendar

NEWS = ("revisions", "actuals", "drivers")
Stage = tuple[Dataset, AnalysisSpec]


@dataclass(frozen=True, eq=False)
class Steps:
    """How far each kind of `NEWS` moved each named series, in the periods from the first of the `timeline`."""

    names: Sequence[str]
    timeline: Timeline
    moves: Floats

    def renamed(self, names: Mapping[str, str]) -> "Steps":
        return replace(self, names=[names.get(name, name) for name in self.names])

    def to_json(self) -> dict[str, Any]:
        return {"names": list(self.names), "timeline": self.timeline.to_json(), "moves": self.moves.tolist()}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Steps":
        return cls(stored["names"], Timeline.from_json(stored["timeline"]), np.array(stored["moves"], float))


def stages_between(old: Stage, new: Stage, renamed: Mapping[str, str]) -> list[Stage]:
    """The series that the old forecast uses: with their history revised, then with new actuals, then new drivers."""
    (data, spec), (newer, later) = old, new
    name, fresh = find_series(data, spec.series).name, by_name(newer)
    pairs = linked(pairs_for(data, spec.replaces, name), name)
    own = [find_series(data, one) for one in dict.fromkeys([name, *(one for pair in pairs for one in pair)])]
    drivers = [one for one in dict.fromkeys(find_driver(data, text)[0] for text in spec.driver) if one not in own]

    def latest(one: Series) -> Series:
        """From its own first period, where the model's initial states belong, though the newer file may not be."""
        found = fresh.get(renamed.get(one.name, one.name), one)
        whole = overlaid(one, found) if on_one_calendar(found, one) else one
        return whole.window(offset_on(whole.timeline, one.timeline), len(whole))

    def revised(one: Series) -> Series:
        whole = latest(one)
        cut = whole.window(0, offset_on(whole.timeline, one.timeline) + len(one))
        return cut if len(cut) else one

    def alone(*series: Series) -> Dataset:
        return Dataset("", tuple(replace(one, context=NOTHING_KNOWN) for one in series))

    spec = spec.changed(series=name, like=(), replaces=tuple(pair_text(*pair) for pair in pairs), holdout=0)
    stages = [
        (alone(*map(revised, own), *drivers), spec),
        (alone(*map(latest, own), *drivers), spec.changed(end=later.end)),
    ]
    if drivers:
        futures = {"future": later.future, "known": later.known} if later.driver == spec.driver else {}
        stages.append((alone(*map(latest, (*own, *drivers))), stages[-1][1].changed(**futures)))
    return stages


def earlier_fit(data: Dataset, spec: AnalysisSpec) -> tuple[Selection, Fit]:
    """As the forecast had it, without the work that only its band and its tests needed."""
    if spec.choose_to or spec.estimate_to:
        analysis = analyse(data, spec)
        return analysis.selection, analysis.fit
    selection = select(data, spec)
    tested = None if METHODS[spec.method].treats else holdout_trial(selection, spec, [])
    return selection, final_fit(selection.history, spec, tested, [])


def moves_of(selection: Selection, fit: Fit, stages: Sequence[Stage], window: Timeline, length: int) -> Floats:
    """For each of `NEWS`, over so many periods. A stage that the model cannot take moves nothing."""
    old, paths = selection.history, list[Floats]()
    for data, spec in (stages[0], *stages):
        try:
            reach = length + max(offset_on(selection.series.timeline, window) - len(old), 0)
            then = select(data, spec.changed(horizon=reach, borrow="none"))
            history = replace(then.history, lesson=old.lesson, stop=old.stop)
            if not paths:
                history = replace(old, drivers=history.drivers)
            paths.append(_path(fitting.carry(fit, history, spec), history, spec, window, length))
        except InputError:
            paths.append(paths[-1] if paths else np.full(length, np.nan))
    moves = np.diff(paths + paths[-1:] * (len(NEWS) - len(stages)), axis=0)
    return np.where(np.abs(moves) < 1e150, moves, 0.0)


def _path(fit: Fit, history: History, spec: AnalysisSpec, window: Timeline, length: int) -> Floats:
    """The actuals where there are any, and then the forecast."""
    assert isinstance(history.calendar, Timeline)
    first = offset_on(history.calendar, window)
    with np.errstate(all="ignore"):
        forecast = fit.treatment.restore(fit.history, fit.forecast(max(first + length - len(history), 1)))
        values = np.r_[history.values, forecast.mean if spec.point == "mean" else forecast.median]
    return values[first : first + length] if first >= 0 else np.full(length, np.nan)


def series_steps(old: Stage, new: Stage, name: str, length: int) -> Steps:
    """Over the periods that the old forecast reached."""
    selection, fit = earlier_fit(*old)
    window = selection.series.timeline.shifted(len(selection.series))
    renamed = {selection.series.name: find_series(new[0], new[1].series).name}
    return Steps([name], window, moves_of(selection, fit, stages_between(old, new, renamed), window, length)[:, None])
