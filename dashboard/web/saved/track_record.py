"""The cards of a saved analysis' track record, and of revisions to its data."""

from itertools import pairwise
from typing import Any

from dash import html

from dashboard.charts.future.track_record import issued_chart, signal_chart
from dashboard.exports.measures import measure_text
from dashboard.modelling.words import UNDEFINED, decimals_for, number, signed_percent
from dashboard.planning.figures.change import per_cent
from dashboard.planning.goal import exactly
from dashboard.planning.monitoring import sentences
from dashboard.planning.monitoring.arrivals import changes
from dashboard.planning.monitoring.issued import Ledger
from dashboard.planning.monitoring.track_record import SIGNAL_LIMIT, TrackRecord, outturns, track_record
from dashboard.planning.phrases import plus
from dashboard.planning.settings.periods import COMBINED
from dashboard.web.saved.updating import MOST_LISTED
from dashboard.web.widgets.components import Cell, chart, grid
from dashboard.web.widgets.parts import card, footnote, lead, row, verdict_cell


def track_record_cards(ledger: Ledger) -> list[Any]:
    record = track_record(ledger)
    if record is None:
        return []
    main = card(
        "Track record",
        chart("track-record", issued_chart(ledger, record), "Every forecast issued, against what happened", 320),
        lead(sentences.errors(record)),
        explain="Each forecast is scored as it was saved, against the latest value of each actual. Of several saved "
        "on the same data the last counts, and one saved after its actuals were known does not count.",
    )
    drawn = len(record.freshest) > 1
    bias = card(
        "Is it biased?",
        drawn and chart("signal", signal_chart(ledger.actuals.timeline, record), "The tracking signal", 220),
        html.P(sentences.bias(record)),
        explain="The tracking signal adds up the errors of the last forecast of each period, and divides by their "
        f"average size. Errors that cancel keep it near zero; beyond ±{SIGNAL_LIMIT} it is time to look at the model.",
    )
    return [main, _by_period(ledger), row(_by_lead(ledger, record), bias)]


def _by_period(ledger: Ledger) -> Any:
    rows = list[list[Cell]]()
    for version, issued, combine, actual in outturns(ledger)[-MOST_LISTED:]:
        places = min(sentences.places(ledger), decimals_for(issued.value))
        value, lower, upper, adjusted = (
            number(one, places) for one in (issued.value, issued.lower, issued.upper, issued.adjusted)
        )
        outcome: list[Cell] = ["Under way", UNDEFINED, UNDEFINED]
        if actual is not None:
            inside = issued.lower <= actual <= issued.upper
            mark = verdict_cell("Good", "Inside") if inside else verdict_cell("Poor", "Outside")
            outcome = [number(actual, places), signed_percent(per_cent(actual, issued.value)), mark]
        rows.append(
            [
                f"{issued.label}, {COMBINED[combine]}",
                f"Version {version}",
                value,
                f"{lower} to {upper}",
                adjusted,
                *outcome,
            ]
        )
    head = ["Period", "Forecast in", "Forecast", "Band", "Adjusted", "Actual", "On the forecast", "Against the band"]
    return card("By longer period", grid("By longer period", head, rows, 2, dated=True)) if rows else None


def _by_lead(ledger: Ledger, record: TrackRecord) -> Any:
    places, frequency = sentences.places(ledger), ledger.actuals.timeline.frequency
    rows = [
        [
            frequency.count(lead_time),
            f"{scores.count:,}",
            *(number(scores[name], places) for name in ("me", "mae")),
            *(measure_text(name, scores[name]) for name in ("mape", "coverage")),
        ]
        for lead_time, scores in record.by_lead.items()
    ]
    undefined = record.overall.undefined.get("mape")
    return card(
        "Error by lead time",
        grid("Error by lead time", ["Ahead", "Forecasts", "Mean error", "MAE", "MAPE", "In band"], rows, dated=True),
        footnote(undefined and f"MAPE is undefined where {undefined}."),
        explain="An error is the actual minus the forecast, so a mean error above zero says that forecasts ran low. "
        "MAE is the average miss, and MAPE the same in per cent.",
    )


def revisions_card(ledger: Ledger) -> Any:
    found = [
        (later.issue, change.position, change.old, change.new)
        for earlier, later in pairwise(ledger.issues)
        for change in changes(earlier.issue.series, later.issue.series)
        if change.old is not None
    ]
    rows = [
        [one.series.timeline.label(position), f"Version {one.number}", *map(exactly, (old, new)), _signed(new - old)]
        for one, position, old, new in found[::-1][:MOST_LISTED]
    ]
    if not rows:
        return None
    return card(
        "Revisions to old values",
        grid("Revisions", ["Period", "Revised in", "Was", "Now", "Change"], rows, 2, tall=True),
        footnote(f"These are the latest {MOST_LISTED:,} of {len(found):,}." if len(found) > MOST_LISTED else None),
    )


def _signed(change: float) -> str:
    return plus(change) + exactly(float(f"{change:.6g}"))
