"""A portfolio's record as a whole file: text for a terminal, a web page, tidy CSV rows, or an Excel workbook."""

import textwrap
from collections.abc import Iterator
from datetime import datetime
from html import escape
from typing import Any

from dashboard import __version__
from dashboard.charts.future.portfolio import total_chart
from dashboard.charts.still.svg import to_svg
from dashboard.data.frequency import UNDATED, frequency_named
from dashboard.data.timeline import Timeline
from dashboard.exports.formats.csv import Row, remarks, tidy_rows
from dashboard.exports.formats.excel import Column, Workbook
from dashboard.exports.formats.html import page, table_html
from dashboard.exports.formats.terminal import note_lines, printable
from dashboard.exports.subjects.portfolio import tables
from dashboard.exports.subjects.portfolio.plan import add_plan_sheet
from dashboard.exports.subjects.portfolio.record import Record
from dashboard.exports.subjects.portfolio.tables import Sheet
from dashboard.modelling.methods.catalogue import METHODS
from dashboard.planning.portfolio.review.scores import FAILED
from dashboard.planning.portfolio.totals.three_ways import WAYS
from dashboard.planning.trust.assessment import standing

_EVERY_DAY = "1111111"
_SERIES_COLUMNS = (
    *map(Column, ("Series", "Method", "Model", "Trust")),
    Column("Next period", "date"),
    Column("Forecast", "number"),
    Column("Typical miss", "percent"),
    Column("MAPE", "percent"),
    Column("MASE", "ratio"),
    Column("Coverage", "share"),
)
_FORECAST_COLUMNS = (Column("Period", "date"), *(Column(head, "number") for head in ("Forecast", "Lower", "Upper")))


def _keys(record: Record) -> list[str]:
    return list(dict.fromkeys(key for result in record["results"] for key in result.get("keys", ())))


def _labels(result: Record, keys: list[str]) -> list[str | None]:
    return [result.get("keys", {}).get(key) for key in keys]


def _series_row(method: str, result: Record, *, iso_dates: bool = False) -> list[Any]:
    start = [result["series"]["name"], METHODS[method].title]
    if "error" in result:
        return [*start, None, FAILED, *[None] * 6]
    first, measures = result["forecast"][0], result["holdout"]["accuracy"] if result["holdout"] else {}
    scores = [measures.get(key) for key in ("mape", "mase", "coverage")]
    frequency, date = frequency_named(result["series"]["frequency"]), first["date"]
    if not iso_dates and frequency != UNDATED:
        date = Timeline(frequency, datetime.fromisoformat(date), week=_EVERY_DAY).label(0)
    trust = result.get("trust")  # a run that was stored without it has its verdict
    said, miss = (standing(len(trust["concerns"])), trust["typical_miss"]) if trust else (result["verdict"], None)
    return [*start, result["model"]["label"], said, date, first["value"], miss, *scores]


def _series_sheet(record: Record) -> Sheet:
    return Sheet("Series", _SERIES_COLUMNS, [_series_row(*entry) for entry in tables.results_by_method(record)])


def _series_notes(record: Record) -> Sheet:
    rows = [
        [result["series"]["name"], METHODS[method].title, " ".join(remarks(result))]
        for method, result in tables.results_by_method(record)
        if remarks(result)
    ]
    return Sheet("Notes on series", [*map(Column, ("Series", "Method", "Notes"))], rows)


def portfolio_page(record: Record, name: str) -> str:
    """The conclusions come first, and the long tables last."""
    conclusions = "".join(f'<p class="conclusion">{escape(sentence)}</p>' for sentence in tables.summaries(record))
    notes = "".join(f"<li>{escape(note)}</li>" for note in record["notes"])
    sheets = [*tables.analysis_sheets(record), _series_sheet(record), _series_notes(record)]
    tree = record.get("hierarchy", {})
    body = [
        f'<header><h1>{escape(name)}</h1><p class="soft">A portfolio of {len(record["results"]):,} series</p></header>',
        f"<main>{conclusions}",
        to_svg(total_chart(record), Timeline.from_json(tree["timeline"]), tree["name"]) if tree else "",
        f"<h2>Notes</h2><ul>{notes}</ul>" if notes else "",
        "<h2>Tables</h2>",
        *(table_html(sheet.title, sheet.as_text()) for sheet in sheets if sheet.rows),
        f"</main><footer>Made with Lagwise {__version__}</footer>",
    ]
    return page(f"{name}: portfolio", "".join(body))


