"""The status rule and the track record, on issued forecasts written out by hand."""

import numpy as np
import pytest

from dashboard.data.frequency import QUARTERLY
from dashboard.planning.monitoring import sentences
from dashboard.planning.monitoring.issued import Issue, IssuedRecord, ledger
from dashboard.planning.monitoring.status import promise_in, verdict
from dashboard.planning.monitoring.track_record import track_record
from dashboard.planning.versions.hindsight import Hindsight
from dashboard.planning.versions.snapshot import of_series
from tests.support import dataset


def points(values, reach):
    return [{"value": value, "lower": value - reach, "upper": value + reach} for value in values]


def issue(new=(), chance=None, forecast=(20, 20, 20), sense="at-most", value=12, rows=None):
    """After three values of 20 and then `new`. A target is four periods after those three, by a line ±1."""
    path = points(np.linspace([20, *new][-1], value, max(5 - len(new), 0))[1:], 1)
    target = {"value": value, "date": "2000-07-01", "sense": sense, "tolerance": None, "corridor": 0.9, "path": path}
    target = None if chance is None else target | {"chance": chance}
    record = IssuedRecord(level=95, forecast=rows or points(forecast, 3), target=target)
    return Issue(len(new), dataset(value=[20, 20, 20, *new]).series[0], record)


def status(*issues):
    return verdict(ledger(issues)).status


@pytest.mark.parametrize(
    ("actual", "chance", "expected"),
    [
        (19, 0.5, "On track"),
        (10, 0.9, "On track"),
        (19, 0.49, "At risk"),
        (19.1, 0.8, "At risk"),
        (19.1, 0.49, "Off track"),
    ],
)
def test_the_rule(actual, chance, expected):
    assert status(issue(chance=0.6), issue([actual], chance)) == expected


@pytest.mark.parametrize(
    ("sense", "expected"), [("at-most", "At risk"), ("at-least", "Off track"), ("within", "Off track")]
)
def test_the_wrong_side_depends_on_the_sense(sense, expected):
    assert status(issue(chance=0.6, sense=sense), issue([10], 0.1, sense=sense)) == expected


def test_the_corridor_is_the_one_first_issued():
    """The second version's own path, from 21, would have 18 in its middle."""
    issues = issue(chance=0.6), issue([21], 0.3), issue([21, 18], 0.2)
    assert status(*issues) == "Off track"
    assert promise_in(ledger(issues)).chances == {2: 0.6, 3: 0.3, 4: 0.2}


def test_another_target_starts_afresh_and_a_withdrawn_one_is_forgotten():
    assert promise_in(ledger([issue(chance=0.6), issue([21], 0.7, value=19)])).chances == {3: 0.7}
    assert promise_in(ledger([issue(chance=0.6), issue([21])])) is None


@pytest.mark.parametrize(("last", "expected"), [([12], "Met"), ([12.1, 5], "Missed"), ([np.nan, 5], "Not known")])
def test_on_its_date_a_target_is_met_or_missed(last, expected):
    assert status(issue(chance=0.6), issue([18, 16, 14, *last])) == expected


@pytest.mark.parametrize(
    ("new", "expected"),
    [([], "No actuals yet"), ([30, 23], "On track"), ([20, 24], "At risk"), ([16, 24], "Off track")],
)
def test_without_a_target_the_band_decides(new, expected):
    assert status(issue(), issue(new)) == expected


def test_errors_by_lead_time_coverage_and_the_tracking_signal():
    record = track_record(
        ledger([issue(), issue([22], forecast=(21, 21)), issue([22, 25], forecast=(26,)), issue([22, 25, 24])])
    )
    # One ahead: +2, +4 and -2. Two ahead: +5 and +3. Three ahead: +4. Bands reach 3.
    found = {lead: (s.count, s["me"], s["mae"], s["coverage"]) for lead, s in record.by_lead.items()}
    assert found == {1: pytest.approx((3, 4 / 3, 8 / 3, 2 / 3)), 2: (2, 4, 4, 0.5), 3: (1, 4, 4, 0)}
    assert record.signal == pytest.approx([1, 2, 4 / (8 / 3)])


def test_a_steady_bias_is_named():
    record = track_record(ledger([issue([21] * count) for count in range(6)]))
    assert "running low (tracking signal +5.0" in sentences.bias(record)


def test_only_the_last_forecast_made_in_ignorance_counts_and_against_revised_actuals():
    issues = issue(forecast=(5,)), issue(forecast=(21,)), issue([22]), issue(forecast=(23,)), issue([23])
    assert [(pair.actual, pair.forecast.value) for pair in track_record(ledger(issues)).pairs] == [(23, 21)]


def test_adjustments_are_scored_where_they_were_made():
    changes = [{"adjusted": 24, "reason": "Campaign"}, {"adjusted": 20}, {"adjusted": 21, "reason": "Hunch"}]
    rows = [point | change for point, change in zip(points((20, 20, 20), 3), changes, strict=True)]
    past = Hindsight([of_series(one.series, one.record) for one in (issue(rows=rows), issue([25, 30, 20]))])
    verdicts = past.verdicts(past.latest.basis.lines[0])
    assert [(one.reason, one.miss_without, one.miss_with) for one in verdicts] == [("Campaign", 5, 1), ("Hunch", 0, 1)]


def test_versions_on_another_calendar_are_left_out():
    quarterly = Issue(1, dataset(QUARTERLY, value=[60]).series[0], issue().record)
    assert len(ledger([quarterly, issue()]).issues) == 1


@pytest.mark.parametrize(("forecast", "bends"), [((21, 22.5, 23, 24), False), ((21, 24, 23, 24), True)])
def test_a_forecast_that_would_itself_leave_the_corridor_is_noticed(forecast, bends):
    assert promise_in(ledger([issue(chance=0.6, forecast=forecast)])).bends is bends
