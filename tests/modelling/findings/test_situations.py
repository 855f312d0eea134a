"""Series with a planted story. The right answer is what the simulation would have gone on to do."""

from datetime import datetime

import numpy as np
import pytest

from dashboard.data.frequency import ANNUAL, DAILY, MONTHLY, QUARTERLY, WEEKLY
from dashboard.exports.subjects.analysis.key_figures import of_history
from dashboard.modelling.findings.examination import examine
from dashboard.planning.pipeline import analyse
from dashboard.planning.selection import select
from dashboard.planning.spec import AnalysisSpec
from tests.support import dataset

SEEDS = range(4)
SEASON = np.array([0.82, 0.8, 0.93, 0.98, 1.04, 1.1, 1.2, 1.18, 1.0, 0.97, 0.88, 1.1])


def sales(seed, n=72, noise=0.025):
    """The history, and the next twelve months without noise."""
    time = np.arange(n + 12)
    truth = (1000 + 4 * time) * SEASON[time % 12]
    return truth[:n] * np.exp(np.random.default_rng(seed).normal(0, noise, n)), truth[n:]


def run(values, frequency=MONTHLY, name="y", **settings):
    return analyse(
        dataset(frequency, **{name: values}), AnalysisSpec(**{"method": "combination", "holdout": 0} | settings)
    )


def found(values, frequency=MONTHLY, name="y", start=datetime(2000, 1, 1), **settings):
    spec = AnalysisSpec(**settings)
    history = select(dataset(frequency, start, **{name: values}), spec).history
    return [(one.kind, one.first, one.last) for one in examine(history, spec) if one.kind != "never-negative"]


def kinds(*arguments, **settings):
    return [kind for kind, _, _ in found(*arguments, **settings)]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("share", [0.0, 0.3, 0.7])
def test_an_unfinished_last_month_is_left_out(seed, share):
    values, truth = sales(seed)
    values[-1] *= share
    assert found(values) == [("suspect-last", 71, 71)]
    assert run(values).forecast.value == pytest.approx(truth, rel=0.06)


@pytest.mark.parametrize(("times", "hint"), [(10, "digit too many"), (0.1, "dropped digit"), (1000, "another unit")])
@pytest.mark.parametrize("at", [0, 30, 70])
def test_a_slip_of_the_keyboard_is_named(times, hint, at):
    values, truth = sales(at)
    values[at] *= times
    analysis = run(values)
    assert [(one.kind, one.first) for one in analysis.findings] == [("stray", at)]
    assert hint in analysis.findings[0].text
    assert analysis.forecast.value == pytest.approx(truth, rel=0.06)
    assert (analysis.forecast.upper / analysis.forecast.lower).max() < 1.4


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    "course",
    [[0.5, 0.05, 0.1, 0.3, 0.6, 0.8], [0.4] * 5, [0, 0, 0], [2.5, 2.2, 1.5], [0.5, 0.1, *[0.45] * 8, 0.7, 0.85]],
    ids=["lockdown", "strike", "closure", "panic", "long"],
)
def test_a_shock_teaches_neither_the_season_nor_the_band(seed, course):
    values, truth = sales(seed, 96)
    calm = run(values).forecast
    values[56 : 56 + len(course)] *= course
    (kind, first, last), *others = found(values)
    assert (kind, others) == ("shock", [])
    assert 54 <= first <= 56
    assert abs(last - 55 - len(course)) <= 3
    forecast = run(values).forecast
    assert forecast.value == pytest.approx(truth, rel=0.06)
    assert (forecast.upper - forecast.lower).sum() < 1.5 * (calm.upper - calm.lower).sum()


def test_a_recent_shock_widens_the_band_and_an_unfinished_recovery_goes_on():
    values, truth = sales(0)
    values[-12:] *= [0.4, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.55, 0.6, 0.6, 0.6, 0.6]
    forecast = run(values).forecast
    assert 0.6 < forecast.value[-1] / truth[-1] < 1
    assert forecast.lower[-1] < 0.6 * truth[-1] < 0.9 * truth[-1] < forecast.upper[-1]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(("since", "times"), [(2, 1.5), (3, 0.6), (8, 1.4), (30, 0.7)])
def test_a_new_level_is_kept_with_the_old_season(seed, since, times):
    values, truth = sales(seed)
    values[-since:] *= times
    assert [(kind, first) for kind, first, _ in found(values)] == [("level-change", 72 - since)]
    assert run(values).forecast.value == pytest.approx(times * truth, rel=0.08)


def test_zeros_before_a_launch_change_nothing():
    values = sales(0, 48)[0]
    late = run(np.r_[np.zeros(24), values])
    assert [(one.kind, one.first, one.last) for one in late.findings] == [("launch", 0, 23)]
    assert late.forecast.upper == pytest.approx(run(values).forecast.upper, rel=1e-4)


