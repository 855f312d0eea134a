"""Each kind of layout, in a small table of our own."""

import pytest

from dashboard.data.reader import read

MONTHS = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"
TWELVE = ",".join(map(str, range(1, 13)))

LAYOUTS = {
    "title, total and footnote": (
        "Tea sold\nin crates\n\nMonth,Tea\n2024-01,5\n2024-02,6\nTotal,11\n\nSource: stock book, 2024\n",
        {"Tea": ("Jan 2024", [5, 6])},
    ),
    "no header": ("2024-01,5\n2024-02,6\n", {"table": ("Jan 2024", [5, 6])}),
    "newest first, with a gap": ("d,v\n2024-04,4\n2024-02,2\n2024-01,1\n", {"v": ("Jan 2024", [1, 2, None, 4])}),
    "constant and longer columns": (
        "date,value,rate\n2024-01-01,5,1\n2024-02-01,6,1\n2024-03-01,,1\n",
        {"value": ("Jan 2024", [5, 6]), "rate": ("Jan 2024", [1, 1, 1])},
    ),
    "index, flag and calendar columns": (
        ",date,year,Price index,flag\n0,2024-01,2024,100,p\n1,2024-02,2024,101,\n2,2024-03,2024,102,r\n",
        {"Price index": ("Jan 2024", [100, 101, 102])},
    ),
    "figures beside the table": (
        "Month,Tea,,,\n2024-01,5,,Average,6.5\n2024-02,6,,,\n2024-03,7,,,\n2024-04,8,,,\n",
        {"Tea": ("Jan 2024", [5, 6, 7, 8])},
    ),
    "metadata rows and stacked frequencies": (
        "Title,Jobs\nCode,AB12\nUnit,%\nReleased,21-04-2024\n2022,9\n2023,8\n2023 Q3,7\n2023 Q4,6\n"
        "2023 NOV,5\n2023 DEC,4\n",
        {
            "Jobs (monthly)": ("Nov 2023", [5, 4]),
            "Jobs (quarterly)": ("2023 Q3", [7, 6]),
            "Jobs (annual)": ("2022", [9, 8]),
        },
    ),
    "merged headings": (
        ",North,,South,\nMonth,Tea,Milk,Tea,Milk\n2024-01,1,2,3,4\n2024-02,5,6,7,8\n",
        {
            "North · Tea": ("Jan 2024", [1, 5]),
            "North · Milk": ("Jan 2024", [2, 6]),
            "South · Tea": ("Jan 2024", [3, 7]),
            "South · Milk": ("Jan 2024", [4, 8]),
        },
    ),
    "year on its first row only": (
        ";;Index;\n2023;November;1,5;e\n;Dezember;2,5;e\n2024;Januar;3,5;p\n;Februar;...;\n",
        {"Index": ("Nov 2023", [1.5, 2.5, 3.5])},
    ),
    "year and quarter in one column": ("When,v\n2023 Q3,1\nQ4,2\n2024 Q1,3\nQ2,4\n", {"v": ("2023 Q3", [1, 2, 3, 4])}),
    "year, month and day": (
        "Year,Month,Day,Rain\n2023,12,30,4\n2023,12,31,0\n2024,1,1,7\n2024,1,2,1\n",
        {"Rain": ("30 Dec 2023", [4, 0, 7, 1])},
    ),
    "long table with codes and decoys": (
        "Updated,Code,Land,Unit_ID,Period,Value,Status\n"
        + "".join(
            f"01/02/24,{code},{land},17,{year},{year - base},{'p' if year == 2023 else ''}\n"
            for code, land, base in (("AT", "Austria", 2020), ("BE", "Belgium", 2010))
            for year in (2021, 2022, 2023)
        ),
        {"Austria": ("2021", [1, 2, 3]), "Belgium": ("2021", [11, 12, 13])},
    ),
    "numbers as keys": (
        "date,shop,sales\n2024-01,1,5\n2024-02,1,6\n2024-01,2,7\n2024-02,2,8\n",
        {"shop 1": ("Jan 2024", [5, 6]), "shop 2": ("Jan 2024", [7, 8])},
    ),
    "date given once for a group": (
        "Month,Region,v\n2024-01,North,1\n,South,2\n2024-02,North,3\n,South,4\n",
        {"North": ("Jan 2024", [1, 3]), "South": ("Jan 2024", [2, 4])},
    ),
    "years across": (
        "Updated,2024-02-24\n\nLand,Code,2020,2021,2022,Total\nChad,TCD,1.5,..,3.5,5\nPeru,PER,4,5,6,15\n",
        {"Chad": ("2020", [1.5, None, 3.5]), "Peru": ("2020", [4, 5, 6])},
    ),
    "keys joined in one cell": (
        "unit,geo\\time\t2022 \t2021 \nPC,AT\t2.5 p\t1.5 \nPC,BE\t: \t3.5 \n",
        {"AT": ("2021", [1.5, 2.5]), "BE": ("2021", [3.5])},
    ),
    "pivot table with years over quarters": (
        ",2023,,2023 Total,2024,\nRegion,Qtr3,Qtr4,,Qtr1,Qtr2\nEast,1,2,3,4,5\nWest,6,7,13,8,9\n",
        {"East": ("2023 Q3", [1, 2, 4, 5]), "West": ("2023 Q3", [6, 7, 8, 9])},
    ),
    "periods among words in the headings": (
        "Town,pop_2021,pop_2022,pop_2023\nAsh,1,2,3\nElm,4,5,6\n",
        {"Ash": ("2021", [1, 2, 3]), "Elm": ("2021", [4, 5, 6])},
    ),
    "sections": (
        ",2022,2023\nMen\nYoung,1,2\nWomen\nYoung,3,4\n",
        {"Men": ("2022", [1, 2]), "Women": ("2022", [3, 4])},
    ),
    "year by month": (
        f"Visits\nYear,{MONTHS},Jan-Dec\n2022,{TWELVE},78\n2023,13,14,NA\n",
        {"Visits": ("Jan 2022", list(range(1, 15)))},
    ),
    "quarter by year": (
        "Visits\n,2022,2023\nQ1,1,5\nQ2,2,6\nQ3,3,\nQ4,4,\nTotal,10,11\n",
        {"Visits": ("2022 Q1", [1, 2, 3, 4, 5, 6])},
    ),
    "financial year by month": (
        f"Year,{MONTHS[12:]},Jan,Feb,Mar\n2021/22,{TWELVE}\n2022/23,13,14\n",
        {"table": ("Apr 2021", list(range(1, 15)))},
    ),
    "day by hour": (
        "Day,00:00,06:00,12:00,18:00\n2024-01-01,1,2,3,4\n2024-01-02,5,6,7,8\n",
        {"table": ("1 Jan 2024 00:00", [1, 2, 3, 4, 5, 6, 7, 8])},
    ),
    "headings that only look like months": (
        "Year,M1,M2\n2022,1,2\n2023,3,4\n",
        {"M1": ("2022", [1, 3]), "M2": ("2022", [2, 4])},
    ),
    "aligned grid with a short first year": (
        "     Qtr1 Qtr2 Qtr3 Qtr4\n2021             1    2\n2022    3    4    5    6\n2023    7\n",
        {"table": ("2021 Q3", [1, 2, 3, 4, 5, 6, 7])},
    ),
    "aligned columns with a mark for missing": (
        "# Station 12, 25 m up\nyyyy  mm   rain\n2023  11   40.5\n2023  12 -99.99\n2024   1   38.0*\n",
        {"rain": ("Nov 2023", [40.5, None, 38])},
    ),
    "tables side by side": (
        "Date,Gold,,Date,Oil\n2024-01,1,,2023-05,3\n2024-02,2,,2023-06,4\n",
        {"Gold": ("Jan 2024", [1, 2]), "Oil": ("May 2023", [3, 4])},
    ),
    "tables one under another": (
        "North\nMonth,Tea\n2024-01,1\n2024-02,2\n\nSouth\nMonth,Tea\n2024-01,3\n2024-02,4\n",
        {"North · Tea": ("Jan 2024", [1, 2]), "South · Tea": ("Jan 2024", [3, 4])},
    ),
    "a remark among the rows of a long table": (
        "Item,Year,v\nTea,2021,1\nTea,2022,2\nTea,2023,3\nNew supplier, see memo\nMilk,2021,4\nMilk,2022,5\n",
        {"Tea": ("2021", [1, 2, 3]), "Milk": ("2021", [4, 5])},
    ),
    "a block for each year, newest first": (
        "Sales 2024\nItem,Q1,Q2,Q3,Q4\nTea,5,6,7,8\n\nSales 2023\nItem,Q1,Q2,Q3,Q4\nTea,1,2,3,4\n",
        {"Tea": ("2023 Q1", [1, 2, 3, 4, 5, 6, 7, 8])},
    ),
    "a grid for each product": (
        "Tea\nYear,Q1,Q2,Q3,Q4\n2022,1,1,1,1\n2023,2,2,2,2\n\nMilk\nYear,Q1,Q2,Q3,Q4\n2022,1,1,1,1\n2023,2,3,4,5\n",
        {"Tea": ("2022 Q1", [1, 1, 1, 1, 2, 2, 2, 2]), "Milk": ("2022 Q1", [1, 1, 1, 1, 2, 3, 4, 5])},
    ),
    "aligned text with spaces and commas inside cells": (
        "Month          Sales\nJanuary 2024   1,700.5\nFebruary 2024  1,650\n",
        {"Sales": ("Jan 2024", [1700.5, 1650])},
    ),
    "year in the title": ("Plan for 2023\nMonth,v\nNov,1\nDec,2\nJan,3\n", {"v": ("Nov 2023", [1, 2, 3])}),
    "year beside the last of its quarters": (
        "Year,Quarter,v\n,Q1,1\n,Q2,2\n,Q3,3\n2022,Q4,4\n,Q1,5\n2023,Q2,6\n",
        {"v": ("2022 Q1", [1, 2, 3, 4, 5, 6])},
    ),
    "newest first, the year only now and then": (
        "When,v\nFeb 2024,5\nJan,4\nDec,3\nNov,2\nOct,1\n",
        {"v": ("Oct 2023", [1, 2, 3, 4, 5])},
    ),
    "two-digit years": ("Year,v\n98,1\n99,2\n00,3\n", {"v": ("1998", [1, 2, 3])}),
    "fiscal years named by their end": (
        "Fiscal year,Month,v\n2024,Nov,1\n2024,Dec,2\n2024,Jan,3\n",
        {"v": ("Nov 2023", [1, 2, 3])},
    ),
    "financial years by ranges of months": (
        "Year,Apr-Jun,Jul-Sep,Oct-Dec,Jan-Mar\n2021/22,1,2,3,4\n2022/23,5,6,7,8\n",
        {"table": ("2021 Q2", [1, 2, 3, 4, 5, 6, 7, 8])},
    ),
    "a running total among the months": (
        "When,v\nApr 2024,1\nMay 2024,2\nJun 2024,3\nJan-Jun 2024,6\n",
        {"v": ("Apr 2024", [1, 2, 3])},
    ),
    "months numbered for sorting": (
        "Year,Month,v\n2024,01-Jan,5\n2024,02-Feb,6\n2024,03-Mar,7\n",
        {"v": ("Jan 2024", [5, 6, 7])},
    ),
    "a quarter under a longer heading": (
        "OrderYear,OrderQuarter,v\n" + "".join(f"{2022 + n // 4},{n % 4 + 1},{n + 5}\n" for n in range(8)),
        {"v": ("2022 Q1", list(range(5, 13)))},
    ),
    "months as Roman numerals": (
        f"Year,I,II,III,IV,V,VI,VII,VIII,IX,X,XI,XII\n2022,{TWELVE}\n2023,13\n",
        {"table": ("Jan 2022", list(range(1, 14)))},
    ),
    "months among words in the headings": (
        f"Year,{','.join('sold_' + month for month in MONTHS.split(','))}\n2022,{TWELVE}\n2023,13\n",
        {"table": ("Jan 2022", list(range(1, 14)))},
    ),
    "fifths that look like quarters": (
        "Year,Q1,Q2,Q3,Q4,Q5\n2022,1,2,3,4,5\n2023,2,3,4,5,6\n",
        {f"Q{n}": ("2022", [n, n + 1]) for n in range(1, 6)},
    ),
    "four kinds of money": (
        "Year,M1,M2,M3,M4\n2022,1,2,3,4\n2023,2,3,4,5\n",
        {f"M{n}": ("2022", [n, n + 1]) for n in range(1, 5)},
    ),
    "a change between two of the years": (
        "Land,2020,2021,2022,2021-22\nChad,1,2,4,2\n",
        {"Chad": ("2020", [1, 2, 4])},
    ),
    "one table printed in two halves": (
        "Year,v,Year,v\n2018,1,2021,4\n2019,2,2022,5\n2020,3,2023,6\n",
        {"v": ("2018", [1, 2, 3, 4, 5, 6])},
    ),
    "sections in a column of their own": (
        ",,2022,2023\nMen\n,Young,1,2\nWomen\n,Young,3,4\n",
        {"Men": ("2022", [1, 2]), "Women": ("2022", [3, 4])},
    ),
    "month in the title": (
        "Till March 2024\nDay,v\n1,5\n2,4\n3,3\n4,2\n5,1\n",
        {"v": ("1 Mar 2024", [5, 4, 3, 2, 1])},
    ),
    "a station's number before the dates": (
        "Station,Year,Rain\n" + "".join(f"260,{2010 + n},{n * n}\n" for n in range(7)),
        {"Rain": ("2010", [n * n for n in range(7)])},
    ),
    "aligned numbers that touch": (
        "Year    a    b\n2021  1.5 -2.5\n2022  2.5-13.5\n2023  3.5  4.5\n",
        {"a": ("2021", [1.5, 2.5, 3.5]), "b": ("2021", [-2.5, -13.5, 4.5])},
    ),
    "a title that ends with an empty line": (
        'About,"Tea sold\nin crates\nby the shop\n\n"\nYear,v\n2022,1\n2023,2\n',
        {"v": ("2022", [1, 2])},
    ),
    "names that look like months and years": (
        "out_0,out_3\n1,5\n7,2\n",
        {"out_0": ("1", [1, 7]), "out_3": ("1", [5, 2])},
    ),
    "durations under the heading time": ("time,v\n8064,1\n1764,7\n", {"time": ("1", [8064, 1764]), "v": ("1", [1, 7])}),
    "no dates": ("Sales\n12,5\n9\n14,25\n", {"Sales": ("1", [12.5, 9, 14.25])}),
    "values the size of years": (
        "a,b\n2003,1\n1950,7\n2040,2\n1999,5\n",
        {"a": ("1", [2003, 1950, 2040, 1999]), "b": ("1", [1, 7, 2, 5])},
    ),
}


