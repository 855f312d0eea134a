from types import SimpleNamespace

import pytest

from dashboard.exports.subjects.analysis.shapes import Finding, FuturePeriod

SEEN = SimpleNamespace(kind="stray", first=3, last=3, text="An odd value.", treated=True)


def test_keys_come_in_the_shapes_order_and_from_the_source_unless_given():
    record = Finding.record(SEEN, key="stray:2020", last="2021", first="2020")
    assert list(record) == ["kind", "from", "to", "text", "treated", "key"]
    assert list(record.values()) == ["stray", "2020", "2021", "An odd value.", True, "stray:2020"]


def test_a_key_with_a_default_appears_only_if_given():
    band = {"date": "2020", "value": 2, "lower": 1, "upper": 3}
    assert [FuturePeriod.record(**band)] == FuturePeriod.records(["2020"], [2], [1], [3]) == [band]
    assert FuturePeriod.record(**band, reason=None) == band | {"reason": None}


def test_a_key_that_the_shape_lacks_is_refused():
    with pytest.raises(TypeError, match="no key size"):
        Finding.record(SEEN, key="stray:2020", size=1)
