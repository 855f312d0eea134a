"""The form in which a user overrules the reader, above the cells as they are in the file."""

from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import html

from dashboard.data.reading import NO_COLUMN, Reading, ReadOptions, Role
from dashboard.modelling.words import listed
from dashboard.web.widgets import components
from dashboard.web.widgets.parts import attributes, compact, footnote
from dashboard.web.workbench.controls import options as choices

DUPLICATES = {"sum": "Add them up", "mean": "Average them", "first": "Keep the first", "last": "Keep the last"}
_DATE_ORDERS = {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"}
_DECIMALS = {"point": "Point (1,234.5)", "comma": "Comma (1.234,5)"}
_ROWS = {
    "none": "A value of a series",
    "sum": "A record to add up",
    "mean": "A record to average",
    "count": "A record to count",
}
_LAYOUTS = {"down": "Down the rows", "across": "Across the columns"}


def button(text: str, action: str, value: str = "", kind: str = "small") -> Any:
    return html.Button(text, id={"import": action, "value": value}, className=f"button {kind}")


def corrections(reading: Reading, given: ReadOptions, *, opened: bool) -> Any:
    """An empty field leaves the matter to the reader, whose finding shows through it."""

    def field(control: Any, name: str, label: str, found: object, **props: Any) -> Any:
        hint = f"Auto: {found}" if found else "Auto"
        return control(id={"correction": name}, label=label, value=getattr(given, name), placeholder=hint, **props)

    def select(name: str, label: str, titles: Mapping[str, str], found: str | None) -> Any:
        clear = {"clearable": True, "clearButtonProps": attributes(aria_label=f"Clear {label}")}
        return field(dmc.Select, name, label, titles.get(found or "", found), data=choices(dict(titles)), **clear)

    def columns(name: str, label: str, role: Role, none: str | None = None) -> Any:
        titles = {column.ref: f"{column.letter}: {column.heading}".rstrip(": ") for column in reading.columns}
        titles = titles or {letter: letter for letter in reading.preview.letters}
        titles = {ref: ref for ref in getattr(given, name)} | titles | ({NO_COLUMN: none} if none else {})
        found = [column.heading or column.letter for column in reading.columns if column.role == role]
        return field(dmc.MultiSelect, name, label, listed(found[:4]), data=choices(titles), searchable=True, limit=100)

    sheets = {sheet: sheet for sheet in reading.sheets}
    fields = [
        select("sheet", "Sheet", sheets, listed(reading.sheets_read)) if len(sheets) > 1 else None,
        field(
            dmc.NumberInput,
            "header_row",
            "Row of headings (0 for none)",
            reading.header_row,
            min=0,
            allowDecimal=False,
            allowNegative=False,
        ),
        select("layout", "Periods run", _LAYOUTS, reading.direction),
        columns("date_column", "Date columns", "date", "No dates"),
        columns("value_column", "Value columns", "value"),
        columns("key_column", "Columns that name a series", "key", "None"),
        field(dmc.NumberInput, "year", "Year of the first period", None, allowDecimal=False, hideControls=True)
        if reading.needs_year or given.year
        else None,
        select("aggregate", "Each row is", _ROWS, reading.records.aggregate if reading.records else "none"),
        select("date_order", "Date order", _DATE_ORDERS, reading.date_order),
        select("decimal", "Decimal mark", _DECIMALS, reading.decimal),
        select("duplicates", "Several values for one date", DUPLICATES, "ask"),
        field(dmc.TextInput, "encoding", "Text encoding", reading.encoding)
        if reading.encoding or given.encoding
        else None,
    ]
    preview = reading.preview
    rows = [[str(number), *cells] for number, cells in zip(preview.row_numbers, preview.rows, strict=True)]
    marked = [i for i, number in enumerate(preview.row_numbers) if number == reading.header_row]
    content = [
        html.Summary("Correct how it is read"),
        html.Div(compact(fields), className="corrections"),
        html.P(button("Read again", "apply", kind="primary")),
        footnote("The top of the file as it is:"),
        components.grid("The file's cells", ["Row", *preview.letters], rows, 0, marked=marked, tall=True),
    ]
    return html.Details(content, open=opened, className="correcting")
