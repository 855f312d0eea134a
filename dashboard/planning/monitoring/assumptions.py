"""What a planner has said about the future keeps its meaning when the present moves on."""

from dashboard.data.series import Dataset
from dashboard.errors import InputError
from dashboard.planning.adjustments import parse_adjustment
from dashboard.planning.goal import Goal, goal_for
from dashboard.planning.selection import selected_series
from dashboard.planning.settings.driver_notation import parse_plan
from dashboard.planning.spec import AnalysisSpec


def plans_carried_on(
    old_data: Dataset, old_spec: AnalysisSpec, data: Dataset, spec: AnalysisSpec
) -> tuple[AnalysisSpec, list[str]]:
    """The specification without what has passed, and notes on any part of the target that went."""
    before, after = selected_series(old_data, old_spec), selected_series(data, spec)
    then = before.timeline.iso([len(before)])[0]
    spec = spec.changed(
        adjust=tuple(text for text in spec.adjust if parse_adjustment(text).span(after.timeline).stop > len(after)),
        future=tuple(dated(text, then) for text in spec.future),
        scenario=tuple(dated(text, then) for text in spec.scenario),
    )
    goal = _goal(old_data, old_spec)
    return _target_carried_on(goal, data, spec) if goal else (spec, [])


def dated(text: str, first: str) -> str:
    """A driver's typed values would otherwise slide along with the end of the series."""
    plan = parse_plan(text)
    return f"{text.rstrip().removesuffix('@')}@{first}" if plan.kind == "typed" and not plan.start else text


def _goal(data: Dataset, spec: AnalysisSpec) -> Goal | None:
    try:
        return goal_for(data, spec)
    except InputError:
        return None


def _target_carried_on(goal: Goal, data: Dataset, spec: AnalysisSpec) -> tuple[AnalysisSpec, list[str]]:
    """Defaults that depend on the last actual are written out, so that passing the value cannot flip the sense."""
    span = "..".join(goal.series.timeline.iso([goal.span[0], goal.span[-1]])) if spec.budget is not None else spec.span
    bare = spec.changed(sense=goal.aim.sense, tolerance=goal.aim.tolerance, via=None, span=None, budget=None)
    if _goal(data, bare) is None:
        return spec.without_target(), ["The target's date has been reached."]
    extras: dict[str, dict[str, object]] = {
        "The waypoint has been reached.": {"via": spec.via},
        "The total is left out, since its span is over or has a gap.": {"span": span, "budget": spec.budget},
    }
    notes = [note for note, extra in extras.items() if _goal(data, bare.changed(**extra)) is None]
    kept = {name: value for note, extra in extras.items() if note not in notes for name, value in extra.items()}
    return bare.changed(**kept), notes
