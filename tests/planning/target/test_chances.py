"""Paths, chances and the pace, against arithmetic, closed forms and statsmodels."""

import numpy as np
import pytest
from scipy import stats
from statsmodels.tsa.arima.model import ARIMA

from dashboard.data.frequency import ANNUAL
from dashboard.data.samples import sample
from dashboard.modelling.methods.catalogue import METHODS
from dashboard.planning.pipeline import analyse
from dashboard.planning.spec import AnalysisSpec
from dashboard.planning.target.pace import as_fast
from dashboard.planning.target.path import path
from dashboard.planning.target.prospect import prospect
from tests.support import dataset, simulate

WALK = 100 + simulate(np.random.default_rng(1), 120, d=1)  # to Dec 2009
SIGMA = np.sqrt(np.mean(np.diff(WALK) ** 2))
NOISE = 50 + np.random.default_rng(2).normal(size=120)
SIMULATION_ERROR = 0.012  # over three standard errors of 20,000 paths


def outlook(values, **settings):
    data = dataset(value=values) if isinstance(values, np.ndarray | list) else values
    analysis = analyse(data, AnalysisSpec(**{"holdout": 0, "date": "2010-06", **settings}))
    return prospect(analysis, analysis.goal)


def test_the_line_and_the_parabola():
    assert path(11.8, 9, 6) == pytest.approx([11.33, 10.87, 10.40, 9.93, 9.47, 9], abs=0.005)
    assert path(11.8, 9, 6, (3, 13)) == pytest.approx([12.78, 13.18, 13.00, 12.24, 10.91, 9], abs=0.005)


def test_a_waypoint_off_the_middle_lies_on_one_parabola():
    expected = np.polyval(np.polyfit([0, 2, 9], [5, -1, 20], 2), np.arange(1, 10))
    assert path(5, 20, 9, (2, -1)) == pytest.approx(expected)


@pytest.mark.parametrize("sense", ["at-most", "at-least", "within"])
def test_the_chance_of_a_random_walk(sense):
    end, value = stats.norm(WALK[-1], SIGMA * 6**0.5), WALK[-1] + 1
    found = outlook(WALK, method="naive", value=value, sense=sense, tolerance=2).chances
    expected = {"at-most": end.cdf(value), "at-least": end.sf(value), "within": end.cdf(value + 2) - end.cdf(value - 2)}
    assert (found.meet, found.below) == pytest.approx((expected[sense], end.cdf(value)))
    held = [
        end.cdf(np.inf if s.upper is None else s.upper) - end.cdf(-np.inf if s.lower is None else s.lower)
        for s in found.safe
    ]
    assert held == pytest.approx([0.5, 0.8, 0.95])


def test_the_chance_on_logs_agrees_with_statsmodels():
    logs = np.log(sample("airline").series[0].values)
    theirs = (
        ARIMA(logs, order=(0, 1, 1), seasonal_order=(0, 1, 1, 12)).smooth([-0.4018, -0.5569, 0.001348]).get_forecast(6)
    )
    expected = stats.norm.sf(np.log(600), theirs.predicted_mean[-1], theirs.se_mean[-1])
    ours = outlook(sample("airline"), order="0,1,1", seasonal="0,1,1", transform="log", value=600, date="1961-06")
    assert ours.chances.meet == pytest.approx(expected, abs=0.005)


def test_touching_its_own_start_follows_sparre_andersen():
    """A symmetric walk stays on one side for n steps with the chance C(2n, n) / 4^n."""
    found = outlook(WALK, method="naive", value=WALK[-1], sense="at-most").chances
    assert found.touch == pytest.approx(1 - 924 / 4096, abs=SIMULATION_ERROR)


def test_touching_and_totals_of_independent_values():
    each = stats.norm(NOISE.mean(), NOISE.std())
    found = outlook(NOISE, order="0,0,0", constant=True, value=51.5, sense="at-least", budget=302).chances
    assert found.touch == pytest.approx(1 - each.cdf(51.5) ** 6, abs=SIMULATION_ERROR)
    assert found.total.below == pytest.approx(
        each.cdf(NOISE.mean() + (302 - 6 * NOISE.mean()) / 6**0.5), abs=SIMULATION_ERROR
    )


