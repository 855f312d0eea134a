"""A plan as a sheet whose totals are formulas, and the edits that are read back from it."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import groupby
from math import isclose, isfinite
from typing import NamedTuple

from xlsxwriter.utility import xl_col_to_name

from dashboard.data.cells.grid import Grid
from dashboard.data.sources.container import open_source
from dashboard.errors import InputError
from dashboard.exports.formats.excel import Workbook
from dashboard.exports.record import Record
from dashboard.exports.subjects.portfolio.plan import period_heads
from dashboard.exports.table import Column
from dashboard.planning.portfolio.plan.basis import children_of

PLAN, _AS_ISSUED, _REASON = "Plan", "As issued", "Reason for a change"
_DEEPEST_OUTLINE, _MOST_ARGUMENTS, _LONGEST_FORMULA = 7, 250, 8000
_NOT_A_PLAN = (
    "This is not a plan's workbook from Lagwise. Download the plan as Excel, edit its Plan sheet and drop that."
)


class Edit(NamedTuple):
    """`when` is FIRST..LAST. A `value` of None is something other than a number."""

    name: str
    when: str
    head: str
    was: float
    value: float | None
    reason: str


def add_plan_sheet(workbook: Workbook, plan: Record, columns: Sequence[Column]) -> None:
    """Its levels fold, and it is the sheet that opens. A hidden copy tells later which cells were edited."""
    rows, heads = plan["rows"], period_heads(plan)
    sheet = workbook.add_sheet(PLAN, [*columns, Column(_REASON, [None] * len(rows))], filters=False)
    sheet.freeze_panes(1, 1)
    sheet.outline_settings(symbols_below=False)
    below = children_of([row["depth"] for row in rows])
    for at, row in enumerate(rows):
        sheet.set_row(at + 1, None, None, {"level": min(row["depth"], _DEEPEST_OUTLINE)})
        sheet.write_string(at + 1, 0, row["name"], workbook.row_name(row["depth"], bold=bool(row["parts"])))
        for place, column in enumerate(columns if row["parts"] else ()):
            if isinstance(value := column.values[at], float):
                formula = _sum_of(place, below[at]) if column.head in heads else None
                workbook.write_total(sheet, at + 1, place, value, column.places, formula)
    sheet.activate()

    issued = workbook.book.add_worksheet(_AS_ISSUED)
    issued.hide()
    issued.write_row(0, 0, ["Name", "Depth", *heads])
    issued.write_row(1, 2, [f"{one['from']}..{one['to']}" for one in plan["periods"]])
    for at, row in enumerate(rows, 2):
        issued.write_string(at, 0, row["name"])
        issued.write_row(at, 1, [row["depth"], *row["adjusted"]])


def _sum_of(place: int, rows: Sequence[int]) -> str | None:
    letter, ranges = xl_col_to_name(place), []
    for _, run in groupby(enumerate(rows), lambda pair: pair[1] - pair[0]):
        cells = [f"{letter}{row + 2}" for _, row in run]
        ranges.append(":".join(dict.fromkeys((cells[0], cells[-1]))))
    sums = (f"SUM({','.join(ranges[at : at + _MOST_ARGUMENTS])})" for at in range(0, len(ranges), _MOST_ARGUMENTS))
    formula = f"={'+'.join(sums)}"
    return formula if len(formula) <= _LONGEST_FORMULA else None


def is_a_plan(content: bytes) -> bool:
    return {PLAN, _AS_ISSUED} <= set(open_source(content, None).sheets)


def edits_in(content: bytes) -> list[Edit]:
    """A total counts as edited only if it has been typed over, so that it is no longer the sum of its rows."""
    if not is_a_plan(content):
        raise InputError(_NOT_A_PLAN)
    source = open_source(content, None)
    try:
        (heads, *edited), (issued_heads, whens, *issued) = (_rows(source.cells(name)[0]) for name in (PLAN, _AS_ISSUED))
        cells = {row[0]: dict(zip(heads, row, strict=False)) for row in edited}
        below, edits = children_of([int(row[1]) for row in issued]), []
        for place, head in list(enumerate(issued_heads))[2:]:
            now = [0.0] * len(issued)
            for at, row in reversed(list(enumerate(issued))):
                was, own = float(row[place]), cells.get(row[0], {})
                text, added = own.get(head, ""), sum(now[child] for child in below[at]) if below[at] else was
                emptied = head in own and not text and not below[at]
                value = _number(text) if text or emptied else added
                now[at] = added if value is None else value
                if value is None or not any(isclose(value, one, rel_tol=1e-9) for one in (was, added)):
                    edits.append(Edit(row[0], whens[place], head, was, value, own.get(_REASON, "")))
    except (ValueError, IndexError):
        raise InputError(_NOT_A_PLAN) from None
    return edits[::-1]


def _rows(grid: Grid) -> list[list[str]]:
    return [grid.texts(row, slice(None)) for row in range(grid.height)]


def _number(text: str) -> float | None:
    with suppress(ValueError):
        return float(text) if isfinite(float(text)) else None
    return None
