"""The leaderboard and what is read from it, checked by arithmetic on the yardsticks."""

import pickle

import numpy as np
import pytest
from scipy import stats

from dashboard.data.frequency import ANNUAL
from dashboard.errors import InputError
from dashboard.exports.subjects.analysis.leaderboard import leaderboard_remarks
from dashboard.planning.comparison import errors
from dashboard.planning.comparison.entries import make_entry, on_same_data, standard_specs
from dashboard.planning.comparison.head_to_head import diebold_mariano, ratios
from dashboard.planning.comparison.leaderboard import rank
from dashboard.planning.comparison.orders import order_grid
from dashboard.planning.comparison.settings import Scheme
from dashboard.planning.comparison.windows import compare_windows, standard_windows, try_window
from dashboard.planning.pipeline import analyse
from dashboard.planning.spec import AnalysisSpec
from tests.support import dataset, reference

VALUES = reference("airline")
AIRLINE = dataset(passengers=VALUES)


def entry(method, data=AIRLINE, **settings):
    return make_entry(data, AnalysisSpec(method=method, **settings))


def repeated_errors(test, lag):
    """By origin and step, for a method that repeats the last `lag` values."""
    horizon = test.plan.horizon
    return np.array([VALUES[o : o + horizon] - np.resize(VALUES[o - lag : o], horizon) for o in test.plan.origins])


def test_the_standard_leaderboard_for_the_airline_series():
    specs = standard_specs(AIRLINE, AnalysisSpec(order=(2, 1, 2), horizon=6))
    board = rank(make_entry(AIRLINE, spec, Scheme(origins=5)) for spec in specs)
    titles = [standing.entry.title for standing in board.standings]
    assert {(spec.order, spec.horizon) for spec in specs} == {(None, 6)}
    assert [standing.rank for standing in board.standings] == list(range(1, 10))
    assert set(titles[-2:]) == {"Naive", "Drift"}
    assert board.summary.startswith(titles[0]) and "Recommended" in board.summary


def test_an_entry_shows_what_its_specification_loads_and_can_be_stored():
    row = pickle.loads(pickle.dumps(entry("theta", bands="calibrated")))
    loaded = analyse(AIRLINE, AnalysisSpec.from_pairs(row.spec.to_pairs()))
    assert (row.label, row.holdout) == (loaded.fit.label, loaded.holdout.accuracy)
    assert row.forecast.upper == pytest.approx(loaded.forecast.upper)


def test_a_pinned_model_moves_to_the_current_data():
    pinned = on_same_data(AnalysisSpec(horizon=3), AnalysisSpec(order=(0, 1, 1), start="2005", horizon=9))
    assert pinned == AnalysisSpec(order=(0, 1, 1), horizon=3)
    assert make_entry(AIRLINE, pinned).title == "ARIMA(0,1,1)"


def test_failures_are_listed_last_with_their_reason_and_ties_share_a_rank():
    flat = dataset(ANNUAL, value=[7.0] * 20)
    board = rank(entry(method, flat) for method in ("seasonal-naive", "naive", "theta"))
    assert [standing.rank for standing in board.standings] == [1, 1, None]
    assert "needs a season" in board.standings[-1].entry.failure
    assert "same size" in board.summary
    tiny = entry("naive", dataset(value=[1.0, 3, 2, 5]))
    assert tiny.forecast.value[0] == 5 and "backtest needs" in tiny.failure
    assert "none is ranked" in rank([tiny]).summary


def test_different_origins_are_never_ranked_together():
    with pytest.raises(ValueError, match="same origins"):
        rank([entry("naive"), entry("drift", horizon=3)])


def test_an_interpolated_gap_at_an_origin_does_not_borrow_from_after_it():
    values = VALUES.copy()
    values[131] = np.nan
    last = entry("naive", dataset(value=values), gaps="interpolate").backtest.rounds[-1]
    assert (last.origin, last.outcome.value[0]) == (132, VALUES[130])


def test_errors_by_horizon_and_over_time():
    test = entry("naive").backtest
    missed, origins = repeated_errors(test, 1), test.plan.origins
    assert [step["mae"] for step in errors.by_horizon(test)] == pytest.approx(np.abs(missed).mean(axis=0))
    track, mads = errors.rolling(test, "forecast", "mae"), np.abs(missed).mean(axis=1)
    summary = (track.mean, track.deviation, track.minimum, track.maximum)
    assert summary == pytest.approx((mads.mean(), mads.std(ddof=1), mads.min(), mads.max()))
    assert errors.rolling(test, "fit", "mape").values == pytest.approx(
        [np.mean(100 * np.abs(np.diff(VALUES[:o])) / VALUES[1:o]) for o in origins]
    )
    latest = [VALUES[t] - VALUES[max(o for o in origins if o <= t) - 1] for t in range(origins[0], 144)]
    assert errors.cumulative(test)[1] == pytest.approx(np.cumsum(latest))


def test_coverage_counts_the_misses_on_each_side():
    test = entry("naive", level=50).backtest
    sigmas = [np.sqrt(np.mean(np.diff(VALUES[:origin]) ** 2)) for origin in test.plan.origins]
    reach, missed = stats.norm.ppf(0.75) * np.outer(sigmas, np.sqrt(np.arange(1, 13))), repeated_errors(test, 1)
    coverage = errors.coverage(test)
    assert (coverage.below, coverage.above) == ((missed < -reach).sum(), (missed > reach).sum())
    assert coverage.mean_width == pytest.approx(2 * reach.mean())


