"""A file past a limit is refused before the work that the limit is there to prevent."""

import io
import re
import subprocess
import sys
import zipfile
from datetime import date

import pandas as pd
import pytest
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow

from dashboard.data import reader
from dashboard.data.reader import glance, read
from dashboard.data.sources import workbook
from dashboard.errors import LimitError

ROWS = [["Month", "Tea"], *([date(2024, month, 1), month] for month in (1, 2, 3))]
TEA = {"Tea": ("Jan 2024", [1, 2, 3])}
SPELLINGS = {
    "plain": lambda xml: xml,
    "prefixed": lambda xml: re.sub(r"<(/?)(?=[a-z])", r"<\1x:", xml).replace("xmlns=", "xmlns:x="),
    "single quotes": lambda xml: xml.replace('"', "'"),
    "reference last": lambda xml: re.sub(r'<c (r="\w+")([^>/]*)', r"<c \2 \1", xml),
    "rows unnumbered": lambda xml: re.sub(r'<row r="\d+"', "<row", xml),
}


def far_cell(reference, content="<v>1</v>"):
    return f'<row r="{re.sub("[A-Z]", "", reference)}"><c r="{reference}" s="0">{content}</c></row>'


def with_rows(book, rows, sheet=1, spelling="plain"):
    """The workbook with more rows at the foot of one sheet."""
    content, source = io.BytesIO(), zipfile.ZipFile(io.BytesIO(book))
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in source.namelist():
            part = source.read(name).decode()
            if name.endswith(f"/sheet{sheet}.xml"):
                part = SPELLINGS[spelling](part.replace("</sheetData>", f"{rows}</sheetData>"))
            archive.writestr(name, part)
    return content.getvalue()


@pytest.fixture
def parsed(monkeypatch):
    """The sheets that reach the parser. Only “Data” really does, so that a fault here cannot abort the tests."""
    names, opening = [], workbook.CalamineWorkbook.from_filelike

    class Watched:
        def __init__(self, file):
            self.book = opening(file)
            self.sheets_metadata = self.book.sheets_metadata

        def get_sheet_by_name(self, name):
            names.append(name)
            return self.book.get_sheet_by_name("Data")

    monkeypatch.setattr(workbook, "CalamineWorkbook", type("Opener", (), {"from_filelike": Watched}))
    return names


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize(("cell", "columns"), [("XFD1048576", "16,384"), ("CQ1048576", "95"), ("AC1048576", "29")])
def test_a_far_cell_is_named_however_the_sheet_is_written(xlsx, parsed, spelling, cell, columns):
    with pytest.raises(LimitError, match=f"Sheet “Far”.* {cell}.* 1,048,576 rows and {columns} columns"):
        read(with_rows(xlsx({"Far": ROWS}), far_cell(cell), spelling=spelling), "book.xlsx")
    assert parsed == []


def test_cells_without_references_are_counted(xlsx, parsed):
    rows = '<row r="1000000">' + "<c/>" * 30 + "<c><v>1</v></c></row>"
    with pytest.raises(LimitError, match="AE1000000"):
        read(with_rows(xlsx({"Far": ROWS}), rows), "book.xlsx")


def test_a_far_cell_that_only_has_a_format_does_no_harm(xlsx, found):
    assert found(with_rows(xlsx({"Data": ROWS}), far_cell("XFD1048576", ""))) == TEA


@pytest.mark.parametrize("hidden", [[], ["Scratch"]])
def test_a_far_cell_spoils_no_other_sheet(xlsx, found, parsed, hidden):
    book = with_rows(xlsx({"Data": ROWS, "Scratch": [["x"]]}, hidden), far_cell("XFD1048576"), sheet=2)
    assert found(book) == found(book, sheet="Data") == TEA
    assert ["Scratch" in note for note in read(book, "book.xlsx").notes] == [True]
    with pytest.raises(LimitError, match=r"Sheet “Scratch”.*XFD1048576"):
        found(book, sheet="Scratch")
    assert set(parsed) == {"Data"}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_errors_and_formulas_without_values_are_noted_however_the_sheet_is_written(xlsx, spelling):
    rows = [*ROWS, [date(2024, 4, 1), "#DIV/0!"], [date(2024, 5, 1), "=B2+1"], [date(2024, 6, 1), 6]]
    notes = " ".join(read(with_rows(xlsx({"Data": rows}), "", spelling=spelling), "book.xlsx").notes)
    assert "Errors (“#DIV/0!”) were read as missing values: B5." in notes
    assert "Formulas without a stored value were read as missing (B6)" in notes


def open_document(*names):
    """“Data” has three years of tea. Any other sheet has one far cell."""
    document = OpenDocumentSpreadsheet()
    for name in names:
        sheet = Table(name=name)
        document.spreadsheet.addElement(sheet)
        if name == "Data":
            for values in ((2021, 1), (2022, 5), (2023, 3)):
                sheet.addElement(row := TableRow())
                for value in values:
                    row.addElement(TableCell(valuetype="float", value=value))
        else:
            sheet.addElement(gap := TableRow(numberrowsrepeated=999_999))
            gap.addElement(TableCell())
            sheet.addElement(last := TableRow())
            last.addElement(TableCell(numbercolumnsrepeated=94))
            last.addElement(TableCell(valuetype="float", value=1))
    document.save(content := io.BytesIO())
    return content.getvalue()


