"""The plan's table. Only the rows in view are drawn, the largest first, so that a plan of any size is quick."""

from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

import numpy as np
from dash import html

from dashboard.modelling.words import decimals_for, number, signed_percent
from dashboard.planning.portfolio.plan.basis import Line, children_of
from dashboard.planning.portfolio.plan.settings import stretch_text
from dashboard.planning.portfolio.plan.table import Plan
from dashboard.web.plan.showing import Showing
from dashboard.web.widgets.components import Cell, grid

ALL_IN_VIEW = 40
_MOST_BELOW_A_ROW = 100


class Shown(NamedTuple):
    """A row of the plan under its short name. `rest` are its smaller siblings, for which it stands alone."""

    row: int
    name: str
    is_open: bool | None = None
    rest: tuple[int, ...] = ()


def rows_in_view(plan: Plan, flipped: Collection[str], wanted: str) -> list[Shown]:
    """As many levels are open as make a short table. `flipped` rows are the other way."""
    lines, sizes = plan.basis.lines, np.abs(plan.adjusted[:, plan.quoted]).tolist()
    if words := wanted.casefold().split():
        found = [row for row, line in enumerate(lines) if row and all(word in line.name.casefold() for word in words)]
        return [
            Shown(row, lines[row].name) for row in (0, *sorted(found, key=lambda row: -sizes[row])[:_MOST_BELOW_A_ROW])
        ]
    depths = [line.depth for line in lines]
    children = children_of(depths)
    levels = max(int(np.sum(np.cumsum(np.bincount(depths)) <= ALL_IN_VIEW)) - 1, 1)

    def unfolded(row: int, parent: str) -> Iterator[Shown]:
        line = lines[row]
        is_open = (line.depth < levels) != (line.name in flipped)
        yield Shown(row, line.name.removeprefix(f"{parent} · "), is_open if line.is_sum else None)
        below = sorted(children[row] if is_open else (), key=lambda child: -sizes[child])
        for child in below[:_MOST_BELOW_A_ROW]:
            yield from unfolded(child, line.name)
        if rest := below[_MOST_BELOW_A_ROW:]:
            yield Shown(rest[0], f"{len(rest):,} smaller", rest=tuple(rest))

    return list(unfolded(0, ""))


def plan_table(showing: Showing, shown: list[Shown]) -> Any:
    plan, basis = showing.plan, showing.plan.basis
    places = decimals_for(float(np.median(np.abs(plan.adjusted[:, -1]))) or float(np.abs(plan.adjusted).max()), 3)
    own = {(one.line, one.columns) for one in plan.changes}
    whens = [stretch_text(basis.timeline, one.positions) for one in plan.columns]
    limits = plan.limits([one.row for one in shown], [plan.columns[plan.quoted].positions])[:, :, 0].T
    locks = showing.item is None or bool(plan.locked)

    def figure(row: int, at: int) -> Cell:
        line, period = basis.lines[row], plan.columns[at]
        text, statistical = (number(figures[row, at], places) for figures in (plan.adjusted, plan.statistical))
        if plan.is_past(period):
            return {"text": text, "aside": "estimated"} if plan.is_estimated(line, period) else text
        cell: dict[str, Any] = {"text": text, "aside": "" if statistical == text else statistical}
        if not showing.editable:
            return cell if cell["aside"] else text
        return cell | {
            "look": "own" if (line, period.positions) in own else "",
            "picks": {"which": line.name, "period": whens[at]},
        }

    rows = []
    for one, (lower, upper) in zip(shown, limits, strict=True):
        line = basis.lines[one.row]
        cells: list[Cell] = [_name(showing, one, line)]
        if basis.costed:
            cells.append("" if line.is_sum or one.rest else number(line.cost, 2))
        if one.rest:
            rows.append([*cells, *(number(size, places) for size in plan.adjusted[list(one.rest)].sum(axis=0))])
            continue
        cells += [figure(one.row, at) for at in range(len(plan.columns))]
        cells.append("" if line.ended else f"{number(lower, places)} to {number(upper, places)}")
        cells += [] if plan.base is None else [signed_percent(plan.growth(one.row))]
        rows.append([*cells, *([_lock(showing, line) if line.depth else ""] if locks else [])])
    label = plan.columns[plan.quoted].label
    head = [
        "Name",
        *(["Unit cost"] if basis.costed else []),
        *(f"{one.label} ({plan.standing(one)})" for one in plan.columns),
    ]
    head += [
        f"{label}, {plan.level:g}% band",
        *([] if plan.base is None else [f"{label} on {plan.columns[plan.base].label}"]),
    ]
    head += ["Locked"] if locks else []
    sums = [at for at, one in enumerate(shown) if basis.lines[one.row].is_sum and not one.rest]
    rows = [[*row, *[""] * (len(head) - len(row))] for row in rows]
    return html.Div(grid("Plan", head, rows, marked=sums, tall=len(rows) > ALL_IN_VIEW), className="plan")


def _name(showing: Showing, shown: Shown, line: Line) -> Cell:
    indent = 0 if showing.run.view.find else line.depth
    if shown.rest:
        return {"text": shown.name, "indent": str(indent + 1.25)}
    text = f"{shown.name} (ended)" if line.ended else f"{shown.name} (new)" if line.launch else shown.name
    return {
        "text": text,
        "branch": {"name": line.name, "depth": indent, "open": shown.is_open, "chosen": line == showing.row},
    }


def _lock(showing: Showing, line: Line) -> Cell:
    text = "Locked" if line in showing.plan.locked else ""
    return text if showing.item else {"text": text, "toggles": ["lock", line.name], "label": f"Lock {line.name}"}
