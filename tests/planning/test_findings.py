"""Who decides about a finding, and how that choice is carried, weighed and written up."""

import io

import numpy as np
import openpyxl
import pytest

from dashboard.data.samples import sample
from dashboard.exports.document import Heading
from dashboard.exports.formats.catalogue import FORMATS
from dashboard.exports.subjects.analysis.sections import compose
from dashboard.planning import narrative
from dashboard.planning.monitoring.arrivals import typed_arrival
from dashboard.planning.monitoring.updating import update
from dashboard.planning.pipeline import analyse
from dashboard.planning.spec import AnalysisSpec
from dashboard.planning.target.prospect import prospect
from dashboard.planning.trust.sensitivity import weighed
from tests.support import dataset

STEADY = np.random.default_rng(0).normal(1000, 10, 60)  # to Dec 2004
PARTIAL = dataset(y=np.r_[STEADY[:-1], 300])
CAFE = sample("cafe")


def treated(data=CAFE, **settings):
    return {one.kind: one.treated for one in analyse(data, AnalysisSpec(**settings)).findings if one.at is not None}


def test_only_the_recommended_forecast_treats_unasked():
    story = ("launch", "shock", "stray", "suspect-last")
    assert treated(method="combination") == treated(method="ets", treat="all") == dict.fromkeys(story, True)
    assert treated(method="theta") == treated(method="combination", treat="none") == dict.fromkeys(story, False)
    assert [kind for kind, on in treated(method="naive", treat="stray,launch").items() if on] == ["launch", "stray"]


def test_a_written_model_keeps_its_numbers_and_takes_a_treatment_when_asked():
    walk = AnalysisSpec(order="0,1,0")
    assert analyse(PARTIAL, walk).forecast.value == pytest.approx(300)
    assert analyse(PARTIAL, walk.changed(accept=("suspect-last@2004-12",))).forecast.value == pytest.approx(STEADY[-2])
    assert PARTIAL.series[0].values[-1] == 300


@pytest.mark.parametrize("method", ["combination", "naive"])
def test_each_switch_changes_its_own_finding_and_switches_back(method):
    spec = AnalysisSpec(method=method, holdout=0)
    before = treated(**dict(spec))
    for one in weighed(analyse(CAFE, spec)):
        if (kind := one.finding.kind) in before:
            other = analyse(CAFE, AnalysisSpec.from_pairs(one.switched.to_pairs()))
            assert treated(**dict(other.spec)) == before | {kind: not before[kind]}
            assert next(back.switched for back in weighed(other) if back.finding.kind == kind) == spec


def test_the_stated_effect_is_that_of_the_switch():
    first = weighed(analyse(PARTIAL, AnalysisSpec(method="naive", treat="all")))[0]
    assert first.otherwise == f"With it, the year ahead would be {100 * (1 - 300 / STEADY[-2]):.0f}% lower."


@pytest.mark.parametrize("treatment", ["keep", "reestimate", "afresh"])
@pytest.mark.parametrize(("news", "kind", "level"), [("1005 995", "stray", 1000), ("305 295", "level-change", 300)])
def test_a_later_actual_settles_a_suspect_value(treatment, news, kind, level):
    arrival = typed_arrival(PARTIAL.series[0], "2005-01", news)
    later = update(PARTIAL, AnalysisSpec(method="combination"), arrival, treatment)
    analysis = analyse(later.dataset, later.spec)
    assert [(one.kind, one.first, one.treated) for one in analysis.findings if one.at] == [(kind, 59, True)]
    assert analysis.forecast.value == pytest.approx(level, rel=0.05)


def test_a_value_called_real_stays_so_when_it_turns_out_to_be_alone():
    spec = AnalysisSpec(method="combination", overrule=["suspect-last@2004-12-01"])
    later = update(PARTIAL, spec, typed_arrival(PARTIAL.series[0], "2005-01", "1005 995"), "afresh")
    assert treated(later.dataset, **dict(later.spec)) == {"stray": False}


def test_the_holdout_is_fitted_without_its_own_findings_and_scored_on_the_actuals():
    spec = AnalysisSpec(method="combination")
    spoilt, sound = analyse(PARTIAL, spec), analyse(dataset(y=STEADY), spec)
    assert spoilt.holdout.projection.upper.tolist() == sound.holdout.projection.upper.tolist()
    assert spoilt.holdout.outcome.actual[-1] == 300
    rest = np.mean(np.abs(1 - spoilt.holdout.projection.value / STEADY[-12:])[:-1])
    assert narrative.track_test(spoilt).endswith(f"spoilt by Dec 2004, and would otherwise be {100 * rest:.1f}%.")


def test_limits_set_by_hand_hold_under_any_method_and_for_chances():
    rising = dataset(y=STEADY + 5 * np.arange(60))
    spec = AnalysisSpec(method="drift", at_least=1290, at_most=1320, value=1321, date="2005-12", sense="at-least")
    analysis = analyse(rising, spec)
    assert (analysis.forecast.lower.min(), analysis.forecast.value.max(), analysis.forecast.upper.max()) == (
        1290,
        1320,
        1320,
    )
    chances = prospect(analysis, analysis.goal).chances
    assert (chances.meet, chances.touch) == (0, 0)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--treat odd", "suspect-last"),
        ("--overrule 2020", "KIND@DATE"),
        ("--overrule stray@soon", "soon"),
        ("--at-least 5 --at-most 4", "Swap"),
    ],
)
def test_bad_choices_are_refused(refusal, options, cause):
    assert cause in refusal("forecast", "sample:cafe", *options.split())


def test_json_report_workbook_and_portfolio_carry_them(lagwise):
    stray = next(one for one in lagwise("forecast", "sample:cafe")["findings"] if one["kind"] == "stray")
    assert (stray["from"], stray["to"], stray["treated"]) == ("2024-04-01", "2024-04-01", False)
    assert stray in lagwise("batch", "sample:cafe", "--jobs", 1)["results"][0]["findings"]
    document = compose(CAFE, analyse(CAFE, AnalysisSpec(method="combination")))
    assert "Nov 2025 looks incomplete" in FORMATS["html"].make(document, Heading()).decode()
    sheet = openpyxl.load_workbook(io.BytesIO(FORMATS["xlsx"].make(document, Heading())))["Findings"]
    assert ("Stray value", "Apr 2024", "Yes") in [row[:3] for row in sheet.values]
