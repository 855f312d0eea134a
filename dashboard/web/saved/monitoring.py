"""What the Saved page shows of how an analysis is holding up: its status, new actuals and the track record."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

from dash import html

from dashboard.charts.future.track_record import chance_chart, course_chart
from dashboard.modelling.words import UNDEFINED, number
from dashboard.planning.monitoring.issued import Ledger, Point
from dashboard.planning.monitoring.sentences import places
from dashboard.planning.monitoring.status import BAND_RULE, SIDES, TARGET_RULE, Promise, Status, promise_in, verdict
from dashboard.planning.target.sentences import BENDING, chance_words
from dashboard.queries import keys_in
from dashboard.storage.database import Database
from dashboard.storage.saved import Saved
from dashboard.web import context
from dashboard.web.saved.ledgers import ledger_of
from dashboard.web.saved.track_record import revisions_card, track_record_cards
from dashboard.web.saved.updating import COMMANDS, MOST_LISTED, actuals_card
from dashboard.web.sharing.items import tracked_numbers
from dashboard.web.widgets.components import Cell, chart, grid
from dashboard.web.widgets.parts import card, compact, footnote, lead, notice, row, verdict_cell

__all__ = ["COMMANDS", "cards", "status_cell"]

_TONES = {
    Status.ON_TRACK: "good",
    Status.MET: "good",
    Status.AT_RISK: "check",
    Status.OFF_TRACK: "poor",
    Status.MISSED: "poor",
    Status.WAITING: "note",
    Status.UNKNOWN: "note",
}


@lru_cache(maxsize=4096)
def _status(database: Database, saved_id: str, numbers: tuple[int, ...]) -> Status:
    ledger = ledger_of(database, saved_id, numbers)
    return verdict(ledger).status if ledger else Status.UNKNOWN


def status_cell(item: Saved) -> Cell:
    status = _status(context.database(), item.id, tracked_numbers(item))
    return verdict_cell(_TONES[status], str(status))


def cards(item: Saved, search: str) -> list[Any]:
    numbers = tracked_numbers(item)
    ledger = ledger_of(context.database(), item.id, numbers)
    if ledger is None:
        return [notice("The saved forecast cannot be read, so it has no status. Save it again.", tone="check")]
    if item.owner != context.visitor():  # the owner's title may be the file's name
        title = keys_in(item.latest.query).get("title", item.latest.subject or "")
        ledger = replace(ledger, actuals=replace(ledger.actuals, name=title))
    promise = promise_in(ledger)
    return compact(
        [
            _status_card(ledger, promise, len(numbers)),
            actuals_card(item, keys_in(search).get("file")),
            _marks_card(ledger, promise) if ledger.new_actuals else None,
            *track_record_cards(ledger),
            revisions_card(ledger),
        ]
    )


def _status_card(ledger: Ledger, promise: Promise | None, versions: int) -> Any:
    found, timeline = verdict(ledger), ledger.actuals.timeline
    badge = html.Strong(str(found.status), id="status", className=f"tone {_TONES[found.status]}")
    pictures = promise and row(
        chart("course", course_chart(ledger, promise), "Actuals against the path and its corridor", 280),
        chart("chance", chance_chart(timeline, promise), "The chance of meeting the target, over time", 280),
        shape="wide-left",
    )
    origin = f"That was in version {promise.origin.issue.number}." if promise else None
    left_out = "Versions that have other periods, or cannot be read, are left out."
    return card(
        "Status",
        html.Div([badge, lead(found.reason)], className="target-status"),
        pictures,
        footnote(
            TARGET_RULE if promise else BAND_RULE,
            origin,
            BENDING if promise and promise.bends else None,
            left_out if len(ledger.issues) < versions else None,
        ),
    )


def _marks_card(ledger: Ledger, promise: Promise | None) -> Any:
    decimals, series = places(ledger), ledger.actuals

    def against(point: Point | None, actual: float, *, bad: bool = True) -> list[Cell]:
        if point is None:
            return [UNDEFINED] * 3
        side = point.side(actual)
        mark = verdict_cell("Poor" if side and bad else "Good", f"Outside, {SIDES[side]}" if side else "Inside")
        return [
            number(point.value, decimals),
            f"{number(point.lower, decimals)} to {number(point.upper, decimals)}",
            mark,
        ]

    rows = []
    for position in ledger.new_actuals[-MOST_LISTED:]:
        actual, forecast = float(series.values[position]), ledger.freshest(position)
        cells: list[Cell] = [series.timeline.label(position), number(actual, decimals)]
        if promise:
            planned = position in promise.positions
            cells += against(
                promise.at(position) if planned else None, actual, bad=planned and promise.behind(position, actual)
            )
            cells.append(chance_words(promise.chances[position]) if position in promise.chances else UNDEFINED)
        cells += against(forecast.at(position) if forecast else None, actual)
        rows.append([*cells, f"Version {forecast.issue.number}" if forecast else UNDEFINED])
    plan = ["Path", "Corridor", "Against the corridor", "Chance after it"] if promise else []
    head = ["Period", "Actual", *plan, "Forecast", "Band", "Against the band", "Forecast in"]
    return card(
        "Actuals since the first version",
        grid("New actuals", head, rows, dated=True),
        explain="Each is held against the last forecast of it that was saved before it came in. Where several "
        "actuals were added together, only the last has a chance worked out after it.",
    )
