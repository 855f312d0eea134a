"""Sparse demand: the rates against arithmetic, and the limits against the distribution that made the data."""

import numpy as np
import pytest
from scipy import stats

from dashboard.data.frequency import DAILY
from dashboard.exports.subjects.analysis.leaderboard import leaderboard_table
from dashboard.modelling.methods.sparse.rates import aggregated, sba, tsb
from dashboard.planning.comparison.entries import make_entry, standard_specs
from dashboard.planning.comparison.leaderboard import rank
from dashboard.planning.pipeline import analyse
from dashboard.planning.spec import AnalysisSpec
from tests.support import dataset

EVERY_FOURTH = np.tile([0.0, 0, 0, 8], 30)


def run(values, *frequency, **settings):
    return analyse(dataset(*frequency, y=values), AnalysisSpec(**{"method": "combination"} | settings))


def test_the_rates_of_a_regular_demand():
    assert sba(EVERY_FOURTH, 1)[-1] == pytest.approx(0.95 * 8 / 4)
    assert tsb(EVERY_FOURTH, 1)[-1] == pytest.approx(8 * 0.1 / (1 - 0.9**4), rel=1e-4)
    assert aggregated(EVERY_FOURTH, 1)[-40:].mean() == pytest.approx(2, rel=0.05)


def test_tsb_fades_while_nothing_sells_and_sba_does_not():
    quiet = np.r_[EVERY_FOURTH, np.zeros(10)]
    assert tsb(quiet, 1)[-1] == pytest.approx(tsb(EVERY_FOURTH, 1)[-1] * 0.9**10)
    assert sba(quiet, 1)[-1] == sba(EVERY_FOURTH, 1)[-1]


@pytest.mark.parametrize("rate", [0.22, 1.5])
def test_small_counts_get_their_mean_and_whole_limits(rate):
    analysis = run(np.random.default_rng(2).poisson(rate, 700).astype(float), DAILY)
    forecast = analysis.forecast
    assert forecast.value.mean() == pytest.approx(rate, rel=0.45)
    assert not forecast.lower.any()
    assert set(forecast.upper) <= {stats.poisson.ppf(0.975, rate) + step for step in (-1, 0, 1, 2)}
    assert forecast.upper.min() >= 1
    assert all(check.minor for check in analysis.diagnosis.concerns)


def test_packs_stay_whole():
    rng = np.random.default_rng(4)
    forecast = run(12.0 * rng.poisson(2, 60) * (rng.random(60) < 0.4)).forecast
    assert (forecast.upper % 12 == 0).all()


def test_it_is_judged_by_scaled_squared_error():
    rng = np.random.default_rng(3)
    values = (1.0 + rng.poisson(3, 72)) * (rng.random(72) < 0.3)
    holdout = run(values, holdout=12).holdout
    misses = values[-12:] - holdout.projection.value
    assert holdout.accuracy["rmsse"] == pytest.approx(np.sqrt(np.mean(misses**2) / np.mean(np.diff(values[:-12]) ** 2)))
    data = dataset(y=values)
    specs = [one for one in standard_specs(data, AnalysisSpec()) if one.method in ("sba", "tsb", "naive")]
    board = rank(make_entry(data, spec) for spec in specs)
    errors = [one.entry.backtest.accuracy["rmsse"] for one in board.standings]
    assert (len(errors), errors) == (3, sorted(errors))
    assert "RMSSE" in leaderboard_table(board).head


def test_an_ordinary_series_has_no_such_measure():
    assert "rmsse" not in run(100 + np.random.default_rng(0).normal(size=48)).holdout.accuracy.values
