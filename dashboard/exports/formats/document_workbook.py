"""One analysis as an Excel workbook that is ready to send."""

from collections.abc import Sequence
from math import floor, log10
from statistics import median
from typing import Any

from dashboard.charts import theme
from dashboard.charts.still.ticks import round_step
from dashboard.data.timeline import Timeline
from dashboard.exports.document import Document, Heading
from dashboard.exports.formats.excel import Workbook, decimal_pattern
from dashboard.exports.measures import MEASURES, measure_kind, or_undefined
from dashboard.exports.record import Record
from dashboard.exports.table import Column, columns_of
from dashboard.modelling.words import decimals_for

_CHART_HISTORY = 4
_LETTERS_A_LINE, _LETTERS_A_LABEL = 95, 26
_WRITTEN_FROM_THE_RECORD = ("forecast", "holdout", "history", "method")
"""These sections' sheets come from the record and the actuals, which have every digit even in an old document."""


def spreadsheet(document: Document, heading: Heading) -> bytes:
    book, record = Workbook(_date_pattern(document.timeline)), document.record
    book.book.set_properties({"title": heading.name or document.title})
    _summary(book, document, heading)
    if "periods" in record:
        _periods(book, document)
    forecast = _projection(book, "Forecast", document, record["forecast"])
    if holdout := record["holdout"]:
        _accuracy(book, _projection(book, "Holdout", document, holdout["rows"]), holdout)
    _model(book, record)
    for section in document.sections:
        if section.key not in _WRITTEN_FROM_THE_RECORD:
            for title, table in section.tables.items():
                book.add_sheet(title, table.columns)
    data = _data(book, document)
    book.add_sheet("Settings", _settings(document))
    _chart(book, document, forecast, data)
    return book.content()


def _date_pattern(timeline: Timeline) -> str:
    if timeline.frequency.within_a_day:
        return "d mmm yyyy hh:mm"
    if timeline.frequency.days > 300:
        return "yyyy"
    return "mmm yyyy" if timeline.frequency.unit == "month" else "d mmm yyyy"


def _places(document: Document) -> int:
    """One count of decimals for the series, so that its columns line up."""
    return decimals_for(median(abs(row["value"]) for row in document.record["forecast"]) or 1)


def _settings(document: Document) -> list[Column]:
    """What was used, whether chosen or typed, and then each option that was given."""
    record, count = document.record, document.timeline.frequency.count
    pairs = [
        ("Model", record["model"]["label"]),
        ("Holdout", count(len(record["holdout"]["rows"])) if record["holdout"] else "None"),
        ("Horizon", count(len(record["forecast"]))),
        ("Band", f"{record['level']:g}%, {'calibrated' if record['bands'] == 'calibrated' else 'from the model'}"),
        *((f"Option: {name.replace('_', ' ')}", text) for name, text in document.settings),
        ("Command", document.command),
        ("Lagwise", document.release),
    ]
    names, values = zip(*pairs, strict=True)
    return [Column("Setting", names), Column("Value", values)]


def _model(book: Workbook, record: Record) -> None:
    terms, tests, p = record["model"]["coefficients"], record["diagnostics"], ("p", "p")
    estimates = columns_of(
        terms, name="Term", estimate=("Estimate", "number"), se=("Standard error", "number"), p_value=p
    )
    book.add_sheet("Coefficients", estimates)
    results = columns_of(
        tests, name="Test", verdict="Verdict", statistic=("Statistic", "number"), df=("df", "count"), p_value=p
    )
    book.add_sheet("Diagnostics", results)


def _labelled(label: str, paragraphs: Sequence[str]) -> list[tuple[str, str]]:
    """Only the first paragraph has the label beside it."""
    return [("" if place else label, paragraph) for place, paragraph in enumerate(paragraphs)]


