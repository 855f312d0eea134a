import pytest

from dashboard.data.samples import SAMPLES, sample


@pytest.mark.parametrize(
    ("key", "name", "first", "last", "value"),
    [
        ("airline", "Airline passengers (thousands)", "Jan 1949", "Dec 1960", 112),
        ("us-macro", "Real GDP", "1959 Q1", "2009 Q3", 2710.349),
        ("fertility", "Aruba", "1960", "2011", 4.82),
        ("visitor-nights", "New South Wales · Metropolitan", "1998 Q1", "2016 Q4", 9.047),
        ("nile", "Nile flow at Aswan (10⁸ m³)", "1871", "1970", 1120),
        ("co2", "CO₂ at Mauna Loa (ppm)", "29 Mar 1958", "29 Dec 2001", 316.1),
    ],
)
def test_samples_keep_their_names_and_dates(key, name, first, last, value):
    (series,) = (series for series in sample(key).series if series.name == name)
    assert series.timeline.labels([0, len(series) - 1]) == [first, last]
    assert series.values[0] == pytest.approx(value)
    assert SAMPLES[key].credit
