import pandas as pd
import pytest

from dashboard.data.reading import AmbiguityError
from dashboard.errors import InputError


def table(dates):
    return "When\tv\n" + "".join(f"{date}\t{number}\n" for number, date in enumerate(dates))


@pytest.mark.parametrize(
    ("dates", "frequency", "first"),
    [
        ("2023M12|2024M01", "monthly", "Dec 2023"),
        ("202312|202401", "monthly", "Dec 2023"),
        ("2023.09|2023.1|2023.11", "monthly", "Sep 2023"),
        ("2023.917|2024|2024.083", "monthly", "Dec 2023"),
        ("11.2019|12.2019|01.2020|02.2020", "monthly", "Nov 2019"),
        ("2023 12|2024 01", "monthly", "Dec 2023"),
        ("Dec-99|Jan-00", "monthly", "Dec 1999"),
        ("49-Dec|50-Jan", "monthly", "Dec 1949"),
        ("févr. 2024|mars 2024", "monthly", "Feb 2024"),
        ("dicembre 2023|gennaio 2024", "monthly", "Dec 2023"),
        ("2024年3月|2024年4月", "monthly", "Mar 2024"),
        ("45292|45323|45352", "monthly", "Jan 2024"),
        ("2024-01-31|2024-02-29|2024-03-31", "monthly", "Jan 2024"),
        ("2021-01-01|2021-02-01|2021-03-04|2021-04-04", "monthly", "Jan 2021"),
        ("01/11/2023|01/12/2023|01/01/2024", "monthly", "Nov 2023"),
        ("11/01/2023|12/01/2023|01/01/2024", "monthly", "Nov 2023"),
        ("2019-02-02|2019-03-02|2019-04-06|2019-05-04|2019-06-01|2019-06-29", "monthly", "Jan 2019"),
        ("Nov 2023 to Jan 2024|Dec 2023 to Feb 2024|Jan to Mar 2024", "monthly", "Jan 2024"),
        ("NDJ 2023|DJF 2024|JFM 2024", "monthly", "Dec 2023"),
        ("III 2024|IV 2024|V 2024|VI 2024", "monthly", "Mar 2024"),
        ("IX 2024|X 2024|XI 2024", "monthly", "Sep 2024"),
        ("平成31年4月|令和元年5月|令和元年6月", "monthly", "Apr 2019"),
        ("2023011|2023012|2024001|2024002", "monthly", "Nov 2023"),
        ("102023|112023|122023|012024|022024", "monthly", "Oct 2023"),
        ("1947.090088|1947.099976|1947.109985", "monthly", "Sep 1947"),
        ("Dec-23 A|Jan-24 Fcst|Feb 2024 1/|Mar 2024 (r) [note 2]", "monthly", "Dec 2023"),
        ("CPI-202310|CPI-202311|CPI-202312|CPI-202401|CPI-202402|CPI-202403", "monthly", "Oct 2023"),
        ("2024-01-31T23:00Z|2024-02-29T23:00Z|2024-03-31T22:00Z", "monthly", "Feb 2024"),
        ("Dec Qtr 2023|March 2024 quarter|YE Jun 24", "quarterly", "2023 Q4"),
        ("2023/03|2023/04|2024/01 p1|2024/02 p1", "quarterly", "2023 Q3"),
        ("2023.4/4|2024.1/4", "quarterly", "2023 Q4"),
        ("2023年第四季度|2024年第一季度", "quarterly", "2023 Q4"),
        ("4T23|1T24", "quarterly", "2023 Q4"),
        ("Q42023|Q12024", "quarterly", "2023 Q4"),
        ("2017|2018|2019|2020|20211|2022 2|2023|2024 estimate", "annual", "2017"),
        ("Mid-2022|Mid-2023", "annual", "2022"),
        ("1990-1995|1995-2000|2000-2005|2005-2010", "5-yearly", "1990"),
        ("2023Q4|2024Q1", "quarterly", "2023 Q4"),
        ("4Q23|1Q24", "quarterly", "2023 Q4"),
        ("T4 2023|T1 2024", "quarterly", "2023 Q4"),
        ("4. Quartal 2023|1. Quartal 2024", "quarterly", "2023 Q4"),
        ("2023 IV|2024 I", "quarterly", "2023 Q4"),
        ("Oct-Dec 2023|Jan-Mar 2024", "quarterly", "2023 Q4"),
        ("2023-S2|2024-S1", "half-yearly", "2023 H2"),
        ("1998/99|1999/00|2000/01", "annual", "1998/99"),
        ("2005-06|2006-07", "annual", "2005/06"),
        ("FY23|FY24", "annual", "2023"),
        ("01/04/2021|01/04/2022|01/04/2023", "annual", "2021"),
        ("1990|1995|2000|2005", "5-yearly", "1990"),
        ("2020-W52|2020-W53|2021-W01", "weekly", "21 Dec 2020"),
        ("Jan 3, 2024|Jan 10, 2024|Jan 17, 2024", "weekly", "3 Jan 2024"),
        ("2024-01-03|2024-01-17|2024-01-31", "fortnightly", "3 Jan 2024"),
        ("20240228|20240229|20240301", "daily", "28 Feb 2024"),
        ("30.01.24|31.01.24|01.02.24", "daily", "30 Jan 2024"),
        ("2024-03-09 00:00-05:00|2024-03-10 00:00-05:00|2024-03-11 00:00-04:00", "daily", "9 Mar 2024"),
        ("1/13/2024 11:00 PM|1/14/2024 12:00 AM|1/14/2024 1:00 AM", "hourly", "13 Jan 2024 23:00"),
        ("2023-10-29T02:00+02:00|2023-10-29T02:00+01:00|2023-10-29T03:00+01:00", "hourly", "29 Oct 2023 01:00"),
    ],
)
def test_dates_are_read_as_consecutive_periods(read_text, dates, frequency, first):
    (series,) = read_text(table(dates.split("|"))).series
    assert (series.timeline.frequency.name, series.timeline.label(0)) == (frequency, first)
    assert series.values.tolist() == list(range(dates.count("|") + 1))


