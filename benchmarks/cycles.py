"""CPU seconds for long weekly, daily and hourly series, with the default holdout, beside statsforecast's MSTL.

python -m benchmarks.cycles [METHOD ...]
"""

import argparse
import time
from collections.abc import Callable
from functools import partial

import holidays
import numpy as np
import pandas as pd
from scipy.signal import lfilter
from statsforecast.models import MSTL

from dashboard import scripting

# Step, length, horizon, cycles and the holiday calendar.
CASES: dict[str, tuple[str, int, int, list[int], str | None]] = {
    "Four years of days, with holidays": ("D", 1461, 28, [7, 365], "DE"),
    "Forty years of days, with holidays": ("D", 14610, 28, [7, 365], "DE"),
    "Two years of hours": ("h", 17520, 48, [24, 168], None),
    "2,000 weeks": ("7D", 2000, 13, [52], None),
    "100,000 hours, 2,000 ahead": ("h", 100_000, 2000, [24, 168], None),
}


def simulated(step: str, length: int, region: str | None, seed: int) -> pd.Series:
    times = pd.date_range(end="2024-12-02", periods=length, freq=step)
    cycles = 10 * np.sin(2 * np.pi * times.day_of_year / 365.25) + 15 * np.sin(2 * np.pi * times.hour / 24)
    off = list(holidays.country_holidays(region, years=set(times.year))) if region else []
    working = (times.day_of_week < 5) & ~times.isin(pd.to_datetime(off))
    noise = lfilter([1], [1, -0.7], np.random.default_rng(seed).normal(0, 2, length))
    return pd.Series(np.asarray(100 + cycles + 20 * working + noise), times)


def seconds(work: Callable[[], object]) -> float:
    started = time.process_time()
    work()
    return time.process_time() - started


def peer(values: np.ndarray, horizon: int, cycles: list[int]) -> None:
    """Twice, as a holdout needs."""
    for seen in (values[:-horizon], values):
        MSTL(season_length=cycles).forecast(seen, horizon, level=[95])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("methods", nargs="*", default=["combination"])
    methods = parser.parse_args().methods
    scripting.forecast(simulated("D", 200, None, 0), method="combination")  # loads the kernels
    print(f"{'':36}", *(f"{name:>12}" for name in (*methods, "MSTL")))
    for title, (step, length, horizon, cycles, region) in CASES.items():
        series = simulated(step, length, region, 1)
        ours = (partial(scripting.forecast, series, method=one, horizon=horizon, holidays=region) for one in methods)
        works = (*ours, partial(peer, series.to_numpy(), horizon, cycles))
        print(f"{title:36}", *(f"{seconds(work):12.2f}" for work in works), flush=True)


if __name__ == "__main__":
    main()
