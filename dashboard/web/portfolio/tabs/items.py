"""Items that come and go: those that have stopped, their successors, and new ones with no history."""

from typing import Any

from dash import html

from dashboard.errors import InputError
from dashboard.exports.subjects.portfolio.plan import launch_records, launch_table
from dashboard.planning.portfolio.plan.table import Plan
from dashboard.planning.portfolio.spec import PortfolioSpec
from dashboard.planning.related.pairs import pair_text
from dashboard.queries import from_pairs, from_query
from dashboard.web.portfolio.address import RunView
from dashboard.web.portfolio.run import Run
from dashboard.web.sharing.runs import start_run
from dashboard.web.shell.commands import Arguments, Done
from dashboard.web.widgets.components import grid
from dashboard.web.widgets.forms import amount, count, form, select, text
from dashboard.web.widgets.parts import card, compact, footnote, link_cell

_SAYINGS = {"replaces": "Replaces", "like": "Is like", "ended": "Has ended", "late": "Is only late"}
_MOST_SAID = 30


def questions(run: Run, most: int) -> list[Any]:
    """Each with its answers. An answer starts the run again."""
    outline, lines = run.job.outline, []
    successions = outline.get("successions", [])
    for new, old in successions[:most]:
        answer = _button(run, "Mark it as the successor", "replaces", pair_text(new, old))
        lines.append(_line(f"“{new}” rose as “{old}” fell.", "If it replaces it, it should have its history.", answer))
    doubted = [one for one in outline.get("endings", []) if one["open"]]
    for one in doubted[: most - len(lines)]:
        taken = "It is taken to have ended." if one["ended"] else "Its figures are taken to be late."
        answers = [_button(run, "It has ended", "ended", one["name"]), _button(run, "Only late", "late", one["name"])]
        lines.append(_line(f"“{one['name']}” has stopped.", f"{one['seen']} {taken}", *answers))
    return lines


def _line(headline: str, rest: str, *buttons: Any) -> Any:
    return html.Div([html.P([html.Strong(f"{headline} "), rest]), *buttons], className="point concern")


def _button(run: Run, label: str, saying: str, entry: str, *, undo: bool = False) -> Any:
    return form([], label, command="tell-run", run=run.job.id, saying=saying, entry=entry, undo="yes" if undo else None)


def relations_card(run: Run) -> Any:
    names = {one.name: one.name for one in run.main_scores}
    if len(names) < 2:
        return None
    said = [(saying, entry) for saying in _SAYINGS for entry in getattr(run.job.spec, saying)]
    told = [
        html.Div(
            [html.P(_in_words(saying, entry)), _button(run, "Take it back", saying, entry, undo=True)],
            className="point",
        )
        for saying, entry in said[:_MOST_SAID]
    ]
    fields = [
        select("new", "New item", names),
        select("saying", "How", {key: _SAYINGS[key] for key in ("replaces", "like")}),
        select("old", "Old item", names),
    ]
    return card(
        "Items that come and go",
        html.Div(lines) if (lines := [*questions(run, _MOST_SAID), *told]) else None,
        form(fields, "Run again with this", command="tell-run", run=run.job.id),
        explain="A successor gets the history of the item that it replaces, which then ends. An item that is like "
        "another follows its season. Each answer starts the run again, and keeps your adjustments.",
    )


def _in_words(saying: str, entry: str) -> str:
    verb = _SAYINGS[saying].lower()
    return f"You said: {entry.replace('=', f' {verb} ', 1) if saying in ('replaces', 'like') else f'{entry} {verb}'}."


def tell_run(given: Arguments) -> Done:
    run, saying = Run.at(from_query(RunView, given["search"] + "&run=" + given["run"])), given["saying"]
    if saying not in _SAYINGS:
        raise InputError("Say whether the item replaces another, is like one, has ended or is late.")
    entry = given["entry"] or pair_text(given["new"], given["old"])
    pairs = [pair for pair in run.job.spec.to_pairs() if pair != (saying, entry)]
    spec = from_pairs(PortfolioSpec, pairs if given["undo"] else [*pairs, (saying, entry)])
    return Done("", run.view.href(run=start_run(run.job.dataset_id, spec)))


def new_items_card(run: Run, plan: Plan) -> Any:
    basis, given = plan.basis, run.spec.launch
    ahead = basis.timeline.labels_by_date(range(basis.known, basis.values.shape[1]))
    noun, content = basis.timeline.frequency.noun, launch_table(launch_records(plan), plan.level)
    fields = [
        text("item", "New item", required=True, maxLength=200),
        select("like", "It is like", {line.name: line.name for line in basis.lines if not (line.ended or line.launch)}),
        select("date", "Launch", ahead),
        amount("item-size", "Its size", least=0, required=True, help="What it sells once it is up to speed."),
        select("measure", "In", {"": f"Units a {noun}", "%": "Per cent of the like item"}),
        count("ramp", f"Ramp, {noun}s", 1, 120, placeholder=1, help="How long it takes to reach that size."),
    ]
    names = [text.partition("=")[0].strip() for text in given]
    rows = [
        [
            *row,
            link_cell(
                "Remove", run.view.href(launch=[one for one, its in zip(given, names, strict=True) if its != row[0]])
            ),
        ]
        for row in content.rows
    ]
    body = [
        grid("New items", [*content.head, ""], rows, 4) if rows else None,
        form(fields, "Add to the plan", composer="launch", command="adjust-plan"),
        footnote("With no history, a third as much or three times as much would be no surprise.") if rows else None,
    ]
    return html.Details(
        [html.Summary("New items with no history"), *compact(body)], className="card fold", open=bool(given) or None
    )