@pytest.mark.parametrize(("table", "expected"), LAYOUTS.values(), ids=LAYOUTS)
def test_layout(found, table, expected):
    assert found(table) == expected


@pytest.mark.parametrize("table", [table for table, _ in LAYOUTS.values()], ids=LAYOUTS)
def test_what_was_understood_can_be_given_back_as_corrections(found, read_text, table):
    reading = read_text(table).reading
    if "first of" in reading.layout:
        options = {}
    else:
        roles = ("date", "value", "key")
        options = {f"{role}_column": tuple(each.ref for each in reading.columns if each.role == role) for role in roles}
    assert found(table, header_row=reading.header_row, layout=reading.direction, **options) == found(table)


def test_keys_are_kept_for_grouping(read_text):
    rows = [f"{region},{state},{year},1{year}" for region, state in ("EA", "EB", "WC") for year in (2022, 2023)]
    dataset = read_text("\n".join(["Region,State,Year,Claims", *rows]))
    assert {series.name: series.keys for series in dataset.series} == {
        "A": {"Region": "E", "State": "A"},
        "B": {"Region": "E", "State": "B"},
        "C": {"Region": "W", "State": "C"},
    }


def test_a_slip_in_a_key_does_not_split_its_series(read_text):
    rows = [f"{year},{name},{year - 2000}" for name in ("Tea", "Milk") for year in range(2010, 2020)]
    dataset = read_text("\n".join(["Year,Item,v", *rows]).replace("Tea", "TEA", 1))
    assert [(series.name, len(series)) for series in dataset.series] == [("Tea", 10), ("Milk", 10)]
    assert "“TEA” was taken to be “Tea”." in dataset.notes


