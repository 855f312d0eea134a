"""A portfolio's plan as JSON and as tables. These keys are public."""

from collections.abc import Sequence

import numpy as np

from dashboard.errors import InputError
from dashboard.exports.record import Record, rows_of
from dashboard.exports.table import Column, Table, columns_of
from dashboard.modelling.words import decimals_for, number, signed_percent
from dashboard.planning.portfolio.plan.basis import basis_of
from dashboard.planning.portfolio.plan.launches import launch_band
from dashboard.planning.portfolio.plan.table import Plan, draw_up
from dashboard.planning.portfolio.spec import PortfolioSpec
from dashboard.planning.settings.periods import COMBINED


def plan_keys(spec: PortfolioSpec, conclusions: Record) -> Record:
    """Series that cannot make a plan are refused only if a plan was asked for."""
    try:
        tree = conclusions.get("hierarchy")
        return {"plan": plan_record(draw_up(basis_of(tree, spec.way), spec))} if tree else {}
    except InputError:
        if spec.asks_for_a_plan:
            raise
        return {}


def plan_record(plan: Plan) -> Record:
    periods = [
        {"label": one.label, "from": one.first.isoformat(), "to": one.last.isoformat(), "standing": plan.standing(one)}
        for one in plan.columns
    ]
    lines = plan.basis.lines
    lower, upper = plan.limits(range(len(lines)))
    rows = rows_of(
        name=[line.name for line in lines],
        depth=[line.depth for line in lines],
        parts=[len(line.parts) if line.is_sum else 0 for line in lines],
        cost=[line.cost for line in lines],
        locked=[line in plan.locked for line in lines],
        estimated=[[plan.is_estimated(line, one) for one in plan.columns] for line in lines],
        statistical=plan.statistical,
        adjusted=plan.adjusted,
        lower=lower,
        upper=upper,
        growth=[plan.growth(row) for row in range(len(lines))],
    )
    changes = [
        {"name": one.line.name, "when": one.when, "change": one.adjustment.words, "reason": one.adjustment.reason}
        for one in plan.changes
    ]
    return {
        "summary": " ".join([plan.summary, *plan.notes]),
        "per": plan.periods.per,
        "combine": plan.combine,
        "way": plan.basis.way,
        "periods": periods,
        "rows": rows,
        "changes": changes,
        "level": plan.level,
        "quoted": plan.quoted,
        "figures": row_figures(plan, 0),
        "path": path_record(plan, 0),
        "launches": launch_records(plan),
    }


def path_record(plan: Plan, row: int) -> Record:
    """One row in the series' own periods, as far as the horizon or the period that the plan quotes."""
    basis, line = plan.basis, plan.basis.lines[row]
    parts, known = slice(line.parts.start, line.parts.stop), basis.known
    ahead = range(known, max(basis.reach, plan.columns[plan.quoted].positions.stop))
    lower, upper = plan.limits([row], [range(at, at + 1) for at in ahead])[:, 0]
    plain, adjusted = basis.values[parts].sum(axis=0), plan.cells[parts].sum(axis=0)
    figures = {
        "recent": plain[:known],
        "statistical": plain[ahead],
        "adjusted": adjusted[ahead],
        "lower": lower,
        "upper": upper,
    }
    estimated = np.flatnonzero(basis.estimated[parts].any(axis=0)) - known
    about = {
        "name": line.name,
        "timeline": basis.timeline.to_json(),
        "level": plan.level,
        "estimated": estimated.tolist(),
    }
    return about | {key: values.tolist() for key, values in figures.items()}


def row_figures(plan: Plan, row: int) -> dict[str, str]:
    """The three to quote."""
    period, value = plan.columns[plan.quoted], plan.adjusted[row, plan.quoted]
    lower, upper = plan.limits([row], [period.positions]).ravel()
    places, kind = decimals_for(upper or 1), "" if plan.combine == "sum" else f", {COMBINED[plan.combine]}"
    figures = {f"Plan for {period.label}{kind}": number(value, places)}
    figures[f"{plan.level:g}% band"] = f"{number(lower, places)} to {number(upper, places)}"
    if plan.base is not None:
        figures[f"On {plan.columns[plan.base].label}"] = signed_percent(plan.growth(row))
    return figures


def launch_records(plan: Plan) -> list[Record]:
    """Each new item's figure and band, for the period that the plan quotes or else the first in which it sells."""
    records = []
    for line, figures in zip(plan.basis.lines, plan.statistical, strict=True):
        if launch := line.launch:
            at = plan.quoted if figures[plan.quoted] else int((figures > 0).argmax())
            lower, upper = launch_band(line, figures, plan.level)
            when = plan.basis.timeline.label(plan.basis.timeline.locate(launch.date))
            about = {"name": line.name, "like": launch.like, "launch": when, "period": plan.columns[at].label}
            records.append(about | {"value": float(figures[at]), "lower": float(lower[at]), "upper": float(upper[at])})
    return records


def launch_table(launches: Sequence[Record], level: float) -> Table:
    limits = {"lower": (f"Lower {level:g}%", "number"), "upper": (f"Upper {level:g}%", "number")}
    about = columns_of(launches, name="New item", like="It is like", launch="Launch", period="Period")
    return Table.of(*about, *columns_of(launches, value=("Plan", "number"), **limits))


def period_heads(plan: Record) -> list[str]:
    return [f"{one['label']} ({one['standing']})" for one in plan["periods"]]


def plan_places(plan: Record) -> int:
    """One count of decimals for all, so that the columns visibly add up."""
    sizes = sorted(abs(row["adjusted"][-1]) for row in plan["rows"])
    return decimals_for(sizes[len(sizes) // 2] or sizes[-1], 3)


def plan_columns(plan: Record) -> list[Column]:
    """The adjusted figures; then, where any differs, the statistical ones of the periods that are not past."""
    rows, places = plan["rows"], plan_places(plan)
    columns = [Column("Name", [row["name"] for row in rows])]
    if any(row["locked"] for row in rows):
        columns.append(Column("Lock", ["Locked" if row["locked"] else "" for row in rows]))
    if any(row["cost"] != 1 for row in rows):
        columns.append(Column("Unit cost", ["" if row["parts"] else row["cost"] for row in rows], "number", 2))
    for at, head in enumerate(period_heads(plan)):
        columns.append(Column(head, [row["adjusted"][at] for row in rows], "number", places))
    quoted, level = plan["quoted"], f"{plan['level']:g}%"
    for side in ("lower", "upper"):
        head = f"{plan['periods'][quoted]['label']}, {side} {level}"
        columns.append(Column(head, [row[side][quoted] for row in rows], "number", places))
    if any(row["adjusted"] != row["statistical"] for row in rows):
        columns += [
            Column(f"{period['label']} (statistical)", [row["statistical"][at] for row in rows], "number", places)
            for at, period in enumerate(plan["periods"])
            if period["standing"] in ("forecast", "under way")
        ]
    return columns
