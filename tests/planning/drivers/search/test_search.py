import numpy as np
import pytest

from dashboard.data.frequency import MONTHLY, QUARTERLY
from dashboard.data.series import Dataset
from dashboard.errors import InputError
from dashboard.planning.drivers.search.by_hand import explore
from dashboard.planning.drivers.search.funnel import best_of_each
from dashboard.planning.drivers.search.procedure import search
from dashboard.planning.spec import AnalysisSpec
from tests.planning.drivers.worlds import planted, quarterly, walk
from tests.support import dataset, simulate


def searched(columns, **settings):
    return search(quarterly(columns), AnalysisSpec(**settings))


def fate(found, name, lag=None):
    return next(one for one in found.fates if (one.name, one.lag) == (name, lag))


def test_a_driver_planted_among_seventy_candidates_is_found():
    hits = 0
    for seed in range(10):
        found = searched(planted(seed, seed % 5, effect=1.0, others=13))
        assert found.tests == 70
        hits += ("x", seed % 5) in found.selected and len(found.selected) <= 3
    assert hits >= 9


def test_noise_usually_yields_none_but_does_under_the_plain_thresholds():
    worlds = [planted(seed, effect=0.0, others=13) for seed in range(10)]
    assert sum(bool(searched(world).selected) for world in worlds) <= 2
    assert sum(bool(searched(world, thresholds="plain").selected) for world in worlds) >= 5


def test_wandering_candidates_cannot_vouch_for_each_other_in_a_short_series():
    assert sum(bool(searched(planted(seed, n=40, effect=0.0, others=13)).selected) for seed in range(30)) <= 4


def test_a_monthly_series_with_a_season_and_a_trend_is_searched_a_year_back():
    columns, time = planted(1, lag=9, n=156), np.arange(156)
    columns["y"] += 9 * np.sin(time * np.pi / 6) + 0.4 * time
    columns["seasonal"] = 20 * np.sin(time * np.pi / 6) + walk(np.random.default_rng(9), 156)
    assert search(dataset(MONTHLY, **columns), AnalysisSpec()).selected == (("x", 9),)


def test_a_finer_candidate_is_rolled_up():
    rng = np.random.default_rng(2)
    monthly = walk(rng, 3 * 100)
    means = monthly.reshape(-1, 3).mean(axis=1)
    y = 2 * np.r_[means[0], means[:-1]] + rng.normal(size=100)
    both = Dataset("Test", (*dataset(QUARTERLY, y=y).series, *dataset(MONTHLY, x=monthly).series))
    assert search(both, AnalysisSpec()).selected == (("x", 1),)
    assert "cannot be lined up" in fate(search(both, AnalysisSpec(series="x")), "y").reason


def test_several_drivers_are_found_together():
    rng = np.random.default_rng(4)
    a, b, c = (walk(rng, 127) for _ in range(3))
    columns = {"y": walk(rng) + a[3:] - b[2:-1] + c[:-3], "a": a[3:], "b": b[3:], "c": c[3:]}
    assert set(searched(columns).selected) == {("a", 0), ("b", 1), ("c", 3)}


def test_neither_units_nor_the_holdout_sway_it():
    columns = planted(3)
    spoilt = {name: np.r_[values[:-8], values[:8] * 7] for name, values in columns.items()}
    rescaled = columns | {"x": columns["x"] * 1e-8, "y": columns["y"] * 1e7}
    found = searched(columns)
    assert found.selected == (("x", 2),)
    assert searched(spoilt).fates == found.fates
    assert [one.stage for one in searched(rescaled).fates] == [one.stage for one in found.fates]
    assert fate(searched(rescaled), "x", 2).correlation == pytest.approx(fate(found, "x", 2).correlation)


def test_every_candidate_has_one_fate_and_the_funnel_adds_up():
    columns = planted(3)
    columns["echo"] = np.r_[columns["y"][0], columns["y"][:-1]] + np.random.default_rng(0).normal(size=124)
    found = searched(columns | {"flat": np.ones(124)})
    assert (fate(found, "echo").stage, fate(found, "echo").figure < 0.001) == ("feedback", True)
    covered = [(one.name, lag) for one in found.fates for lag in (range(5) if one.lag is None else [one.lag])]
    assert sorted(covered) == sorted((name, lag) for name in [*columns, "flat"] if name != "y" for lag in range(5))
    left = [level.left for level in found.funnel]
    assert (left[0], left[1], left[-1], left) == (30, 25, 1, sorted(left, reverse=True))
    assert all(one.figure is not None for one in found.fates if one.stage != "unusable")
    assert sorted(one.name for one in best_of_each(found.fates)) == ["echo", "flat", "x", "z0", "z1", "z2"]


def test_series_that_cannot_be_tested_are_named_with_the_reason():
    columns, rng = planted(3), np.random.default_rng(0)
    faulty = {
        "is constant": np.full(124, 3.0),
        "constant once differenced": np.arange(124.0),
        "duplicates “x”": 32 + 1.8 * columns["x"],
        "duplicates the series": columns["y"] / 1000,
        "too short": np.r_[np.full(110, np.nan), walk(rng, 14)],
        "ends in 2014 Q4": walk(rng, 60),
        "starts in 2020 Q1": np.r_[np.full(80, np.nan), walk(rng, 44)],
        "are missing": np.where(np.arange(124) % 3 == 1, np.nan, walk(rng)),
    }
    found = searched(columns | faulty)
    assert found.selected == (("x", 2),)
    assert [name for name in faulty if name not in fate(found, name).reason] == []


def test_the_users_sign_candidates_and_longest_lag_are_obeyed():
    columns = planted(3, lag=7)
    assert searched(columns).selected == ()
    assert searched(columns, max_lag=8, sign=("x=positive",)).selected == (("x", 7),)
    assert "wrong sign" in fate(searched(columns, max_lag=8, sign=("x=negative",)), "x", 7).reason
    assert {one.name for one in searched(columns, candidate=("z",)).fates} == {"z0", "z1", "z2"}


def test_one_of_two_collinear_drivers_is_removed():
    rng = np.random.default_rng(5)
    a = walk(rng)
    b = a + 0.2 * (walk(rng) - 100)
    found = searched({"y": a + b + 0.05 * walk(rng), "a": a, "b": b}, max_lag=0, thresholds="plain")
    assert len(found.selected) == 1
    assert [one.figure > 10 for one in found.fates if one.measure == "vif"] == [True]


def test_an_outlier_that_hides_a_driver_is_named_and_can_be_excluded():
    columns = planted(3, effect=1.0)
    columns["y"][60] += 200
    columns["z0"][80:] += 100
    notes = " ".join(searched(columns).notes)
    assert "2015 Q1 is far out of line" in notes
    assert "“z0” in 2020 Q1" in notes
    assert searched(columns, exclude=("2015-01..2015-03",)).selected == (("x", 2),)


def test_prewhitening_leaves_one_bar_where_raw_correlations_smear():
    rng = np.random.default_rng(6)
    x = simulate(rng, 303, ar=(1, -0.8), d=1)
    data = quarterly({"y": x[:-3] + 0.3 * walk(rng, 300), "x": x[3:], "flat": np.ones(300)})
    found = explore(data, AnalysisSpec(), "x")
    assert found.lags[np.abs(found.correlations) > 2 * found.bound].tolist() == [3]
    assert "with “x” 3 quarters earlier" in found.words
    assert np.corrcoef(*found.pairs(2)[:2])[0, 1] > 0.6
    with pytest.raises(InputError, match="“flat” is constant"):
        explore(data, AnalysisSpec(), "flat")
