"""How often the search finds a planted driver, how often it invents one, and how long it takes.

    OMP_NUM_THREADS=1 python -m benchmarks.drivers [--runs 20] [--seed 0] [--plain] [--no-peer]

Unless a case says otherwise, it has 124 quarters and 14 random walks at lags 0 to 4, and the planted driver moves the
target by one standard deviation of its shocks. Each data set goes through `lagwise drivers` as a CSV file. The peer is
the least that a script would do with statsmodels: one ARIMA(0,1,1) fit a candidate, with no tests and no choice of
orders.
"""

import argparse
import json
import tempfile
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from statsmodels.tsa.arima.model import ARIMA

from dashboard.cli import main as lagwise
from dashboard.data.reader import read
from dashboard.modelling.arrays import Floats
from dashboard.modelling.warm_up import warm_up
from dashboard.planning.drivers.search.procedure import search
from dashboard.planning.spec import AnalysisSpec


def autoregressive(shocks: Floats) -> Floats:
    return lfilter([1], [1, -0.5], shocks)


def with_season_and_trend(period: int) -> Callable[[Floats], Floats]:
    def errors(shocks: Floats) -> Floats:
        steps = np.arange(len(shocks))
        return 6 * np.sin(2 * np.pi * steps / period + 1) + 0.3 * steps + autoregressive(shocks)

    return errors


@dataclass(frozen=True)
class Case:
    """`period` is also the longest lag. `unit` multiplies the candidates as they are written."""

    errors: Callable[[Floats], Floats] = autoregressive
    length: int = 124
    period: int = 4
    series: int = 14
    effect: float = 1.0
    unit: float = 1.0


CASES = {
    "AR(1) errors": Case(),
    "White-noise errors": Case(errors=lambda shocks: shocks),
    "Random-walk errors": Case(errors=np.cumsum),
    "Season and trend": Case(errors=with_season_and_trend(4)),
    "144 months, lags to 12": Case(errors=with_season_and_trend(12), length=144, period=12),
    "60 quarters": Case(length=60),
    "70 series": Case(series=70),
    "Half the effect": Case(effect=0.5),
    "Drivers in millions": Case(unit=1e6),
}


def simulate(case: Case, seed: list[int], effect: float) -> tuple[pd.DataFrame, dict[str, object]]:
    rng, longest = np.random.default_rng(seed), case.period
    walks = 100 + rng.normal(size=(case.series, case.length + longest)).cumsum(axis=1)
    which, lag = int(rng.integers(case.series)), int(rng.integers(longest + 1))
    target = 200 + effect * walks[which, longest - lag :][: case.length] + case.errors(rng.normal(size=case.length))
    dates = pd.date_range("1990-01-01", periods=case.length, freq={4: "QS", 12: "MS"}[case.period])
    candidates = {f"x{i}": case.unit * walk[longest:] for i, walk in enumerate(walks)}
    return pd.DataFrame({"date": dates, "target": target, **candidates}), {"name": f"x{which}", "lag": lag}


def selected(table: pd.DataFrame, thresholds: str) -> list[dict[str, object]]:
    with tempfile.TemporaryDirectory() as folder:
        source, result = Path(folder, "data.csv"), Path(folder, "result.json")
        table.to_csv(source, index=False)
        lagwise(["drivers", str(source), "--series", "target", "--thresholds", thresholds, "--output", str(result)])
        return json.loads(result.read_text())["selected"]


def search_seconds(table: pd.DataFrame, thresholds: str) -> float:
    dataset = read(table.to_csv(index=False).encode(), "data.csv")
    start = time.process_time()
    search(dataset, AnalysisSpec().changed(thresholds=thresholds))
    return time.process_time() - start


def peer_seconds(table: pd.DataFrame, longest: int) -> float:
    start = time.process_time()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for name in table.columns[2:]:
            for lag in range(longest + 1):
                driver = table[name].shift(lag).to_numpy()[longest:]
                ARIMA(table["target"].to_numpy()[longest:], driver, order=(0, 1, 1)).fit()
    return time.process_time() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--runs", type=int, default=20)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--plain", action="store_true", help="without the correction for multiple testing")
    parser.add_argument("--no-peer", action="store_true")
    options = parser.parse_args()
    thresholds = "plain" if options.plain else "corrected"
    warm_up()
    print(f"{'Case':<24}{'Found':>7}{'Alone':>7}{'None in noise':>15}{'Search s':>10}{'Slowest':>9}{'Peer s':>8}")
    for place, (title, case) in enumerate(CASES.items()):
        found = alone = clean = 0
        seconds = []
        for run in range(options.runs):
            table, planted = simulate(case, [options.seed, place, run], case.effect)
            chosen = selected(table, thresholds)
            found += planted in chosen and len(chosen) <= 3
            alone += chosen == [planted]
            clean += not selected(simulate(case, [options.seed, place, run], 0.0)[0], thresholds)
            seconds.append(search_seconds(table, thresholds))
        peer = "" if options.no_peer else f"{peer_seconds(table, case.period):.2f}"
        times = f"{np.median(seconds):>10.2f}{max(seconds):>9.2f}{peer:>8}"
        print(f"{title:<24}{found:>7}{alone:>7}{clean:>15}{times}", flush=True)
    print(f"Counts are of {options.runs} runs. Found: at the right lag, with at most two others. Times are CPU time.")


if __name__ == "__main__":
    main()