@pytest.mark.parametrize("zeros", [3, 4, 15])
def test_a_product_that_has_ended_is_forecast_at_zero(zeros):
    values = sales(0)[0]
    values[-zeros:] = 0
    assert found(values) == [("ended", 72 - zeros, 71)]
    assert not run(values).forecast.upper.any()
    assert run(values, overrule=["ended"]).forecast.upper.all()


def test_two_zeros_may_only_be_unfilled():
    values, truth = sales(0)
    values[-2:] = 0
    assert found(values) == [("suspect-last", 70, 71)]
    assert run(values).forecast.value == pytest.approx(truth, rel=0.06)


def test_an_off_season_and_sparse_demand_are_neither_a_launch_nor_an_end():
    summers = sales(0)[0] * np.isin(np.arange(72) % 12, range(4, 9))
    assert kinds(summers) == ["closed"]
    assert kinds(np.r_[summers, np.zeros(9)])[0] == "ended"
    for seed in range(20):
        rng = np.random.default_rng(seed)
        assert found(rng.poisson(3, 48) * (rng.random(48) < 0.25)) == []


@pytest.mark.parametrize(("name", "ceiling"), [("y", 100), ("Households online (%)", 100), ("y", 1)])
def test_a_share_stays_below_its_ceiling_in_every_way(name, ceiling):
    values = ceiling * (
        0.97 / (1 + np.exp(-0.33 * (np.arange(18) - 8))) + np.random.default_rng(0).normal(0, 0.004, 18)
    )
    forecast = run(values, ANNUAL, name).forecast
    assert values[-1] <= forecast.value.min() <= forecast.upper.max() <= ceiling
    assert forecast.distribution.paths(200, np.random.default_rng(0)).max() <= ceiling
    assert (forecast.distribution.chance_below(1.01 * ceiling) == 1).all()
    assert forecast.distribution.chance_below(forecast.lower) == pytest.approx(0.025)


@pytest.mark.parametrize("name", ["Growth (%)", "Debt, % of GDP", "Share price", "Sales"])
def test_not_everything_under_a_hundred_is_a_share(name):
    assert found(60 + 2 * np.arange(18) + np.random.default_rng(0).normal(size=18), ANNUAL, name) == []


def test_a_running_total_cannot_fall_and_follows_its_latest_pace():
    values = np.random.default_rng(0).poisson(45 * 0.93 ** np.arange(60)).cumsum()
    forecast = run(values, DAILY).forecast
    assert values[-1] <= forecast.lower[0]
    assert forecast.value[-1] < values[-1] + 28 * 3
    assert (np.diff(forecast.distribution.paths(50, np.random.default_rng(0))) >= 0).all()
    assert "running-total" not in kinds(100 * 1.02 ** np.arange(30) + np.arange(30) % 2, ANNUAL)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(("frequency", "n", "rate"), [(MONTHLY, 24, 0.85), (QUARTERLY, 12, 0.8), (ANNUAL, 6, 1.3)])
def test_compound_change_is_followed_in_proportions(seed, frequency, n, rate):
    values = 500 * rate ** np.arange(n) * np.exp(np.random.default_rng(seed).normal(0, 0.02, n))
    forecast = run(values, frequency).forecast
    assert kinds(values, frequency) == ["compound"]
    assert forecast.value[0] == pytest.approx(500 * rate**n, rel=0.1)
    assert forecast.lower.min() >= 0


def test_trading_days_and_easter_reach_the_forecast():
    months = np.arange("2000-01", "2011-02", dtype="datetime64[M]").astype("datetime64[D]")
    saturdays = np.busday_count(months[:-1], months[1:], weekmask="Sat")
    easter_in_march = {2002, 2005, 2008}
    easter = np.zeros(132)
    easter[[12 * (year - 2000) + (2 if year in easter_in_march else 3) for year in range(2000, 2011)]] = 1
    calendar = np.exp(0.05 * saturdays + 0.12 * easter)
    values, truth = sales(0, 120, noise=0.01)
    assert kinds(values * calendar[:120]) == ["trading-days", "easter"]
    assert run(values * calendar[:120]).forecast.value == pytest.approx(truth * calendar[120:], rel=0.025)
    assert found(values * calendar[:120], trading_days="each-day", easter=1) == []


def test_what_comes_every_year_or_is_the_users_own_is_no_finding():
    rng = np.random.default_rng(0)
    assert found(rng.normal(100, 3, 25) * np.where(np.arange(25) % 12 == 11, 2.5, 1)) == []
    assert found(rng.normal(100, 3, 120) * np.where(np.arange(120) % 52 == 50, 5, 1), WEEKLY) == []
    assert found(np.repeat([5.0, 5.5, 7.0, 6.0, 9.0], 12) + 100) == []
    values = sales(0)[0]
    values[40] *= 3
    assert (found(values, event=["AO:2003-05"]), found(values, exclude=["2003"])) == ([], [])


