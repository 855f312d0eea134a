"""A portfolio as JSON-ready records. These keys are public: add to them, but never rename or remove one."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from typing import Any

from dashboard.charts.traces import numbers
from dashboard.exports.record import Record, picked, rows_of
from dashboard.exports.subjects.portfolio.plan import plan_keys
from dashboard.exports.subjects.portfolio.shapes import BatchResult
from dashboard.modelling.arrays import Floats
from dashboard.planning.portfolio.review.exceptions import Review, review
from dashboard.planning.portfolio.review.method_contest import Contest, contest
from dashboard.planning.portfolio.review.scores import Score
from dashboard.planning.portfolio.run.common_model import CommonModel, common_model
from dashboard.planning.portfolio.run.preparation import Portfolio
from dashboard.planning.portfolio.spec import PortfolioSpec
from dashboard.planning.portfolio.totals.base_forecasts import Schedule, Window
from dashboard.planning.portfolio.totals.hierarchy import Hierarchy, Node
from dashboard.planning.portfolio.totals.three_ways import Totals, forecast_totals

_FEWEST_RECENT = 36
_MEANS = "Sums are of each part's mean forecast, which after a transform is a little above the median listed for it."


def outline(portfolio: Portfolio) -> Record:
    """What is known before any forecast is made."""
    return {
        "name": portfolio.dataset.name,
        "series": len(portfolio.series),
        "keys": portfolio.keys,
        "costs": portfolio.costs,
        "totals": list(portfolio.totals),
        "notes": list(portfolio.notes),
        "endings": [asdict(one) for one in portfolio.endings],
        "successions": [list(pair) for pair in portfolio.successions],
    }


def portfolio_record(
    spec: PortfolioSpec, about: Record, scores: Sequence[Score], records: Iterable[Record], conclusions: Record
) -> Record:
    """`records` go with `scores`, one for one."""
    results: dict[str, list[Record]] = {method: [] for method in spec.methods}
    for score, record in zip(scores, records, strict=True):
        results[score.method].append(record | {"keys": score.keys} if score.keys else record)
    versus = [{"method": method, "results": results[method]} for method in spec.methods[1:]]
    parts = {"versus": versus} if versus else {}
    notes = [*about["notes"], *conclusions.get("hierarchy", {}).get("notes", [])]
    return BatchResult.record(
        spec, results=results[spec.method], notes=notes, **parts, **conclusions, **plan_keys(spec, conclusions)
    )


def conclude(portfolio: Portfolio, scores: Sequence[Score], workings: Mapping[int, Any]) -> Record:
    """All that is made of several tasks' results. `workings` are by the tasks' positions."""
    spec, tasks = portfolio.spec, list(enumerate(portfolio.tasks))
    record: Record = {}
    if portfolio.hierarchy and portfolio.schedule:
        bases = {task.node: workings.get(position) for position, task in tasks}
        in_order = [bases[place] for place in range(len(portfolio.hierarchy.nodes))]
        totals = forecast_totals(
            portfolio.hierarchy, portfolio.schedule, in_order, spec.level, calibrate=spec.bands != "model"
        )
        skewed = any(one and one[0] and one[0]["mean"] != one[0]["value"] for one in in_order)
        record["totals"] = _totals_record(portfolio.schedule, totals)
        record["hierarchy"] = _hierarchy_record(portfolio.hierarchy, portfolio.schedule, totals, in_order, spec.level)
        if skewed:
            record["hierarchy"]["notes"].append(_MEANS)
    if spec.common:
        errors = {task.series.name: workings.get(position) for position, task in tasks if task.kind == "common"}
        record["common"] = _common_record(common_model(portfolio.candidates, errors))
    return record | readings(spec, outline(portfolio), scores)


def readings(spec: PortfolioSpec, about: Record, scores: Sequence[Score]) -> Record:
    """The review and the comparison of methods, which need only the scores."""
    main = [one for one in scores if one.method == spec.method]
    record = {"review": review_record(review(main, spec, about["costs"], set(about["totals"])))}
    if len(spec.methods) > 1:
        record["comparison"] = comparison_record(contest(scores, spec.methods, spec))
    return record


def review_record(found: Review) -> Record:
    return {
        "summary": found.summary,
        "group": found.group,
        "concerns": [asdict(one) for one in found.concerning],
        "key": [asdict(one) for one in found.key],
        "poor": [picked(one, "name", "error", "reason") for one in found.poor],
        "far": [picked(one, "name", "change", "model") for one in found.far],
        "failed": [picked(one, "name", "reason") for one in found.failed],
    }


def comparison_record(found: Contest) -> Record:
    return {
        "summary": found.summary,
        "group": found.group,
        "standings": [asdict(one) for one in found.standings],
        "agreements": [asdict(one) for one in found.agreements],
        "left_out": [next(iter(entry.values())).name for entry in found.extremes],
        "with_extremes": [asdict(one) for one in found.with_extremes],
    }


def _common_record(found: CommonModel) -> Record:
    models = [
        {"label": one.candidate.label, **asdict(one.candidate), "terms": one.candidate.terms}
        | {"order": list(one.candidate.order), "seasonal": list(one.candidate.seasonal)}
        | {"mase": one.pooled, "best_for": one.best_for, "errors": one.errors}
        for one in found.ranking
    ]
    series = [
        {"name": name, "common": found.ranking[0].errors[place], "automatic": found.automatic[place]}
        | {"best": found.own_best[place].errors[place], "best_model": found.own_best[place].candidate.label}
        for place, name in enumerate(found.names)
    ]
    return {"summary": found.summary, "cost": found.cost, "models": models, "series": series}


def _rows(schedule: Schedule, window: Window, **columns: Floats) -> list[Record]:
    origin, length = window
    dates = schedule.calendar.iso(range(origin, origin + length))
    return rows_of(date=dates, **{key: numbers(values) for key, values in columns.items()})


def _totals_record(schedule: Schedule, totals: Totals) -> list[Record]:
    records = []
    for name, way in totals.ways.items():
        value, lower, upper = way.forecast[:, :, 0]
        holdout = None
        if schedule.holdout and (past := way.holdout) and way.holdout_scores:
            rows = _rows(
                schedule, schedule.holdout, actual=past.actual, value=past.value, lower=past.lower, upper=past.upper
            )
            holdout = {"rows": rows, "accuracy": way.holdout_scores}
        origins = schedule.calendar.iso(origin for origin, _ in schedule.backtests)
        backtest = {"origins": origins, "accuracy": way.backtest_scores} if way.backtest_scores else None
        forecast = _rows(schedule, schedule.future, value=value, lower=lower, upper=upper)
        records.append({"method": name, "forecast": forecast, "holdout": holdout, "backtest": backtest})
    return records


def _hierarchy_record(
    hierarchy: Hierarchy, schedule: Schedule, totals: Totals, bases: Sequence[Any], level: float
) -> Record:
    """Each node follows the sum that it belongs to. Its forecasts are lists, for the dates of the total's."""
    recent = max(3 * schedule.future[1], _FEWEST_RECENT)
    frequency = schedule.calendar.frequency
    days_back = 92 if frequency.within_a_day else 735  # as far as a plan looks: three months, or two years
    planned = max(round(days_back / frequency.days), recent)
    nodes = [
        {
            "name": node.name,
            "depth": node.depth,
            "parts": len(node.parts) if place < len(hierarchy.sums) else 0,
            "cost": node.cost,
            "ended": node.ended,
            "recent": numbers(node.values[-recent:]),
            "estimated": [at - len(node.values) for at in node.estimated if at >= len(node.values) - recent],
            "earlier": numbers(node.values[-planned:-recent]),
            **_node_forecasts(totals, place),
            **_for_longer_periods(node, [one for one in bases[place] or () if one]),
        }
        for place, node in sorted(enumerate(hierarchy.nodes), key=lambda entry: hierarchy.path(entry[1]))
    ]
    return {
        "name": hierarchy.sums[0].name,
        "summary": totals.verdict,
        "winner": totals.winner,
        "levels": list(hierarchy.levels),
        "shrinkage": totals.shrinkage,
        "level": level,
        "timeline": schedule.calendar.to_json(),
        "actual": numbers(hierarchy.sums[0].values),
        "nodes": nodes,
        "notes": [*hierarchy.notes, *totals.notes],
    }


def _for_longer_periods(node: Node, bases: Sequence[Any]) -> Record:
    """Outliers are placed from the end of the actuals, as -1 for the last."""
    outliers = [[at - len(node.values), node.cost * size] for base in bases for at, size in base.get("outliers", ())]
    latest = [base.get("memory", []) for base in (*bases[:1], *bases[-1:])]
    return {"memory": max(latest, key=len, default=[]), "outliers": outliers}


def _node_forecasts(totals: Totals, place: int) -> Record:
    forecasts = {}
    for name, way in totals.ways.items():
        value, lower, upper = map(numbers, way.forecast[:, :, place])
        forecasts[name] = {"value": value, "lower": lower, "upper": upper}
        forecasts[name] |= dict(
            zip(("beyond", "beyond_lower", "beyond_upper"), map(numbers, way.beyond[:, :, place]), strict=True)
        )
    return forecasts
