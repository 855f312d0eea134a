"""How much each finding matters: the forecast beside the one that switching it would give."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from dashboard.errors import InputError
from dashboard.modelling import fitting
from dashboard.modelling.arrays import Floats
from dashboard.modelling.findings.choice import switched
from dashboard.modelling.findings.kinds.bounds import Bound
from dashboard.modelling.findings.kinds.zeros import Stopped
from dashboard.modelling.fit import Fit
from dashboard.modelling.methods.catalogue import METHODS
from dashboard.modelling.treatment import Finding
from dashboard.modelling.words import number, percent
from dashboard.planning import narrative
from dashboard.planning.analysis import Analysis
from dashboard.planning.selection import Selection
from dashboard.planning.spec import AnalysisSpec

MOST_LEADING = 3
_MATERIAL_EFFECT = 0.1  # the mean absolute change in the forecast, in widths of its band
_WEIGHT_OF_LIMITS = 0.15  # of a change in the band's limits, beside one in the forecast
_ALWAYS_ASKED = frozenset({"suspect-last", "ended"})
_LONGEST_REFITTED = 600
_MOST_REFITTED = 3


@dataclass(frozen=True, eq=False)
class Weighed:
    """`switched` treats the finding the other way, and `effect` is how far that moves the forecast."""

    finding: Finding
    switched: AnalysisSpec | None
    effect: float = 0.0
    otherwise: str = ""

    @property
    def text(self) -> str:
        return f"{self.finding.text} {self.otherwise}".strip()

    @property
    def button(self) -> str:
        return (self.finding.off if self.finding.treated else self.finding.on).button

    @property
    def leads(self) -> bool:
        impossible = isinstance(self.finding, Bound) and not self.finding.treated and self.effect > 0
        return self.effect >= _MATERIAL_EFFECT or self.finding.kind in _ALWAYS_ASKED or impossible


def weighed(analysis: Analysis) -> list[Weighed]:
    """The greatest effect first."""
    latest = sorted((one for one in analysis.findings if one.at is not None), key=lambda one: -one.last)
    return sorted(
        (_weigh(analysis, one, distant=one in latest[_MOST_REFITTED:]) for one in analysis.findings),
        key=lambda one: (not one.leads, -one.effect),
    )


def _weigh(analysis: Analysis, finding: Finding, *, distant: bool) -> Weighed:
    # The user's own limit, or successor, is changed where it was given.
    if finding.kind == Bound.kind or (isinstance(finding, Stopped) and finding.stop.successor):
        return Weighed(finding, None)
    selection, spec = analysis.selection, switched(analysis.spec, finding, analysis.selection.history)
    slight = distant or finding.slight or len(selection.history) > _LONGEST_REFITTED
    try:
        other = _switched_fit(analysis.fit, selection, spec.without_target(), slight and not finding.transform)
        now, then = (_value_and_limits(fit, selection.horizon, spec) for fit in (analysis.fit, other))
    except InputError:
        return Weighed(finding, spec)
    if not np.isfinite(then).all():
        return Weighed(finding, spec)
    widths = [float(np.mean(upper - lower)) for _, lower, upper in (now, then)]
    width = min(filter(None, widths), default=float(np.abs(now[0]).mean()) or 1.0)
    in_value = np.abs(then[0] - now[0]).mean() / width
    in_limits = np.abs(then[1:] - now[1:]).mean() / width * _WEIGHT_OF_LIMITS
    change = _change(analysis, now[0], then[0]) if in_value >= _MATERIAL_EFFECT / 3 else None
    if change is None and in_limits >= _MATERIAL_EFFECT / 2 and min(widths) > 0:
        change = f"the band would be {'wider' if widths[1] > widths[0] else 'narrower'}"
    supposing = (finding.off if finding.treated else finding.on).supposing
    effect = in_value + min(in_limits, _MATERIAL_EFFECT)
    return Weighed(finding, spec, effect, f"{supposing}, {change}." if change else "")


@lru_cache(maxsize=64)
def _switched_fit(fit: Fit, selection: Selection, spec: AnalysisSpec, slight: bool) -> Fit:
    """Where little is at stake, or a fit takes long, the coefficients are kept."""
    history = selection.history
    try:
        if slight or spec.estimate_to:
            return fitting.carry(fit, history, spec)
        if not METHODS[spec.method].treats:
            return fitting.refit(fit, history, spec)
    except InputError:  # such as zeros, which the model's scale cannot take
        pass
    return fitting.fit(history, spec)


def _value_and_limits(fit: Fit, horizon: int, spec: AnalysisSpec) -> Floats:
    """The forecast and its limits. The model's own band serves, since only a change in it matters."""
    with np.errstate(all="ignore"):
        forecast = fit.treatment.restore(fit.history, fit.forecast(horizon))
        return np.array([forecast.mean if spec.point == "mean" else forecast.median, *forecast.band(spec.level)])


def _change(analysis: Analysis, now: Floats, then: Floats) -> str | None:
    """Over the coming year, or the whole horizon if that is shorter."""
    per_year = round(analysis.selection.history.per_year() or 0)
    steps = per_year if 0 < per_year <= len(now) else len(now)
    when = "the year ahead" if steps == per_year else f"the next {analysis.series.timeline.frequency.count(steps)}"
    ours, theirs = float(now[:steps].mean()), float(then[:steps].mean())
    if min(ours, theirs) > 0 and theirs < 3 * ours:
        size = 100 * (theirs / ours - 1)
        way = "higher" if size > 0 else "lower"
        return f"{when} would be {percent(abs(size), 0)} {way}" if abs(size) >= 0.5 else None
    return f"{when} would average {number(theirs, narrative.decimals(analysis))}" if theirs != ours else None
