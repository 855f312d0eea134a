from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from dashboard.data.reader import read
from dashboard.data.reading import ReadOptions
from dashboard.data.rereading import options_like
from dashboard.planning.versions.hindsight import Verdict
from dashboard.planning.versions.intake import take_in
from dashboard.planning.versions.renaming import renamings
from dashboard.planning.versions.value_added import tallies
from tests.planning.portfolio.cases import table

ORDERS = pd.read_csv(Path(__file__).parents[2] / "browser" / "orders.csv")
WIDE = pd.DataFrame({"A": 1000.5 + np.arange(31), "B": 2020 + np.arange(31) % 5}).rename_axis("Date")


def taken(first, newer, options=None):
    old = read(first.encode(), "first.csv", options or ReadOptions())
    return take_in(old, read(newer.encode(), "newer.csv", next(options_like(old, options or ReadOptions()))))


@pytest.mark.parametrize(
    ("step", "written"),
    [("MS", {}), ("ME", {}), ("W", {}), ("QS", {}), ("MS", {"date_format": "%d/%m/%Y", "sep": ";", "decimal": ","})],
)
def test_one_new_row_is_read_as_the_first_file_was(step, written):
    frame = WIDE.set_axis(pd.date_range("2019-01-01", periods=31, freq=step, name="Date"))
    intake = taken(frame[:30].to_csv(**written), frame[30:].to_csv(**written))
    assert [one.values.tolist() for one in intake.dataset.series] == frame.T.to_numpy().tolist()


def test_a_months_few_orders_are_added_up_as_before_and_a_region_without_any_gets_zero():
    month = ORDERS["Order Date"].str[:7]
    october = ORDERS[month == "2023-10"].iloc[[0, 5, -1]]
    files = (rows.to_csv(index=False) for rows in (ORDERS[month < "2023-10"], october))
    intake, sums = taken(*files, ReadOptions(key_column=("Region",))), october.groupby("Region")["Sales"].sum()
    assert intake.news == "the actuals of Oct 2023"
    assert {one.name: one.values[-1] for one in intake.dataset.series} == {
        name: sums.get(name, 0) for name in set(ORDERS["Region"])
    }


def test_one_month_of_a_long_table_is_read_down_by_itself():
    rows = "".join(f"North,Item {at},2024-10,{3421 + 977 * at}\n" for at in range(4))
    found = read(f"Region,Item,Month,Units\n{rows}".encode(), "month.csv").series
    assert [(one.timeline.label(0), one.values[0]) for one in found] == [
        ("Oct 2024", 3421 + 977 * at) for at in range(4)
    ]


def test_a_rename_needs_the_same_values_or_the_same_letters():
    values = np.arange(10.0, 22)
    old = table({"Tea": values, "Item 17": values * 2, "Jam ": values * 3, "Twin": values * 5}).series
    new = table(
        {"Chai": np.r_[values[:-1], 99], "Item 18": values * 2 + 1, "JAM": values, "X": values * 5, "Y": values * 5}
    )
    assert renamings(old, new.series) == {"Tea": "Chai", "Jam ": "JAM"}


@pytest.mark.parametrize(
    ("harmful", "helpful", "verdict"),
    [(7, 0, "Too few to say"), (8, 0, "They do harm"), (6, 4, "No clear effect"), (1, 9, "They help")],
)
def test_no_verdict_is_given_on_a_few_or_on_what_could_be_chance(harmful, helpful, verdict):
    """The sign test's p-values are 0.008, 0.75 and 0.02."""
    verdicts = [Verdict("Row", range(1), "Hope", 100, 98, 104, 2, 4)] * harmful + [
        Verdict("Row", range(1), "Hope", 100, 95, 99, 5, 1)
    ] * helpful
    assert {one.title: one.verdict for one in tallies(verdicts)} == dict.fromkeys(
        ("All", "Upward", "Under 10%", "“Hope”"), verdict
    )
