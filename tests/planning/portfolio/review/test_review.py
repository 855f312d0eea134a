"""The review, the comparison of methods and the common model."""

import numpy as np
import pytest

from dashboard.data.frequency import ANNUAL
from dashboard.planning.portfolio.review.exceptions import review
from dashboard.planning.portfolio.review.method_contest import contest
from dashboard.planning.portfolio.review.scores import Score
from dashboard.planning.portfolio.run.common_model import Candidate, common_model
from dashboard.planning.portfolio.run.preparation import plan
from dashboard.planning.portfolio.spec import PortfolioSpec, ReviewSettings
from tests.planning.portfolio.cases import forecast, named, table, walks


def scored(name, group, size, error, method="arima", **more):
    return Score(name, method, {"Group": group}, **{"verdict": "Good"} | more, size=size, error=error)


SCORES = [
    scored("large", "A", 50, 12),  # exactly 1.5 times its group's average
    scored("middling", "A", 40, 30, verdict="Poor"),
    scored("small", "A", 10, 90, change=-40),
    scored("accurate", "B", 9000, 10),
    scored("other", "B", 1000, 50),
]


@pytest.mark.parametrize(
    ("settings", "costs", "expected"),
    [
        ({}, {}, ["large"]),
        ({"key_error": 9.9}, {}, ["large", "accurate"]),
        ({"key_weight": 1.2}, {}, ["middling", "large"]),
        ({}, {"small": 100}, ["small"]),
        ({"group": "none"}, {}, []),
    ],
)
def test_key_series_are_both_large_and_badly_forecast(settings, costs, expected):
    found = review(SCORES, ReviewSettings(**settings), costs)
    assert [one.name for one in found.key] == expected
    assert ([one.name for one in found.poor], [one.name for one in found.far]) == (["middling"], ["small"])


def test_a_total_has_no_weight_and_weights_come_from_before_the_holdout():
    rows = {"Rose": [10] * 30 + [900], "Fell": [80] * 30 + [40], "Flat": [10] * 31}
    record = forecast(table(rows | {"Total": np.sum(list(rows.values()), axis=0)}), method="naive", holdout=1)
    assert record["review"]["key"] == [
        {"name": "Fell", "group": "All series", "error": 100, "share": 80, "times": pytest.approx(2.4)}
    ]


def test_a_season_is_not_taken_for_a_change_on_last_year():
    season = np.tile([1, 1, 9, 9] * 3, 4)
    rows = {"Seasonal": season, "Doubled": np.r_[np.full(47, 10), 34]}
    assert forecast(table(rows), method="seasonal-naive", horizon=2)["review"]["far"] == []
    far = forecast(table(rows), method="naive", series="Doubled")["review"]["far"]
    assert far[0]["change"] == pytest.approx(100 * (34 / 12 - 1))


def entries(name, group, errors, bands):
    return [
        scored(name, group, 1, error, method, mape=error, mae=error, mase=error / 10, band=[[limit] for limit in band])
        for method, error, band in zip(("arima", "ets"), errors, bands, strict=True)
    ]


def test_methods_are_compared_overall_and_by_group_with_and_without_extremes():
    scores = [
        *entries("a", "A", (2, 4), [(10, 9, 11), (12, 8, 16)]),
        *entries("b", "A", (6, 6), [(10, 9, 11), (10, 9, 11)]),
        *entries("wild", "B", (100, 8), [(10, 9, 11), (50, 40, 60)]),
        scored("failed", "B", 1, 1, mae=1),
        Score("failed", "ets"),
    ]
    found = contest(scores, ("arima", "ets"), ReviewSettings())
    assert [(one.group, one.mean_mape, one.median_mase, one.wins) for one in found.standings[::2]] == [
        ("All series", 36, 0.6, 0.5),
        ("A", 4, 0.4, 0.75),
        ("B", 100, 10, 0),
    ]
    shares = [(one.inside, one.overlap) for one in found.agreements[:2]]
    assert np.array(shares) == pytest.approx(np.array([(2, 2), (1, 2)]) / 3)
    assert found.summary.startswith("ETS has the lowest")
    assert "1 series without a score" in found.summary
    trimmed = contest(scores, ("arima", "ets"), ReviewSettings(leave_out=1)).summary
    assert trimmed.startswith("ARIMA has the lowest")
    assert "With the extremes in, ETS leads" in trimmed


def test_a_holdout_of_one_period_compares_methods_even_where_it_is_zero():
    rows = {"Rising": np.arange(1, 31), "To nothing": np.arange(29, -1, -1), "Level": [*range(28), 100, 100]}
    standings = forecast(table(rows), method="naive", versus=("drift",), holdout=1)["comparison"]["standings"]
    assert [one["wins"] for one in standings] == pytest.approx([1 / 3, 2 / 3])
    assert standings[0]["mean_mape"] == pytest.approx((100 / 30 + 0) / 2)


def test_the_simplest_of_the_best_common_models_is_chosen_and_costed():
    models = [Candidate((2, 1, 0)), Candidate((1, 1, 0)), Candidate((0, 1, 0)), Candidate((0, 2, 2))]
    errors = {"a": [1.0, 1.24, 0.8, 0.1, 1.0], "b": [1.0, 0.8, 2.0, None, 2.0], "short": None}
    found = common_model(models, errors)
    assert [one.candidate.label for one in found.ranking] == ["(1,1,0)", "(2,1,0)", "(0,1,0)"]
    assert found.cost == pytest.approx(100 * (1.02 / 0.8 - 1))
    assert "32% less error" in found.summary
    assert "1 series could not be backtested" in found.summary


def test_series_with_a_wandering_slope_share_a_model_with_two_differences():
    values = 5000 + np.random.default_rng(0).normal(size=(5, 60)).cumsum(axis=1).cumsum(axis=1)
    common = forecast(table(named(values), frequency=ANNUAL), method="naive", common=True, transform="none")["common"]
    assert common["models"][0]["order"] == [0, 2, 0]


def test_common_orders_suit_the_periods_that_series_are_rolled_up_to():
    portfolio = plan(table(named(walks(3, 240))), PortfolioSpec(common=True, roll_up="annual"))
    assert {one.seasonal for one in portfolio.candidates} == {(0, 0, 0)}
