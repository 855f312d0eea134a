"""One analysis as an Excel workbook that is ready to send."""

import re
from collections.abc import Iterable, Sequence
from math import floor, log10
from statistics import median
from typing import Any

from dashboard.charts import theme
from dashboard.charts.still.ticks import round_step
from dashboard.data.timeline import Timeline
from dashboard.exports.document import Document, Heading
from dashboard.exports.formats.excel import Column, Kind, Workbook
from dashboard.exports.table import MEASURES, Table
from dashboard.modelling.words import decimals_for

_CHART_HISTORY = 4
_LETTERS_A_LINE, _LETTERS_A_LABEL = 95, 26
_OWN_SHEETS = ("forecast", "holdout", "history", "method")
_NUMBER = re.compile(r"[−+]?[\d,]+(?:\.(?P<decimals>\d+))?(?P<percent>%?)")


def spreadsheet(document: Document, heading: Heading) -> bytes:
    book, record = Workbook(_date_pattern(document.timeline)), document.record
    book.book.set_properties({"title": heading.name or document.title})
    _summary(book, document, heading)
    if "periods" in record:
        _periods(book, document)
    forecast = _projection(book, "Forecast", document, record["forecast"])
    if holdout := record["holdout"]:
        _accuracy(book, _projection(book, "Holdout", document, holdout["rows"]), holdout)
    columns = [Column("Term"), Column("Estimate", "number"), Column("Standard error", "number"), Column("p", "p")]
    book.add_sheet(
        "Coefficients", columns, _cells(record["model"]["coefficients"], "name", "estimate", "se", "p_value")
    )
    columns = [
        Column("Test"),
        Column("Verdict"),
        Column("Statistic", "number"),
        Column("df", "count"),
        Column("p", "p"),
    ]
    book.add_sheet(
        "Diagnostics", columns, _cells(record["diagnostics"], "name", "verdict", "statistic", "df", "p_value")
    )
    for section in document.sections:
        for title, table in section.tables.items() if section.key not in _OWN_SHEETS else ():
            _shown_table(book, title, table)
    data = _data(book, document)
    book.add_sheet("Settings", [Column("Setting"), Column("Value")], _settings(document))
    _chart(book, document, forecast, data)
    return book.content()


def _date_pattern(timeline: Timeline) -> str:
    if timeline.frequency.within_a_day:
        return "d mmm yyyy hh:mm"
    return (
        "yyyy" if timeline.frequency.days > 300 else "mmm yyyy" if timeline.frequency.unit == "month" else "d mmm yyyy"
    )


def _places(document: Document) -> int:
    """One count of decimals for the series, so that its columns line up."""
    return decimals_for(median(abs(row["value"]) for row in document.record["forecast"]) or 1)


def _settings(document: Document) -> list[tuple[str, str]]:
    """What was used, whether chosen or typed, and then each option that was given."""
    record, count = document.record, document.timeline.frequency.count
    return [
        ("Model", record["model"]["label"]),
        ("Holdout", count(len(record["holdout"]["rows"])) if record["holdout"] else "None"),
        ("Horizon", count(len(record["forecast"]))),
        ("Band", f"{record['level']:g}%, {'calibrated' if record['bands'] == 'calibrated' else 'from the model'}"),
        *((f"Option: {name.replace('_', ' ')}", text) for name, text in document.settings),
        ("Command", document.command),
        ("Lagwise", document.release),
    ]


def _cells(rows: Iterable[dict[str, Any]], *keys: str) -> list[list[Any]]:
    return [[row.get(key) for key in keys] for row in rows]


