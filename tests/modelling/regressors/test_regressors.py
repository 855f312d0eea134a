"""Regressors against the matrix that X-13ARIMA-SEATS 1.1 (build 61) saves, and against the calendar."""

from datetime import datetime

import numpy as np
import pytest

from dashboard.data.frequency import ANNUAL, BUSINESS_DAILY, DAILY, HOURLY, QUARTERLY, UNDATED, WEEKLY
from dashboard.data.timeline import Timeline
from dashboard.errors import InputError, validated
from dashboard.modelling.event_notation import Event, parse_event
from dashboard.modelling.history import History
from dashboard.modelling.regressors.columns import regressors
from dashboard.modelling.spec import ModelSpec
from tests.support import airline


def columns(history, **spec):
    return {column.name: column.values for column in regressors(history, ModelSpec(**spec), 0, len(history))}


def blank(frequency, n, start=datetime(2024, 1, 1)):
    return History(np.zeros(n), frequency.period, Timeline(frequency, start))


@pytest.mark.parametrize(
    ("spec", "name", "first_half_of_1949"),
    [
        ({"trading_days": "weekday"}, "Weekday", [-4, 0, 3, -1.5, -0.5, 2]),
        ({"trading_days": "each-day"}, "Tuesday", [-1, 0, 1, 0, 0, 0]),
        ({"trading_days": "each-day"}, "Saturday", [0, 0, 0, 1, -1, 0]),
        ({"leap_year": True}, "Leap year", [0, -0.25, 0, 0, 0, 0]),
        ({"easter": 1}, "Easter[1]", [0, 0, -0.266, 0.266, 0, 0]),
        ({"easter": 8}, "Easter[8]", [0, 0, -0.382, 0.382, 0, 0]),
        ({"easter": 15}, "Easter[15]", [0, 0, -0.4973333, 0.4973333, 0, 0]),
        ({"event": ["LS:1949-04"]}, "LS Apr 1949", [-1, -1, -1, 0, 0, 0]),
        ({"event": ["TC:1949-03"]}, "TC Mar 1949", [0, 0, 1, 0.7, 0.49, 0.343]),
        ({"event": ["RP:1949-02..1949-06"]}, "RP Feb 1949 to Jun 1949", [-4, -4, -3, -2, -1, 0]),
    ],
)
def test_monthly_regressors_are_those_of_x13(spec, name, first_half_of_1949):
    assert columns(airline(), **spec)[name][:6] == pytest.approx(first_half_of_1949, abs=1e-6)


def test_a_window_keeps_its_dates():
    spec = {"easter": 8, "trading_days": "weekday", "event": ["LS:1955-06"]}
    whole, late = columns(airline(), **spec), columns(airline().window(31, 144), **spec)
    assert np.array(list(late.values())) == pytest.approx(np.array(list(whole.values()))[:, 31:])


def test_quarters_add_up_their_months():
    spec = {"easter": 15, "trading_days": "each-day", "leap_year": True}
    quarters = columns(blank(QUARTERLY, 48, datetime(1949, 1, 1)), **spec)
    for name, months in columns(airline(), **spec).items():
        assert quarters[name] == pytest.approx(months.reshape(-1, 3).sum(axis=1))


def test_a_temporary_change_fades_by_the_month():
    assert columns(blank(QUARTERLY, 3), event=["TC:2024Q2"])["TC 2024 Q2"] == pytest.approx([0, 1, 0.7**3])


def test_easter_falls_in_its_own_weeks_and_in_every_year_alike():
    # Easter 2024 was on Sunday 31 March, so Saturday 23 and Sunday 24 are in the week before.
    assert columns(blank(WEEKLY, 15), easter=8)["Easter[8]"][10:14] == pytest.approx([0, 2 / 8, 6 / 8, 0])
    assert columns(blank(ANNUAL, 5), easter=8)["Easter[8]"] == pytest.approx(np.zeros(5))


def test_holidays_are_pooled_until_each_has_come_round_twice():
    assert np.flatnonzero(columns(blank(DAILY, 60), holidays="us")["Public holidays"]).tolist() == [0, 14, 49]
    assert np.flatnonzero(columns(blank(DAILY, 740), holidays="US")["Christmas Day"]).tolist() == [359, 724]


def test_a_weekend_holiday_does_not_fall_on_friday():
    # German Unity Day 2020 was a Saturday.
    assert not columns(blank(BUSINESS_DAILY, 10, datetime(2020, 9, 28)), holidays="DE")["Public holidays"].any()


@pytest.mark.parametrize("region", ["XX", "GB-XYZ"])
def test_an_unknown_region_is_refused(region):
    with pytest.raises(InputError, match=region):
        columns(blank(DAILY, 60), holidays=region)


@pytest.mark.parametrize(
    ("text", "event"),
    [
        ("LS:2020-03:Lockdown: phase 1", Event("LS", "2020-03", None, "Lockdown: phase 1")),
        ("AO:2024-01-01T05:00:00:24 hour strike", Event("AO", "2024-01-01T05:00:00", None, "24 hour strike")),
        ("RP:2024-01-01 05:00..2024-01-02 06:00", Event("RP", "2024-01-01 05:00", "2024-01-02 06:00")),
        ("TC:17:3.5% rise", Event("TC", "17", None, "3.5% rise")),
    ],
)
def test_events_are_read_and_written_back(text, event):
    assert (parse_event(text), event.text) == (event, text)


@pytest.mark.parametrize("text", ["2020-03", "XX:2020-03", "AO:", "RP:2020-03", "LS:2020-03..2020-05"])
def test_a_malformed_event_is_refused_with_an_example(text):
    with pytest.raises(InputError, match="such as"):
        validated(ModelSpec, {"event": [text]})


@pytest.mark.parametrize(
    ("history", "text"),
    [
        (blank(HOURLY, 9), "AO:2024-01-01T05:00:00"),
        (blank(UNDATED, 9, datetime(1970, 1, 1)), "AO:6"),
        (History(np.zeros(9)), "AO:6"),
    ],
)
def test_events_are_placed_by_the_hour_or_by_number(history, text):
    assert np.flatnonzero(*columns(history, event=[text]).values()).tolist() == [5]
