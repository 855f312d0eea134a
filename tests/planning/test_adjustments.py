import pytest

from dashboard.errors import InputError
from dashboard.planning.pipeline import analyse
from dashboard.planning.spec import AnalysisSpec
from tests.support import dataset

LEVEL = dataset(value=[90, 110] * 5 + [95, 100])


def adjusted(*texts):
    return analyse(
        LEVEL, AnalysisSpec.from_pairs([("method", "naive"), ("horizon", "4"), *(("adjust", t) for t in texts)])
    )


def test_each_kind_builds_on_the_one_before_and_leaves_the_statistics_alone():
    analysis = adjusted("2001-01:=50:Strike", "2001-02..2001-03:+20:Order", "2001-03:-10%:Price: up")
    assert analysis.adjusted.value == pytest.approx([50, 120, 108, 100])
    assert analysis.adjusted.reasons == ("Strike", "Order", "Order; Price: up", "")
    assert analysis.forecast.value.tolist() == [100] * 4
    assert analysis.forecast.upper.tolist() == adjusted().forecast.upper.tolist()


def test_an_adjustment_outside_the_forecast_is_a_note():
    analysis = adjusted("2000-06:+5:Past")
    assert analysis.adjusted is None
    assert any("“Past” (Jun 2000) lies outside" in note for note in analysis.notes)


@pytest.mark.parametrize("text", ["2001-01:+5", "2001-01:+5: ", "2001-01:5:Why", "2001-01:=5%:Why", "soon:+5:Why"])
def test_a_faulty_adjustment_is_refused(text):
    with pytest.raises(InputError, match=r"reason|not a date"):
        adjusted(text)