def _summary(book: Workbook, document: Document, heading: Heading) -> None:
    sheet, style = book.book.add_worksheet("Summary"), book.book.add_format
    label, text = (
        style({"bold": True, "text_wrap": True, "valign": "top", "font_color": theme.TEXT}),
        style({"text_wrap": True, "valign": "top"}),
    )
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, 28)
    sheet.set_column(1, 1, 100)
    sheet.write_string(0, 0, heading.name or document.title, style({"bold": True, "font_size": 18}))
    sheet.set_row(0, 30)
    conclusions = [
        (one.title * (i == 0), paragraph)
        for one in document.sections
        if one.key not in ("history", "method")
        for i, paragraph in enumerate(one.paragraphs)
    ]
    lines = [
        ("Series", f"{document.title}: {document.span}"),
        *(("Issued", heading.issued), ("Note", heading.note)),
        *document.figures.items(),
        *conclusions,
        ("Model", document.record["model"]["label"]),
        ("Diagnostics", "" if "trust" in document.record else document.record["verdict"]),
        *(("Caveats" * (i == 0), caveat) for i, caveat in enumerate(document.caveats)),
    ]
    for line, (name, words) in enumerate(dict.fromkeys(pair for pair in lines if pair[1]), 2):
        sheet.write_string(line, 0, name, label)
        sheet.write_string(line, 1, words, text)
        sheet.set_row(line, 5 + 15 * (max(len(words) // _LETTERS_A_LINE, len(name) // _LETTERS_A_LABEL) + 1))


def _projection(book: Workbook, title: str, document: Document, rows: list[dict[str, Any]]) -> Any:
    level = f"{document.record['level']:g}%"
    heads = {"actual": "Actual", "value": "Forecast", "lower": f"Lower {level}", "upper": f"Upper {level}"}
    heads = {
        key: head for key, head in (heads | {"adjusted": "Adjusted", "reason": "Reason"}).items() if key in rows[0]
    }
    columns = [
        Column("Date", "date"),
        *(Column(head, "text" if key == "reason" else "number", _places(document)) for key, head in heads.items()),
    ]
    return book.add_sheet(title, columns, _cells(rows, "date", *heads))


def _periods(book: Workbook, document: Document) -> None:
    record, places = document.record, _places(document)
    level, per = f"{record['level']:g}%", record["per"]
    heads = {"value": "Forecast", "lower": f"Lower {level}", "upper": f"Upper {level}"}
    heads |= {"adjusted": "Adjusted"} if "adjusted" in record["forecast"][0] else {}
    columns = [Column(per.capitalize()), Column("From", "date"), Column("To", "date")]
    columns += [Column(head, "number", places) for head in ("Actual so far", *heads.values())]
    past = [row | {"so_far": row["value"], "value": None} for row in record["past_periods"]]
    rows = _cells([*past, *record["periods"]], "label", "from", "to", "so_far", *heads, "change")
    book.add_sheet(document.sections[0].title, [*columns, Column(f"On the {per} before", "percent")], rows)


def _accuracy(book: Workbook, sheet: Any, holdout: dict[str, Any]) -> None:
    scores, left = {"This model": holdout["accuracy"]}, 6
    if yardstick := holdout["yardstick"]:
        scores[yardstick["method"].replace("-", " ").capitalize()] = yardstick["accuracy"]
    sheet.write_string(0, left, "Measure", book.heading)
    sheet.write_row(0, left + 1, list(scores), book.number_heading)
    sheet.set_column(left, left, 42)
    sheet.set_column(left + 1, left + 2, 19)
    shown = [pair for pair in MEASURES.items() if pair[0] != "rmsse" or "rmsse" in holdout["accuracy"]]
    for line, (name, (short, meaning)) in enumerate(shown, 1):
        kind: Kind = "share" if name == "coverage" else "percent" if name.endswith("pe") else "number"
        book.write(sheet, line, left, f"{meaning} ({short})" if short != "ME" else meaning)
        for place, values in enumerate(scores.values(), left + 1):
            book.write(sheet, line, place, "undefined" if values.get(name) is None else values[name], kind)


def _shown_table(book: Workbook, title: str, table: Table) -> None:
    """A table that exists only as display text, with its figures turned back into numbers."""
    columns = [
        _shown_column(head, [row[place] for row in table.rows if place >= table.text_columns])
        for place, head in enumerate(table.head)
    ]

    def value(column: Column, cell: str) -> str | float:
        numeric = column.kind != "text" and _NUMBER.fullmatch(cell)
        return float(cell.translate(str.maketrans("−", "-", ",%"))) if numeric else cell

    book.add_sheet(title, columns, (list(map(value, columns, row)) for row in table.rows))


def _shown_column(head: str, cells: list[str]) -> Column:
    """With the decimals that it was shown with: more would claim digits that are no longer there."""
    figures = [match for cell in cells if (match := _NUMBER.fullmatch(cell))]
    signs = {figure["percent"] for figure in figures}
    if len(signs) != 1:
        return Column(head)
    places = max(len(figure["decimals"] or "") for figure in figures)
    return Column(head, "percent" if signs == {"%"} else "number", places)


def _data(book: Workbook, document: Document) -> Any:
    """The actual values, and below them the forecast: the chart needs both on one column of dates."""
    future, dates = document.record["forecast"], document.timeline.iso(range(len(document.values)))
    keys = [key for key in ("value", "lower", "upper", "adjusted") if key in future[0]]
    heads = ["Actual", *({"value": "Forecast"}.get(key, key.capitalize()) for key in keys)]
    rows: list[Sequence[Any]] = [(*point, *[None] * len(keys)) for point in zip(dates, document.values, strict=True)]
    rows += _cells(future, "date", "actual", *keys)
    return book.add_sheet(
        "Data", [Column("Date", "date"), *(Column(head, "number", _places(document)) for head in heads)], rows
    )


def _chart(book: Workbook, document: Document, sheet: Any, data: Any) -> None:
    future, timeline, n = document.record["forecast"], document.timeline, len(document.values)
    first, last = max(n - max(_CHART_HISTORY * len(future), 36), 0) + 1, n + len(future)
    limit = {"color": "#8fb7e8", "width": 1.25, "dash_type": "dash"}
    lines = [{"color": theme.ACTUAL, "width": 1.75}, {"color": theme.FUTURE, "width": 2.25}, limit, limit]
    lines += [{"color": theme.ADJUSTED, "width": 1.75}] if "adjusted" in future[0] else []
    chart = book.book.add_chart({"type": "line"})
    for column, line in enumerate(lines, 1):
        cells = {"categories": [data.name, first, 0, last, 0], "values": [data.name, first, column, last, column]}
        dot = (
            {"type": "circle", "fill": {"color": line["color"]}}
            if len(future) == 1 and column > 1
            else {"type": "none"}
        )
        chart.add_series({"name": [data.name, 0, column], "line": line, "marker": dot, **cells})
    ticks = {"interval_unit": max((last - first) // 8, 1), "interval_tick": max((last - first) // 8, 1)}
    chart.set_x_axis(
        {"name": "Date", "text_axis": True, "num_format": _date_pattern(timeline) if timeline.dated else "0", **ticks}
    )
    shown = [*document.values[first - 1 :], *(row.get(key) for row in future for key in ("lower", "upper", "adjusted"))]
    gridlines = {"visible": True, "line": {"color": theme.GRID}}
    chart.set_y_axis(
        {"name": "Value", "major_gridlines": gridlines, **_scale([each for each in shown if each is not None])}
    )
    # A title that looks like a cell reference would be taken for one.
    chart.set_title({"name": f"Forecast: {document.title[:120]}".replace("!", "！"), "name_font": {"size": 13}})
    chart.set_legend({"position": "bottom"})
    chart.set_size({"width": 760, "height": 400})
    sheet.insert_chart(1, len(future[0]) + 1, chart)


def _scale(values: list[float]) -> dict[str, Any]:
    """An axis that starts just below the values. Left alone, it would start at zero and flatten the forecast."""
    if not 0 < (reach := max(values) - min(values)) < 1e300:
        return {}
    power = floor(log10(reach / 5))
    step = round_step(reach / 7)
    pattern = f"#,##0.{'0' * -power}".rstrip(".") if abs(power) < 9 else "General"
    return {"min": floor(min(values) / step) * step, "major_unit": step, "num_format": pattern}
