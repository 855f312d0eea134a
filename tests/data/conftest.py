import io

import openpyxl
import pytest

from dashboard.data.reader import read
from dashboard.data.reading import ReadOptions


@pytest.fixture
def read_text():
    """Read a table written in the test, with corrections as keywords."""
    return lambda text, **options: read(text.encode(), "table.csv", ReadOptions(**options))


@pytest.fixture
def found(read_text):
    """What a table gives, in a form that a test can spell out: name -> (first period, values, with None in gaps)."""

    def summary(table, **options):
        dataset = read_text(table, **options) if isinstance(table, str) else read(table, "book", ReadOptions(**options))
        return {
            series.name: (series.timeline.label(0), [None if value != value else value for value in series.values])
            for series in dataset.series
        }

    return summary


@pytest.fixture
def xlsx():
    def workbook(sheets, hidden=()):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            sheet.sheet_state = "hidden" if name in hidden else "visible"
            for row in rows:
                sheet.append(row)
        content = io.BytesIO()
        book.save(content)
        return content.getvalue()

    return workbook
