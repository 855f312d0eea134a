"""Paths with the forecast's shape, and targets for a longer period."""

import numpy as np
import pytest
from scipy.stats import norm

from dashboard.exports.subjects.analysis.record import forecast_record
from dashboard.planning.monitoring.issued import Issue, IssuedRecord, ledger
from dashboard.planning.monitoring.status import Status, verdict
from dashboard.planning.monitoring.track_record import outturns
from dashboard.planning.pipeline import analyse
from dashboard.planning.target.path import bent
from tests.support import dataset, untreated

WALK = 500 + np.random.default_rng(3).normal(0, 4, 60).cumsum().round()


def record(values, **settings):
    return forecast_record(analyse(dataset(Sales=values), untreated(holdout=0, **settings)))


def path_of(target):
    return np.array([row["value"] for row in target["path"]])


def test_a_bent_forecast_keeps_its_season_its_closed_days_and_its_waypoint():
    assert bent(np.array([100.0, 0, 300, 100]), 140) == pytest.approx([110, 0, 390, 140])
    assert bent(np.array([-10.0, 30, -10, 30]), 34) == pytest.approx([-9, 32, -7, 34])
    assert bent(np.array([100.0, 200, 100, 200]), 200, (2, 240)) == pytest.approx([115, 240, 115, 200])


def test_a_path_is_straight_unless_the_forecasts_shape_is_asked_for():
    values, asked = np.tile([*[100] * 11, 300], 3), {"method": "seasonal-naive", "value": 100, "date": "2004-01"}
    assert path_of(record(values, **asked)["target"]) == pytest.approx(np.linspace(300, 100, 14)[1:])
    assert path_of(record(values, path="forecast", **asked)["target"]) == pytest.approx([*[100] * 11, 300, 100])


def test_a_target_for_a_year_under_way_has_the_chance_of_a_random_walks_sum():
    so_far, deviation = WALK[-9:].sum(), np.sqrt(np.mean(np.diff(WALK) ** 2) * 14)
    value = so_far + 3 * WALK[-1] + deviation
    target = record(WALK, order="0,1,0", of="year", year_starts=4, date="2004/05", value=value, sense="at-least")[
        "target"
    ]
    assert target["chance"] == pytest.approx(norm.sf(1), abs=0.01)
    assert (target["date"], so_far + path_of(target).sum()) == ("2005-03-01", pytest.approx(value))


@pytest.mark.parametrize(("excess", "status"), [(0, Status.MET), (1, Status.MISSED)])
def test_a_years_target_and_forecast_are_held_against_its_total(excess, status):
    aim = {"of": "year", "date": "2004", "value": WALK[48:].sum() + excess, "sense": "at-least"}
    versions = [(WALK[:52], aim), (WALK, {})]
    book = ledger(
        [
            Issue(
                number,
                dataset(Sales=values).series[0],
                IssuedRecord(**record(values, method="naive", per="year", **more)),
            )
            for number, (values, more) in enumerate(versions, 1)
        ]
    )
    assert verdict(book).status == status
    (year,) = outturns(book)
    assert (year.issued.value, year.actual) == pytest.approx((WALK[48:52].sum() + 8 * WALK[51], WALK[48:].sum()))
