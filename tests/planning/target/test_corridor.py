"""The corridor, its Pareto tail, and the simulation of staying inside it."""

import numpy as np
import pytest
from scipy import stats

from dashboard.data.samples import sample
from dashboard.modelling.methods.catalogue import METHODS
from dashboard.planning.pipeline import analyse
from dashboard.planning.spec import AnalysisSpec
from dashboard.planning.target.last_step import keeping, moved_on
from dashboard.planning.target.prospect import prospect
from dashboard.planning.target.simulation import Simulation
from dashboard.planning.target.tail import fit_tail, mean_excess
from tests.support import dataset

WALK = 50 * np.exp(0.02 * np.random.default_rng(4).standard_t(5, 120).cumsum())  # to Dec 2009


def outlook(values=WALK, **settings):
    spec = AnalysisSpec(**{"holdout": 0, "method": "naive", "value": 40, "date": "2010-06", **settings})
    analysis = analyse(dataset(value=values), spec)
    return prospect(analysis, analysis.goal)


def landings(found, **options):
    simulation = Simulation(found, **options)
    assert simulation.advance()
    return simulation.landings


@pytest.mark.parametrize("quantile", [0.5, 0.7, 0.9])
def test_the_corridor_is_a_quantile_of_absolute_residuals_on_the_models_scale(quantile):
    plain, logs = outlook(), outlook(transform="log")
    reach, factor = (
        np.quantile(np.abs(np.diff(WALK)), quantile),
        np.exp(np.quantile(np.abs(np.diff(np.log(WALK))), quantile)),
    )
    np.testing.assert_allclose(plain.corridors.around(plain.path, quantile), [plain.path - reach, plain.path + reach])
    np.testing.assert_allclose(logs.corridors.around(logs.path, quantile), [logs.path / factor, logs.path * factor])


@pytest.mark.parametrize("method", ["ets", "combination"])
def test_relative_errors_give_a_proportional_corridor(method):
    found = outlook(sample("airline").series[0].values[:120], method=method, value=500)
    fit = found.analysis.fit
    share = np.nanquantile(np.abs(fit.history.values / fit.fitted - 1), 0.9)
    assert found.corridor[1] == pytest.approx(found.path * (1 + share))


def test_signed_quantiles_are_used_only_where_positive():
    changes = np.resize([-3.0, -2, -1, -1, -1, -1, 1, 2, 4, 5], 120)
    found = outlook(changes.cumsum(), residuals="signed").corridors
    assert {q: width.reach for q, width in found.widths.items()} == {q: np.quantile(changes[1:], q) for q in (0.7, 0.9)}
    assert "no corridor at 0.5" in found.notes[0]
    falling = outlook(-np.abs(changes).cumsum(), residuals="signed").corridors
    assert (falling.signed, len(falling.widths)) == (False, 3)
    assert "absolute residuals are used" in falling.notes[0]


@pytest.mark.parametrize("shape", [-0.3, 0.0, 0.4])
def test_the_pareto_fit_agrees_with_scipy_in_any_unit(shape):
    errors = stats.genpareto.rvs(shape, size=600, random_state=5)
    threshold = np.quantile(errors, 0.75)
    their_shape, _, scale = stats.genpareto.fit(errors[errors > threshold] - threshold, floc=0)
    tail = fit_tail(errors * 1e-9, 0.75)
    assert (tail.shape, tail.scale * 1e9) == pytest.approx((their_shape, scale), abs=1e-3)
    assert tail.quantile(0.99) * 1e9 == pytest.approx(
        stats.genpareto.ppf(0.96, their_shape, threshold, scale), rel=1e-3
    )


def test_mean_excess():
    thresholds, means, _ = mean_excess(np.arange(1.0, 15))
    assert (thresholds.tolist(), means.tolist()) == ([8, 9], [3.5, 3])


def test_the_tail_serves_only_high_quantiles_and_only_with_enough_exceedances():
    assert [w.source for w in outlook(tail="pareto").corridors.widths.values()] == ["empirical", "empirical", "pareto"]
    few = outlook(tail="pareto", threshold=0.9).corridors
    assert few.widths == outlook().corridors.widths
    assert "12 residuals over the threshold" in few.notes[0]


def test_a_random_walk_lands_evenly_within_the_last_corridor():
    """Its forecast is the last value drawn, so the shares follow from the uniform distribution."""
    found = outlook(value=WALK[-1] * 0.85, via=f"2010-03={WALK[-1]}")
    value, results = found.goal.aim.value, landings(found)
    assert [(one.shape, one.quantile) for one in results] == [
        (s, q) for s in ("line", "parabola") for q in (0.5, 0.7, 0.9)
    ]
    for one in results:
        reach = np.quantile(np.abs(np.diff(WALK)), one.quantile)
        last = stats.uniform(found.shapes[one.shape][-2] - reach, 2 * reach)
        shares = [last.cdf(value * (1 + near)) - last.cdf(value * (1 - near)) for near in (0.05, 0.1)]
        assert [one.within_5, one.within_10] == pytest.approx(shares, abs=0.05)
        assert one.mape == pytest.approx(100 * np.abs(last.ppf(np.linspace(0, 1, 999)) / value - 1).mean(), rel=0.05)
    assert [one.mape for one in landings(found)] == [one.mape for one in results]


def test_reestimating_drops_as_many_old_values_as_it_adds():
    """On an exact line the corridor has no width, and the drift is that of the window that is left."""
    found = outlook(np.arange(120.0), method="drift", value=101)
    kept, again = landings(found)[0], landings(found, reestimate=True)[0]
    assert kept.median == pytest.approx(104 + 1)
    assert again.median == pytest.approx(104 + (104 - 5) / 119)


@pytest.mark.parametrize(("method", "event"), [*((method, ()) for method in METHODS), ("combination", ("TC:1960-11",))])
def test_the_shortcut_gives_what_the_model_itself_forecasts(method, event):
    fit = analyse(sample("airline"), AnalysisSpec(method=method, event=event, holdout=0)).fit
    runs = np.random.default_rng(6).uniform(420, 480, (40, 5))
    one_by_one = [fit.apply(moved_on(fit.history, run)).forecast(1).median[0] for run in runs[-4:]]
    # A smoother's starting states are found once rather than for each run.
    exact = method not in ("ets", "holt-winters", "theta", "combination")
    assert keeping(fit, runs)(runs[-4:]) == pytest.approx(one_by_one, rel=1e-8 if exact else 1e-3)


def test_a_target_of_zero_is_measured_against_the_way_to_go():
    found = outlook(value=0, date="2010-12")
    one, reach = landings(found)[-1], np.quantile(np.abs(np.diff(WALK)), 0.9)
    assert one.mape is None
    assert one.within_10 == pytest.approx(stats.uniform(WALK[-1] / 12 - reach, 2 * reach).cdf(WALK[-1] / 10), abs=0.05)


def test_a_log_model_cannot_follow_a_path_below_zero():
    found = outlook(transform="log", value=-40)
    assert found.chances.meet == 0
    assert np.isfinite(found.corridor).all()
    assert all("zero or below" in one.problem for one in landings(found))