def test_a_quarterly_column_in_a_monthly_table_is_quarterly(read_text):
    rows = [f"2023-{month:02},{month},{month if month % 3 == 0 else ''}" for month in range(1, 13)]
    monthly, quarterly = read_text("\n".join(["d,a,b", *rows])).series
    assert (monthly.timeline.frequency.name, quarterly.timeline.frequency.name) == ("monthly", "quarterly")
    assert quarterly.values.tolist() == [3, 6, 9, 12]


SALES = "Day,Item,Amount\n2024-01-01,Tea,1\n2024-01-02,Tea,2\n2024-01-02,Tea,6\n2024-01-03,Tea,3\n"
SALES += "2024-01-01,Milk,7\n2024-01-02,Milk,8\n2024-01-03,Milk,9\n"


def test_conflicting_duplicates_spoil_only_their_own_series(found, read_text):
    tea, milk = read_text(SALES).series
    assert all(part in tea.problem for part in ("2 Jan 2024", "row 3", "row 4", "--duplicates"))
    assert milk.problem is None
    assert found(SALES)["Tea"][1] == [1, None, 3]


@pytest.mark.parametrize(("how", "value"), [("sum", 8), ("mean", 4), ("first", 2), ("last", 6)])
def test_duplicates_are_settled_as_chosen(found, how, value):
    assert found(SALES, duplicates=how)["Tea"][1] == [1, value, 3]