def _summary(book: Workbook, document: Document, heading: Heading) -> None:
    sheet, style = book.book.add_worksheet("Summary"), book.book.add_format
    label = style({"bold": True, "text_wrap": True, "valign": "top", "font_color": theme.TEXT})
    text = style({"text_wrap": True, "valign": "top"})
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, 28)
    sheet.set_column(1, 1, 100)
    sheet.write_string(0, 0, heading.name or document.title, style({"bold": True, "font_size": 18}))
    sheet.set_row(0, 30)
    concluding = [one for one in document.sections if one.key not in ("history", "method")]
    lines = [
        ("Series", f"{document.title}: {document.span}"),
        ("Issued", heading.issued),
        ("Note", heading.note),
        *document.figures.items(),
        *(pair for one in concluding for pair in _labelled(one.title, one.paragraphs)),
        ("Model", document.record["model"]["label"]),
        ("Diagnostics", "" if "trust" in document.record else document.record["verdict"]),
        *_labelled("Caveats", document.caveats),
    ]
    for line, (name, words) in enumerate(dict.fromkeys(pair for pair in lines if pair[1]), 2):
        sheet.write_string(line, 0, name, label)
        sheet.write_string(line, 1, words, text)
        sheet.set_row(line, 5 + 15 * (max(len(words) // _LETTERS_A_LINE, len(name) // _LETTERS_A_LABEL) + 1))


def _amounts(document: Document, rows: list[Record], **heads: str) -> list[Column]:
    """Columns in the series' units."""
    places = _places(document)
    return columns_of(rows, **{key: (head, "number", places) for key, head in heads.items()})


def _forecast_heads(document: Document, rows: list[Record]) -> dict[str, str]:
    level = f"{document.record['level']:g}%"
    heads = {
        "actual": "Actual",
        "value": "Forecast",
        "lower": f"Lower {level}",
        "upper": f"Upper {level}",
        "adjusted": "Adjusted",
    }
    return {key: head for key, head in heads.items() if key in rows[0]}


def _projection(book: Workbook, title: str, document: Document, rows: list[Record]) -> Any:
    columns = columns_of(rows, date=("Date", "date")) + _amounts(document, rows, **_forecast_heads(document, rows))
    if "reason" in rows[0]:
        columns += columns_of(rows, reason="Reason")
    return book.add_sheet(title, columns)


def _periods(book: Workbook, document: Document) -> None:
    record, per = document.record, document.record["per"]
    rows = [row | {"so_far": row["value"], "value": None} for row in record["past_periods"]] + record["periods"]
    columns = columns_of(rows, label=per.capitalize(), **{"from": ("From", "date"), "to": ("To", "date")})
    columns += _amounts(document, rows, so_far="Actual so far", **_forecast_heads(document, record["forecast"]))
    columns += columns_of(rows, change=(f"On the {per} before", "percent"))
    book.add_sheet(document.sections[0].title, columns)


def _accuracy(book: Workbook, sheet: Any, holdout: Record) -> None:
    scores, left = {"This model": holdout["accuracy"]}, 6
    if yardstick := holdout["yardstick"]:
        scores[yardstick["method"].replace("-", " ").capitalize()] = yardstick["accuracy"]
    sheet.write_string(0, left, "Measure", book.heading)
    sheet.write_row(0, left + 1, list(scores), book.number_heading)
    sheet.set_column(left, left, 42)
    sheet.set_column(left + 1, left + 2, 19)
    shown = [pair for pair in MEASURES.items() if pair[0] != "rmsse" or "rmsse" in holdout["accuracy"]]
    for line, (name, (short, meaning)) in enumerate(shown, 1):
        kind = "number" if name in ("mase", "rmsse") else measure_kind(name)
        book.write(sheet, line, left, f"{meaning} ({short})" if short != "ME" else meaning)
        for place, values in enumerate(scores.values(), left + 1):
            book.write(sheet, line, place, or_undefined(values.get(name)), kind)


def _data(book: Workbook, document: Document) -> Any:
    """The actual values, and below them the forecast: the chart needs both on one column of dates."""
    future, dates = document.record["forecast"], document.timeline.iso(range(len(document.values)))
    rows = [{"date": date, "actual": value} for date, value in zip(dates, document.values, strict=True)] + future
    heads = _forecast_heads(document, future) | {"lower": "Lower", "upper": "Upper"}
    columns = columns_of(rows, date=("Date", "date")) + _amounts(document, rows, actual="Actual", **heads)
    return book.add_sheet("Data", columns)


def _chart(book: Workbook, document: Document, sheet: Any, data: Any) -> None:
    future, timeline, n = document.record["forecast"], document.timeline, len(document.values)
    first, last = max(n - max(_CHART_HISTORY * len(future), 36), 0) + 1, n + len(future)
    limit = {"color": "#8fb7e8", "width": 1.25, "dash_type": "dash"}
    lines = [{"color": theme.ACTUAL, "width": 1.75}, {"color": theme.FUTURE, "width": 2.25}, limit, limit]
    if "adjusted" in future[0]:
        lines.append({"color": theme.ADJUSTED, "width": 1.75})
    chart = book.book.add_chart({"type": "line"})
    for column, line in enumerate(lines, 1):
        cells = {"categories": [data.name, first, 0, last, 0], "values": [data.name, first, column, last, column]}
        alone = len(future) == 1 and column > 1  # a single forecast has no line to be seen by
        dot = {"type": "circle", "fill": {"color": line["color"]}} if alone else {"type": "none"}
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
    pattern = decimal_pattern(-power) if abs(power) < 9 else "General"
    return {"min": floor(min(values) / step) * step, "major_unit": step, "num_format": pattern}