def test_a_slip_is_found_far_back_in_a_long_series():
    values = np.random.default_rng(0).normal(500, 20, 1000) * np.where(np.arange(1000) % 7 > 4, 0.6, 1)
    values[[100, 690, 760]] *= 10
    assert sorted(found(values, DAILY)) == [("stray", at, at) for at in (100, 690, 760)]


def test_clean_series_are_left_alone():
    assert sum(bool(found(sales(seed, 30 + 3 * seed, 0.05)[0])) for seed in range(40)) <= 1


@pytest.mark.parametrize("unit", [1e-6, 1e9])
def test_findings_do_not_depend_on_the_unit(unit):
    values = sales(1, 96)[0]
    values[40:44] *= 0.3
    values[70:] *= 1.5
    values[-1] *= 0.4
    assert run(values * unit).forecast.upper / unit == pytest.approx(run(values).forecast.upper, rel=1e-3)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("earlier", [slice(-14, -11), slice(-9, -8), slice(-7, -4)])
def test_an_earlier_dip_does_not_swallow_an_unfinished_month(seed, earlier):
    values, truth = sales(seed)
    values[earlier] *= 0.1
    values[-1] *= 0.4
    assert found(values)[-1] == ("suspect-last", 71, 71)
    assert run(values).forecast.value == pytest.approx(truth, rel=0.08)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("course", [[0.7, 0.3], [0.55, 0.05], [0.8, 0.5, 0.2], [np.nan, 0.3]])
def test_a_fall_that_is_under_way_is_questioned(seed, course):
    values = sales(seed)[0]
    values[-len(course) :] *= course
    assert [(kind, last) for kind, _, last in found(values)] == [("suspect-last", 71)]


def test_a_surge_that_is_fading_is_expected_to_fade_further():
    values, truth = sales(0)
    values[-5:] *= [4, 3, 2.2, 1.8, 1.6]
    analysis = run(values)
    assert "is still" in analysis.findings[0].text
    assert analysis.forecast.lower[-1] < truth[-1] < analysis.forecast.value[-1] < 1.6 * truth[-1]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("times", [10, 1000])
def test_a_change_of_unit_is_one_step(seed, times):
    values, truth = sales(seed)
    values[-8:] *= times
    analysis = run(values)
    assert (found(values), "unit" in analysis.findings[0].text) == ([("level-change", 64, 64)], True)
    assert analysis.forecast.value == pytest.approx(times * truth, rel=0.07)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_share_that_has_levelled_off_stays_there(seed):
    values = 95 / (1 + np.exp(-(np.arange(48) - 20) / 5)) + np.random.default_rng(seed).normal(0, 0.5, 48)
    assert run(np.abs(values), name="Adoption %").forecast.value == pytest.approx(95, abs=1.8)


def test_small_and_awkward_cases():
    assert found([1005, 995, 1026, 1004, 979, 304]) == [("suspect-last", 5, 5)]
    assert found(np.r_[[0] * 8, 1, [0] * 10, sales(0, 30)[0]])[0] == ("launch", 0, 18)
    assert found(np.r_[0, 0, 0, 30, 80, 130, 180, 170, 90, 30, 0, 0, 0, 0]) == []
    straight = run([100, 110, 120], ANNUAL).forecast
    assert (straight.upper > straight.lower).all()
    fading = np.linspace(900, 60, 30) + np.random.default_rng(0).normal(0, 15, 30)
    fading[8] *= -1
    assert run(fading).forecast.lower.min() == 0


def test_a_series_that_has_not_ended_goes_on_as_before():
    values, truth = sales(0)
    values[-3:] = 0
    assert run(values, overrule=["ended"]).forecast.value == pytest.approx(truth, rel=0.07)


def test_a_model_that_was_kept_from_before_a_launch_is_chosen_afresh():
    analysis = run(np.r_[np.zeros(30), sales(0, 10)[0]], estimate_to="2002-01")
    assert analysis.forecast.value.min() > 500
    assert "chosen afresh" in analysis.notes[0]


@pytest.mark.parametrize("seed", range(12))
def test_a_collapse_with_a_second_wave_and_a_full_recovery_is_one_shock(seed):
    values, truth = sales(seed, 96)
    values[62:77] *= [0.5, 0.05, 0.08, 0.2, 0.35, 0.4, 0.4, 0.45, 0.45, 0.45, 0.45, 0.5, 0.6, 0.7, 0.85]
    assert run(values).forecast.value == pytest.approx(truth, rel=0.07)


def test_a_slide_does_not_quote_an_unfinished_month_as_the_latest():
    values = sales(0)[0]
    values[-1] *= 0.3
    figures = list(of_history(run(values)).items())
    assert figures[0][0].startswith("Latest sound value, Nov")
    assert figures[1][1] == f"+{100 * (values[-2] / values[-14] - 1):.1f}%"
