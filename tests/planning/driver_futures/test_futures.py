import numpy as np
import pytest
from scipy.special import ndtri

from dashboard.errors import InputError
from dashboard.planning.driver_futures.values import Source
from dashboard.planning.drivers.scenarios import scenarios
from dashboard.planning.pipeline import analyse
from dashboard.planning.spec import AnalysisSpec
from tests.planning.drivers.worlds import planted, quarterly, regression

COLUMNS = planted(3)
DATA = quarterly(COLUMNS)


def future(analysis):
    (path,) = analysis.selection.paths
    ahead = path.observed.future
    return path.base.values[ahead], [Source(source).name for source in path.base.sources[ahead]]


def spread(analysis):
    return (analysis.forecast.upper - analysis.forecast.value) / ndtri(0.975)


def test_the_file_comes_first_and_a_forecast_fills_the_rest():
    columns = planted(3, ahead=2)
    analysis = analyse(quarterly(columns), regression())
    values, sources = future(analysis)
    assert values[:2] == pytest.approx(columns["x"][-2:])
    assert sources == ["FILE"] * 2 + ["AUTOMATIC"] * 4
    assert "taken from the file for 2031 Q1 to 2031 Q2, and forecast automatically for 2031 Q3" in analysis.notes[0]
    assert future(analyse(quarterly(columns), regression(future=("x=auto",))))[1] == ["AUTOMATIC"] * 6


def test_a_lagged_driver_is_known_at_first_and_then_widens_the_band_by_its_own_uncertainty():
    forecast, certain = (analyse(DATA, regression(future=plan)) for plan in ((), ("x=0%",)))
    own = spread(analyse(DATA, AnalysisSpec(series="x", holdout=0, horizon=6)))
    slope = forecast.fit.equation.slopes["x"]
    assert spread(forecast) ** 2 == pytest.approx(spread(certain) ** 2 + np.r_[0, 0, slope * own] ** 2, rel=1e-3)
    assert forecast.forecast.value[:2] == pytest.approx(certain.forecast.value[:2])
    assert "already known for the whole forecast" in analyse(DATA, regression(horizon=2)).notes[0]


def test_growth_compounds_by_the_year_and_keeps_a_season():
    values, sources = future(analyse(DATA, regression(future=("x=10%",))))
    assert values == pytest.approx(COLUMNS["x"][-1] * 1.1 ** (np.arange(1, 7) / 4))
    assert set(sources) == {"GROWTH"}
    x = COLUMNS["x"] + np.resize([30, 0, -30, 0], 124)
    values, _ = future(analyse(quarterly(COLUMNS | {"x": x}), regression(future=("x=10%",))))
    assert values == pytest.approx(np.r_[x[-4:] * 1.1, x[-4:-2] * 1.21])


def test_typed_values_keep_their_dates_and_doubtful_ones_are_remarked_on():
    analysis = analyse(DATA, regression(future=("x=7,8,1,,3@2030-07-01",)))
    values, sources = future(analysis)
    assert values[:3] == pytest.approx([1, 2, 3])
    assert sources[:4] == ["TYPED", "INTERPOLATED", "TYPED", "AUTOMATIC"]
    notes = " ".join(analysis.notes)
    assert "does not use 2 values" in notes
    assert "to 1.000 in 2031 Q1, far more than it has ever moved" in notes


def test_a_scenario_differs_from_the_base_by_the_slope_times_the_change_after_the_lag():
    plans = ("Up:x=base+3", "Down:x=base-10%", "One:x=,120", "Idle:z0=5%")
    analysis = analyse(DATA, regression(scenario=plans))
    slope, base = analysis.fit.equation.slopes["x"], future(analysis)[0]
    up, down, one, idle = scenarios(analysis)
    assert up.difference == pytest.approx(slope * np.r_[0, 0, [3] * 6])
    assert down.difference == pytest.approx(slope * np.r_[0, 0, -0.1 * base])
    assert one.difference == pytest.approx(slope * np.r_[0, 0, 0, 120 - base[1], [0] * 4], abs=1e-9)
    assert up.words.endswith("above the base. They first differ in 2031 Q3.")
    assert "same as the base" in idle.words
    assert analysis.forecast.value == pytest.approx(analyse(DATA, regression()).forecast.value)


def test_two_lags_of_a_driver_share_one_future():
    analysis = analyse(DATA, regression(driver=("x:1", "x:2"), scenario=("Up:x=base+1",)))
    first, second = (analysis.fit.equation.slopes[name] for name in ("x:1", "x:2"))
    assert scenarios(analysis)[0].difference == pytest.approx([0, first, *[first + second] * 6])


def test_two_lags_of_a_driver_share_its_errors():
    forecast, certain = (analyse(DATA, regression(driver=("x:1", "x:2"), future=plan)) for plan in ((), ("x=0%",)))
    own = analyse(DATA, AnalysisSpec(series="x", holdout=0)).forecast.distribution
    first, second = (forecast.fit.equation.slopes[name] for name in ("x:1", "x:2"))
    weights = own.spread[0] * np.convolve(own.memory, [0, first, second])[:8]
    assert spread(forecast) ** 2 == pytest.approx(spread(certain) ** 2 + np.cumsum(weights**2), rel=1e-3)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"driver": ("y:1",)}, "“y” cannot drive itself"),
        ({"driver": ("short",)}, "“short” has values for only 5"),
        ({"driver": ("early",)}, "“early” ends in 2014 Q4"),
        ({"transform": "log", "scenario": ("Wild:x=1e9",)}, "Under “Wild”"),
    ],
)
def test_refusals_name_the_cause(settings, message):
    data = quarterly(COLUMNS | {"short": np.arange(5.0), "early": COLUMNS["z0"][:60]})
    with pytest.raises(InputError, match=message):
        scenarios(analyse(data, regression(**settings)))


@pytest.mark.parametrize(
    "pair",
    [
        *(("future", text) for text in ("x", "x=", "x=1,two", "x=nan", "x=-100%", "x=,,")),
        *(("scenario", text) for text in ("x=1", "Base:x=1", ":x=1")),
        ("sign", "x=up"),
    ],
)
def test_bad_notation_is_refused(pair):
    with pytest.raises(InputError, match=pair[0]):
        AnalysisSpec.from_pairs([pair])
