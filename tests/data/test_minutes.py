"""Readings less than an hour apart."""

import numpy as np
import pandas as pd
import pytest

from dashboard.data.frequency import HOURLY
from dashboard.data.reader import read
from dashboard.data.reading import ReadOptions
from dashboard.data.resample import roll_up
from dashboard.data.timeline import Timeline


def series(times, **reading):
    text = "time,calls\n" + "".join(f"{time},{index}\n" for index, time in enumerate(times))
    return read(text.encode(), "calls.csv", ReadOptions(**reading)).series[0]


@pytest.mark.parametrize(
    ("step", "name", "period"), [(30, "half-hourly", 48), (15, "quarter-hourly", 96), (5, "5-minute", 288)]
)
def test_the_spacing_is_read_and_stored(step, name, period):
    found = series(pd.date_range("2024-03-05 09:30", periods=600, freq=f"{step}min"))
    timeline = found.timeline
    assert (timeline.frequency.name, timeline.frequency.period, len(found)) == (name, period, 600)
    assert (timeline.label(0), timeline.locate("2024-03-05 10:30")) == ("5 Mar 2024 09:30", 60 // step)
    assert Timeline.from_json(timeline.to_json()) == timeline


def test_a_clock_that_is_some_seconds_out_leaves_no_gap():
    jitter = pd.to_timedelta(np.random.default_rng(0).integers(-8, 9, 300), unit="s")
    found = series(pd.date_range("2024-03-05", periods=300, freq="5min") + jitter)
    assert (found.timeline.label(0), found.values.tolist()) == ("5 Mar 2024 00:00", list(range(300)))


def test_the_hour_that_repeats_in_autumn_is_averaged():
    times = pd.date_range("2024-10-25", periods=200, freq="30min", tz="Europe/Berlin").tz_localize(None)
    found = series(times)
    assert len(found) == 198
    assert "clocks go back" in " ".join(found.notes)


def test_they_become_hours_by_rolling_up_or_by_a_rule_for_duplicates():
    times = pd.date_range("2024-03-05 09:00", periods=96, freq="15min")
    for hours in (roll_up(series(times), HOURLY, "sum"), series(times, duplicates="sum")):
        assert (hours.timeline.label(1), hours.values[:2].tolist()) == ("5 Mar 2024 10:00", [6, 22])