def test_percentage_errors_with_a_zero_are_undefined_and_say_why():
    track = errors.rolling(entry("naive", dataset(value=np.arange(40.0) % 3)).backtest, "fit", "mape")
    assert (track.mean, track.undefined) == (None, "an actual value is zero")


def test_ratios_and_diebold_mariano():
    seasonal, naive = (entry(method, horizon=4).backtest for method in ("seasonal-naive", "naive"))
    mine, theirs = np.abs(repeated_errors(seasonal, 12)), np.abs(repeated_errors(naive, 1))
    assert ratios(seasonal, naive).overall["mae"] == pytest.approx(mine.mean() / theirs.mean())
    assert ratios(seasonal, naive).by_origin == pytest.approx(mine.mean(axis=1) / theirs.mean(axis=1))
    # One step ahead nothing overlaps, and the corrected test is the paired t-test.
    seasonal, naive = (entry(method, horizon=1).backtest for method in ("seasonal-naive", "naive"))
    paired = stats.ttest_rel(np.abs(repeated_errors(seasonal, 12))[:, 0], np.abs(repeated_errors(naive, 1))[:, 0])
    difference = diebold_mariano(seasonal, naive, ("Seasonal naive", "Naive"))
    assert (difference.statistic, difference.p_value) == pytest.approx((paired.statistic, paired.pvalue))


def test_a_clear_difference_is_said_in_words():
    difference = diebold_mariano(entry("naive").backtest, entry("holt-winters").backtest, ("Naive", "Holt-Winters"))
    assert difference.significant
    assert difference.words.startswith("Holt-Winters made errors") and "more than chance" in difference.words


def test_after_a_change_of_trend_a_recent_window_wins():
    changes = np.where(np.arange(120) < 40, 5.0, -1.0) + np.random.default_rng(0).normal(0, 0.3, 120)
    data, spec = dataset(value=500 + np.cumsum(changes)), AnalysisSpec(method="drift")
    comparison = compare_windows(try_window(data, spec, window) for window in standard_windows(data, spec))
    assert [result.window.length for result in comparison.results] == [120, 90, 60, 40, 30]
    assert comparison.results[2].window.spec.start == "2005-01-01"
    assert comparison.best.window.length <= 40
    assert comparison.best.band_width < comparison.results[0].band_width / 3
    assert len(analyse(data, comparison.best.window.spec).series) == comparison.best.window.length


def test_the_order_grid_scores_each_cell_as_loading_it_would():
    grid = order_grid(AIRLINE, AnalysisSpec(order=(2, 1, 0), seasonal=(0, 1, 1), transform="log", holdout=0), most=2)
    assert grid.best.label == "ARIMA(0,1,1)(0,1,1)[12]"
    assert grid.best.score == pytest.approx(-483.21, abs=0.02)  # AICc in R's forecast package
    assert grid.cells[2][1].spec.order == (2, 1, 1)
    assert grid.cells[2][1].score == pytest.approx(analyse(AIRLINE, grid.cells[2][1].spec).fit.criteria.aicc, abs=0.01)


def test_the_order_grid_keeps_clear_of_the_holdout_and_explains_empty_cells():
    changed = dataset(passengers=np.r_[VALUES[:-12], VALUES[-12:] * 3])
    grids = [order_grid(data, AnalysisSpec(method="ets"), most=1, seasonal=True) for data in (AIRLINE, changed)]
    assert grids[0] == grids[1]
    short = order_grid(dataset(ANNUAL, value=VALUES[:8]), AnalysisSpec(order=(0, 1, 0)))
    assert short.cells[3][3].score is None and "needs at least" in short.cells[3][3].caution
    with pytest.raises(InputError, match="no noise"):
        order_grid(dataset(value=np.arange(30.0)), AnalysisSpec())


def test_models_that_differ_only_in_a_setting_have_different_titles():
    rows = [entry("theta", alpha=0.2), entry("theta", bands="calibrated"), *(entry("theta") for _ in range(2))]
    titles = {standing.entry.title for standing in rank(rows).standings}
    assert titles == {"Theta, alpha 0.2", "Theta, calibrated bands", "Theta", "Theta (2)"}


def test_standard_methods_keep_what_the_user_knows_where_they_can_use_it():
    known = AnalysisSpec(order=(1, 1, 1), event=["AO:2003-05"], exclude=["2001"])
    specs = standard_specs(AIRLINE, known)
    assert {spec.method for spec in specs if spec.event} == {"arima", "combination"}
    assert {spec.exclude for spec in specs} == {("2001",)}


def test_each_reason_for_a_missing_figure_is_given_once():
    tiny, zeros = dataset(value=[1.0, 3, 2, 5]), dataset(value=np.arange(40.0) % 10)
    remarks = [leaderboard_remarks(rank(entry(name, data) for name in ("naive", "drift"))) for data in (tiny, zeros)]
    assert remarks == [
        ["A backtest needs at least 7 values, and there are 4."],
        ["MAPE is undefined, because an actual value is zero."],
    ]