@pytest.mark.parametrize(
    ("week", "frequency", "following"),
    [
        ("Mon Tue Wed Thu Fri", "business-daily", "2024-01-29"),
        ("Mon Tue Wed Thu Fri Sat", "six-day-week", "2024-01-29"),
        ("Sun Mon Tue Wed Thu", "business-daily", "2024-01-29"),
    ],
)
def test_days_off_are_not_gaps(read_text, week, frequency, following):
    days = pd.bdate_range("2024-01-01", "2024-01-28", freq="C", weekmask=week)
    (series,) = read_text(table(days.date)).series
    assert (series.timeline.frequency.name, len(series)) == (frequency, len(days))
    assert series.timeline.iso([len(series)]) == [following]


def test_a_week_moved_by_a_holiday_keeps_its_place(read_text):
    dataset = read_text(table(["2024-03-08", "2024-03-15", "2024-03-22", "2024-03-28", "2024-04-05", "2024-04-12"]))
    assert dataset.series[0].timeline.iso([3, 6]) == ["2024-03-29", "2024-04-19"]
    assert any("Friday" in note for note in dataset.notes)


def test_an_order_that_spacing_cannot_settle_is_asked(read_text, found):
    ambiguous = table(f"01/{month:02}/2024" for month in range(1, 13))
    with pytest.raises(AmbiguityError, match=r"01/02/2024.*row 3.*--date-order") as raised:
        read_text(ambiguous)
    assert raised.value.option == "date_order"
    assert raised.value.choices == {"dmy": "Day first: 1 February 2024", "mdy": "Month first: 2 January 2024"}
    assert found(ambiguous, date_order="dmy")["v"][0] == "Jan 2024"
    assert found(ambiguous, date_order="mdy")["v"][0] == "1 Jan 2024"


def test_days_and_months_that_a_spreadsheet_swapped_are_put_back(read_text):
    days = pd.date_range("2023-01-01", periods=70)
    dataset = read_text(table(f"{day:%Y-%d-%m}" if day.day <= 12 else f"{day:%d/%m/%Y}" for day in days))
    assert dataset.series[0].values.tolist() == list(range(70))
    assert any("swapped" in note for note in dataset.notes)


def test_months_that_a_spreadsheet_took_for_days_are_put_back(read_text):
    dataset = read_text(table(f"2024-{month % 12 + 1:02}-{19 + month // 12}" for month in range(15)))
    (series,) = dataset.series
    assert (series.timeline.label(0), series.values.tolist()) == ("Jan 2019", list(range(15)))
    assert any("Jan-19" in note for note in dataset.notes)


def test_a_mistyped_year_is_pointed_out(read_text):
    (series,) = read_text(table(["2002-01", *pd.period_range("2020-02", periods=12, freq="M")])).series
    assert "Jan 2002 in row 2" in series.notes[0]


def test_rows_above_the_first_readable_date_are_not_dropped_in_silence(read_text):
    assert any("circa 2020" in note for note in read_text(table(["circa 2020", "2021", "2022", "2023"])).notes)


def test_months_of_financial_years_need_an_order(read_text):
    rows = [f"{year},{month},1" for year in ("2021/22", "2022/23") for month in ("Apr", "Dec", "Jan", "Mar", "May")]
    with pytest.raises(InputError, match="financial years"):
        read_text("\n".join(["Year,Month,v", *rows]))


@pytest.mark.parametrize(
    ("dates", "message"),
    [
        (["2024-01-01", "2024-02-30", "2024-03-01"], "2024-02-30.*row 3"),
        (["13/01/2024", "14/01/2024", "01/15/2024", "16/01/2024"], "01/15/2024.*row 4"),
        (["30-Jan", "31-Jan", "1-Feb", "2-Feb"], "no year"),
        (["Lent 2023", "Advent 2023", "Lent 2024"], "Lent 2023.*cannot be read as a date"),
    ],
)
def test_dates_that_cannot_be_are_refused(read_text, dates, message):
    with pytest.raises(InputError, match=message):
        read_text(table(dates))
