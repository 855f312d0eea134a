"""The Saved page's lists: analyses and runs, and data sets."""

from collections.abc import Mapping, Sequence
from typing import Any

import dash
from dash import html

from dashboard.modelling.words import counted
from dashboard.queries import query_of
from dashboard.storage.catalogue import Listed, catalogue
from dashboard.storage.saved import Saved, list_saved
from dashboard.web import context
from dashboard.web.saved import managing, monitoring
from dashboard.web.sharing.items import as_visible
from dashboard.web.widgets.components import Cell, grid, upload
from dashboard.web.widgets.forms import form, text
from dashboard.web.widgets.parts import button_link, card, footnote, link_cell, when

_NOTE_SHOWN = 80
_OFFERS = ("",) * 4


def render(keys: Mapping[str, str]) -> list[Any]:
    database, visitor, wanted = context.database(), context.visitor(), keys.get("q", "")
    stay = f"{query_of({'q': wanted})}&" if wanted else ""
    # At a desk everything is one person's, who may have changed browser.
    items = map(as_visible, list_saved(database, visitor, everyone=not context.settings().for_a_team))
    found = [one for one in items if _matches(wanted, one.name, *_words_of(one))]
    listed, elsewhere = list[Saved](), list[Saved]()
    for one in found:
        (listed if one.owner == visitor or one.shared else elsewhere).append(one)
    sets = [one for one in catalogue(database, visitor) if _matches(wanted, one.name)]
    search = form([text("q", "Search", type="search", live=True)])
    tools = html.Div(
        [
            search,
            form([], "Add the sample plan", command="add-sample-plan"),
            upload("Open a Lagwise file", command="open-analysis"),
        ],
        className="buttons ends",
    )
    return [
        html.Div([html.H1("Saved"), tools], className="page-title"),
        managing.question(keys, f"?{stay}".removesuffix("&")),
        card("Analyses and portfolio runs", _items("Saved items", listed, stay) if listed else _nothing(wanted)),
        _elsewhere(elsewhere, stay) if elsewhere else None,
        card(
            "Data sets",
            _sets(sets, stay)
            if sets
            else html.P("None matches." if wanted else "You have uploaded none.", className="soft"),
            footnote(
                f"An upload that is not opened for {counted(context.settings().keep_days, 'day')} is removed, unless "
                "something saved uses it or it is shared."
            ),
        ),
    ]


def _words_of(item: Saved) -> list[str]:
    return [item.latest.subject or "portfolio", item.latest.summary, *(version.note for version in item.versions)]


def _matches(wanted: str, *texts: str) -> bool:
    searched = " ".join(texts).casefold()
    return all(word in searched for word in wanted.casefold().split())


def _nothing(wanted: str) -> Any:
    if wanted:
        return html.P("None matches.", className="soft")
    words = "Nothing is saved yet. Save, at the top of the workbench, keeps a forecast just as you issued it."
    return html.Div(
        [html.P(words), button_link("Open the workbench", dash.get_relative_path("/"), "primary")], className="empty"
    )


def _elsewhere(items: Sequence[Saved], stay: str) -> Any:
    return card(
        "Saved from other browsers on this computer",
        _items("Saved elsewhere", items, stay),
        footnote("You can open these. Duplicate one to change it here."),
    )


def _whose(one: Saved | Listed) -> str:
    if one.owner == context.visitor():
        return "Shared" if one.shared else "Private"
    if one.owner.startswith("user:"):
        return f"From {one.owner.removeprefix('user:')}"
    return "From another user" if one.shared else ""


def _offers(one: Saved | Listed, stay: str) -> list[Cell]:
    links: list[Cell] = [link_cell(*offer) for offer in managing.Thing.of(one).offers(stay).items()]
    return links if len(links) == len(_OFFERS) else ["", *links, "", ""]


def _items(label: str, items: Sequence[Saved], stay: str) -> Any:
    rows = [
        [
            link_cell(one.name, f"?item={one.id}"),
            one.latest.subject or "Plan",
            "" if one.is_portfolio else monitoring.status_cell(one),
            one.latest.note if len(one.latest.note) <= _NOTE_SHOWN else f"{one.latest.note[:_NOTE_SHOWN]}…",
            _whose(one),
            when(one.latest.created).split(",")[0],
            str(one.latest.number),
            *_offers(one, stay),
        ]
        for one in items
    ]
    return grid(label, ["Name", "Series", "Status", "Note", "Access", "Saved", "Versions", *_OFFERS], rows, 6)


def _sets(sets: Sequence[Listed], stay: str) -> Any:
    rows = [
        [
            link_cell(one.name, dash.get_relative_path(f"/?data={one.id}")),
            _whose(one),
            when(one.created).split(",")[0],
            f"{one.series:,}",
            str(len(one.needed_by)),
            *_offers(one, stay),
        ]
        for one in sets
    ]
    return grid("Data sets", ["Name", "Access", "Uploaded", "Series", "Saved items", *_OFFERS], rows, 3)
