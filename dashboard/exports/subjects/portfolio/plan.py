"""A portfolio's plan as JSON, as tables, and as a sheet. These keys are public."""

from collections.abc import Sequence

from dashboard.errors import InputError
from dashboard.exports.formats.excel import Workbook
from dashboard.exports.record import Record, rows_of
from dashboard.exports.table import Column, Table, columns_of
from dashboard.modelling.words import decimals_for
from dashboard.planning.portfolio.plan.basis import basis_of
from dashboard.planning.portfolio.plan.launches import launch_band
from dashboard.planning.portfolio.plan.table import Plan, draw_up
from dashboard.planning.portfolio.spec import PortfolioSpec

_DEEPEST_OUTLINE = 7


def plan_keys(spec: PortfolioSpec, conclusions: Record) -> Record:
    """Series that cannot make a plan are refused only if a plan was asked for."""
    try:
        tree = conclusions.get("hierarchy")
        return {"plan": plan_record(draw_up(basis_of(tree, spec.way), spec))} if tree else {}
    except InputError:
        if spec.per or spec.change or spec.lock or spec.launch:
            raise
        return {}


def plan_record(plan: Plan) -> Record:
    periods = [
        {"label": one.label, "from": one.first.isoformat(), "to": one.last.isoformat(), "standing": plan.standing(one)}
        for one in plan.columns
    ]
    lines = plan.basis.lines
    rows = rows_of(
        name=[line.name for line in lines],
        depth=[line.depth for line in lines],
        parts=[len(line.parts) if line.is_sum else 0 for line in lines],
        cost=[line.cost for line in lines],
        locked=[line in plan.locked for line in lines],
        estimated=[[plan.is_estimated(line, one) for one in plan.columns] for line in lines],
        statistical=plan.statistical,
        adjusted=plan.adjusted,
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
        "launches": launch_records(plan),
    }


def launch_records(plan: Plan) -> list[Record]:
    """Each new item's figure and band, for the period that the plan quotes or else the first in which it sells."""
    records = []
    for line, figures in zip(plan.basis.lines, plan.statistical, strict=True):
        if launch := line.launch:
            at = plan.quoted if figures[plan.quoted] else int((figures > 0).argmax())
            lower, upper = launch_band(figures, plan.level)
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
    if any(row["adjusted"] != row["statistical"] for row in rows):
        columns += [
            Column(f"{period['label']} (statistical)", [row["statistical"][at] for row in rows], "number", places)
            for at, period in enumerate(plan["periods"])
            if period["standing"] in ("forecast", "under way")
        ]
    return columns


def add_plan_sheet(workbook: Workbook, plan: Record, columns: Sequence[Column]) -> None:
    """Its levels fold. A plan that someone has worked on is the sheet that opens."""
    sheet = workbook.add_sheet("Plan", columns, filters=False)
    sheet.freeze_panes(1, 1)
    sheet.outline_settings(symbols_below=False)
    for at, row in enumerate(plan["rows"]):
        sheet.set_row(at + 1, None, None, {"level": min(row["depth"], _DEEPEST_OUTLINE)})
        name = workbook.book.add_format({"bold": bool(row["parts"]), "align": "left", "indent": 1 + row["depth"]})
        sheet.write_string(at + 1, 0, row["name"], name)
        for place, column in enumerate(columns):
            if row["parts"] and isinstance(value := column.values[at], float):
                workbook.write_total(sheet, at + 1, place, value, column.places)
    if plan["changes"]:
        sheet.activate()
