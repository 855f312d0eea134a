"""Backtests: where the origins fall, and that nothing after one reaches its forecast."""

import numpy as np
import pytest

from dashboard.errors import InputError
from dashboard.modelling.quality.accuracy import Outcome, interval_score
from dashboard.modelling.quality.backtest import Plan, backtest, make_plan
from dashboard.modelling.spec import ModelSpec
from tests.support import airline


def run(history, method, plan):
    return backtest(lambda stop, start: history.window(start, stop), history.values, ModelSpec(method=method), plan)


@pytest.mark.parametrize(
    ("n", "period", "horizon"), [(144, 12, 12), (36, 12, 12), (9, 1, 5), (5000, 7, 28), (25, 12, 6)]
)
def test_every_origin_is_in_the_later_half_with_a_whole_horizon_after_it(n, period, horizon):
    plan = make_plan(np.ones(n), period, horizon)
    assert plan.origins[0] >= n // 2
    assert plan.origins[-1] + plan.horizon == n
    assert len({origin % period for origin in plan.origins}) == min(period, len(plan.origins))


def test_origins_with_nothing_to_score_are_dropped_and_a_tiny_series_is_refused():
    values = np.ones(40)
    values[30:36] = np.nan
    assert not {30, 31, 32, 33, 34} & set(make_plan(values, 1, 2, count=20).origins)
    with pytest.raises(InputError, match="at least 7 values"):
        make_plan(np.ones(6), 1, 3)


@pytest.mark.parametrize(("window", "starts"), [(None, (0, 0)), (30, (70, 90))])
def test_drift_is_estimated_again_on_each_window(window, starts):
    values = airline().values
    test = run(airline(), "drift", Plan((100, 120), 2, window))
    errors = []
    for one, start in zip(test.rounds, starts, strict=True):
        last = one.origin - 1
        expected = values[last] + np.array([1, 2]) * (values[last] - values[start]) / (last - start)
        assert one.outcome.value == pytest.approx(expected)
        errors += list(values[one.origin : one.origin + 2] - expected)
    assert test.accuracy["mae"] == pytest.approx(np.mean(np.abs(errors)))


def test_later_values_reach_neither_the_choices_nor_the_band():
    wrecked = airline().with_values(np.r_[airline().values[:100], -1e5 * np.ones(44)])
    clean, dirty = (run(history, "combination", Plan((100,), 12)).rounds[0].outcome for history in (airline(), wrecked))
    assert np.array_equal([clean.value, clean.lower, clean.upper], [dirty.value, dirty.lower, dirty.upper])


def test_a_failure_names_its_origin():
    with pytest.raises(InputError, match="up to Oct 1949"):
        run(airline(), "seasonal-naive", Plan((10, 100), 3))


def test_the_interval_score_is_the_width_plus_forty_times_the_miss():
    outcome = Outcome(np.array([5.0, 12, np.nan]), np.full(3, 5.0), np.zeros(3), np.full(3, 10.0), 1.0)
    assert interval_score(outcome, 95) == pytest.approx(10 + 40 * 2 / 2)


def test_backtests_start_at_the_first_origin_that_is_picked():
    values = np.arange(400.0)
    assert make_plan(values, 12, 12, first=380).origins == tuple(range(380, 389))
    assert make_plan(values, 12, 12, first=88, count=4).origins == (88, 188, 288, 388)
    assert len(make_plan(values, 12, 12, first=20).origins) == 200
    with pytest.raises(InputError, match="an earlier first origin"):
        make_plan(values, 12, 12, first=400)
