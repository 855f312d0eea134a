"""Where a driver's future comes from, in words."""

from itertools import groupby

from dashboard.planning.driver_futures.values import Course, Observed, Source
from dashboard.planning.phrases import from_to

_MOST_STRETCHES = 4


def source_words(observed: Observed, course: Course, shortest_lag: int, *, brief: bool = False) -> str:
    """`brief` leaves out what that means for the first periods and for the band."""
    timeline = observed.timeline
    runs = [(Source(source), list(run)) for source, run in groupby(observed.future, key=lambda at: course.sources[at])]
    if not runs and not course.spread.any():
        return f"Because of its lag, “{observed.name}” is already known for the whole forecast."
    parts = [f"{_phrase(source, observed, course)} for {from_to(timeline, run)}" for source, run in runs]
    if len(parts) > _MOST_STRETCHES:
        parts = list(dict.fromkeys(f"partly {_phrase(source, observed, course)}" for source, _ in runs))
    parts = parts or [_phrase(Source.AUTOMATIC, observed, course)]
    sentences = [f"“{observed.name}” is {', and '.join(parts)}."]
    if brief:
        return sentences[0]
    if shortest_lag and course.sources[observed.present - 1] == Source.KNOWN:
        steps = timeline.frequency.noun if shortest_lag == 1 else timeline.frequency.count(shortest_lag)
        sentences.append(f"Its lag makes it already known for the forecast's first {steps}.")
    if course.spread.any():
        sentences.append("The band includes the uncertainty of forecasting it.")
    elif any(source != Source.FILE for source, _ in runs):
        sentences.append("The band takes these values as certain.")
    return " ".join(sentences)


def _phrase(source: Source, observed: Observed, course: Course) -> str:
    amount = course.plan.amount if course.plan else 0.0
    size = f"{abs(amount):,.10g}"
    if source == Source.GROWTH:
        span = "year" if observed.timeline.dated else "period"
        return f"{'growing' if amount > 0 else 'falling'} by {size}% a {span}" if amount else "held at its latest level"
    if source == Source.CHANGED:
        unit = "%" if course.plan and course.plan.kind == "scale" else ""
        return f"{size}{unit} {'above' if amount >= 0 else 'below'} its base values"
    return {
        Source.FILE: "taken from the file",
        Source.TYPED: "as typed",
        Source.INTERPOLATED: "interpolated",
        Source.AUTOMATIC: "forecast automatically",
    }[source]
