"""Arithmetic on dates, against the calendar."""

import numpy as np

from dashboard.days import count_within, easter_sundays, month_and_day, weekdays, years_of


def days(*texts):
    return np.array(texts, dtype="datetime64[D]")


def test_the_parts_of_a_date_on_both_sides_of_1970():
    dates = days("1969-07-20", "2024-02-29")
    assert years_of(dates).tolist() == [1969, 2024]
    assert weekdays(dates).tolist() == [6, 3]
    assert month_and_day(dates).tolist() == [720, 229]


def test_each_year_has_its_easter_even_if_the_dates_leave_it_out():
    found = easter_sundays(*days("2023-12-01", "2025-01-01"))
    assert found.tolist() == days("2023-04-09", "2024-03-31", "2025-04-20").tolist()


def test_a_period_holds_its_start_but_not_its_stop():
    edges = days("2024-01-01", "2024-02-01", "2024-03-01")
    assert count_within(days("2024-01-01", "2024-01-31", "2024-02-01"), edges[:-1], edges[1:]).tolist() == [2, 1]
