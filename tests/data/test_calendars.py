"""Timelines, rolling up, lining up and adding a second file."""

from datetime import datetime

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from dashboard.data.combine import combine
from dashboard.data.frequency import ANNUAL, BUSINESS_DAILY, DAILY, MONTHLY, QUARTERLY, SIX_DAY, WEEKLY, every
from dashboard.data.resample import align, coarser, roll_up
from dashboard.data.series import Dataset, Series
from dashboard.data.timeline import Timeline
from dashboard.errors import InputError

NAN = np.nan


def series(frequency, start, values, name="Tea"):
    return Series(name, np.array(values, dtype=float), Timeline(frequency, datetime.fromisoformat(start)))


@pytest.mark.parametrize(
    "timeline",
    [
        Timeline(MONTHLY, datetime(2024, 3, 1)),
        Timeline(ANNUAL, datetime(2005, 1, 1), financial=True),
        Timeline(QUARTERLY, datetime(2005, 1, 1), financial=True),
        Timeline(every(6, "month"), datetime(2005, 7, 1)),
        Timeline(SIX_DAY, datetime(2024, 1, 1), week="1111110"),
        Timeline(every(60, "month"), datetime(1990, 1, 1)),
        Timeline(every(3, "hour"), datetime(2024, 1, 1, 6)),
    ],
    ids=lambda timeline: timeline.frequency.name,
)
def test_a_timeline_survives_storage_and_finds_its_own_labels(timeline):
    assert Timeline.from_json(timeline.to_json()) == timeline
    assert [timeline.locate(label) for label in timeline.labels(range(9))] == list(range(9))


def test_an_iso_week_is_found_whatever_the_weekday():
    assert Timeline(WEEKLY, datetime(2024, 1, 3)).locate("2024-W03") == 2


@pytest.mark.parametrize(("how", "values"), [("sum", [9, 18]), ("mean", [3, 6]), ("last", [4, 7])])
def test_rolling_up_leaves_out_incomplete_ends_and_says_so(how, values):
    rolled = roll_up(series(MONTHLY, "2023-12-01", range(1, 9)), QUARTERLY, how)
    assert (rolled.timeline.label(0), rolled.values.tolist()) == ("2024 Q1", values)
    assert "The last quarter, 2024 Q3, is incomplete (1 of 3 months) and was left out." in rolled.notes


def test_a_gap_spoils_a_sum_but_a_holiday_does_not():
    assert_array_equal(
        roll_up(series(MONTHLY, "2024-01-01", [1] * 4 + [NAN] + [1] * 4), QUARTERLY, "sum").values, [3, NAN, 3]
    )
    working = series(BUSINESS_DAILY, "2024-01-01", [1, 1, NAN] + [1] * 7)
    assert roll_up(working, WEEKLY, "sum").values.tolist() == [4, 5]


def test_days_without_a_sale_add_nothing_and_are_noted():
    rolled = roll_up(series(DAILY, "2024-01-01", [5] + [NAN] * 29 + [7]), MONTHLY, "sum")
    assert rolled.values.tolist() == [12]
    assert "In 1 month with gaps, the sum is that of the values present." in rolled.notes


def test_only_longer_periods_are_offered():
    assert [frequency.name for frequency in coarser(QUARTERLY)] == ["half-yearly", "annual"]
    with pytest.raises(InputError, match="cannot be rolled up"):
        roll_up(series(QUARTERLY, "2024-01-01", [1, 2]), MONTHLY, "sum")


def test_aligning():
    months = Timeline(MONTHLY, datetime(2024, 1, 1))
    assert_array_equal(align(series(MONTHLY, "2024-02-01", [5, 6]), months, 4), [NAN, 5, 6, NAN])
    assert_array_equal(align(series(DAILY, "2024-01-01", [1] * 70), months, 3, "sum"), [31, 29, NAN])
    weekdays = Timeline(BUSINESS_DAILY, datetime(2024, 1, 5))
    assert_array_equal(align(series(DAILY, "2024-01-05", [5, 6, 7, 8]), weekdays, 3), [5, 8, NAN])
    with pytest.raises(InputError, match="“Tea” is quarterly"):
        align(series(QUARTERLY, "2024-01-01", [1, 2]), months, 6)


def test_a_second_file_keeps_the_names_of_the_first():
    first = Dataset("sales.csv", (series(MONTHLY, "2024-01-01", [1, 2]),))
    second = Dataset("prices.csv", (series(DAILY, "2024-01-01", [3, 4]), series(DAILY, "2024-01-01", [5], "Milk")))
    names = [each.name for each in combine(combine(first, second), second).series]
    assert names == ["Tea", "Tea (prices)", "Milk", "Tea (prices) (2)", "Milk (prices)"]
