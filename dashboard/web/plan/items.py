"""Items that come and go: those that have stopped, their successors, and new ones with no history."""

from collections import defaultdict
from typing import Any

from dash import html

from dashboard.data.tables.labels import JOINER
from dashboard.errors import InputError
from dashboard.exports.subjects.portfolio.plan import launch_records, launch_table
from dashboard.planning.portfolio.plan.settings import launches_in
from dashboard.planning.portfolio.spec import PortfolioSpec
from dashboard.planning.related.pairs import pair_text
from dashboard.queries import from_pairs, from_query, keys_in, pairs_in
from dashboard.web.plan.adjusting import removal
from dashboard.web.plan.showing import Showing
from dashboard.web.portfolio.address import RunView, portfolio_path
from dashboard.web.portfolio.run import Run
from dashboard.web.sharing.items import visible_item
from dashboard.web.sharing.runs import start_run
from dashboard.web.shell.commands import Arguments, Done
from dashboard.web.widgets.components import grid
from dashboard.web.widgets.forms import amount, count, form, select, text
from dashboard.web.widgets.parts import card, compact, footnote

_SAYINGS = {"replaces": "Replaces", "like": "Is like", "ended": "Has ended", "late": "Is only late"}
_MOST_SAID, _MOST_OFFERED = 30, 300


def questions(run: Run, most: int) -> list[Any]:
    """Each with its answers. An item in several places is asked about once. An answer starts the run again."""
    outline, lines = run.job.outline, []
    pairs, stops = defaultdict(list), defaultdict(list)
    for new, old in outline.get("successions", []):
        pairs[_apart(new, old), _apart(old, new)].append((new, old))
    succeeded = {old for _, old in outline.get("successions", [])}
    for one in (one for one in outline.get("endings", []) if one["open"] and one["name"] not in succeeded):
        stops[one["name"].split(JOINER)[-1], one["ended"]].append(one)
    for labels, own in list(pairs.items())[:most]:
        new, old = own[0] if len(own) == 1 else labels
        answers = [
            _button(run, "Mark it as the successor", "replaces", *(pair_text(*pair) for pair in own)),
            _button(run, "No, it has only ended", "ended", *(old for _, old in own)),
        ]
        headline = f"“{new}” rose as “{old}” fell{_in_places(len(own))}."
        lines.append(_line(headline, "A successor is forecast from the history of both.", *answers))
    for (label, ended), same in list(stops.items())[: most - len(lines)]:
        taken = "It is taken to have ended." if ended else "Its figures are taken to be late."
        names = [one["name"] for one in same]
        answers = [_button(run, "It has ended", "ended", *names), _button(run, "Only late", "late", *names)]
        headline = f"“{names[0] if len(names) == 1 else label}” has stopped{_in_places(len(names))}."
        lines.append(_line(headline, f"{same[0]['seen']} {taken}", *answers))
    return lines


def _apart(name: str, other: str) -> str:
    """The part of a name that the other lacks."""
    return JOINER.join(part for part in name.split(JOINER) if part not in other.split(JOINER)) or name


def _in_places(count: int) -> str:
    return f", in {count:,} places" if count > 1 else ""


def _line(headline: str, rest: str, *buttons: Any) -> Any:
    return html.Div([html.P([html.Strong(f"{headline} "), rest]), *buttons], className="point concern")


def _button(run: Run, label: str, saying: str, *entries: str, undo: bool = False) -> Any:
    sent: dict[str, Any] = {"saying": saying, "entry": "\n".join(entries), "undo": "yes" if undo else None}
    return form([], label, command="tell-run", run=run.job.id, **sent)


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
        form(
            [select("entry", "Discontinued item", names)], "End it", command="tell-run", run=run.job.id, saying="ended"
        ),
        explain="A successor gets the history of the item that it replaces, which then ends. An item that is like "
        "another follows its season. Each answer starts the run again, and keeps your adjustments.",
    )


def _in_words(saying: str, entry: str) -> str:
    verb = _SAYINGS[saying].lower()
    return f"You said: {entry.replace('=', f' {verb} ', 1) if saying in ('replaces', 'like') else f'{entry} {verb}'}."


def tell_run(given: Arguments) -> Done:
    """From a saved plan it leads to the new run, which can then be saved as the next version."""
    run, saying, keys = Run.at(RunView(run=given["run"])), given["saying"], keys_in(given["search"])
    if saying not in _SAYINGS:
        raise InputError("Say whether the item replaces another, is like one, has ended or is late.")
    said = [(saying, entry) for entry in (given["entry"] or pair_text(given["new"], given["old"])).split("\n")]
    pairs = [pair for pair in run.job.spec.to_pairs() if pair not in said]
    spec = from_pairs(PortfolioSpec, pairs if given["undo"] else [*pairs, *said])
    started = start_run(run.job.dataset_id, spec)
    if "item" not in keys:
        return Done("", from_query(RunView, given["search"]).href(run=started))
    settings = [pair for pair in pairs_in(visible_item(keys["item"]).latest.query) if pair[0] != "run"]
    return Done(
        "Save this run to make it the plan.", portfolio_path([("run", started), *settings, ("saved", keys["item"])])
    )


def new_items_card(showing: Showing, run: Run) -> Any:
    plan, basis, given = showing.plan, showing.plan.basis, run.spec.launch
    if not (showing.editable or given):
        return None
    sizes = {
        line.name: -abs(size)
        for line, size in zip(basis.lines, plan.adjusted[:, plan.quoted].tolist(), strict=True)
        if not (line.ended or line.launch)
    }
    likes = {
        name: name
        for name in dict.fromkeys([showing.row.name, *sorted(sizes, key=sizes.__getitem__)[:_MOST_OFFERED]])
        if name in sizes
    }
    ahead = basis.timeline.labels_by_date(range(basis.known, basis.values.shape[1]))
    noun, content = basis.timeline.frequency.noun, launch_table(launch_records(plan), plan.level)
    fields = [
        text("item-name", "New item", required=True, maxLength=200),
        select("like", "It is like", likes, help="The largest rows, and the one that is drawn."),
        select("date", "Launch", ahead),
        amount("item-size", "Its size", least=0, required=True, help="What it sells once it is up to speed."),
        select("measure", "In", {"": f"Units a {noun}", "%": "Per cent of the like item"}),
        count("ramp", f"Ramp, {noun}s", 1, 120, placeholder=1, help="How long it takes to reach that size."),
    ]
    drawn = {str(row[0]): row for row in content.rows}
    rows = []
    for entry in given:  # one that is not in the plan can still be removed
        names = [one.name for one in launches_in(entry)]
        cells = next((drawn[name] for name in names if name in drawn), [names[0], *[""] * (len(content.head) - 1)])
        rows.append([*cells, removal(showing, run, "launch", entry)])
    body = [
        grid("New items", [*content.head, ""], rows, 4) if rows else None,
        form(fields, "Add to the plan", composer="launch", command="adjust-plan", **showing.sent)
        if showing.editable
        else None,
        footnote("With no history, a third as much or three times as much would be no surprise.") if rows else None,
    ]
    return html.Details(
        [html.Summary("New items with no history"), *compact(body)], className="card fold", open=bool(given) or None
    )
