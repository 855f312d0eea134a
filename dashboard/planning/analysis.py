"""One analysis: choose and test a model without the holdout, then refit it to everything and forecast."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dashboard.data.series import Series
from dashboard.errors import InputError
from dashboard.modelling import fitting
from dashboard.modelling.arrays import Flags
from dashboard.modelling.findings.examination import findings_behind
from dashboard.modelling.findings.likely_holidays import LikelyHolidays, likely_holidays
from dashboard.modelling.fit import Fit
from dashboard.modelling.methods.catalogue import METHODS
from dashboard.modelling.quality.diagnostics.checks import diagnose
from dashboard.modelling.quality.diagnostics.verdicts import Diagnosis
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.treatment import Finding
from dashboard.planning.adjustments import Adjusted, adjust
from dashboard.planning.final_model import final_fit
from dashboard.planning.goal import Goal
from dashboard.planning.naming import usual_title
from dashboard.planning.projection import Projection, Trial, project, trial
from dashboard.planning.related.words import Borrowed, borrowed_by
from dashboard.planning.selection import Selection
from dashboard.planning.spec import AnalysisSpec

DOUBTFUL = ("suspect-last", "stray")
"""The kinds of finding whose values may be errors of recording: an unfinished last period, and an additive outlier."""


@dataclass(frozen=True, eq=False)
class Analysis:
    """`fit` is to all the data and gives `forecast`; `holdout.fit` is the one that was chosen and tested."""

    spec: AnalysisSpec
    selection: Selection
    fit: Fit
    forecast: Projection
    holdout: Trial | None
    notes: tuple[str, ...]
    adjusted: Adjusted | None = None
    goal: Goal | None = None
    holidays: LikelyHolidays | None = None

    @property
    def series(self) -> Series:
        return self.selection.series

    @property
    def title(self) -> str:
        return self.spec.title or usual_title(self.selection.dataset, self.series)

    @property
    def axis_title(self) -> str:
        return self.spec.unit or self.title

    @property
    def labelled(self) -> Series:
        """For a chart that names its axis after the series."""
        return replace(self.series, name=self.axis_title)

    @cached_property
    def diagnosis(self) -> Diagnosis:
        return diagnose(self.fit)

    @cached_property
    def yardstick(self) -> Trial | None:
        """The seasonal naive forecast on the same holdout, or the naive one where there is no season to repeat."""
        if self.holdout is None:
            return None
        training = replace(self.selection.training, lesson=None)
        for method in ("seasonal-naive", "naive"):
            try:
                return trial(fitting.fit(training, ModelSpec(method=method)), self.selection, self.spec)
            except InputError:
                continue
        return None

    @cached_property
    def findings(self) -> list[Finding]:
        """What happened to the series, as far as it bears on this forecast."""
        found = findings_behind(self.fit, self.selection.history, self.spec)
        return [finding for finding in found if finding.bears_on(self.forecast.distribution, self.spec.level)]

    @cached_property
    def borrowed(self) -> Borrowed | None:
        return borrowed_by(self.fit, self.series.timeline.frequency)

    def in_doubt(self, positions: range, kinds: Collection[str] = DOUBTFUL, *, treated_only: bool = False) -> Flags:
        """Which of these periods lie in a finding of one of these kinds."""
        doubted = [one for one in self.findings if one.kind in kinds and (one.treated or not treated_only)]
        return np.array([any(one.first <= at <= one.last for one in doubted) for at in positions], dtype=bool)


def analyse_selection(selection: Selection, spec: AnalysisSpec) -> Analysis:
    notes = list(selection.notes)
    holdout = holdout_trial(selection, spec, notes)
    return assemble(selection, spec, final_fit(selection.history, spec, holdout, notes), holdout, notes)


def assemble(selection: Selection, spec: AnalysisSpec, fit: Fit, holdout: Trial | None, notes: list[str]) -> Analysis:
    forecast = project(fit, selection.horizon, spec)
    notes += fit.notes
    if (borrowed := borrowed_by(fit, selection.series.timeline.frequency)) and borrowed.notable:
        notes.append(borrowed.text)
    if holdout and holdout.fit.treatment.has("ended") and not fit.treatment.has("ended"):
        notes.append("Before the holdout the series seemed to have ended, so its test says little of this forecast.")
    if (closed := (forecast.upper == 0) & (forecast.distribution.spread * forecast.distribution.factors > 0)).any():
        when = selection.series.timeline.label(forecast.positions[int(closed.argmax())])
        notes.append(f"In {when} the whole band reaches zero, where the model's scale ends. It is not certain.")
    could_use_holidays = not spec.holidays and "holidays" in METHODS[spec.method].settings
    hint = likely_holidays(selection.history) if could_use_holidays else None
    if hint:
        notes.append(f"{hint.text} The calendar to allow for is {hint.region}.")
    adjusted = adjust(spec.adjust, selection.series.timeline, forecast.positions, forecast.value, notes)
    return Analysis(spec, selection, fit, forecast, holdout, tuple(dict.fromkeys(notes)), adjusted, holidays=hint)


def holdout_trial(selection: Selection, spec: AnalysisSpec, notes: list[str]) -> Trial | None:
    """A holdout that the user asked for must work; the default one gives way to a model that needs the data."""
    too_short = "The series is too short to keep a holdout, so the forecast has not been tested."
    if not selection.holdout:
        if spec.holdout is None:
            notes.append(too_short)
        return None
    need = METHODS[spec.method].need
    if spec.holdout is None and need and need.met(selection.history, spec) and not need.met(selection.training, spec):
        notes.append(f"{too_short} {need.words}")
        return None
    try:
        return trial(fitting.fit(selection.training, spec), selection, spec)
    except InputError as error:
        if spec.holdout is not None:
            raise
        notes.append(
            f"The data before the holdout are too short for this model, or do not suit it, so the forecast has not "
            f"been tested. {error}"
        )
        return None
