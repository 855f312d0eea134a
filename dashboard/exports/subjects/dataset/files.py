"""A data set as it was read, as a workbook or a web page."""

from html import escape

from dashboard.data.series import Dataset
from dashboard.exports.formats.excel import Workbook
from dashboard.exports.formats.html import elements, page, table_html
from dashboard.exports.subjects.dataset.record import all_notes, dataset_rows, overview
from dashboard.exports.table import Column


def dataset_workbook(dataset: Dataset) -> bytes:
    book = Workbook()
    names, dates, values = (cells for _, *cells in zip(*dataset_rows(dataset), strict=True))
    book.add_sheet("Data", [Column("Series", names), Column("Date", dates, "date"), Column("Value", values, "number")])
    if notes := all_notes(dataset):
        book.add_sheet("Notes", [Column("Note", notes)])
    return book.content()


def dataset_page(dataset: Dataset) -> str:
    table, notes = table_html("Series", overview(dataset)), elements("li", all_notes(dataset))
    return page(dataset.name, f"<main><h1>{escape(dataset.name)}</h1>{table}<ul>{notes}</ul></main>")
