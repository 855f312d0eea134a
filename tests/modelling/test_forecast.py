"""A forecast as a distribution: quantiles, chances and paths agree with each other and with scipy."""

import numpy as np
import pytest
from scipy import stats

from dashboard.modelling.forecast import Forecast
from dashboard.modelling.transforms import LOG, NONE, SQRT

STEPS = np.arange(1.0, 5)


def walk(transform=NONE, freedom=np.inf):
    return Forecast(np.full(4, 3.0), 0.2 * np.sqrt(STEPS), np.ones(4), transform, freedom)


def test_heavy_tails_keep_the_standard_deviation():
    forecast, student = walk(freedom=5), stats.t(5, 3, 0.4 / stats.t.std(5))
    assert [limit[3] for limit in forecast.band(99.9)] == pytest.approx(student.interval(0.999))
    assert forecast.chance_below(2.5)[3] == pytest.approx(student.cdf(2.5))


def test_means_after_a_transform():
    assert walk(LOG).mean == pytest.approx(np.exp(3 + 0.04 * STEPS / 2))
    assert walk(SQRT, 5).mean == pytest.approx(9 + 0.04 * STEPS, rel=1e-4)


@pytest.mark.parametrize("transform", [NONE, SQRT, LOG])
@pytest.mark.parametrize("freedom", [5, np.inf])
def test_chances_and_paths_agree_with_the_quantiles(transform, freedom):
    forecast = walk(transform, freedom)
    paths = forecast.paths(40_000, np.random.default_rng(0))
    for probability in (0.01, 0.3, 0.9):
        limits = forecast.quantile(probability)
        assert forecast.chance_below(limits) == pytest.approx([probability] * 4)
        assert (paths < limits).mean(axis=0) == pytest.approx([probability] * 4, abs=0.007)


def test_paths_of_a_random_walk_move_together_and_repeat_with_the_seed():
    paths = walk().paths(40_000, np.random.default_rng(1))
    assert np.corrcoef(paths.T)[0] == pytest.approx(1 / np.sqrt(STEPS), abs=0.015)
    assert (paths == walk().paths(40_000, np.random.default_rng(1))).all()


def test_chances_at_the_edges():
    assert walk(LOG).chance_below([-1, 0, np.inf, np.nan]) == pytest.approx([0, 0, 1, np.nan], nan_ok=True)
    certain = Forecast(np.full(3, 2.0), np.zeros(3), np.ones(3))
    assert certain.chance_below([1, 2, 3]).tolist() == [0, 0, 1]
