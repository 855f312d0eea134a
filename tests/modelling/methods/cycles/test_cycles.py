"""Frequent series with planted cycles. The right answer is what the simulation would have gone on to do."""

import holidays
import numpy as np
import pandas as pd
import pytest
from dateutil.easter import easter
from statsmodels.tsa.ar_model import AutoReg

from dashboard import scripting
from dashboard.data.frequency import DAILY, HOURLY
from dashboard.modelling.description.cycles import cycles
from dashboard.modelling.methods.cycles.recipes import Recipe, learn
from dashboard.planning.comparison.entries import standard_specs
from dashboard.planning.narrative import outlook
from dashboard.planning.pipeline import analyse
from dashboard.planning.selection import select
from dashboard.planning.spec import AnalysisSpec
from dashboard.planning.target.last_step import keeping, moved_on
from tests.support import dataset, simulate

WEEK = np.array([1.0, 1.05, 1.1, 1.1, 1.3, 0.8, 0.5])


def forecast(truth, horizon, noise=0.03, **options):
    """The last `horizon` values of `truth` are kept back."""
    seen = truth[:-horizon] * np.exp(np.random.default_rng(1).normal(0, noise, len(truth) - horizon))
    result = scripting.forecast(seen, **{"method": "combination", "holdout": 0, "horizon": horizon} | options)
    return pd.DataFrame(result["forecast"], index=truth.index[-horizon:]), result


def days(first="2021-01-04", last="2024-12-31"):
    dates = pd.date_range(first, last)
    return pd.Series(400 * WEEK[dates.day_of_week], dates)


def within_days(step, weeks):
    times = pd.date_range("2024-01-08", pd.Timestamp("2024-01-08") + pd.Timedelta(weeks=weeks), freq=step)[:-1]
    hour = times.hour + times.minute / 60
    return pd.Series((200 - 120 * np.cos(2 * np.pi * hour / 24)) * WEEK[times.day_of_week], times)


def test_a_lag_regression_is_least_squares_where_no_error_is_large():
    values = 50 + simulate(np.random.default_rng(0), 3000, ar=(1, -0.5, 0, -0.3))
    ours, theirs = learn(Recipe(((1,), (3,)), constant=True), values, np.ones(3000)), AutoReg(values, [1, 3]).fit()
    assert -ours.polynomial[[1, 3]] == pytest.approx(theirs.params[1:], abs=0.005)
    assert ours.forecast(values, 5) == pytest.approx(theirs.forecast(5), abs=0.02)


@pytest.mark.parametrize("method", ["combination", "lags", "profile"])
@pytest.mark.parametrize(("step", "horizon"), [("h", 168), ("30min", 336), ("5min", 576)])
def test_the_day_and_the_week_are_followed_together(method, step, horizon):
    truth = within_days(step, 7)
    ahead, result = forecast(truth, horizon, method=method)
    assert np.abs(ahead.value / truth[-horizon:] - 1).mean() < 0.03
    assert ahead.date.iloc[-1] == truth.index[-1].isoformat()
    assert not [one for one in result["findings"] if one["kind"] in ("shock", "level-change", "stray")]


def test_the_band_holds_about_what_it_says():
    inside = []
    for seed in range(12):
        rng = np.random.default_rng(seed)
        values = days("2023-01-02") * np.exp(0.05 * simulate(rng, len(days("2023-01-02")), ar=(1, -0.7)))
        ahead, _ = forecast(values, 28, noise=0)
        inside += values[-28:].between(ahead.lower, ahead.upper).tolist()
    assert 0.92 < np.mean(inside) < 0.995


def test_sundays_and_christmas_day_are_closed():
    truth = days()
    truth[(truth.index.day_of_week == 6) | (truth.index.strftime("%m%d") == "1225")] = 0
    ahead, result = forecast(truth, 14)
    assert ahead.value.to_numpy() == pytest.approx(truth[-14:].to_numpy(), rel=0.05)
    assert not ahead.upper[truth[-14:] == 0].any()
    assert "on Sundays and on 25 December" in next(one for one in result["findings"] if one["kind"] == "closed")["text"]