def portfolio_text(record: Record) -> str:
    lines: list[str] = []
    for sheet in (_series_sheet(record), _series_notes(record), *tables.analysis_sheets(record)):
        lines += [sheet.title, *sheet.as_text().lines(), ""] if sheet.rows else []
    for sentence in tables.summaries(record):
        lines += textwrap.wrap(printable(sentence), 100)
    return "\n".join(lines + note_lines(record["notes"]))


def portfolio_rows(record: Record) -> Iterator[Row]:
    """The columns of a single forecast, then the method and the keys. A sum's `part` is never "forecast"."""
    keys, head = _keys(record), [*next(tidy_rows([])), "method"]
    yield [*head, *(f"{key} (key)" if key in head else key for key in keys)]
    for method, result in tables.results_by_method(record):
        labels = _labels(result, keys)
        yield from ([*row, method, *labels] for row in list(tidy_rows([result]))[1:])
    for name, depth, *rest in tables.hierarchy_rows(record) if "totals" in record else ():
        cells = dict(zip(("method", "date", "value", "lower", "upper"), rest, strict=True))
        cells |= {"series": name, "part": "hierarchy" if depth else "total"}
        yield [*(cells.get(str(column)) for column in head), *[None] * len(keys)]
    plan = record.get("plan") or {}
    for line in plan["rows"] if plan.get("changes") else ():
        for period, plain, adjusted in zip(plan["periods"], line["statistical"], line["adjusted"], strict=True):
            cells = {
                "series": line["name"],
                "part": "plan",
                "date": period["from"],
                "value": plain,
                "adjusted": adjusted,
            }
            yield [*(cells.get(str(column)) for column in head), *[None] * len(keys)]


def portfolio_workbook(record: Record) -> bytes:
    workbook, keys, results = Workbook(), _keys(record), list(tables.results_by_method(record))
    workbook.add_sheet(
        "Series",
        [*_SERIES_COLUMNS, *map(Column, (*keys, "Findings", "Notes"))],
        (
            [
                *_series_row(method, one, iso_dates=True),
                *_labels(one, keys),
                " ".join(finding["text"] for finding in one.get("findings", ())),
                one.get("error") or " ".join(remarks(one | {"findings": []})),
            ]
            for method, one in results
        ),
    )
    heads = [*map(Column, ("Series", *keys, "Method")), *_FORECAST_COLUMNS]
    workbook.add_sheet("Forecasts", heads, _period_rows(results, keys, holdout=False))
    workbook.add_sheet("Holdout", [*heads, Column("Actual", "number")], _period_rows(results, keys, holdout=True))
    for sheet in tables.analysis_sheets(record, iso_dates=True):
        if sheet.title == "Plan":
            add_plan_sheet(workbook, record["plan"])
        else:
            workbook.add_sheet(sheet.title, sheet.columns, sheet.rows)
    if "totals" in record:
        heads = [Column("Name"), Column("Depth", "count"), Column("Way"), *_FORECAST_COLUMNS]
        rows = ([name, depth, WAYS[way], *rest] for name, depth, way, *rest in tables.hierarchy_rows(record))
        workbook.add_sheet("Hierarchy", heads, rows)
    workbook.add_sheet("Notes", [Column("Note")], ([note] for note in (*tables.summaries(record), *record["notes"])))
    return workbook.content()


def _period_rows(results: list[tuple[str, Record]], keys: list[str], *, holdout: bool) -> Iterator[list[Any]]:
    fields = ("date", "value", "lower", "upper", "actual")[: 4 + holdout]
    for method, result in results:
        start = [result["series"]["name"], *_labels(result, keys), METHODS[method].title]
        for row in (result.get("holdout") or {}).get("rows", ()) if holdout else result.get("forecast", ()):
            yield [*start, *(row[field] for field in fields)]
