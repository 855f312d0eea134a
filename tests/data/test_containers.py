import gzip
import io
import zipfile
from datetime import date

import pandas as pd
import pytest
import xlwt

from dashboard.data import limits
from dashboard.data.reader import glance, read
from dashboard.data.reading import Reading
from dashboard.errors import InputError

ROWS = [["Month", "Tea"], [date(2024, 1, 1), 1.125], [date(2024, 2, 1), 2.375]]
TEA = {"Tea": ("Jan 2024", [1.125, 2.375])}
CSV = b"Month,Tea\n2024-01,1.125\n2024-02,2.375\n"


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


@pytest.mark.parametrize(
    ("encoding", "heading"),
    [
        ("utf-8-sig", "Größe"),
        ("utf-16", "売上"),
        ("utf-16-be", "Größe"),
        ("cp1252", "Chiffre d’affaires net (€), Genève"),
        ("cp1251", "Объем продаж по месяцам"),
        ("cp932", "全国の月別売上高の合計"),
    ],
)
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_encodings_and_line_endings(found, encoding, heading, ending):
    content = ending.join([f"Date;{heading}", "2024-01;1", "2024-02;2"]).encode(encoding)
    assert found(content) == {heading: ("Jan 2024", [1, 2])}


def test_an_encoding_can_be_given(found):
    assert list(found("Rok;Tržby\n2023;1\n2024;2".encode("cp1250"), encoding="cp1250")) == ["Tržby"]


def test_workbooks_of_each_kind(found, xlsx):
    old, book = io.BytesIO(), xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for row, cells in enumerate(ROWS):
        sheet.write(row, 0, cells[0], xlwt.easyxf(num_format_str="mmm-yy"))
        sheet.write(row, 1, cells[1])
    book.save(old)
    open_document = io.BytesIO()
    pd.DataFrame(ROWS[1:], columns=ROWS[0]).to_excel(open_document, engine="odf", index=False)
    assert found(xlsx({"Data": ROWS})) == found(old.getvalue()) == found(open_document.getvalue()) == TEA


def test_compressed_text_and_lines_in_one_cell(found, xlsx):
    assert found(gzip.compress(CSV)) == found(zipped({"about.txt": "Tea", "data.csv": CSV})) == TEA
    assert found(xlsx({"Data": [[line] for line in CSV.decode().split()]})) == TEA


def test_the_sheets_with_data_are_found(found, xlsx):
    content = xlsx({"About": [["Edition", 3]], "North": ROWS, "South": ROWS, "Old": ROWS}, hidden=["Old"])
    assert list(found(content)) == ["North · Tea", "South · Tea"]
    assert found(content, sheet="old") == TEA
    reading = Reading.model_validate_json(read(content, "book").reading.model_dump_json())
    assert (reading.sheets, reading.sheets_read) == (("About", "North", "South", "Old"), ("North", "South"))
    assert reading.preview.rows[:1] == (("Month", "Tea"),)
    with pytest.raises(InputError, match=r"no sheet “East”.*“North”"):
        found(content, sheet="East")


def test_a_sheet_for_each_year_is_one_series(found, xlsx):
    quarters = {
        year: [["", "Tea"], *([f"Q{n}", base + n] for n in (1, 2, 3, 4))] for year, base in (("2022", 0), ("2023", 4))
    }
    assert found(xlsx(quarters)) == {"Tea": ("2022 Q1", [1, 2, 3, 4, 5, 6, 7, 8])}


def test_a_file_that_cannot_be_read_can_still_be_shown(xlsx):
    reading = glance(xlsx({"Notes": [["No", "numbers"]], "More": []}))
    assert (reading.sheets, reading.preview.rows) == (("Notes", "More"), (("No", "numbers"),))
    assert glance(b"%PDF-1.7") is None


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"Month,Tea\n", "no numbers"),
        (b"%PDF-1.7 ...", "PDF"),
        (b"\x89PNG\r\n\x1a\n", "image"),
        (b"<!DOCTYPE html><p>2024", "web page"),
        (b'[{"date": 1}]', "JSON"),
        (bytes(range(256)), "neither text nor a workbook"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (b"PK\x03\x04 cut short", "damaged"),
        (zipped({"word/document.xml": "<p/>"}), "no CSV"),
        (b"Month,Tea\n2024-01,1,234\n2024-02,2,345\n", "Row 2 has more cells"),
        (b'Month,Tea\n2024-01,"1\n' + b"2024-02,2\n" * 5, "quotation mark in row 2"),
        (b"Day,v\n1024-01-01,1\n2024-01-02,2\n2024-01-03,3\n2024-01-04,4\n", "1024.*mistyped"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_say_why(content, message):
    with pytest.raises(InputError, match=message):
        read(content, "table.csv")


def test_size_limits(monkeypatch, xlsx):
    with pytest.raises(InputError, match="50 MB"):
        read(bytes(limits.MAX_FILE_BYTES + 1), "big.csv")
    with pytest.raises(InputError, match="100,001 values"):
        read(b"v\n" + b"1\n" * (limits.MAX_POINTS + 1), "long.csv")
    with pytest.raises(InputError, match="20,001 series"):
        read(b"Part,2023,2024\n" + b"".join(b"Part %d,1,2\n" % n for n in range(limits.MAX_SERIES + 1)), "many.csv")
    monkeypatch.setattr("dashboard.data.sources.container.MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks"):
        read(xlsx({"Data": ROWS}), "book.xlsx")
