import json
from pathlib import Path

import numpy as np
import pytest

from dashboard.planning.portfolio.totals.reconciliation import bottom_up, mint, summarise_errors

REFERENCE = json.loads(Path(__file__).with_name("mint_reference.json").read_text())
SUMS = np.array(REFERENCE["sums"], float)


def summary(errors):
    return summarise_errors(np.array(errors), np.ones(8))


@pytest.mark.parametrize("case", REFERENCE["cases"], ids=["fewer periods than series", "more"])
def test_mint_agrees_with_hierarchicalforecast(case):
    assert np.abs(np.subtract(case["reconciled"], case["base"])).max() > 5
    reconciled = mint(SUMS, summary(case["errors"]))(np.array(case["base"]))
    assert reconciled == pytest.approx(np.array(case["reconciled"]), abs=1e-4)


def test_mint_and_its_band_follow_the_papers_matrices_when_errors_have_a_mean():
    errors, base = np.array(REFERENCE["cases"][1]["errors"]) + 1.5, np.array(REFERENCE["cases"][1]["base"])
    n, summing = len(errors), np.vstack([SUMS, np.eye(5)])
    covariance = errors.T @ errors / n
    sizes = np.sqrt(np.diag(covariance))
    products = np.einsum("ti,tj->tij", errors / sizes, errors / sizes)
    apart = ~np.eye(8, dtype=bool)
    shrinkage = (products.var(axis=0, ddof=1) / n)[apart].sum() / (products.mean(axis=0) ** 2)[apart].sum()
    precision = np.linalg.inv(np.where(apart, (1 - shrinkage) * covariance, covariance))
    projection = summing @ np.linalg.solve(summing.T @ precision @ summing, summing.T @ precision)

    found = summary(errors)
    assert found.shrinkage == pytest.approx(shrinkage)
    assert mint(SUMS, found)(base) == pytest.approx(base @ projection.T)
    expected = np.sqrt(np.diag(projection @ covariance @ projection.T))
    assert mint(SUMS, found).deviation(sizes[None], found)[0] == pytest.approx(expected)


@pytest.mark.parametrize(("second", "spread"), [([1, -1, 1, -1], 7), ([1, 1, -1, -1], 5), ([-1, 1, -1, 1], 1)])
def test_the_spread_of_a_sum_depends_on_how_its_parts_move_together(second, spread):
    errors = summarise_errors(np.array([[9, 9, 9, 9], [1, -1, 1, -1], second], float).T, np.ones(3))
    assert bottom_up(np.ones((1, 2))).deviation(np.array([[100.0, 3, 4]]), errors)[0] == pytest.approx([spread, 3, 4])


def test_a_part_that_never_errs_is_left_alone_and_the_rest_still_add_up():
    errors = np.array(REFERENCE["cases"][1]["errors"])
    errors[:, 5] = 0
    base = np.array(REFERENCE["cases"][1]["base"])
    reconciled = mint(SUMS, summarise_errors(errors, np.zeros(8)))(base)
    assert reconciled[:, 5] == pytest.approx(base[:, 5])
    assert reconciled[:, :3] == pytest.approx(reconciled[:, 3:] @ SUMS.T)
