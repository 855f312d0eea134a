"""One analysis: choose and test a model without the holdout, then refit it to everything and forecast."""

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
from dashboard.modelling.methods.arima.selection.runaway import chooses_its_scale, runs_away
from dashboard.modelling.methods.catalogue import METHODS
from dashboard.modelling.quality.diagnostics.checks import diagnose
from dashboard.modelling.quality.diagnostics.verdicts import Diagnosis
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.treatment import Finding
from dashboard.planning.adjustments import Adjusted, adjust
from dashboard.planning.naming import usual_title
from dashboard.planning.projection import Projection, Trial, project, trial
from dashboard.planning.refuting import (
    breaks,
    refutes,
    without_a_false_season,
)
from dashboard.planning.selection import Selection
from dashboard.planning.spec import AnalysisSpec
from dashboard.planning.target.goal import Goal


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
        training = self.selection.training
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

    def in_doubt(self, positions: range, *, set_aside: bool = False) -> Flags:
        """Which of these periods has a value that may not be what it seems; or only those that were `set_aside`."""
        doubted = [one for one in self.findings if one.kind in ("suspect-last", "stray")]
        doubted = [one for one in doubted if one.treated] if set_aside else doubted
        return np.array([any(one.first <= at <= one.last for one in doubted) for at in positions], dtype=bool)


def analyse_selection(selection: Selection, spec: AnalysisSpec) -> Analysis:
    notes = list(selection.notes)
    holdout = holdout_trial(selection, spec, notes)
    return assemble(selection, spec, final_fit(selection, spec, holdout, notes), holdout, notes)


def assemble(selection: Selection, spec: AnalysisSpec, fit: Fit, holdout: Trial | None, notes: list[str]) -> Analysis:
    forecast = project(fit, selection.horizon, spec)
    notes += fit.notes
    if holdout and holdout.fit.treatment.has("ended") and not fit.treatment.has("ended"):
        notes.append("Before the holdout the series seemed to have ended, so its test says little of this forecast.")
    if (closed := (forecast.upper == 0) & (forecast.distribution.spread * forecast.distribution.factors > 0)).any():
        when = selection.series.timeline.label(forecast.positions[int(closed.argmax())])
        notes.append(f"In {when} the whole band reaches zero, where the model's scale ends. It is not certain.")
    hint = (
        None if spec.holidays or "holidays" not in METHODS[spec.method].settings else likely_holidays(selection.history)
    )
    notes += [f"{hint.text} The calendar to allow for is {hint.region}."] if hint else []
    adjusted = adjust(spec.adjust, selection.series.timeline, forecast.positions, forecast.value, notes)
    return Analysis(spec, selection, fit, forecast, holdout, tuple(dict.fromkeys(notes)), adjusted, holidays=hint)


def holdout_trial(selection: Selection, spec: AnalysisSpec, notes: list[str]) -> Trial | None:
    """A holdout that the user asked for must work; the default one gives way to a model that needs the data."""
    too_short = "The series is too short to keep a holdout, so the forecast has not been tested."
    if not selection.holdout:
        notes += [too_short] if spec.holdout is None else []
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


def final_fit(selection: Selection, spec: AnalysisSpec, holdout: Trial | None, notes: list[str]) -> Fit:
    """The tested model, estimated on all the data; unless the holdout has refuted it, and there is a choice to make."""
    if holdout is None or METHODS[spec.method].treats:  # the blend's members always choose on all the data
        return fitting.fit(selection.history, spec)
    chosen, why = holdout.fit, "does not suit the holdout's own values"
    try:
        refitted = fitting.refit(chosen, selection.history, spec)
        if not chosen.decisions:
            return refitted if refitted.exact or not chosen.exact else fitting.fit(selection.history, spec)
        if refutes((holdout.hindsight or holdout).outcome, spec.level) or breaks(chosen, refitted):
            why, spec = "failed that test", without_a_false_season(spec, chosen)
        elif (refitted.exact or not chosen.exact) and not (chooses_its_scale(spec) and runs_away(refitted)):
            return refitted
    except InputError:
        pass
    fit = fitting.fit(selection.history, spec)
    if fit.label != chosen.label:
        notes.append(
            f"The model tested on the holdout, {chosen.label}, {why}, so the forecast uses one chosen on all the data."
        )
    elif why == "failed that test":
        notes.append("The model failed its test on the holdout, but choosing again on all the data gives the same one.")
    return fit
