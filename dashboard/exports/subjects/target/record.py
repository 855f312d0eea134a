"""A target as JSON. These keys are public, and a saved version's status is read from them: never change one."""

from dashboard.exports.record import Record, picked, rows_of
from dashboard.planning.analysis import Analysis
from dashboard.planning.target import simulation_sentences
from dashboard.planning.target.pace import as_fast
from dashboard.planning.target.prospect import Prospect, prospect
from dashboard.planning.target.sentences import band_warning
from dashboard.planning.target.simulation import RUNS, Simulation

_LANDING_KEYS = ("shape", "quantile", "within_5", "within_10", "mape", "mae", "median", "problem")


def target_record(prospect: Prospect) -> Record:
    goal, chances, corridors = prospect.goal, prospect.chances, prospect.corridors
    last, *dates = goal.series.timeline.iso(range(len(goal.series) - 1, goal.positions.stop))
    (lower, upper), tail = prospect.corridor, corridors.tail
    return {
        "value": goal.aim.value,
        "date": dates[-1],
        "sense": goal.aim.sense,
        "tolerance": goal.aim.tolerance,
        "start": {"date": last, "value": goal.start},
        "via": goal.via and {"date": dates[goal.via[0] - 1], "value": goal.via[1]},
        "shape": prospect.shape,
        "whole": goal.whole
        and {"label": goal.when, "combine": goal.whole.combine, "count": len(goal.whole.period.positions)},
        "forecast": prospect.expected,
        "chance": chances.meet,
        "chance_above": 1 - chances.below,
        "chance_below": chances.below,
        "chance_touch": chances.touch,
        "safe": [safe._asdict() for safe in chances.safe],
        "total": _total(prospect),
        "change": None if goal.whole else _change(prospect),
        "path": rows_of(date=dates, value=prospect.path, lower=lower, upper=upper),
        "corridor": prospect.analysis.spec.corridor,
        "corridors": [_corridor(prospect, quantile) for quantile in corridors.widths],
        "tail": tail
        and {"threshold": tail.threshold, "exceedances": len(tail.excesses), "shape": tail.shape, "scale": tail.scale},
        "notes": [*corridors.notes, *filter(None, [band_warning(prospect)])],
    }


def _corridor(prospect: Prospect, quantile: float) -> Record:
    lower, upper = prospect.corridors.around(prospect.path, quantile)
    return vars(prospect.corridors.widths[quantile]) | {"lower": lower.tolist(), "upper": upper.tolist()}


def _total(prospect: Prospect) -> Record:
    goal, total = prospect.goal, prospect.chances.total
    first, last = goal.series.timeline.iso([goal.span[0], goal.span[-1]])
    return {
        "from": first,
        "to": last,
        **picked(total, "so_far", "median", "budget"),
        "chance_above": None if total.below is None else 1 - total.below,
        "chance_below": total.below,
        "safe": [safe._asdict() for safe in total.safe],
    }


def _change(prospect: Prospect) -> Record:
    pace = prospect.pace
    return {
        "needed": prospect.goal.step,
        "per_cent": pace.needed if pace.proportional else None,
        "stretch": pace.length,
        "stretches": len(pace.stretches),
        "as_fast": as_fast(pace.stretches, pace.needed),
    }


def simulation_record(simulation: Simulation) -> Record:
    return {
        "runs": RUNS,
        "reestimated": simulation.reestimate,
        "rows": [picked(one, *_LANDING_KEYS) for one in simulation.landings],
        "notes": [simulation_sentences.condition(simulation), *simulation_sentences.remarks(simulation)],
    }


def target_rows(record: Record) -> list[Record]:
    """The path with its corridor, and the chances, as further rows of a forecast's CSV."""
    target = record["target"]
    rows = [row | {"part": "path"} for row in target["path"]]
    rows += [{"part": key, "date": target["date"], "value": target[key]} for key in target if key.startswith("chance")]
    return [row | {"series": record["series"]["name"]} for row in rows]


def target_keys(analysis: Analysis) -> Record:
    return {"target": target_record(prospect(analysis, analysis.goal))} if analysis.goal else {}
