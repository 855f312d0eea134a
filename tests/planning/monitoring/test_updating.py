"""New actuals: reading them, and carrying a model and a target on to them."""

from datetime import datetime

import numpy as np
import pytest
from statsmodels.tsa.arima.model import ARIMA

from dashboard.data.frequency import BUSINESS_DAILY, DAILY, MONTHLY, QUARTERLY, WEEKLY
from dashboard.data.samples import sample
from dashboard.errors import InputError
from dashboard.modelling.methods.catalogue import METHODS
from dashboard.planning.monitoring.arrivals import file_arrival, typed_arrival
from dashboard.planning.monitoring.updating import update
from dashboard.planning.pipeline import analyse
from dashboard.planning.spec import AnalysisSpec
from tests.support import dataset, simulate

VALUES = 100 + simulate(np.random.default_rng(7), 60, ar=(1, -0.6))  # to Dec 2004
DATA = dataset(sales=VALUES)
AR1 = AnalysisSpec(order="1,0,0", constant=True)


def typed(text, first="2005-01", treatment="keep", data=DATA, spec=AR1):
    return update(data, spec, typed_arrival(data.series[0], first, text), treatment)


def estimates(fit):
    return [estimates(member) for member in getattr(fit, "members", ())] or [row.estimate for row in fit.coefficients]


def fitted(result):
    return analyse(result.dataset, result.spec).fit


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1 2\n3;4\t5,", [1, 2, 3, 4, 5]),
        ("1.5, −2", [1.5, -2]),
        ("7 - 9%", [7, np.nan, 9]),
        ("1,020 1\u202f030", [1020, 1030]),
    ],
)
def test_typed_values(text, values):
    np.testing.assert_array_equal(typed_arrival(DATA.series[0], "2005-01", text).series[0].values, values)


@pytest.mark.parametrize("text", ["", "-", "abc", "101,102", "9,5", "1e999", "inf", "1_0"])
def test_doubtful_values_are_refused(text):
    with pytest.raises(InputError, match="between values"):
        typed(text)


@pytest.mark.parametrize("method", METHODS)
def test_kept_coefficients_outlast_updates_and_revisions(method):
    data, spec = sample("airline"), AnalysisSpec(method=method, treat="none")
    first = typed("450 430", "1961-01", data=data, spec=spec)
    second = typed("300 350 - - 470", "1960-11", data=first.dataset, spec=first.spec)
    fit = fitted(second)
    assert fit.history.values[-5:].tolist() == [300, 350, 450, 430, 470]
    assert estimates(fit) == estimates(analyse(data, spec).fit)


def test_kept_coefficients_forecast_from_the_new_actual():
    ar, mean = estimates(analyse(DATA, AR1).fit)
    result = typed("104 107")
    analysis = analyse(result.dataset, result.spec)
    assert analysis.forecast.value[:2] == pytest.approx([mean + ar * (107 - mean), mean + ar**2 * (107 - mean)])
    assert analysis.holdout.outcome.actual[-2:].tolist() == [104, 107]
    assert estimates(analysis.holdout.fit) == estimates(analyse(DATA, AR1).holdout.fit)


def test_a_revised_driver_leaves_kept_coefficients_alone():
    price = np.random.default_rng(8).normal(size=80)
    data, spec = (
        dataset(sales=VALUES + 2 * price[:60], price=price),
        AR1.changed(driver=("price",), future=("price=1,2",)),
    )
    newer = dataset(sales=np.r_[data.series[0].values, 99], price=price * 1.5)
    result = update(data, spec, file_arrival(data, "sales", newer), "keep")
    assert estimates(fitted(result)) == estimates(analyse(data, spec).fit)
    assert (result.others, result.spec.future) == (["price"], ("price=1,2@2005-01-01",))


def test_reestimating_keeps_the_model_that_choosing_afresh_gives_up():
    trend = " ".join(map(str, 100 + 3 * np.arange(40) + np.random.default_rng(9).normal(size=40)))
    chosen = analyse(DATA, AnalysisSpec()).fit
    again = fitted(typed(trend, treatment="reestimate", spec=AnalysisSpec()))
    assert (again.label, len(again.history)) == (chosen.label, 100)
    assert chosen.spec.order[1] == 0
    assert fitted(typed(trend, treatment="afresh")).spec.order[1] > 0


def test_reestimated_coefficients_are_those_of_all_the_data_and_can_then_be_kept():
    first = typed("104 107 95", treatment="reestimate")
    mean, ar, _ = ARIMA(np.r_[VALUES, 104, 107, 95], order=(1, 0, 0)).fit().params
    assert estimates(fitted(first)) == pytest.approx([ar, mean], abs=2e-3)
    second = typed("90 91", "2005-03", data=first.dataset, spec=first.spec)
    assert estimates(fitted(second)) == estimates(fitted(first))
    assert len(typed("92", "2005-05", "afresh", second.dataset, second.spec).dataset.series) == 1


def test_a_newer_file_may_start_later_and_lists_its_revisions():
    newer = dataset(start=datetime(2004, 11, 1), other=[VALUES[-2], 1, 2])
    arrival = file_arrival(DATA, "sales", newer)
    result = update(DATA, AR1, arrival, "keep")
    assert result.changes == [(59, VALUES[-1], 1), (60, None, 2)]
    assert result.series.values[:59].tolist() == VALUES[:59].tolist()
    assert "“other”, is taken to be “sales”" in arrival.notes[0]


def test_a_few_working_days_may_read_as_daily():
    data = dataset(BUSINESS_DAILY, datetime(2024, 1, 1), sales=VALUES[:20])
    arrival = file_arrival(data, "sales", dataset(DAILY, datetime(2024, 1, 29), sales=[1, 2, 3]))
    assert [change.position for change in update(data, AR1, arrival, "keep").changes] == [20, 21, 22]


@pytest.mark.parametrize(
    ("frequency", "newer", "message"),
    [
        (MONTHLY, dataset(QUARTERLY, sales=VALUES), "is quarterly, but it was monthly"),
        (MONTHLY, dataset(a=VALUES, b=VALUES), "no series called “sales”"),
        (WEEKLY, dataset(WEEKLY, datetime(2000, 1, 3), sales=VALUES), "not one of its periods"),
        (MONTHLY, DATA, "nothing new"),
    ],
)
def test_a_file_that_does_not_continue_the_series_is_refused(frequency, newer, message):
    data = dataset(frequency, sales=VALUES)
    with pytest.raises(InputError, match=message):
        update(data, AR1, file_arrival(data, "sales", newer), "keep")


def test_an_early_end_moves_only_to_the_last_value_given():
    result = typed(str(VALUES[48]), "2004-01", spec=AR1.changed(end="2003-12"))
    assert (len(result.series), result.changes) == (49, [(48, None, VALUES[48])])


def test_the_target_keeps_its_sense_and_sheds_what_has_passed():
    plans = {
        "value": 90,
        "date": "2005-06",
        "via": "2005-02=99",
        "budget": 570,
        "adjust": ("2005-01:+1:A", "2005-04:+1:B"),
    }
    spec = typed("85 85", spec=AR1.changed(**plans)).spec
    assert (spec.sense, spec.via, spec.span, spec.adjust) == (
        "at-most",
        None,
        "2005-01-01..2005-06-01",
        ("2005-04:+1:B",),
    )
    assert typed("85 " * 6, spec=AR1.changed(**plans)).spec.value is None
