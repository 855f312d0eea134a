"""One saved item. Its figures are those that were stored, and only the causes of a change are ever worked out."""

from collections.abc import Mapping
from typing import Any

import dash
from dash import html

from dashboard.exports.document import Document, Section
from dashboard.queries import query_of
from dashboard.storage.saved import Saved, Version
from dashboard.web import context
from dashboard.web.saved import history, managing, monitoring, plan
from dashboard.web.saved.changes import changes_card
from dashboard.web.saved.issuing import address_of, chosen_version, heading_of, stored_document
from dashboard.web.saved.value_added import value_added_cards
from dashboard.web.widgets.components import chart, grid, table, upload
from dashboard.web.widgets.forms import form
from dashboard.web.widgets.parts import (
    attributes,
    button_link,
    card,
    figures,
    lead,
    link_cell,
    notice,
    row,
    stack,
    when,
)


def render(keys: Mapping[str, str], search: str) -> list[Any]:
    item, version = chosen_version(search)
    here = query_of({key: keys[key] for key in ("item", "version") if key in keys})
    offers = [button_link(*offer, "") for offer in managing.Thing.of(item).offers(f"{here}&").items()]
    if version.run_id:
        run = dash.get_relative_path(f"/portfolio?{version.query}&saved={item.id}")
        opens, content = [button_link("Open the run", run, "")], plan.cards(item, version, keys, search)
        if item.owner == context.visitor() and version == item.latest:
            opens.insert(
                0, upload("Update from a file", command="offer-update", kind="primary", drops=True, item=item.id)
            )
    else:
        workbench = dash.get_relative_path("/") + address_of(item, version).href
        opens, document = [button_link("Open in the workbench", workbench, "primary")], stored_document(item, version)
        status, *record = monitoring.cards(item, search)
        changes = changes_card(item, version, keys)
        content = [
            status,
            _as_issued(document),
            *record[:1],
            changes,
            *record[1:],
            *_value_added(item),
            _details(document),
        ]
    title = [
        html.A("← Saved", href="?", className="way-back"),
        html.H1(item.name),
        html.P(heading_of(item, version).issued, className="soft"),
    ]
    return [
        html.Div(
            [html.Div(title), html.Div([*opens, *offers], className="buttons")],
            className="page-title",
            **attributes(data_saved_kind="run" if version.run_id else "analysis"),
        ),
        managing.question(keys, f"?{here}"),
        None if version == item.latest else _superseded(item, version),
        html.P(version.note, className="remark") if version.note else None,
        *content,
        _versions(item, version),
    ]


def _superseded(item: Saved, version: Version) -> Any:
    latest = button_link(f"See version {item.latest.number}", f"?item={item.id}")
    back = [_restore(item, version, "Go back to this one")] if item.owner == context.visitor() else []
    return notice("A newer version has been saved since this one.", latest, *back, tone="check")


def _restore(item: Saved, version: Version, words: str) -> Any:
    return form(
        [], words, command="restore", danger=True, item=item.id, version=str(item.latest.number), to=str(version.number)
    )


def _undo(item: Saved) -> Any:
    """Back to the last version on other data."""
    before = history.last_review(item, item.latest)
    if item.owner != context.visitor() or before is None or before.dataset_id == item.latest.dataset_id:
        return None
    return _restore(item, before, "Undo the last update")


def _value_added(item: Saved) -> list[Any]:
    """One series has errors by lead time among its other cards, so these are only for one that was adjusted."""
    if (hindsight := history.hindsight(item, item.latest)) is None:
        return []
    line = hindsight.latest.basis.lines[0]
    return value_added_cards(hindsight, line) if hindsight.verdicts(line) else []


def _as_issued(document: Document) -> Any:
    section = document.sections[0]
    return card(
        f"{document.title}, as issued",
        figures(document.figures),
        section.figure and chart("issued", section.figure, f"Forecast of {document.title}", 340),
        lead(*section.paragraphs),
        explain="This is the forecast as it was saved. Later data and later releases of Lagwise never change it.",
    )


def _details(document: Document) -> Any:
    forecast, *others = (
        card(title, table(title, content, dated=title != "Adjustments"))
        for title, content in document.sections[0].tables.items()
    )
    basis = [part for section in document.sections[1:] for part in _words(section)]
    caveats = html.Div([html.H3("Caveats"), html.Ul([html.Li(one) for one in document.caveats], className="notes")])
    return row(forecast, stack(*others, card("What it rests on", *basis, caveats)))


def _words(section: Section) -> list[Any]:
    if section.key == "history":
        return []
    paragraphs = section.paragraphs[:1] if section.key == "method" else section.paragraphs
    return [html.Div([html.H3(section.title), html.P(" ".join(paragraphs))])]


def _versions(item: Saved, shown: Version) -> Any:
    newest_first = item.versions[::-1]
    rows = [
        [
            link_cell(f"Version {one.number}", f"?item={item.id}&version={one.number}"),
            when(one.created),
            one.summary,
            one.note,
        ]
        for one in newest_first
    ]
    return card(
        "Versions",
        grid("Versions", ["Version", "Saved", "What it said", "Note"], rows, 4, marked=[newest_first.index(shown)]),
        explain="Saving again under the same name adds a version, and leaves the earlier ones as they are. Undoing "
        "adds a copy of an earlier version, and those that it undoes no longer count in the track record.",
        aside=_undo(item),
    )
