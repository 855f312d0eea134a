import numpy as np

from dashboard.planning.analysis import DOUBTFUL
from dashboard.planning.figures.change import like_with_like
from dashboard.planning.pipeline import analyse
from dashboard.planning.spec import AnalysisSpec
from tests.support import dataset

VALUES = np.random.default_rng(0).normal(100, 2, 60).round()


def compared(values, steps, lag, leaving_out=()):
    analysis = analyse(dataset(Sales=values), AnalysisSpec(method="naive", holdout=0))
    ahead, before = like_with_like(analysis, steps, lag, leaving_out)
    assert ahead.tolist() == [values[-1]] * len(before)
    return before.tolist()


def test_a_step_whose_earlier_actual_is_missing_or_before_the_start_is_dropped():
    values = VALUES.copy()
    values[50] = np.nan
    assert compared(values, range(4), 12) == VALUES[[48, 49, 51]].tolist()
    assert compared(values, range(1, 4), 62) == VALUES[:2].tolist()


def test_an_outlier_is_dropped_only_if_its_kind_is_left_out():
    values = VALUES.copy()
    values[50] = 1000
    assert compared(values, range(4), 12) == values[48:52].tolist()
    assert compared(values, range(4), 12, DOUBTFUL) == VALUES[[48, 49, 51]].tolist()
