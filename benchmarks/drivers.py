"""How often the search finds a planted driver, how often it invents one, and how long it takes.

    OMP_NUM_THREADS=1 python benchmarks/drivers.py [--runs 20] [--series 14] [--plain] [--no-peer]

Each data set has 124 quarters and random-walk candidates, tested at lags 0 to 4. The peer is the least that a script
would do with statsmodels: one ARIMA(0,1,1) fit for each candidate, with no tests and no choice of orders.
"""

import argparse
import time
import warnings
from collections.abc import Callable
from datetime import datetime

import numpy as np
from scipy.signal import lfilter
from statsmodels.tsa.arima.model import ARIMA

from dashboard.data.frequency import QUARTERLY
from dashboard.data.series import Dataset, Series
from dashboard.data.timeline import Timeline
from dashboard.modelling.arrays import Floats
from dashboard.modelling.warm_up import warm_up
from dashboard.planning.drivers.search import search
from dashboard.planning.spec import AnalysisSpec

LENGTH, LONGEST_LAG = 124, 4
SEASON = np.resize([6.0, -2.0, 1.0, -5.0], LENGTH)
ERRORS: dict[str, Callable[[Floats], Floats]] = {
    "white noise": lambda shocks: shocks,
    "AR(1), 0.7": lambda shocks: lfilter([1], [1, -0.7], shocks),
    "random walk": np.cumsum,
    "season and trend": lambda shocks: SEASON + 0.3 * np.arange(LENGTH) + lfilter([1], [1, -0.5], shocks),
    "seasonal walk": lambda shocks: SEASON + np.cumsum(shocks),
}


def simulate(seed: int, errors: str, series: int, effect: float) -> tuple[Dataset, tuple[str, int]]:
    rng = np.random.default_rng(seed)
    walks = 100 + rng.normal(size=(series, LENGTH + LONGEST_LAG)).cumsum(axis=1)
    which, lag = int(rng.integers(series)), int(rng.integers(LONGEST_LAG + 1))
    target = 200 + effect * walks[which, LONGEST_LAG - lag :][:LENGTH] + ERRORS[errors](rng.normal(size=LENGTH))
    columns = {"target": target} | {f"x{i}": walk[LONGEST_LAG:] for i, walk in enumerate(walks)}
    timeline = Timeline(QUARTERLY, datetime(1990, 1, 1))
    dataset = Dataset("Simulated", tuple(Series(name, values, timeline) for name, values in columns.items()))
    return dataset, (f"x{which}", lag)


def peer_seconds(dataset: Dataset) -> float:
    target, *others = (series.values for series in dataset.series)
    start = time.process_time()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for values in others:
            for lag in range(LONGEST_LAG + 1):
                ARIMA(target[LONGEST_LAG:], values[LONGEST_LAG - lag : LENGTH - lag], order=(0, 1, 1)).fit()
    return time.process_time() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=20)
    parser.add_argument("--series", type=int, default=14)
    parser.add_argument("--plain", action="store_true", help="without the correction for multiple testing")
    parser.add_argument("--no-peer", action="store_true")
    options = parser.parse_args()
    spec = AnalysisSpec(thresholds="plain" if options.plain else "corrected")
    warm_up()
    print(f"{'Errors':<18}{'Found':>8}{'Alone':>8}{'None in noise':>15}{'Median CPU s':>14}{'Most CPU s':>12}")
    for kind, errors in enumerate(ERRORS):
        found = alone = clean = 0
        seconds = []
        for seed in range(1000 * kind, 1000 * kind + options.runs):
            dataset, planted = simulate(seed, errors, options.series, effect=1.0)
            start = time.process_time()
            selected = search(dataset, spec).selected
            seconds.append(time.process_time() - start)
            found += planted in selected and len(selected) <= 3
            alone += selected == (planted,)
            clean += not search(simulate(seed, errors, options.series, effect=0.0)[0], spec).selected
        print(f"{errors:<18}{found:>8}{alone:>8}{clean:>15}{np.median(seconds):>14.2f}{max(seconds):>12.2f}")
    print(f"Counts are of {options.runs} runs. Found: at the right lag, with at most two others.")
    if not options.no_peer:
        print(f"statsmodels, one fit a candidate: {peer_seconds(dataset):.2f} CPU s")


if __name__ == "__main__":
    main()
