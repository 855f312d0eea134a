"""The typical miss, the concerns, and evidence that could have been had at the time."""

import numpy as np
import pytest

from dashboard.data.frequency import ANNUAL, DAILY, QUARTERLY
from dashboard.data.samples import sample
from dashboard.modelling.effects.listing import arima_in
from dashboard.planning.drivers.scenarios import scenarios
from dashboard.planning.drivers.search.procedure import search
from dashboard.planning.pipeline import analyse
from dashboard.planning.spec import AnalysisSpec
from dashboard.planning.trust.assessment import trust
from tests.planning.portfolio.cases import forecast, named, table, walks
from tests.support import dataset

NOISE = np.random.default_rng(0).normal(size=(3, 120))
DRIVER = 50 + NOISE[1].cumsum()
DRIVEN = dataset(QUARTERLY, y=200 + 5 * DRIVER + NOISE[0], x=DRIVER)


def run(data, **settings):
    return analyse(data, AnalysisSpec(**settings))


def concerns(data, **settings):
    return [one.kind for one in trust(run(data, **settings)).concerns]


@pytest.mark.parametrize("method", ["combination", "arima"])
def test_noise_sets_the_typical_miss_and_is_no_concern(method):
    found = trust(run(dataset(y=100 + 25 * NOISE[0]), method=method))
    assert found.miss.share == pytest.approx(25 * np.sqrt(2 / np.pi), rel=0.3)
    assert (found.concerns, found.miss.words[-1]) == ((), "%")


def test_the_miss_is_in_units_where_per_cent_has_no_meaning():
    miss = trust(run(dataset(y=10 * NOISE[0]))).miss
    assert miss.words.startswith("±")
    assert miss.amount == pytest.approx(10 * np.sqrt(2 / np.pi), rel=0.3)


def test_each_concern_is_raised():
    steady, time = 1000 + 10 * NOISE[0, :60], np.arange(60)
    partial = dataset(y=np.r_[steady[:-1], 300])
    assert concerns(partial, method="combination") == ["finding"]
    assert "finding" not in concerns(partial, method="combination", overrule=["suspect-last"])
    assert concerns(dataset(y=steady + 400 * (time > 51)), method="combination") == ["holdout"]
    assert concerns(dataset(y=steady + 400 * (time > 51))) == ["finding", "holdout"]
    assert concerns(dataset(y=steady + 300 * np.sin(time * np.pi / 6)), method="naive") == ["naive"]
    assert concerns(dataset(ANNUAL, y=steady[:5])) == concerns(dataset(y=steady[:20]), holdout=0) == ["history"]
    assert concerns(dataset(y=steady - 16 * time), method="drift") == ["impossible"]


def test_a_refuted_choice_is_made_again_and_a_written_model_is_kept():
    stepped = dataset(y=500 + 15 * NOISE[0, :60] + 200 * (np.arange(60) > 51))
    analysis = run(stepped)
    assert analysis.forecast.value == pytest.approx(700, rel=0.06)
    assert "failed that test" in analysis.notes[0]
    assert run(stepped, order="0,0,0").forecast.value == pytest.approx(stepped.series[0].values.mean())


@pytest.mark.parametrize("method", ["arima", "subset", "regarima"])
@pytest.mark.parametrize("holdout", [0, None])
def test_no_automatic_choice_takes_logs_that_run_away(method, holdout):
    values = [4, 6, 3, 5, 3, 6, 4, 3, 148, 151, 147, 150, 149]
    analysis = run(dataset(y=values), method=method, holdout=holdout)
    assert analysis.forecast.upper.max() < 25 * max(values)


@pytest.mark.parametrize("seed", range(12))
def test_an_automatic_choice_never_refuses_its_own_model(seed):
    rng = np.random.default_rng(seed)
    values = np.full(600, np.nan)
    values[np.r_[0, rng.choice(600, 10 + 2 * seed), 599]] = rng.integers(1, 9, 12 + 2 * seed)
    assert np.isfinite(run(dataset(DAILY, y=values)).forecast.upper).all()


def test_the_holdout_forecasts_its_drivers_unless_they_are_known():
    settings = {"order": "0,0,0", "driver": ["x"]}
    honest, known = run(DRIVEN, **settings).holdout, run(DRIVEN, known=["x"], **settings).holdout
    other = dataset(QUARTERLY, y=DRIVEN.series[0].values, x=np.r_[DRIVER[:-8], DRIVER[-8:] + 30])
    assert run(other, **settings).holdout.projection.value.tolist() == honest.projection.value.tolist()
    assert known.projection.value == pytest.approx(200 + 5 * DRIVER[-8:], abs=1)
    assert (honest.hindsight.accuracy["mae"], known.hindsight) == (known.accuracy["mae"], None)


def test_the_blend_takes_drivers_through_its_arima_member():
    analysis = run(DRIVEN, method="combination", driver=["x"], scenario=["High:x=base+10"])
    slope = next(row.estimate for row in arima_in(analysis.fit).coefficients if row.name == "x")
    assert slope == pytest.approx(5, rel=0.03)
    assert scenarios(analysis)[0].difference == pytest.approx(50, rel=0.05)
    assert not any("ignored" in note for note in analysis.notes)
    # The driver wanders by 1 a quarter, and that doubt reaches the band five times over.
    assert analysis.forecast.upper[-1] - analysis.forecast.value[-1] > 1.6 * 5 * np.sqrt(8)
    assert not any("band" in note for note in run(DRIVEN, method="ets", driver=["x"]).notes)


def test_drivers_that_do_not_help_are_a_concern_and_those_that_lead_are_not():
    led = dataset(QUARTERLY, y=(200 + 5 * DRIVER + NOISE[0])[:-8], x=DRIVER[8:])
    assert "drivers" not in concerns(led, driver=["x:8"])
    walk = dataset(QUARTERLY, y=100 + NOISE[2].cumsum(), x=DRIVER)
    assert "drivers" in concerns(walk, order="0,0,0", driver=["x"])


def test_an_accounting_identity_is_flagged_and_a_leading_search_avoids_it():
    macro, spec = sample("us-macro"), AnalysisSpec(series="Inflation")
    assert "identity" in concerns(macro, series="Inflation", driver=["Treasury", "Real interest"])
    assert "accounting identity" in " ".join(search(macro, spec).notes)
    found = search(macro, spec.changed(leading=True))
    assert all(fate.lag != 0 for fate in found.fates)
    assert "lags 1 to 4" in found.summary


def test_the_backtests_of_a_total_end_where_its_holdout_begins():
    way = forecast(table(named(walks(3))), method="naive", total=True, holdout=6, horizon=1)["totals"][0]
    assert way["backtest"]["origins"][-1] < way["holdout"]["rows"][0]["date"]


def test_a_portfolio_lists_its_concerns_by_weight():
    steady = 1000 + 10 * NOISE[:, :48]
    steady[:2, -1] *= 0.3
    columns = dataset(small=steady[0], large=9 * steady[1], sound=20 * steady[2])
    review = forecast(columns, method="combination")["review"]
    assert [one["name"] for one in review["concerns"]] == ["large", "small"]
    assert review["summary"].startswith("2 of 3 series have a concern. Start with “large”")
