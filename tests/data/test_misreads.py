"""Layouts that are easily read wrongly without a word."""

import io
import unicodedata
from datetime import date

import pytest
import xlsxwriter

from dashboard.data.reader import read
from dashboard.data.reading import AmbiguityError, ReadOptions
from dashboard.data.timeline import MONTHS
from dashboard.planning.dataset.default_series import other_than_first
from tests.support import dataset

YEAR = list(range(101, 113))
SHEETS = {
    "across": lambda year, values: [["Region", *MONTHS], ["North", *values], ["South", *values]],
    "across, cut": lambda year, values: [["Region", *MONTHS[: len(values)]], ["North", *values], ["South", *values]],
    "down": lambda year, values: [["Month", "North"], *zip(MONTHS, values, strict=False)],
    "dated": lambda year, values: [["Date", "North"], *((date(year, at, 1), one) for at, one in enumerate(values, 1))],
}


@pytest.mark.parametrize("months", [1, 2])
@pytest.mark.parametrize("layout", SHEETS)
def test_the_sheet_of_a_year_that_has_just_begun_is_kept(found, xlsx, layout, months):
    book = xlsx({str(year): SHEETS[layout](year, values) for year, values in ((2023, YEAR), (2024, YEAR[:months]))})
    assert found(book)["North"] == ("Jan 2023", YEAR + YEAR[:months])


@pytest.mark.parametrize(
    ("heading", "labels", "count"),
    [("Model", ("Old", "New"), 2), ("Type", ("Actual", "Forecast"), 1), ("Status", ("A", "P"), 1)],
)
def test_items_that_follow_one_another_are_apart_but_stages_are_not(found, heading, labels, count):
    rows = "".join(f"{labels[at // 6]},2024-{at + 1:02},{value}\n" for at, value in enumerate(YEAR))
    assert len(found(f"{heading},Month,Sales\n{rows}")) == count


@pytest.mark.parametrize("heads", [MONTHS, [f"W{at}" for at in range(1, 13)], [f"V{at}" for at in range(1, 13)]])
def test_a_row_for_each_series_needs_no_year(found, heads):
    table = f"Line,{','.join(heads)},Total\n" + "".join(
        f"{name},{str(YEAR)[1:-1]},1278\n" for name in ("Rent", "Wages")
    )
    assert found(table) == {"Rent": ("1", YEAR), "Wages": ("1", YEAR)}


def test_months_without_a_year_ask_for_one(found, read_text):
    table = f"Line,{','.join([*MONTHS[3:], *MONTHS[:3]])}\nRent,{str(YEAR)[1:-1]}\n"
    assert read_text(table).reading.needs_year
    assert found(table, year=2024) == {"Rent": ("Apr 2024", YEAR)}


def test_numbered_days_are_dated_from_the_start_above_them(found):
    def table(name):
        return f"# Start date: 20250301\n# End date: 20250312\nNth day,{name}\n" + "".join(
            f"{at:04},{one}\n" for at, one in enumerate(YEAR)
        )

    assert found(f"{table('Users')}\n{table('Visits')}") == dict.fromkeys(("Users", "Visits"), ("1 Mar 2025", YEAR))


def test_scattered_orders_are_no_annual_series(read_text):
    days = "".join(
        f"{year}-{month:02}-{day:02},Paper,5\n"
        for year in range(2021, 2025)
        for month in range(1, 13)
        for day in range(1, 29)
    )
    rare = "2021-11-02,Safe,6\n2022-10-13,Safe,7\n2023-03-27,Safe,5\n2024-05-04,Safe,4\n"
    assert {one.timeline.frequency.name for one in read_text(f"Date,Product,Sales\n{days}{rare}").series} == {"daily"}


def test_error_cells_and_formulas_without_values_are_named():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet("R&D")
        sheet.write_column(0, 0, ["Year", *range(2011, 2023)])
        sheet.write_column(0, 1, ["Sales", *YEAR])
        sheet.write_formula("B4", "=1/0", value="#DIV/0!")
        sheet.write_formula("B6", "=B5+1", value="")
    notes = " ".join(read(content.getvalue(), "book.xlsx").notes)
    assert "“#DIV/0!”) were read as missing values: B4" in notes
    assert "without a stored value were read as missing (B6)" in notes


def test_a_line_with_the_period_and_merged_subheadings_leave_the_names_whole(found, xlsx):
    rows = [
        ["Period:", "January 2024 to December 2024"],
        [],
        [None, "Month", "Cash", None, "Money"],
        [None, None, "Notes", "Coins"],
    ]
    book = xlsx({"Table": [*rows, *([None, date(2024, at, 1), one, one, one] for at, one in enumerate(YEAR, 1))]})
    assert list(found(book)) == ["Cash · Notes", "Cash · Coins", "Money"]


@pytest.mark.parametrize(("year", "first"), [(2014, "21 Dec 2014"), (2015, "21 Dec 2015")])
def test_week_53_shows_on_which_day_the_weeks_begin(found, year, first):
    weeks = [(year, 52), (year, 53), *((year + 1, week) for week in range(1, 11))]
    table = "Year,Week,Cases\n" + "".join(
        f"{one},{week},{value}\n" for (one, week), value in zip(weeks, YEAR, strict=True)
    )
    assert found(table) == {"Cases": (first, YEAR)}


def test_a_dashboard_over_a_hidden_data_sheet_offers_that_sheet(found, xlsx):
    sheets = {"Dashboard": [["Shift", "Share"], ["A", 0.4], ["B", 0.6]], "Data": SHEETS["dated"](2024, YEAR)}
    with pytest.raises(AmbiguityError, match="hidden sheet: “Data”") as raised:
        found(book := xlsx(sheets, hidden=["Data"]))
    assert (raised.value.option, list(raised.value.choices)) == ("sheet", ["Data", "Dashboard"])
    assert found(book, sheet="Data") == {"North": ("Jan 2024", YEAR)}


@pytest.mark.parametrize(
    ("encoding", "heading"),
    [
        *(("gb18030", "客流量"), ("big5", "營業收入"), ("cp1254", "Müşteri sayısı"), ("cp1255", "הכנסות")),
        *(("cp1257", "Ieņēmumi"), ("cp1250", "Vevők száma"), ("cp874", "รายได้"), ("cp1258", "Sô\u0301 lươ\u0323ng")),
        *(("cp1252", "Temp °C"), ("cp1252", "Café €"), ("cp1252", "Exportações")),
    ],
)
def test_a_short_heading_is_read_in_its_code_page(encoding, heading):
    content = f"Year,{heading}\n2021,1\n2022,2\n2023,3\n".encode(encoding)
    assert read(content, "table.csv").series[0].name == unicodedata.normalize("NFC", heading)


def test_where_the_bytes_cannot_decide_the_candidates_are_shown():
    content = "Year,Fő\n2021,1\n2022,2\n2023,3\n".encode("cp1250")
    assert {"Fő", "Fõ"} <= set(read(content, "table.csv").reading.encodings.values())
    assert read(content, "table.csv", ReadOptions(encoding="cp1250")).reading.encodings == {}


def test_a_page_opens_on_a_current_series_and_a_total_before_its_parts():
    long = list(range(60))
    assert other_than_first(dataset(Old=long[:30], North=long, South=long)) == "North"
    assert other_than_first(dataset(North=long, Total=long, **{"Total, old basis": long[:30]})) == "Total"
    assert other_than_first(dataset(Idle=[0] * 60, North=long)) == "North"
    assert other_than_first(dataset(North=long, South=long)) is None