def test_a_far_cell_in_an_open_document_is_named():
    with pytest.raises(LimitError, match=r"Sheet “Far”.*CQ1000000"):
        read(open_document("Far"), "book.ods")


def test_far_cells_in_an_open_document_spoil_no_other_sheet():
    dataset = read(open_document("Før", "Data", "Efter"), "book.ods")
    assert [series.values.tolist() for series in dataset.series] == [[1, 5, 3]]
    assert [note.split("”")[0] for note in dataset.notes if "CQ1000000" in note] == ["Sheet “Før", "Sheet “Efter"]


def test_empty_rows_above_a_stray_cell_are_not_worked_through(xlsx, found, monkeypatch):
    cells, as_text = [], workbook._text
    monkeypatch.setattr(workbook, "_text", lambda cell: cells.append(cell) or as_text(cell))
    book = with_rows(xlsx({"Data": ROWS, "Scratch": [["x"]]}, ["Scratch"]), far_cell("Z50000"), sheet=2)
    assert found(book) == TEA
    assert len(cells) == 4 * 2 + 2 * 26


def test_a_hidden_sheet_that_exhausts_the_memory_spoils_no_other(xlsx, found, monkeypatch):
    grid = workbook.Workbook.grid

    def exhausting(book, name):
        if name == "Scratch":
            raise MemoryError
        return grid(book, name)

    monkeypatch.setattr(workbook.Workbook, "grid", exhausting)
    assert found(xlsx({"Data": ROWS, "Scratch": ROWS}, ["Scratch"])) == TEA


def test_too_many_columns_are_refused_before_each_is_examined(monkeypatch):
    monkeypatch.setattr("dashboard.data.tables.table.find_listing", pytest.fail)
    rows = ["Year" + "".join(f",s{at}" for at in range(41_000)), *(f"{year}" + ",7" * 41_000 for year in (2021, 2022))]
    with pytest.raises(LimitError, match="41,000 series"):
        read("\n".join(rows).encode(), "wide.csv")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (lambda: "v\n" + "1\n2\n3\n" * 400_000, "limit for a series is 100,000"),
        (lambda: "a,b\r\n" + "1,2\r\n3,4\r\n" * 500_000, "limit for a series is 100,000"),
        (lambda: "1," * 300_000 + "\n2,3\n", "A row has 300,001 cells"),
        (lambda: "1 " * 700_000, "A row has 700,000 cells"),
        (lambda: "Year,v" + "," * 100_000 + "\n" + "2020,1\n" * 400, "As far as row 300,"),
    ],
    ids=["a column", "two columns", "a row", "a row with spaces", "ragged"],
)
def test_a_long_text_is_refused_before_it_is_all_classified(monkeypatch, text, cause):
    heights, reading = [], reader._read_sheet
    monkeypatch.setattr(reader, "_read_sheet", lambda grid, *rest: heights.append(grid.height) or reading(grid, *rest))
    with pytest.raises(LimitError, match=cause):
        read(text().encode(), "long.csv")
    assert max(heights, default=0) <= 200_000


def test_a_long_text_within_the_limits_is_read_whole_and_shown_from_its_top():
    rows = (f"{2000 + at // 12}-{at % 12 + 1:02},S{shop},{at % 7}\n" for shop in range(3000) for at in range(300))
    content = ("Month,Shop,Sales\n" + "".join(rows)).encode()
    assert [len(series) for series in read(content, "shops.csv").series] == [300] * 3000
    assert glance(content).preview.rows[:2] == (("Month", "Shop", "Sales"), ("2000-01", "S0", "0"))


def test_tables_that_a_sample_would_join_are_read_apart():
    def table(site):
        hours = pd.date_range("1900-01-01", periods=35_000, freq="h") + pd.Timedelta(days=400 * site)
        return f"Site {site}\nTime,Load\n" + ",1\n".join(hours.strftime("%Y-%m-%d %H:%M")) + ",2\n\n"

    content = "".join(map(table, range(25))).encode()
    assert [len(series) for series in read(content, "sites.csv").series] == [35_000] * 25


def test_a_sheet_that_cannot_be_opened_is_not_passed_over_for_a_hidden_one(xlsx):
    book = with_rows(xlsx({"Far": ROWS, "Data": ROWS}, ["Data"]), far_cell("XFD1048576"))
    with pytest.raises(LimitError, match="Sheet “Far”"):
        read(book, "book.xlsx")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on memory")
def test_the_command_line_outlives_a_parser_that_aborts(xlsx, tmp_path):
    """29 million cells are within the limit, and at 32 bytes each beyond the cap."""
    (path := tmp_path / "book.xlsx").write_bytes(with_rows(xlsx({"Data": ROWS}), far_cell("AB1048576")))
    program = "import sys, dashboard.cli; sys.exit(dashboard.cli.main())"
    command = ["sh", "-c", 'ulimit -v 900000; exec "$@"', "sh", sys.executable, "-c", program, "read", path]
    ended = subprocess.run(command, capture_output=True, text=True)
    assert (ended.returncode, ended.stderr.count("\n")) == (2, 1)
    assert "more memory" in ended.stderr
