"""The card on what changed between two versions of a forecast or a plan."""

from collections.abc import Mapping
from typing import Any

from dash import html

from dashboard.charts.future.plan import waterfall
from dashboard.exports.subjects.changes.record import explanation_record
from dashboard.exports.subjects.changes.sections import MOVERS, TITLE, change_figures, movers_table
from dashboard.planning.versions.explaining import explain
from dashboard.storage.saved import Saved, Version
from dashboard.web.saved import history
from dashboard.web.widgets.components import chart, table
from dashboard.web.widgets.forms import form, select
from dashboard.web.widgets.parts import card, figures, footnote, lead, row, when

_HELP = (
    "The earlier model is run over the newer data, one kind of news at a time and in the order drawn, so that the "
    "causes add up. Model is what fitting again then changes. Adjustments is the change in what yours add."
)
_ROUGH = (
    "These runs were made apart, and are too large to follow step by step, so what the news did counts under Model."
)


def changes_card(item: Saved, version: Version, keys: Mapping[str, str]) -> Any:
    """`since`, `during` and `row` of the address choose the earlier version, the period and the row."""
    earlier = {str(one.number): one for one in reversed(item.versions) if one.number < version.number}
    if not earlier:
        return None
    usual = history.last_review(item, version) or next(iter(earlier.values()))
    old = earlier.get(keys.get("since", ""), usual)
    titles = {key: f"Version {key}, {when(one.created).split(',')[0]}" for key, one in earlier.items()}
    since = select("since", "Since", titles, usual=str(usual.number))
    found = history.comparison(item, old, version, keys.get("per") if version.run_id else None)
    if found is None or found.quoted is None:
        return card(TITLE, footnote("These two versions have no period in common."), aside=_inline(since))
    periods = {one.first: one for one in found.periods}
    period = periods.get(keys.get("during", ""), found.quoted)
    line = found.new.basis.by_name.get(keys.get("row", ""), found.rows[0])
    changed = explanation_record(explain(found, line, period, f"version {old.number}"))
    during = select("during", "In", {key: one.label for key, one in periods.items()}, usual=found.quoted.first)
    drawn = (
        chart("waterfall", waterfall(changed), "The causes of the change", 240)
        if any(changed["causes"].values())
        else None
    )
    movers = table(MOVERS, movers_table(changed)) if changed["movers"] else None
    main = card(
        TITLE,
        lead(changed["summary"]),
        figures(change_figures(changed)),
        drawn,
        footnote(_ROUGH if history.is_rough(item, old, version) else None),
        explain=_HELP,
        aside=_inline(since, during),
    )
    return main if movers is None else row(main, card("The series that moved it most", movers), shape="wide-left")


def _inline(*fields: dict[str, Any]) -> Any:
    return html.Div(form(fields), className="inline-forms")
