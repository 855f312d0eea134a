"""How often the recommended forecast's band holds the sum of the next twelve months, on every third monthly M3 series.

Usage: python -m benchmarks.periods
"""

from multiprocessing import Pool

import numpy as np
import pandas as pd

from benchmarks.m3 import Case, cases
from dashboard import scripting
from dashboard.modelling.warm_up import warm_up


def measured(case: Case) -> list[float]:
    """Whether the sum is inside, and the band's width over it: for the year's band, then the months' limits added."""
    values, actual = case.history.values, case.future[:12].sum()
    series = pd.Series(values, pd.date_range(end="1999-12-01", periods=len(values), freq="MS"))
    result = scripting.forecast(series, method="combination", horizon=12, holdout=0, per="year", combine="sum")
    bands = [[sum(row[end] for row in result[rows]) for end in ("lower", "upper")] for rows in ("periods", "forecast")]
    return [figure for lower, upper in bands for figure in (lower <= actual <= upper, (upper - lower) / actual)]


if __name__ == "__main__":
    warm_up()
    with Pool() as pool:
        rows = np.array(pool.map(measured, [case for case in cases() if case.kind == "monthly"], 8))
    for title, inside, width in (("The year's band", *rows.T[:2]), ("The months' limits added up", *rows.T[2:])):
        print(f"{title:28} holds {inside.mean():.1%} of {len(rows)}; median width {np.median(width):.1%} of the sum")
