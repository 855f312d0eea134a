"""A data set as it was read, as a workbook or a web page."""

from html import escape

from dashboard.data.series import Dataset
from dashboard.exports.formats.excel import Column, Workbook
from dashboard.exports.formats.html import page, table_html
from dashboard.exports.subjects.dataset.record import all_notes, dataset_rows, overview
from dashboard.exports.table import Table


def dataset_workbook(dataset: Dataset) -> bytes:
    book, rows = Workbook(), dataset_rows(dataset)
    next(rows)
    book.add_sheet("Data", [Column("Series"), Column("Date", "date"), Column("Value", "number")], rows)
    if notes := all_notes(dataset):
        book.add_sheet("Notes", [Column("Note")], [[note] for note in notes])
    return book.content()


def dataset_page(dataset: Dataset) -> str:
    head, *rows = overview(dataset)
    notes = "".join(f"<li>{escape(note)}</li>" for note in all_notes(dataset))
    table = table_html("Series", Table(head, rows, text_columns=4))
    return page(dataset.name, f"<main><h1>{escape(dataset.name)}</h1>{table}<ul>{notes}</ul></main>")
