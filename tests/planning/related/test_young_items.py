"""What happens to a new item in its first months is not its season. Each is truly at 500 times Dairy's."""

import numpy as np
import pytest

from tests.planning.portfolio.cases import forecast, table
from tests.planning.related.shop import MONTHS, NEW, SEASONS, miss, noisy, recommended, rows, shop

DAIRY = 500 * SEASONS["Dairy"][56:68]


def times(factors):
    given = rows(len(factors))
    given["Dairy", "New"][-len(factors) :] *= factors
    return shop(given)


@pytest.mark.parametrize(
    ("factors", "kind"),
    [
        ([0.2, 0.4, 0.6, 0.8, 1, 1, 1, 1], "launch"),
        ([0.1, 0.3, 0.45, 0.7, 0.8, *[1] * 11], "launch"),
        ([0.15, 1, 1], "launch"),
        ([4, 1, 1, 1], "stray"),
        ([1, 1, 1, 1, 0, 1, 1, 1], "stray"),
        ([1, 1, 2.5, 1, 1, 1, 1, 1], "stray"),
        ([1, 1, 1, 1, -0.01, 1, 1, 1], "stray"),
    ],
)
def test_a_ramp_or_a_one_off_is_named_and_does_not_come_back_next_year(factors, kind):
    analysis = recommended(times(factors))
    assert miss(analysis, DAIRY) < 0.12
    assert [one.kind for one in analysis.findings if one.treated and one.at is not None] == [kind]


@pytest.mark.parametrize("factors", [[0.2, 0.4, 0.6, 0.8, 1, 1, 1, 1], [1, 1, 1, 1, -0.01, 1, 1, 1]])
@pytest.mark.parametrize("settings", [{"treat": ()}, {"method": "ets", "borrow": "auto"}, {"transform": "sqrt"}])
def test_it_is_still_forecast_when_such_values_are_kept_or_the_method_is_another(factors, settings):
    data = times(np.abs(factors) if "transform" in settings else factors)
    assert 100 < recommended(data, **settings).forecast.value.mean() < 1000


def test_a_ramp_that_may_not_be_over_widens_the_band():
    assert (recommended(times([0.2, 0.4, 0.6, 0.8])).forecast.upper > DAIRY).all()


def test_sound_young_items_have_no_findings():
    for seed in range(12):
        data = times(noisy(np.ones(3 + seed), seed, 0.03))
        assert not [one.text for one in recommended(data).findings if one.at is not None]


def test_an_item_may_grow_where_the_others_do_not():
    growth = 1.04 ** np.arange(26)
    assert miss(recommended(times(growth[:14])), DAIRY * growth[14:]) < 0.2


@pytest.mark.parametrize("nothing", [0, np.nan])
def test_its_first_off_season_is_no_end(nothing):
    summer = np.array([0, 0, 0, 0.5, 1.5, 3, 3.5, 2.5, 1, 0, 0, 0])[MONTHS]
    length = 48 + int(np.argmax(MONTHS == 0))
    given = {f"Old {at}": noisy((200 + 90 * at) * summer[:length], at) for at in range(6)}
    new = np.r_[[np.nan] * (length - 9), 500 * summer[length - 9 : length - 3], [nothing] * 3]
    assert recommended(table(given | {"New": new}), "New").forecast.value.sum() == pytest.approx(6000, rel=0.15)


def test_a_total_that_has_not_seen_a_newcomer_does_not_erase_it():
    given = {key: values for key, values in rows(2, each=4).items() if key[0] == "Dairy"}
    given["Dairy", "New"][-2:] *= [1, 2]
    result = forecast(shop(given), method="combination", total=True, way="mint", backtests=1, per="quarter")
    (row,) = (one for one in result["plan"]["rows"] if one["name"] == NEW)
    assert min(row["adjusted"][-3:]) > 3 * 0.8 * 500
    assert any("lately joined or left" in note for note in result["notes"])
