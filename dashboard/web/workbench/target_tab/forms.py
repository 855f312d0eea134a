"""The forms that set a target."""

from contextlib import suppress
from typing import Any

from dashboard.data.timeline import Timeline
from dashboard.errors import InputError
from dashboard.modelling.description.decomposition import MILD_SEASON, decompose
from dashboard.planning.analysis import Analysis
from dashboard.planning.goal import Goal
from dashboard.planning.periods.calendar import Periods
from dashboard.planning.periods.quantity import usual_combine
from dashboard.planning.settings.periods import COMBINED, Per
from dashboard.planning.settings.target import TargetSettings, parse_waypoint
from dashboard.planning.spec import MAX_HORIZON
from dashboard.planning.target.corridor import QUANTILES
from dashboard.planning.target.path import SHAPED
from dashboard.web.widgets.forms import Field, amount, form, select
from dashboard.web.workbench.periods import offered_periods

_SENSES = {"at-most": "At most", "at-least": "At least", "within": "Within a tolerance"}
_FEWEST_OFFERED, _MOST_OFFERED = 60, 400


def _choice(name: str, label: str, value: str | None, options: dict[str, str], **more: Any) -> Field:
    """A value that the address has, but that is not on offer, is shown as it was typed."""
    options = options if not value or value in options else {value: value, **options}
    return select(name, label, options, value=value, **more)


def _period(timeline: Timeline, text: str | None) -> str | None:
    with suppress(InputError):
        return text and timeline.iso([timeline.locate(text, end=True)])[0]
    return text


def _ahead(analysis: Analysis) -> range:
    """At least a year where that makes a list of usable length, and always somewhat past the forecast."""
    year = min(int(366 / analysis.series.timeline.frequency.days), _MOST_OFFERED)
    count = min(max(_FEWEST_OFFERED, year, 2 * analysis.selection.horizon), MAX_HORIZON)
    return range(len(analysis.series), len(analysis.series) + count)


def _target_dates(analysis: Analysis, of: Per | None) -> tuple[str | None, dict[str, str]]:
    """The date in force, and those on offer. A longer period goes by the last of the series' periods in it."""
    spec, timeline, ahead = analysis.spec, analysis.series.timeline, _ahead(analysis)
    with suppress(InputError):
        if of:
            periods = Periods(timeline, of, spec.year_starts)
            offered = periods.covering(ahead[0], ahead[-1])
            chosen = periods.locate(spec.date) if spec.date else offered[0]
            date, *dates = timeline.iso(one.positions[-1] for one in (chosen, *offered))
            return date, dict(zip(dates, (one.label for one in offered), strict=True))
    return _period(timeline, spec.date) or timeline.iso(analysis.forecast.positions)[-1], timeline.labels_by_date(ahead)


def _has_a_season(analysis: Analysis) -> bool:
    history = analysis.selection.history
    parts = decompose(history.values, history.period)
    return parts is not None and parts.seasonal_strength > MILD_SEASON


def target_form(analysis: Analysis) -> Any:
    spec, goal, timeline = analysis.spec, analysis.goal, analysis.series.timeline
    of = spec.of if spec.value is not None else spec.per
    date, dates = _target_dates(analysis, of)
    automatic = f"Automatic: {_SENSES[goal.aim.sense].lower()}" if goal and not spec.sense else "Automatic"
    # A new target gets honest chances. One that is already set, or a band that was chosen, is left as it is.
    calibrating = {"bands": "calibrated"} if spec.value is None and not analysis.fit.spec.bands else {}
    shaping = {"path": SHAPED} if spec.value is None and _has_a_season(analysis) else {}
    combined = COMBINED[usual_combine(analysis.series, spec)]
    wholes = {str(per): f"A {per}'s {combined}" for per in offered_periods(analysis)}
    fields = [
        amount("value", "Target value", value=spec.value, required=True, brings=calibrating | shaping),
        _choice("of", "For", of, {"": f"One {timeline.frequency.noun}", **wholes}, clears=["via"]) if wholes else None,
        _choice("date", "Target date", date, dates),
        _choice("sense", "Met if", spec.sense, {"": automatic, **_SENSES}, clears=["tolerance"]),
    ]
    if goal and goal.aim.tolerance:
        fields.append(
            amount("tolerance", "Tolerance, ±", value=spec.tolerance, least=0, placeholder=f"{goal.aim.tolerance:g}")
        )
    if spec.via or (goal and goal.steps > 1 and not goal.whole):
        when, value = parse_waypoint(spec.via) if spec.via else (None, None)
        before = timeline.labels_by_date(goal.positions[:-1] if goal else _ahead(analysis))
        fields += [
            _choice("via", "Waypoint date", _period(timeline, when), {"": "None", **before}, join="="),
            amount("via", "Waypoint value", value=value, join="="),
        ]
    return form(fields, None if spec.value is not None else "Set target", together=True)


def total_form(analysis: Analysis, goal: Goal) -> Any:
    timeline, ahead = analysis.series.timeline, _ahead(analysis)
    first, last = timeline.iso([goal.span[0], goal.span[-1]])
    earliest = max(min(ahead.start - len(ahead), goal.span.start), 0)
    starts, ends = range(earliest, goal.span.stop), range(max(ahead.start, goal.span.start), ahead.stop)
    fields = [
        _choice("span", "From", first, timeline.labels_by_date(starts), join=".."),
        _choice("span", "To", last, timeline.labels_by_date(ends), join=".."),
        amount("budget", "Budget", value=analysis.spec.budget, placeholder="As the path"),
    ]
    return form(fields)


def corridor_form(spec: TargetSettings, goal: Goal) -> Any:
    def setting(name: str, label: str, options: dict[str, str]) -> Field:
        usual = str(TargetSettings.model_fields[name].default)
        return _choice(name, label, str(getattr(spec, name)), options, usual=usual)

    def listed(*quantiles: float) -> dict[str, str]:
        return {str(quantile): str(quantile) for quantile in quantiles}

    fields = [
        setting("path", "Path", {"line": "Straight", SHAPED: "With the forecast's shape"})
        if goal.whole is None
        else None,
        setting("corridor", "Corridor that judges actuals", listed(*QUANTILES, 0.95, 0.99)),
        setting("residuals", "Residuals", {"absolute": "Absolute", "signed": "Signed"}),
        setting("tail", "High quantiles", {"empirical": "Empirical", "pareto": "Generalised Pareto"}),
    ]
    if spec.tail == "pareto":
        fields.append(setting("threshold", "Threshold quantile", listed(0.5, 0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95)))
    return form(fields)
