import numpy as np
import pytest

from dashboard.modelling.history import History
from dashboard.modelling.methods.arima.selection.automatic import fit_arima
from dashboard.modelling.methods.arima.subset.procedure import fit_subset
from dashboard.modelling.spec import ModelSpec
from tests.support import airline, simulate


def subset(history, **spec):
    return fit_subset(history, ModelSpec(method="subset", **spec))


def labels(count, ar=(1,), ma=(1,), d=0):
    return [subset(History(simulate(np.random.default_rng(seed), 300, ar, ma, d))).label for seed in range(count)]


@pytest.mark.parametrize("ar", [[1, -0.5, 0, 0.3], [1, -0.4, 0, -0.3]])
def test_ar_1_and_3_with_ma_4_is_usually_recovered(ar):
    assert labels(12, ar, [1, 0, 0, 0, 0.5]).count("ARIMA([1,3],0,[4]) with mean") > 6


def test_white_noise_is_left_alone():
    assert labels(50).count("ARIMA(0,0,0) with mean") >= 40


def test_a_random_walk_gets_one_difference():
    assert sum(label.startswith("ARIMA(0,1,0)") for label in labels(30, d=1)) >= 21


def test_the_airline_passengers_get_the_model_of_box_and_jenkins():
    fit = subset(airline())
    assert (fit.label, fit.spec.method) == ("ARIMA(0,1,1)(0,1,1)[12] on logs", "subset")
    steps = [step for step in fit.decisions if step.topic.startswith("Step")]
    assert [step.outcome for step in steps] == ["added sma1", "added ma1"]
    # R's arima gives a log-likelihood of 244.70 and ma1 = -0.4018 (0.0896), from 131 values and 3 parameters.
    assert steps[1].reason.startswith("t = −4.48")
    assert steps[1].reason.endswith(f"−{2 * 244.70 - 3 * np.log(131):.1f}.")


def test_the_choice_written_into_the_specification_gives_the_same_fit():
    history = History(simulate(np.random.default_rng(0), 300, [1, -0.5, 0, 0.3], [1, 0, 0, 0, 0.5]))
    fit = subset(history, event=["AO:100"], exclude=["20..25"])
    assert fit_arima(history, fit.spec.changed(method="arima")).coefficients == fit.coefficients
    assert fit.coefficients[-1].name == "AO period 100"
    assert fit.alternatives[0].score == pytest.approx(fit.criteria.bic, abs=0.05)


def test_a_given_term_that_is_not_needed_is_dropped():
    fit = subset(History(simulate(np.random.default_rng(1), 300, [1, -0.4])), order=(0, 0, 0), ar_lags="1,7")
    assert fit.label == "ARIMA(1,0,0) with mean"
    assert "dropped ar7" in [step.outcome for step in fit.decisions]