def test_identical_duplicates_collapse(read_text):
    (series,) = read_text(SALES.replace("Tea,6", "Tea,2").split("2024-01-01,Milk")[0]).series
    assert (series.values.tolist(), series.problem) == ([1, 2, 3], None)
    assert "counted once" in series.notes[0]


def test_keys_can_be_set_aside_to_get_a_total(found):
    assert found(SALES, key_column=("none",), duplicates="sum") == {"Amount": ("1 Jan 2024", [8, 16, 12])}


def test_columns_and_header_can_be_chosen(found):
    table = "x,y,z,w\nOrdered,Sent,Crates,Cost\n2024-01,2024-03,1,5\n2024-02,2024-04,2,6\n"
    assert found(table, date_column=("sent",), value_column=("D",)) == {"Cost": ("Mar 2024", [5, 6])}
    assert list(found(table, header_row=1)) == ["z", "w"]


def test_a_total_that_is_labelled_in_another_column_than_the_items_has_that_name():
    head = "Group,Item," + ",".join(f"2024-{month:02}" for month in range(1, 7))
    rows = {"Soup,Leek": 5, "Soup,Pea": 7, "Ice,Mint": 2, "Total,": 14}
    text = "\n".join([head, *(labels + f",{size}" * 6 for labels, size in rows.items())])
    assert [one.name for one in read(text.encode(), "wide.csv").series] == ["Leek", "Pea", "Mint", "Total"]
