"""STL as it is set up here: its windows, and its way with gaps."""

import numpy as np
import pytest

from dashboard.modelling.description.decomposition import decompose


@pytest.mark.parametrize("period", [2, 7, 12, 168])
def test_a_line_and_a_fixed_season_are_told_apart_around_a_gap(period):
    time = np.arange(40 * period)
    trend, season = 50 + time / period, 10 * np.cos(2 * np.pi * time / period)
    gap, middle = 2 * period, slice(15 * period, 25 * period)
    parts = decompose(np.where(time == gap, np.nan, trend + season), period)
    assert parts.trend[middle] == pytest.approx(trend[middle], abs=1e-3)
    assert parts.season[middle] == pytest.approx(season[middle], abs=1e-3)
    assert np.flatnonzero(np.isnan(parts.remainder)).tolist() == [gap]


def test_a_season_takes_two_cycles_of_values():
    values = np.tile([1.0, 5, 2, 8], 2)
    assert decompose(values, 4).seasonal_strength == pytest.approx(1)
    assert decompose(values[1:], 4) is None
