import json
import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from dashboard import scripting
from dashboard.data.frequency import DAILY, QUARTERLY, WEEKLY
from dashboard.data.samples import sample
from dashboard.data.series import Dataset
from dashboard.errors import InputError
from dashboard.exports.subjects.analysis.record import forecast_record
from dashboard.exports.subjects.analysis.sections import compose
from dashboard.planning.portfolio.run.preparation import plan
from dashboard.planning.portfolio.spec import PortfolioSpec
from dashboard.planning.series_used import travelling
from dashboard.planning.spec import AnalysisSpec
from dashboard.planning.trust.assessment import trust
from dashboard.queries import from_query
from tests.planning.portfolio.cases import column, forecast, table
from tests.planning.related.shop import NEW, SEASONS, miss, noisy, recommended, rows, shop, young
from tests.support import START

DAIRY = 500 * SEASONS["Dairy"][56:68]


@pytest.mark.parametrize("age", [1, 2, 3, 8, 14, 23, 30])
def test_a_young_item_gets_the_season_of_its_group(age):
    analysis = recommended(shop(rows(age)))
    assert miss(analysis, DAIRY) < 0.1
    assert ((analysis.forecast.lower < DAIRY) & (analysis.forecast.upper > DAIRY)).all()
    assert "borrowed from 6 items in Dairy" in " ".join(compose(shop(rows(age)), analysis).caveats)


def test_it_says_so_and_no_longer_worries_about_the_season():
    analysis = recommended(shop())
    assert "With 8 months of history, the season is borrowed from 6 items in Dairy." in analysis.notes
    assert not trust(analysis).concerns
    december = forecast_record(analysis)["borrowed"]["profile"][11]
    assert december == pytest.approx(1.8, rel=0.05)


def test_without_keys_its_own_values_pick_the_series_to_follow():
    assert miss(recommended(table({item: values for (_, item), values in rows().items()}), "New"), DAIRY) < 0.1


def test_a_first_christmas_is_no_stray_value():
    length = 48 + 13 - START.month
    analysis = recommended(shop(rows(9, length)))
    assert [one.kind for one in analysis.findings if one.at is not None] == []
    assert miss(analysis, 500 * SEASONS["Dairy"][length : length + 12]) < 0.1


def test_a_half_reported_last_month_is_still_doubted():
    given = rows(14)
    given["Dairy", "New"][-1] *= 0.3
    assert "suspect-last" in [one.kind for one in recommended(shop(given)).findings]


@pytest.mark.parametrize("age", [14, 48])
@pytest.mark.parametrize("own", ["flat", "shifted"])
def test_a_series_unlike_the_others_keeps_to_its_own_values(age, own):
    truth = np.full(68, 500.0) if own == "flat" else 500 * SEASONS["Dairy"][3:71]
    assert miss(recommended(shop(rows() | {("Dairy", "New"): young(truth[:56], age)})), truth[56:]) < 0.2


def test_in_a_file_of_eighteen_months_all_learn_the_season_together():
    assert miss(recommended(shop(rows(18, 18))), 500 * SEASONS["Dairy"][18:30]) < 0.12


def test_zeros_out_of_season_are_borrowed_too():
    summer = np.maximum(SEASONS["Garden"] - 0.55, 0)
    given = {f"Hose {at}": noisy((90 + 30 * at) * summer[:54], at) for at in range(5)}
    analysis = recommended(table(given | {"New": young(200 * summer[:54], 4)}), "New")
    assert np.abs(analysis.forecast.value - 200 * summer[54:66]).max() < 45


@pytest.mark.parametrize("settings", [{"borrow": "none"}, {"method": "ets"}, {"method": "arima"}])
def test_nothing_is_borrowed_unasked_by_other_methods_or_when_turned_off(settings):
    together = recommended(shop(), **settings)
    alone = recommended(Dataset("", (shop().series[-1],)), **settings)
    assert together.borrowed is None
    assert together.forecast.upper.tolist() == alone.forecast.upper.tolist()


@pytest.mark.parametrize(
    "settings", [{"method": "naive", "borrow": "auto"}, {"transform": "log"}, {"method": "ets", "like": "D3"}]
)
def test_any_method_borrows_when_asked(settings):
    analysis = recommended(shop(), **settings)
    assert miss(analysis, DAIRY) < 0.15
    assert analysis.yardstick is None or not analysis.yardstick.fit.treatment.findings


def test_like_overrules_the_group():
    analysis = recommended(shop(rows(3)), like="G2")
    assert np.corrcoef(analysis.forecast.value, SEASONS["Garden"][56:68])[0, 1] > 0.9
    assert "borrowed from “Garden · G2”" in analysis.borrowed.text


@pytest.mark.parametrize(
    ("series", "like", "cause"),
    [(NEW, "New", "itself"), (NEW, "Nowhere", "no series called"), ("D1", "New", "no season to follow")],
)
def test_a_like_item_that_will_not_do_is_refused(series, like, cause):
    with pytest.raises(InputError, match=cause):
        recommended(shop(), series, like=like)


@pytest.mark.parametrize("start", [None, "2005"])
def test_unrelated_columns_lose_nothing(start):
    macro = sample("us-macro")
    for series in macro.series[:4]:
        together, alone = (recommended(data, series.name, start=start) for data in (macro, Dataset("", (series,))))
        assert together.forecast.upper.tolist() == alone.forecast.upper.tolist()


