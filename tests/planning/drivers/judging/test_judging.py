"""Effects in words, the checklist, and the comparison with models that have no drivers."""

import numpy as np
import pytest

from dashboard.planning.drivers.judging.checklist import checklist
from dashboard.planning.drivers.judging.effects import effects
from dashboard.planning.drivers.judging.with_and_without import compare
from dashboard.planning.pipeline import analyse
from dashboard.planning.selection import select
from tests.planning.drivers.worlds import planted, quarterly, regression, walk

COLUMNS = planted(3)


def analysed(columns=COLUMNS, **settings):
    return analyse(quarterly(columns), regression(**settings))


def failing(analysis):
    return {check.topic for check in checklist(analysis) if check.verdict != "Good"}


def test_an_effect_is_stated_for_a_step_that_suits_the_drivers_unit():
    (effect,) = effects(analysed(COLUMNS | {"x": -1000 * COLUMNS["x"]}))
    assert (effect.step, effect.change) == pytest.approx((1000, -2), abs=0.1)
    assert effect.words.startswith(f"A rise of 1,000 in “x” goes with a fall of {-effect.change:.2f} in “y” 2 quarters")
    assert effect.words.endswith(f"(95% interval {-effect.interval[1]:.2f} to {-effect.interval[0]:.2f}).")


def test_an_effect_on_logs_is_a_percentage():
    (effect,) = effects(analysed(COLUMNS | {"y": np.exp(COLUMNS["y"] / 10)}, transform="log"))
    assert effect.in_percent
    assert effect.change == pytest.approx(100 * (np.exp(0.2) - 1), abs=1)


def test_useless_and_constant_drivers_are_said_to_be_so():
    _, useless, flat = effects(analysed(COLUMNS | {"flat": np.ones(124)}, driver=("x:2", "z0", "flat")))
    assert "cannot be told apart from no effect" in useless.words
    assert (flat.change, flat.words[:31]) == (None, "“flat” has no effect to measure")


def test_the_true_model_meets_all_six_assumptions():
    assert (len(checklist(analysed())), failing(analysed())) == (6, set())
    assert checklist(analysed(driver=())) == ()


def test_each_assumption_fails_when_it_is_broken():
    rng, y, x = np.random.default_rng(1), COLUMNS["y"], COLUMNS["x"]
    more = COLUMNS | {"echo": np.r_[y[0], y[:-1]] + rng.normal(size=124), "twin": x + 0.05 * rng.normal(size=124)}
    assert "Stationary residuals" in failing(analysed(COLUMNS | {"y": y + 3 * walk(rng)}, order=(0, 0, 0)))
    assert failing(analysed(order=(0, 0, 0))) == {"No serial correlation"}
    assert "Significance" in failing(analysed(driver=("x:2", "z0")))
    assert "No feedback" in failing(analysed(more, driver=("x:2", "echo")))
    assert failing(analysed(sign=("x=negative",))) == {"Sign"}
    assert "No collinearity" in failing(analysed(more, driver=("x:2", "twin:2")))


def test_a_backtest_with_forecast_drivers_sees_nothing_after_its_origin():
    spoilt = COLUMNS | {"x": np.r_[COLUMNS["x"][:100], COLUMNS["x"][100:] + 50]}
    sources = (select(quarterly(c), regression()).as_known(100, 8) for c in (COLUMNS, spoilt))
    (first,), (second,) = (source(100, 0).drivers for source in sources)
    assert first.values[2:108] == pytest.approx(second.values[2:108])
    assert first.values[100:102] == pytest.approx(COLUMNS["x"][98:100])
    assert (first.spread[100:108] > 0).tolist() == [False] * 2 + [True] * 6


def test_hindsight_beats_forecast_drivers_which_beat_none():
    comparison = compare(quarterly(planted(3, lag=3)), regression(driver=("x:3",), order=(0, 1, 1), horizon=4))
    planned, hindsight, arima, sama = comparison.contenders
    assert [one.drivers for one in comparison.contenders] == ["forecast", "actual", "none", "none"]
    assert hindsight.backtest.accuracy["mae"] < planned.backtest.accuracy["mae"] < arima.backtest.accuracy["mae"]
    assert (planned.bic < arima.bic, sama.bic) == (True, None)
    assert comparison.summary.startswith(("The drivers help", "The drivers may help"))


def test_bic_is_withheld_where_the_differencing_differs():
    arima = compare(quarterly(COLUMNS), regression()).contenders[2]
    assert arima.bic is None
    assert "cannot be compared" in arima.remark
