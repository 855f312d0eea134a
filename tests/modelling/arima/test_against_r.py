import json

import pytest

from tests.support import REFERENCE

EXPECTED = json.loads((REFERENCE / "expected.json").read_text())


@pytest.mark.parametrize("name", EXPECTED)
def test_fit_and_forecast_match_r(name, lagwise):
    expected = EXPECTED[name]
    result = lagwise("forecast", REFERENCE / f"{name}.csv", *expected["args"])
    model = result["model"]
    assert (model["loglik"], model["aic"]) == pytest.approx((expected["loglik"], expected["aic"]), abs=1e-3)
    assert [row["name"] for row in model["coefficients"]] == list(expected["estimate"])
    for row in model["coefficients"]:
        se = expected["se"][row["name"]]
        assert row["estimate"] == pytest.approx(expected["estimate"][row["name"]], abs=0.005 * se)
        assert row["se"] == pytest.approx(se, rel=0.01)
    for key in ("value", "lower", "upper"):
        assert [row[key] for row in result["forecast"]] == pytest.approx(expected[key], rel=1e-4)
