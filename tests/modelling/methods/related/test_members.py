from datetime import datetime

import numpy as np
import pytest
from statsmodels.tsa.seasonal import seasonal_decompose
from statsmodels.tsa.statespace.structural import UnobservedComponents

from dashboard.data.frequency import MONTHLY
from dashboard.data.timeline import Timeline
from dashboard.modelling.history import History
from dashboard.modelling.lesson import Season, Source
from dashboard.modelling.methods.related.habits import habits_of
from dashboard.modelling.methods.related.pooling import filter_of, pooled_from
from dashboard.modelling.methods.related.season_member import fit_season
from dashboard.modelling.spec import ModelSpec

SEASONS = np.arange(60) % 12
PROFILE = 0.3 * np.sin(np.arange(12) * np.pi / 6)


def test_profiles_agree_with_classical_decomposition():
    logs = 0.01 * np.arange(60) + PROFILE[SEASONS] + np.random.default_rng(1).normal(0, 0.01, 60)
    habits = habits_of(np.exp(logs)[None], SEASONS, 12, 12)
    assert habits.profiles[0] == pytest.approx(seasonal_decompose(logs, period=12).seasonal[:12], abs=0.01)
    assert habits.growth[0] == pytest.approx(0.01, abs=0.001)


def test_with_a_known_season_it_is_the_local_level_model():
    logs = 5 + np.random.default_rng(2).normal(0, 0.1, 15).cumsum()
    history = History(np.exp(logs + PROFILE[SEASONS[:15]]), 12, Timeline(MONTHLY, datetime(2020, 1, 1)))
    sure = {"axes": (), "apart": 0, "growth": 0, "growth_spread": 0, "noise_spread": 0}
    wander = (1e-99, 1e-99, 1, 1e-99, 1e-99)  # a step's variance is half the noise's, so a change's is 2.5 times it
    season = Season(source=Source(count=3), profile=tuple(PROFILE), noise=np.log(0.025), wander=wander, **sure)
    reference = UnobservedComponents(logs, "llevel").filter([0.01, 0.005])
    fit = fit_season(history, season, ModelSpec())
    assert np.log(fit.forecast(12).median) - PROFILE[SEASONS[15:27]] == pytest.approx(reference.forecast(12), abs=1e-3)
    assert (np.log(fit.fitted) - PROFILE[SEASONS[:15]])[3:] == pytest.approx(reference.fittedvalues[3:], abs=1e-3)


def test_the_pooled_autoregression_finds_what_the_series_share_despite_outliers():
    rng, logs = np.random.default_rng(3), np.zeros((300, 90))
    for at in range(2, 90):
        logs[:, at] = 1.5 * logs[:, at - 1] - 0.5 * logs[:, at - 2] + rng.normal(0, 0.02, 300)
    logs[::30, -1] += 2
    pooled = pooled_from(np.exp(logs[:, -60:]) * rng.uniform(1, 1e4, (300, 1)), SEASONS, 12)
    assert filter_of(pooled.coefficients, 12)[-3:] == pytest.approx([0, -0.5, 1.5], abs=0.06)
    assert pooled.weight > 0.3


def test_it_earns_little_where_each_series_is_better_forecast_by_itself():
    rng = np.random.default_rng(4)
    logs = rng.normal(0, 0.5, (200, 12))[:, SEASONS] + rng.normal(0, 0.05, (200, 60))
    pooled = pooled_from(np.exp(logs), SEASONS, 12)
    assert pooled is None or pooled.weight < 0.15
