"""Generated tables, written in many layouts and locales, come back as they were; damaged ones are read or refused."""

import csv
import io
import os
import random

import numpy as np
import pandas as pd
import pytest

from dashboard.data.reader import read
from dashboard.data.reading import ReadOptions
from dashboard.errors import InputError

SEEDS = range(int(os.environ.get("SEEDS", 80)))
NAMES = ["Tea", "Größe Süd", "Milk, whole", "売上", 'The "best"']
CALENDARS = {
    "annual": ("YS", ["%Y", "%Y-%m-%d", "31.12.%Y"]),
    "quarterly": ("QS", ["%YQ{q}", "Q{q} %Y", "%Y-%m-%d", "{q}Q%y"]),
    "monthly": ("MS", ["%Y-%m", "%b-%y", "%y-%b", "%B %Y", "%YM%m", "%Y%m", "%d/%m/%Y", "%m/%d/%Y"]),
    "weekly": ("W-MON", ["%Y-%m-%d", "%G-W%V", "%d %b %Y", "%d.%m.%y"]),
    "business-daily": ("B", ["%Y%m%d", "%m/%d/%Y", "%a, %d %B %Y"]),
    "hourly": ("h", ["%Y-%m-%dT%H:%M:%SZ", "%d %b %Y %I:%M %p"]),
}
LOCALES = [(",", ".", ""), (",", ".", ","), (";", ",", "."), (";", ",", "\xa0"), ("\t", ".", "'"), ("|", ".", "")]


def generated(seed):
    """The bytes of a table, and the frequency, dates and values that it holds."""
    pick = random.Random(seed)
    frequency = pick.choice(list(CALENDARS))
    step, formats = CALENDARS[frequency]
    dates = pd.date_range(
        f"{pick.randint(1975, 2005)}-{pick.randint(1, 12)}-01", periods=pick.randint(14, 30), freq=step
    )
    form = pick.choice(formats)
    labels = [date.strftime(form.format(q=date.quarter)) for date in dates]
    delimiter, decimal, thousands = pick.choice(LOCALES)
    size, missing = 10 ** pick.randint(1, 7), pick.choice(["", "..", "NA", ":", "#N/A"])
    values = {
        name: [round(pick.uniform(-size / 5, size), 2) for _ in dates]
        for name in pick.sample(NAMES, pick.randint(2, 4))
    }
    values[next(iter(values))][pick.randrange(1, len(dates) - 1)] = np.nan
    marks = str.maketrans({".": decimal, ",": thousands})
    cells = {
        name: [missing if np.isnan(v) else f"{v:,.2f}".translate(marks) for v in each] for name, each in values.items()
    }
    order = pick.choice([slice(None), slice(None, None, -1)])
    layout = pick.choice(["down", "across", "long"])
    if layout == "long":
        rows = [[name, label, cell] for name in cells for label, cell in zip(labels, cells[name], strict=True)]
        rows = [["Item", "Period", "Value"], *pick.sample(rows, len(rows))]
    else:
        rows = [["Period", *cells], *list(zip(labels, *cells.values(), strict=True))[order]]
        rows = list(zip(*rows, strict=True)) if layout == "across" else rows
    indent = [""] * pick.randint(0, 2)
    rows = (
        [["Monthly report, 2nd edition"], []] * pick.randint(0, 1)
        + rows
        + [[], ["Source: our books"]] * pick.randint(0, 1)
    )
    text = io.StringIO()
    quoting = pick.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    writer = csv.writer(text, delimiter=delimiter, lineterminator=pick.choice(["\n", "\r\n"]), quoting=quoting)
    writer.writerows([*indent, *row] for row in rows)
    return text.getvalue().encode(pick.choice(["utf-8", "utf-8-sig", "utf-16"])), frequency, dates, values


@pytest.mark.parametrize("seed", SEEDS)
def test_a_table_comes_back_as_it_was(seed):
    content, frequency, dates, values = generated(seed)
    dataset = read(content, "table.csv")
    assert {series.name for series in dataset.series} == set(values)
    for series in dataset.series:
        assert series.timeline.frequency.name == frequency
        np.testing.assert_array_equal(series.timeline.dates(range(len(series))), dates.to_numpy())
        np.testing.assert_array_equal(series.values, values[series.name])


SCRAPS = [
    *("", "", "", "1", "2", "12", "0", "-99", "1.234", "1,5", "1e999", "2020", "2021", "2022", "45000", "202401", "-"),
    *("2024-01-01", "2024-02-01", "01/02/03", "9999-99-99", "0001-01-01", "2024Q1", "2005/06", "2020-W53", "Mar-24"),
    *(
        "Jan",
        "Feb",
        "Mar",
        "Apr",
        "Q1",
        "Q2",
        "12:00",
        "2024-01-01 99:99",
        "Date",
        "Year",
        "Month",
        "Total",
        "Tea",
        '"',
    ),
]
CORRECTIONS = [
    *[{}] * 8,
    *({"header_row": 0}, {"header_row": 2}, {"layout": "across"}, {"layout": "down"}, {"duplicates": "sum"}),
    *({"date_column": ("B",)}, {"date_column": ("A", "B")}, {"date_column": ("none",)}, {"value_column": ("A",)}),
    *({"value_column": ("C",)}, {"key_column": ("A",)}, {"date_order": "ymd"}, {"decimal": "comma"}),
]


def damaged(pick):
    if pick.random() < 0.4:
        columns = [pick.sample(SCRAPS, pick.randint(1, 5)) for _ in range(pick.randint(1, 5))]
        rows = [[pick.choice(column) for column in columns] for _ in range(pick.randint(1, 9))]
        return "\n".join(map(pick.choice([";", " ", "\t", "   "]).join, rows)).encode()
    content = bytearray(generated(pick.randrange(10**6))[0][: pick.randint(20, 900)])
    for _ in range(pick.randint(0, 4)):
        place = pick.randrange(len(content) + 1)
        content[place : place + pick.randint(0, 12)] = pick.choice(
            [pick.choice(SCRAPS).encode(), pick.randbytes(2), b"\n"]
        )
    return bytes(content)


@pytest.mark.parametrize("seed", SEEDS)
def test_any_input_is_read_soundly_or_refused(seed):
    pick = random.Random(seed)
    for _ in range(5):
        try:
            dataset = read(damaged(pick), "table.csv", ReadOptions(**pick.choice(CORRECTIONS)))
        except InputError as refusal:
            assert str(refusal).endswith(".")
            continue
        assert 0 < len(dataset.series) == len({series.name for series in dataset.series})
        for series in dataset.series:
            assert series.name
            assert np.isfinite(series.values[[0, -1]]).all()
            assert len(series.timeline.labels(range(len(series)))) == len(series)