def test_nights_are_closed_and_the_user_can_say_otherwise():
    truth = within_days("h", 5)
    truth[(truth.index.hour < 8) | (truth.index.hour > 17)] = 0
    assert forecast(truth, 48)[0].value.to_numpy() == pytest.approx(truth[-48:].to_numpy(), rel=0.08)
    data = dataset(HOURLY, truth.index[0].to_pydatetime(), y=truth.to_numpy())
    assert "13 Feb 2024 12:00 is 336" in outlook(analyse(data, AnalysisSpec(method="combination")))
    assert forecast(truth, 48, overrule=["closed"])[0].upper.iloc[0] > 0


def test_a_peak_keeps_its_week_after_a_year_of_53_and_follows_easter():
    mondays = pd.date_range("2016-01-04", "2022-05-30", freq="7D")
    truth = pd.Series(1000.0, mondays)
    truth[mondays.isocalendar().week == 51] = 2200
    truth[[pd.Timestamp(easter(year)) - pd.Timedelta(days=6) for year in range(2016, 2023)]] = 1700
    assert forecast(truth, 30)[0].value.to_numpy() == pytest.approx(truth[-30:].to_numpy(), rel=0.15)


@pytest.mark.parametrize("method", ["combination", "lags", "profile"])
@pytest.mark.parametrize("hours", [False, True])
def test_holidays_reach_every_member(method, hours):
    truth = days(last="2024-10-06")
    truth[truth.index.isin(pd.to_datetime(list(holidays.DE(years=range(2021, 2025)))))] = 200
    truth = truth["2023":].resample("h").ffill() if hours else truth
    horizon = 7 * (24 if hours else 1)
    ahead, _ = forecast(truth, horizon, method=method, holidays="DE")
    assert ahead.value["2024-10-03":"2024-10-03"].mean() == pytest.approx(200, rel=0.1)


@pytest.mark.parametrize("region", ["US", "DE", "JP"])
def test_a_country_is_suggested_by_its_holidays(region):
    truth = days()
    assert not any("public holidays" in note for note in forecast(truth, 7)[1]["notes"])
    truth[truth.index.isin(pd.to_datetime(list(holidays.country_holidays(region, years=range(2021, 2025)))))] *= 0.6
    assert any(note.endswith(f"is {region}.") for note in forecast(truth, 7)[1]["notes"])


def test_a_calendar_that_starts_late_says_so_and_a_named_part_is_reached():
    assert any("2008" in note for note in forecast(days("2006-01-02", "2009-06-01"), 7, holidays="ES")[1]["notes"])
    truth = days(last="2024-08-11")
    truth[truth.index.strftime("%m%d") == "0808"] = 200  # the Peace Festival, in that city alone
    assert forecast(truth, 7, holidays="DE-Augsburg")[0].value["2024-08-08"] < 330


def test_a_bend_in_the_trend_is_no_change_of_level():
    time = np.arange(400)
    path = 20_000 + 150 * np.clip(time - 200, 0, 90) - 25 * np.maximum(time - 290, 0) - 2500 * (time > 383)
    ahead, _ = forecast(pd.Series(path, pd.date_range("2015-01-05", periods=400, freq="7D")), 13, noise=0.004)
    assert (ahead.upper - ahead.lower).max() < 0.5 * path[-1]


def test_the_cycles_are_means_by_hour_weekday_and_week():
    truth = within_days("h", 30)
    found = cycles(select(dataset(HOURLY, truth.index[0].to_pydatetime(), y=truth.to_numpy()), AnalysisSpec()).history)
    assert found.week[4, 12] == pytest.approx(320 * 1.3)
    assert found.years[2024][1:31] == pytest.approx(200 * WEEK.mean())
    assert np.isnan(found.years[2024][0])


def test_compare_offers_the_members_and_a_target_can_be_followed_through_them():
    data = dataset(DAILY, y=days("2024-01-01").to_numpy() + np.random.default_rng(0).normal(0, 12, 366))
    assert {"lags", "profile"} < {spec.method for spec in standard_specs(data, AnalysisSpec())}
    fit = analyse(data, AnalysisSpec(method="combination", holdout=0)).fit
    runs = fit.forecast(4).paths(200, np.random.default_rng(1))
    one_by_one = [fit.apply(moved_on(fit.history, run)).forecast(1).median[0] for run in runs[-5:]]
    assert keeping(fit, runs)(runs[-5:]) == pytest.approx(one_by_one, rel=0.005)
