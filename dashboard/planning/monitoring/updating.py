"""Carry an analysis on to new actuals: the data set that has them, and the specification that goes with it."""

import re
from dataclasses import dataclass, replace
from typing import Literal

from dashboard.data.series import Dataset, Series
from dashboard.errors import InputError
from dashboard.modelling.words import counted, listed
from dashboard.planning.dataset.lookup import find_driver, find_series
from dashboard.planning.dataset.shaping import shaped
from dashboard.planning.dataset.vintages import vintage_name
from dashboard.planning.monitoring.arrivals import Arrival, Change, changes, overlaid
from dashboard.planning.monitoring.assumptions import plans_carried_on
from dashboard.planning.phrases import from_to
from dashboard.planning.spec import AnalysisSpec

Treatment = Literal["keep", "reestimate", "afresh"]
_TREATED = {"keep": "Coefficients kept.", "reestimate": "Model re-estimated.", "afresh": "Model chosen afresh."}
_CHOICES = (
    *("order", "seasonal", "ar_lags", "ma_lags", "constant", "fourier", "transform", "power"),
    *("trend", "season", "alpha", "beta", "gamma", "phi"),
)


@dataclass(frozen=True, eq=False)
class Update:
    """`series` is as the analysis will see it, and `changes` are to that. `others` are further series that changed."""

    dataset: Dataset
    spec: AnalysisSpec
    treatment: Treatment
    series: Series
    changes: list[Change]
    others: list[str]
    notes: list[str]

    @property
    def news(self) -> str:
        added = [change.position for change in self.changes if change.old is None]
        parts = [f"{counted(len(added), 'new actual')} ({from_to(self.series.timeline, added)})"] if added else []
        if revised := len(self.changes) - len(added):
            parts.append(counted(revised, "revised value"))
        if self.others:
            parts.append(f"new values for {len(self.others):,} other series")
        noun = self.series.timeline.frequency.noun
        return listed(parts) or f"values that change no complete {noun} of the analysis"

    @property
    def summary(self) -> str:
        return " ".join([f"Updated with {self.news}.", _TREATED[self.treatment], *self.notes])


def update(dataset: Dataset, spec: AnalysisSpec, arrival: Arrival, treatment: Treatment) -> Update:
    old = {series.name: series for series in dataset.series}
    new = {series.name: overlaid(old[series.name], series) for series in arrival.series}
    changed = [name for name, series in new.items() if changes(old[name], series)]
    name = find_series(dataset, spec.series).name
    before, carried = shaped(old[name], spec), spec.changed(series=name, end=_end(spec, arrival))
    after = shaped(new[name], carried)
    if not changed and not changes(before, after):
        raise InputError(f"There is nothing new: “{name}” already has these values.")
    carried = _treated(carried, before, treatment)
    title = re.sub(r" \(to [^()]*\)$", "", dataset.name) + f" (to {new[name].timeline.label(len(new[name]) - 1)})"
    updated = Dataset(title, _with_vintages(dataset, new, before, (spec, carried)), credit=dataset.credit)
    carried, notes = plans_carried_on(dataset, spec, updated, carried)
    others = [other for other in changed if other != name]
    return Update(updated, carried, treatment, after, changes(before, after), others, notes)


def _end(spec: AnalysisSpec, arrival: Arrival) -> str | None:
    """A date range that ended early now runs to the last value given."""
    given = arrival.series[0]
    if spec.end and given.timeline.locate(spec.end, end=True) >= len(given) - 1:
        return spec.end
    return spec.end and given.timeline.iso([len(given) - 1])[0]


def _treated(spec: AnalysisSpec, before: Series, treatment: Treatment) -> AnalysisSpec:
    if treatment == "afresh":
        return spec.changed(choose_to=None, estimate_to=None, **dict.fromkeys(_CHOICES))
    chosen, estimated = (
        date if date and before.timeline.locate(date, end=True) < len(before) else None
        for date in (spec.choose_to, spec.estimate_to)
    )
    estimated = estimated or before.timeline.iso([len(before) - 1])[0]
    if treatment == "keep":
        return spec.changed(choose_to=chosen, estimate_to=estimated)
    return spec.changed(choose_to=chosen or estimated, estimate_to=None)


def _with_vintages(
    dataset: Dataset, new: dict[str, Series], before: Series, specs: tuple[AnalysisSpec, AnalysisSpec]
) -> tuple[Series, ...]:
    """With a copy of each series that a kept model was fitted to and that is now revised, and no copy left idle."""
    old = {series.name: series for series in dataset.series}
    earlier, needed = ({date for date in (spec.choose_to, spec.estimate_to) if date} for spec in specs)
    idle = {vintage_name(name, date) for name in old for date in earlier - needed}
    series = {name: new.get(name, one) for name, one in old.items() if name not in idle}
    used = {before.name, *(find_driver(dataset, text)[0].name for text in specs[1].driver)}
    for name in sorted(used & new.keys()):
        touched = new[name].timeline.dates(change.position for change in changes(old[name], new[name]))
        for date in sorted(needed):
            if (before.timeline.positions(touched) <= before.timeline.locate(date, end=True)).any():
                series.setdefault(vintage_name(name, date), replace(old[name], name=vintage_name(name, date), keys={}))
    return tuple(series.values())
