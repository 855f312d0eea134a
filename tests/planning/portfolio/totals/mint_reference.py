"""Write mint_reference.json with Nixtla's hierarchicalforecast, which needs an environment of its own."""

import json
from importlib.metadata import version
from pathlib import Path

import numpy as np
from hierarchicalforecast.methods import MinTrace

SUMS = [[1, 1, 1, 1, 1], [1, 1, 1, 0, 0], [0, 0, 0, 1, 1]]


def case(rng, periods):
    summing = np.vstack([SUMS, np.eye(5)])
    parts = (rng.normal(size=(periods, 5)) + rng.normal(size=(periods, 1))) * [1, 2, 5, 0.5, 3]
    errors = np.round(parts @ summing.T + rng.normal(size=(periods, 8)), 2)
    # It centres the errors, which the paper does not, and it refuses a mean of exactly zero.
    errors += 1e-4 - errors.mean(axis=0)
    base = np.round(summing @ [10, 20, 50, 5, 30] + rng.normal(0, 5, (3, 8)), 2)
    method = MinTrace("mint_shrink", mint_shr_ridge=0)
    past = {"y_insample": errors.T.copy(), "y_hat_insample": np.zeros((8, periods))}
    reconciled = method.fit_predict(S=summing, y_hat=base.T.copy(), **past)["mean"].T
    return {"errors": errors.round(10).tolist(), "base": base.tolist(), "reconciled": reconciled.tolist()}


if __name__ == "__main__":
    cases = [case(np.random.default_rng(periods), periods) for periods in (6, 40)]
    content = {"made_by": f"hierarchicalforecast {version('hierarchicalforecast')}", "sums": SUMS, "cases": cases}
    Path(__file__).with_suffix(".json").write_text(json.dumps(content) + "\n")