def test_a_jump_over_a_narrow_range_touches_it():
    narrow = outlook(WALK, method="naive", value=WALK[-1] + 2, tolerance=1e-6).chances
    reached = outlook(WALK, method="naive", value=WALK[-1] + 2).chances
    assert narrow.meet < 1e-5
    assert narrow.touch == pytest.approx(reached.touch, abs=SIMULATION_ERROR)


def test_a_budget_year_counts_what_has_happened_and_reaches_past_the_target():
    centre = WALK[-3:].sum() + 9 * WALK[-1]
    total = stats.norm(centre, SIGMA * np.sqrt(np.sum(np.arange(1, 10) ** 2)))
    found = outlook(WALK, method="naive", value=0, horizon=2, span="2009-10..2010-09", budget=centre + 10).chances.total
    assert found.so_far == pytest.approx(WALK[-3:].sum())
    assert found.below == pytest.approx(total.cdf(centre + 10), abs=SIMULATION_ERROR)
    assert total.cdf([safe.upper for safe in found.safe]) == pytest.approx([0.5, 0.8, 0.95], abs=SIMULATION_ERROR)


@pytest.mark.parametrize("method", METHODS)
def test_a_target_on_the_band_has_the_chance_that_the_band_says(method):
    spec = AnalysisSpec(method=method, level=80, holdout=0, bands="calibrated" if method == "theta" else None)
    upper = analyse(sample("airline"), spec).forecast.upper[5]
    found = outlook(
        sample("airline"),
        **spec.model_dump(exclude_defaults=True),
        value=upper,
        date="1961-06",
        span="1961-06",
        budget=upper,
    )
    assert found.chances.below == pytest.approx(0.9)
    assert found.chances.total.below == pytest.approx(0.9, abs=SIMULATION_ERROR)


def test_targets_given_70_per_cent_are_met_about_that_often():
    rng, met, spec = np.random.default_rng(3), [], AnalysisSpec(order="1,1,0", holdout=0)
    for run in range(300):
        values = simulate(rng, 126, ar=(1, -0.5), d=1)
        value = analyse(dataset(value=values[:120]), spec).forecast.distribution.quantile(0.7)[5]
        met.append(values[-1] <= value)
        if run < 10:
            assert outlook(values[:120], order="1,1,0", value=value, sense="at-most").chances.meet == pytest.approx(0.7)
    assert np.mean(met) == pytest.approx(0.7, abs=2.5 * np.sqrt(0.21 / 300))


@pytest.mark.parametrize(
    ("value", "sense", "chance"), [(250, "at-most", 1), (250, "at-least", 1), (251, "at-least", 0)]
)
def test_a_constant_series_is_certain(value, sense, chance):
    found = outlook([250] * 120, value=value, sense=sense).chances
    assert (found.meet, found.touch) == (chance, chance)


def test_neither_the_unit_nor_the_horizon_changes_a_chance():
    first = outlook(WALK, order="1,1,0", value=WALK[-1] - 2).chances
    second = outlook(WALK * 1e9, order="1,1,0", value=(WALK[-1] - 2) * 1e9, horizon=40).chances
    assert (second.meet, second.touch, second.total.below) == pytest.approx(
        (first.meet, first.touch, first.total.below), abs=1e-4
    )


def test_the_pace_is_counted_against_stretches_of_the_same_length():
    values = [10, 12, 11, 15, 14, 13, 19, 20]  # over two years: +1, +3, +3, -2, +5, +7
    found = outlook(dataset(ANNUAL, value=values), method="naive", value=25, date="2009").pace
    assert (found.needed, found.length, as_fast(found.stretches, found.needed), len(found.stretches)) == (2.5, 2, 2, 6)
    on_logs = outlook(dataset(ANNUAL, value=values), method="naive", transform="log", value=24.2, date="2009").pace
    assert on_logs.needed == pytest.approx(10)
