import numpy as np
import pandas as pd
import pytest

from dashboard import scripting

VALUES = [1.5, 2.25, np.nan, 4.125, 1234.567, 6.0]


@pytest.mark.parametrize(
    ("index", "frequency", "following"),
    [
        (pd.period_range("2020Q1", periods=6, freq="Q"), "quarterly", "2021-07-01"),
        (pd.date_range("2020-01-31", periods=6, freq="ME"), "monthly", "2020-07-01"),
        (pd.date_range("2020-01-01", periods=6, freq="h", tz="Europe/Oslo"), "hourly", "2020-01-01T06:00:00"),
        (range(2001, 2007), "annual", "2007-01-01"),
        (range(6), "undated", "7"),
    ],
)
def test_any_index_gives_its_calendar(index, frequency, following):
    result = scripting.forecast(pd.Series(VALUES, index, name="Total"), method="drift", horizon=1)
    assert (result["series"]["name"], result["series"]["frequency"], result["series"]["n"]) == ("Total", frequency, 6)
    assert result["forecast"][0]["date"] == following


def test_a_frame_is_a_batch_with_its_keys():
    columns = pd.MultiIndex.from_product([["North", "South"], ["Rent"]], names=["Region", "Grant"])
    frame = pd.DataFrame(np.arange(24.0).reshape(12, 2) ** 1.1, range(2001, 2013), columns)
    result = scripting.batch(frame, method="naive", total=True, horizon=2)
    assert result["results"][1]["keys"]["Region"] == "South"
    bottom_up = next(total for total in result["totals"] if total["method"] == "bottom-up")
    assert bottom_up["forecast"][0]["value"] == pytest.approx(frame.iloc[-1].sum())
    rows = scripting.to_frame(result).query("part == 'forecast'")
    assert rows["date"].dt.year.tolist() == [2013, 2014] * 2


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        ([1, 2, 3], {}, "pandas Series"),
        (pd.Series(["a", "b"]), {}, "other than numbers"),
        (pd.Series([], dtype=float), {}, "Value"),
        (pd.Series(VALUES), {"order": (1, 1)}, "three whole numbers"),
    ],
)
def test_bad_input_is_named(data, options, cause):
    with pytest.raises(scripting.InputError, match=cause):
        scripting.forecast(data, **options)


def test_reading_tells_of_repairs_and_of_conflicts(tmp_path):
    (path := tmp_path / "tea.csv").write_text("Year,Tea\n2021,1\n2022,2\n2022,3\n2023,4\nTotal,10\n")
    with pytest.warns(UserWarning, match="duplicate dates"):
        tea = scripting.read(path)["Tea"]
    assert "Total" in tea.attrs["notes"][0]


def test_one_value_will_do_for_a_list():
    frame = pd.DataFrame({"North": [1, 3, 2, 5, 4, 6], "South": [2, 2, 4, 3, 5, 5]}, index=range(2015, 2021))
    one, listed = (
        scripting.batch(frame, method="naive", total=True, existing_total=given) for given in ("none", ["none"])
    )
    assert one == listed


@pytest.mark.parametrize("step", ["MS", "ME", "QS", "QE", "YS", "W", "W-MON", "D", "B", "h", "15min", "2MS", "28D"])
def test_a_plain_series_is_forecast_as_its_file_is(step):
    dates = pd.date_range("2001-01-01", periods=40, freq=step)
    values = np.random.default_rng(1).normal(50, 5, 40)
    as_text = pd.Series(values, dates.strftime("%Y-%m-%d %H:%M" if step in ("h", "15min") else "%Y-%m-%d"))
    assert scripting.forecast(pd.Series(values, dates), method="naive") == scripting.forecast(as_text, method="naive")