def test_columns_with_seasons_of_their_own_are_not_related():
    rng = np.random.default_rng(3)
    given = {f"C{at}": noisy(100 * np.tile(np.exp(rng.normal(0, 0.3, 12)), 4), at) for at in range(6)}
    assert recommended(table(given | {"New": young(np.full(48, 50.0), 6)}), "New").borrowed is None


def test_a_total_does_not_count_beside_its_parts():
    parts = {item: values.round() for (group, item), values in rows().items() if group == "Dairy"}
    with_total = parts | {"Everything": np.nansum(list(parts.values()), axis=0)}
    plain, beside = (recommended(table(given), "New") for given in (parts, with_total))
    assert beside.borrowed.season.source.count == 6
    assert beside.forecast.value == pytest.approx(plain.forecast.value)


@pytest.mark.parametrize("series", [NEW, "D2"])
def test_a_holdout_is_the_forecast_that_the_file_would_have_given_then(series):
    given = rows(14, each=12)
    then = recommended(shop({key: values[:-5] for key, values in given.items()}), series, holdout=0, horizon=5)
    wrecked = {key: np.r_[values[:-5], values[-5:] * np.arange(1, 6)] for key, values in given.items()}
    tested = recommended(shop(wrecked), series, holdout=5).holdout.projection
    assert then.borrowed
    assert (tested.value, tested.upper) == (pytest.approx(then.forecast.value), pytest.approx(then.forecast.upper))


def test_results_do_not_depend_on_any_series_unit():
    scaled = {key: values * 10.0 ** (at % 7 - 3) for at, (key, values) in enumerate(rows().items())}
    assert recommended(shop(scaled)).forecast.upper == pytest.approx(100 * recommended(shop()).forecast.upper, rel=1e-4)


def test_a_series_has_the_same_numbers_alone_in_a_portfolio_and_in_a_part_of_one():
    data = shop(rows(14))
    whole = forecast(data, method="combination", total=True, backtests=1, where=("Item=New", "Item=D1"))["results"]
    for result in whole:
        own = forecast_record(recommended(data, result["series"]["name"]))
        assert (result["forecast"], result["holdout"]) == (own["forecast"], own["holdout"])
        assert result["borrowed"]["count"] in (5, 6)


def test_a_task_carries_a_small_lesson_and_no_other_series():
    sizes = [
        len(sent := pickle.dumps(plan(shop(rows(each=each)), PortfolioSpec(method="combination")).tasks[-1].packed()))
        for each in (20, 200)
    ]
    assert max(sizes) < 6000
    assert b"D3" not in sent


@pytest.mark.parametrize("query", ["method=combination", "method=ets&like=G2", "method=combination&replaces=D1"])
def test_a_series_travels_with_what_it_learnt_and_no_name(query):
    query, data = f"series=New&holdout=3&{query}", shop(rows(14))
    used, sent = travelling(data, query)
    extract = Dataset("", tuple(replace(one, keys={}) for one in used))
    here, there = (
        recommended(one, **from_query(AnalysisSpec, its).model_dump()) for one, its in ((data, query), (extract, sent))
    )
    assert forecast_record(there)["forecast"] == forecast_record(here)["forecast"]
    assert forecast_record(there)["holdout"] == forecast_record(here)["holdout"]
    assert not {"Dairy", "Garden", "G2"} & set(json.dumps(used[0].context).replace('"', " ").split())
    assert "G2" not in sent


@pytest.mark.parametrize(
    ("frequency", "season", "age"),
    [
        (QUARTERLY, np.array([0.7, 0.9, 1.0, 1.4]), 3),
        (WEEKLY, 1 + 0.4 * np.sin(np.arange(52) * np.pi / 26), 10),
        (DAILY, np.array([0.7, 0.8, 0.8, 0.9, 1.2, 1.7, 0.9]), 4),
    ],
)
def test_quarters_weeks_and_weekdays(frequency, season, age):
    length, shape = 3 * len(season), np.tile(season, 9)
    given = {f"Old {at}": noisy((100 + 40 * at) * shape[:length], at) for at in range(5)}
    analysis = recommended(table(given | {"New": young(300 * shape[:length], age)}, frequency=frequency), "New")
    assert miss(analysis, 300 * shape[length : length + frequency.horizon]) < 0.12


@pytest.mark.parametrize("holidays", [None, "US"])
def test_a_young_daily_series_borrows_a_holiday_that_it_has_never_seen(holidays):
    days = pd.date_range("2021-01-01", "2024-01-07")
    shape = np.array([0.7, 0.8, 0.8, 0.9, 1.2, 1.7, 0.9])[days.day_of_week] * np.where(
        days.strftime("%m%d") == "1225", 0.3, 1
    )
    frame = pd.DataFrame({f"Shop {at}": noisy((100 + 40 * at) * shape[:-28], at) for at in range(4)}, days[:-28])
    frame["New"] = young(300 * shape[:-28], 90)
    new, old = (
        column(scripting.forecast(frame, series=name, method="combination", holidays=holidays, holdout=0)["forecast"])
        for name in ("New", "Shop 0")
    )
    assert new[14] < 0.55 * new[7]
    assert new / 300 == pytest.approx(old / 100, abs=0.15)
