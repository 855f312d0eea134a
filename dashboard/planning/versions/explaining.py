"""What changed, in a sentence and as the rows that moved a figure most."""

from dataclasses import dataclass

from dashboard.modelling.words import MONTH_NAMES, number
from dashboard.planning.phrases import from_to
from dashboard.planning.portfolio.plan.basis import Line
from dashboard.planning.versions.causes import Comparison, Moved
from dashboard.planning.versions.snapshot import Stretch

_MOST_MOVERS = 8
_WORTH_A_WORD, _MOSTLY = 0.05, 0.6  # shares: of all the causes' sizes, and of one cause
_SOURCES = {
    "series": "series added, dropped or ended",
    "revisions": "revised history",
    "drivers": "the drivers",
    "model": "fitting the models again",
    "adjustments": "your adjustments",
}


@dataclass(frozen=True)
class Explanation:
    """`movers` are the lowest series in the row that moved most, the largest move first."""

    moved: Moved
    movers: list[Moved]
    sentence: str


def explain(comparison: Comparison, row: Line, period: Stretch, earlier: str) -> Explanation:
    """`earlier` names the old version, unless it is just one period older."""
    within = comparison.within(row)
    moved, *others = comparison.moved(period, [row, *within])
    lowest = [one for line, one in zip(within, others, strict=True) if not line.is_sum and one.now != one.was]
    next_level = [one for line, one in zip(within, others, strict=True) if line.depth == row.depth + 1]
    movers = sorted(lowest, key=lambda one: -abs(one.now - one.was))[:_MOST_MOVERS]
    return Explanation(moved, movers, _sentence(comparison, row, moved, next_level, earlier))


def _sentence(comparison: Comparison, row: Line, moved: Moved, parts: list[Moved], earlier: str) -> str:
    basis, arrived = comparison.new.basis, comparison.arrived
    if len(arrived) == 1 and basis.timeline.dated:
        earlier = f"last {basis.timeline.frequency.noun}'s {'plan' if len(basis.lines) > 1 else 'forecast'}"
    subject = moved.period.label if not row.depth else f"{moved.period.label} for {row.name}"
    change, sizes = moved.now - moved.was, sum(map(abs, moved.causes.values()))
    if not sizes:
        return f"{subject} is the same as in {earlier}."
    unit = moved.was / 100 if moved.was > 0 and sizes < 10 * moved.was else 0

    places = 1 if sizes >= unit / 2 else 2

    def amount(value: float) -> str:
        return number(value / unit, places) if unit else number(value)

    size = amount(abs(change)) + ("%" if unit else "")
    opening = f"{subject} is {'up' if change > 0 else 'down'} {size} on {earlier}"
    causes = sorted(moved.causes.items(), key=lambda cause: -abs(cause[1]))
    least = max(_WORTH_A_WORD * sizes, unit * 10**-places / 2)  # no cause is given as 0.0 points
    causes = [cause for cause in causes if abs(cause[1]) >= least] or causes[:1]
    if len(causes) == 1:
        how = "all" if abs(causes[0][1]) == sizes else "nearly all"
        return f"{opening}, {how} from {_source(comparison, row, *causes[0], parts)}."
    sign, clauses = (1 if change > 0 else -1), {True: list[str](), False: list[str]()}
    for at, (cause, value) in enumerate(sorted(causes, key=lambda cause: sign * cause[1] < 0)):
        points = f"{amount(abs(value))}{' points' if unit and not at else ''}"
        clauses[sign * value >= 0].append(f"{points} from {_source(comparison, row, cause, value, parts)}")
    return f"{opening}: {'; less '.join(_one_after_another(own) for own in clauses.values() if own)}."


def _one_after_another(clauses: list[str]) -> str:
    return f"{'; '.join(clauses[:-1])}; and {clauses[-1]}" if len(clauses) > 2 else ", and ".join(clauses)


def _source(comparison: Comparison, row: Line, cause: str, value: float, parts: list[Moved]) -> str:
    words = _SOURCES.get(cause) or _actuals(comparison)
    if cause == "model" and not parts:
        words = "fitting the model again"
    largest = max(parts, key=lambda one: one.causes[cause] / value, default=None)
    if (
        largest
        and len(parts) > 1
        and cause not in ("model", "adjustments")
        and largest.causes[cause] / value >= _MOSTLY
    ):
        return f"{words}, mostly in {largest.name.removeprefix(f'{row.name} · ')}"
    return words


def _actuals(comparison: Comparison) -> str:
    timeline, arrived = comparison.new.basis.timeline, comparison.arrived
    if len(arrived) == 1 and timeline.frequency.name == "monthly":
        return f"{MONTH_NAMES[timeline.dates(arrived)[0].item().month - 1]}'s actuals"
    return f"the actuals of {from_to(timeline, arrived)}" if arrived else "a change of actuals"
