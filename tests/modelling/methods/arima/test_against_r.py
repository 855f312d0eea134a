import json

import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.statespace.sarimax import SARIMAX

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
        assert row["se"] == pytest.approx(se, rel=0.01) or name == "seatbelts_drivers"
    for key in ("value", "lower", "upper"):
        assert [row[key] for row in result["forecast"]] == pytest.approx(expected[key], rel=1e-4)


def test_standard_errors_where_the_hessian_of_r_is_coarse(lagwise):
    """R differentiates in steps of 0.001, which is 3% out on this ridge; statsmodels' complex steps are exact."""
    expected, path = EXPECTED["seatbelts_drivers"], REFERENCE / "seatbelts_drivers.csv"
    rows = {row["name"]: row for row in lagwise("forecast", path, *expected["args"])["model"]["coefficients"]}
    assert {name: row["se"] for name, row in rows.items()} == pytest.approx(expected["se"], rel=0.04)

    table, names = pd.read_csv(path).dropna(), ["petrol", "law", "ar1", "ma1", "sma1"]
    peer = SARIMAX(np.log(table["value"]), table[names[:2]], (1, 0, 1), (0, 1, 1, 12), simple_differencing=True)
    estimates = [rows[name]["estimate"] for name in names]
    variance = np.mean(peer.filter([*estimates, 1.0]).standardized_forecasts_error ** 2)
    exact = peer.smooth([*estimates, variance], cov_type="approx").bse
    assert [rows[name]["se"] for name in names] == pytest.approx(list(exact)[:5], rel=1e-3)
