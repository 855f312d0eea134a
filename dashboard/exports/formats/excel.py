"""Excel workbooks: sheets with real dates and numbers, in which text is never a formula or a link."""

import io
import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from math import isfinite
from typing import Any

import xlsxwriter

from dashboard.errors import InputError
from dashboard.exports.table import Column, Kind
from dashboard.modelling.words import decimals_for

MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

_MOST_ROWS, _LONGEST_TITLE = 1_048_576, 31
_FIRST_DATE = datetime(1900, 3, 1)  # Excel has no dates before 1900, and miscounts its first two months
_PATTERNS = {
    "count": "#,##0",
    "ratio": "0.00",
    "percent": "0.0%",
    "share": "0%",
    "chance": '[<0.01]"under 1%";[>0.99]"over 99%";0%',
    "p": '[<0.001]"< 0.001";0.000',
}
_NARROWEST, _WIDEST, _LINE_HEIGHT, _TALLEST = 14, 70, 15, 409
_INDENT = 3
_LEFT = {"align": "left", "indent": 1, "valign": "top"}
_MARGIN = "_W_W"
"""Keeps figures clear of the filter's button. LibreOffice applies an indent on the right to some cells only."""


class Workbook:
    """`book` and the sheets that `add_sheet` returns are XlsxWriter's own, for charts and anything else."""

    def __init__(self, date_pattern: str = "yyyy-mm-dd") -> None:
        self._date_pattern = date_pattern
        self._output = io.BytesIO()
        # Without in_memory, XlsxWriter needs a temporary folder, which a read-only container may lack.
        options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
        self.book = xlsxwriter.Workbook(self._output, options)
        heading = {"bold": True, "bottom": 1, "bg_color": "#eaf2fc"}
        self.heading = self.book.add_format(heading | _LEFT)
        self.number_heading = self.book.add_format(heading | {"align": "right", "num_format": f"@{_MARGIN}"})
        self._text = self.book.add_format(_LEFT)
        self._long_text = self.book.add_format(_LEFT | {"text_wrap": True})
        self._formats: dict[tuple[str, bool], Any] = {}

    def _format(self, pattern: str, *, bold: bool = False) -> Any:
        if (pattern, bold) not in self._formats:
            right = {"num_format": pattern.replace(";", f"{_MARGIN};") + _MARGIN, "align": "right", "valign": "top"}
            look = _LEFT | {"num_format": pattern} if "y" in pattern else right
            self._formats[pattern, bold] = self.book.add_format(look | {"bold": bold})
        return self._formats[pattern, bold]

    def add_sheet(self, title: str, columns: Sequence[Column], *, filters: bool = True) -> Any:
        """A table from A1, under a frozen row of headings that filter."""
        if (count := len(columns[0].values)) >= _MOST_ROWS:
            raise InputError(f"“{title}” has more rows than a sheet of Excel can hold. Use CSV instead.")
        sheet = self.book.add_worksheet(self._free_title(title))
        for place, column in enumerate(columns):
            sheet.write_string(0, place, column.head, self.number_heading if column.numeric else self.heading)
            width = max(len(column.head) + 6, _NARROWEST, _width(column.values))
            sheet.set_column(place, place, min(width, _WIDEST))
        for line, row in enumerate(zip(*(column.values for column in columns), strict=True), 1):
            for place, (column, value) in enumerate(zip(columns, row, strict=True)):
                self.write(sheet, line, place, value, column.kind, column.places)
            if (longest := _width(row)) > _WIDEST:
                sheet.set_row(line, min(_LINE_HEIGHT * (longest // _WIDEST + 1), _TALLEST))
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        if filters:
            sheet.autofilter(0, 0, count, len(columns) - 1)
        return sheet

    def write(
        self, sheet: Any, line: int, place: int, value: Any, kind: Kind = "text", places: int | None = None
    ) -> None:
        """One cell. None and NaN leave it empty."""
        if value is None or value == "":
            return
        if kind == "date":
            self._write_date(sheet, line, place, value)
        elif isinstance(value, str):
            words = self._long_text if len(value) + _INDENT > _WIDEST else self._text
            sheet.write_string(line, place, value, words if kind == "text" else self._format("@"))
        elif isfinite(value):
            pattern = _number_pattern(value, kind, places)
            sheet.write_number(line, place, value / 100 if kind == "percent" else value, self._format(pattern))

    def write_total(
        self, sheet: Any, line: int, place: int, value: float, places: int | None, formula: str | None
    ) -> None:
        """The `formula` is our own, and has the value for a reader that does not calculate."""
        look = self._format(_number_pattern(value, "number", places), bold=True)
        if formula:
            sheet.write_formula(line, place, formula, look, value)
        else:
            sheet.write_number(line, place, value, look)

    def row_name(self, depth: int, *, bold: bool) -> Any:
        key = (f"indent {depth}", bold)
        if key not in self._formats:
            self._formats[key] = self.book.add_format({"bold": bold, "align": "left", "indent": 1 + depth})
        return self._formats[key]

    def content(self) -> bytes:
        """Close the workbook and give the file. On paper each sheet is one page wide, under its name."""
        for sheet in self.book.worksheets():
            sheet.set_landscape()
            sheet.fit_to_pages(1, 0)
            sheet.set_header("&L&A&R&P")
        self.book.close()
        return self._output.getvalue()

    def _write_date(self, sheet: Any, line: int, place: int, text: str) -> None:
        if text.lstrip("-").isdecimal():  # an undated series numbers its periods
            sheet.write_number(line, place, int(text))
        elif re.match(r"\d{4}-", text) and (moment := datetime.fromisoformat(text)) >= _FIRST_DATE:
            sheet.write_datetime(
                line, place, moment, self._format("yyyy-mm-dd hh:mm" if "T" in text else self._date_pattern)
            )
        else:
            sheet.write_string(line, place, text)

    def _free_title(self, title: str) -> str:
        allowed = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", title)[:_LONGEST_TITLE].strip(" '") or "Sheet"
        taken = {sheet.name.casefold() for sheet in self.book.worksheets()}
        numbered = (f"{allowed[: _LONGEST_TITLE - 4]} {number}" for number in range(2, len(taken) + 3))
        return next(name for name in (allowed, *numbered) if name.casefold() not in taken)


def _width(values: Iterable[Any]) -> int:
    """Of the longest text, with its indent."""
    return max((len(value) + _INDENT for value in values if isinstance(value, str)), default=0)


def decimal_pattern(places: int) -> str:
    return f"#,##0.{'0' * places}" if places > 0 else "#,##0"


def _number_pattern(value: float, kind: Kind, places: int | None) -> str:
    if places is None and kind in _PATTERNS:
        return _PATTERNS[kind]
    if places is None:
        places = 0 if isinstance(value, int) else decimals_for(value)
    if places > 8 or abs(value) >= 1e15:
        return "0.000E+00"
    return decimal_pattern(places) + ("%" if kind in ("percent", "share") else "")
