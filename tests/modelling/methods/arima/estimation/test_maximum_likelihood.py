"""The optimiser: at least as good as statsmodels, and never worse than a nested model."""

import numpy as np
import pytest
from statsmodels.tsa.statespace.sarimax import SARIMAX

from dashboard.errors import InputError
from dashboard.modelling import fitting
from dashboard.modelling.history import Driver, History
from dashboard.modelling.spec import ModelSpec
from tests.support import airline, simulate


def fit(values, period=1, **spec):
    return fitting.fit(History(values, period), ModelSpec(**spec))


def random_case(seed):
    rng = np.random.default_rng(seed)
    ar = np.convolve([1, rng.uniform(-0.8, 0.8)], [1, 0, 0, 0, rng.uniform(-0.7, 0.7)])
    values = simulate(rng, int(rng.integers(50, 160)), ar, [1, rng.uniform(-0.9, 0.9), rng.uniform(-0.1, 0.1)])
    return values, int(rng.integers(1, 4)), int(rng.integers(0, 3)), int(rng.integers(0, 2)), int(rng.integers(0, 2))


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("seed", range(20))
def test_optimum_is_at_least_that_of_statsmodels(seed):
    values, p, q, seasonal_p, seasonal_q = random_case(seed)
    ours = fit(values, 4, order=(p, 0, q), seasonal=(seasonal_p, 0, seasonal_q), constant=False)
    peer = SARIMAX(values, order=(p, 0, q), seasonal_order=(seasonal_p, 0, seasonal_q, 4))
    assert ours.criteria.loglik >= peer.fit(disp=False, maxiter=200, cov_type="none").llf - 1e-4


@pytest.mark.parametrize("seed", range(30))
def test_adding_a_term_never_lowers_the_likelihood(seed):
    values, *orders = random_case(seed)

    def loglik(p, q, seasonal_p, seasonal_q):
        return fit(values, 4, order=(p, seed % 2, q), seasonal=(seasonal_p, 0, seasonal_q)).criteria.loglik

    full = loglik(*orders)
    for i in np.flatnonzero(orders):
        assert full >= loglik(*(order - (i == j) for j, order in enumerate(orders))) - 1e-4


def test_subset_lags_are_recovered():
    ar, ma = np.r_[1, -0.4, 0, 0.25, np.zeros(6), -0.2], [1, 0, 0, 0, 0.5]
    fitted = fit(simulate(np.random.default_rng(3), 3000, ar, ma), order=(0, 0, 0), ar_lags="1,3,10", ma_lags="4")
    estimates = {row.name: row.estimate for row in fitted.coefficients}
    assert estimates == pytest.approx({"ar1": 0.4, "ar3": -0.25, "ar10": 0.2, "ma4": 0.5, "mean": 0}, abs=0.06)
    assert fitted.label == "ARIMA([1,3,10],0,[4]) with mean"


def test_an_ma_root_on_the_unit_circle_is_reached():
    overdifferenced = fit(np.random.default_rng(1).normal(size=200), order=(0, 1, 1))
    assert -1 <= overdifferenced.coefficients[0].estimate < -0.97


@pytest.mark.parametrize("unit", [1e-9, 1e12])
def test_estimates_do_not_depend_on_the_unit(unit):
    values = airline().values
    plain, scaled = (fit(values * k, 12, order=(1, 1, 1), seasonal=(1, 0, 0), constant=True) for k in (1, unit))
    assert scaled.equation.arma == pytest.approx(plain.equation.arma, abs=1e-5)
    assert scaled.coefficients[-1].se == pytest.approx(plain.coefficients[-1].se * unit, rel=1e-3)
    assert scaled.criteria.loglik == pytest.approx(plain.criteria.loglik - 143 * np.log(unit))


def test_the_first_residuals_do_not_exist():
    fitted = fitting.fit(airline(), ModelSpec(order=(0, 1, 1), seasonal=(0, 1, 1)))
    assert np.flatnonzero(np.isnan(fitted.residuals)).tolist() == list(range(13))
    assert np.nanmean(fitted.residuals**2) == pytest.approx(fitted.equation.variance)


def test_regressors_that_lose_rank_are_dropped_by_name():
    rng = np.random.default_rng(0)
    price = rng.normal(size=60)
    drivers = (Driver("price", price), Driver("cents", 100 * price + 5), Driver("year", np.arange(60.0)))
    history = History(rng.normal(size=60).cumsum(), drivers=drivers)
    fitted = fitting.fit(history, ModelSpec(order=(0, 1, 0), constant=True))
    assert [row.name for row in fitted.coefficients] == ["drift", "price"]
    assert ["cents" in fitted.notes[0], "year" in fitted.notes[1]] == [True, True]


def test_a_season_missing_in_every_year_is_refused():
    values = airline().values.copy()
    values[3::12] = np.nan
    fitted = fitting.fit(airline().with_values(values), ModelSpec(order=(0, 1, 1), seasonal=(0, 1, 1)))
    with pytest.raises(InputError, match="Apr 1961"):
        fitted.forecast(12)


def test_a_fit_that_would_take_minutes_is_refused():
    values = np.random.default_rng(0).normal(size=50_000)
    with pytest.raises(InputError, match="minutes"):
        fit(values, 365, order=(2, 1, 2), seasonal=(2, 1, 2))


def test_the_same_input_gives_the_same_bits_wherever_it_lies_in_memory():
    spec, ballast, found = ModelSpec(order=(3, 1, 3), seasonal=(1, 1, 1), transform="log"), [], set()
    for size in range(1, 40):
        ballast += [np.empty(size), np.empty(7 * size)]
        del ballast[size // 2]
        found.add(tuple(row.estimate for row in fitting.fit(airline(), spec).coefficients))
    assert len(found) == 1
