"""Whether targets given a 70% chance are met that often, and how fast the Target tab answers.

    OMP_NUM_THREADS=1 python -m benchmarks.target [--runs 400] [--only chances|tab]

Each simulated series has 120 months, and its target is six months on. Lagwise chooses its own model. The peer is
statsmodels, told the true orders and transform. The tab is timed in Chromium, from the key press to the drawn charts;
its peer is the least that a script would do for the simulation: apply a statsmodels fit to each run.
"""

import argparse
import tempfile
import time
import warnings
from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import numpy as np
from playwright.sync_api import sync_playwright
from scipy.signal import lfilter
from scipy.special import ndtri
from statsmodels.tsa.arima.model import ARIMA

from dashboard.data.frequency import MONTHLY
from dashboard.data.samples import sample
from dashboard.data.series import Dataset, Series
from dashboard.data.timeline import Timeline
from dashboard.modelling.arrays import Floats
from dashboard.planning.pipeline import analyse
from dashboard.planning.spec import AnalysisSpec
from dashboard.planning.target.prospect import prospect
from dashboard.planning.target.simulation import RUNS
from tests.browser.harness import User, launch, running, serve_command

LENGTH, AHEAD, CHANCE, RUN_IN = 120, 6, 0.7, 60
TIMELINE = Timeline(MONTHLY, datetime(2000, 1, 1))
METHODS = ("arima", "combination")
YEAR = np.r_[1, np.zeros(11), -1]
PAGES = {
    "Airline, ARIMA": ("data=airline", 500, "1961-12-01"),
    "Airline, Recommended": ("data=airline&method=combination", 500, "1961-12-01"),
    "Unemployment, ARIMA": ("data=us-macro&series=Unemployment+rate", 7, "2011-01-01"),
    "Weekly CO₂, ARIMA": ("data=co2", 372, "2002-03-30"),
}


class Process(NamedTuple):
    make: Callable[[Floats], Floats]
    order: tuple[int, int, int]
    seasonal: tuple[int, int, int, int] = (0, 0, 0, 0)
    logs: bool = False


def airline_like(shocks: Floats) -> Floats:
    ma = np.convolve([1, -0.4], np.r_[1, np.zeros(11), -0.6])
    return 100 * np.exp(
        0.02 * lfilter(ma, np.convolve([1, -1], YEAR), shocks) + 0.2 * np.sin(np.arange(len(shocks)) * np.pi / 6)
    )


PROCESSES = {
    "AR(1), 0.7": Process(lambda shocks: 50 + lfilter([1], [1, -0.7], shocks), (1, 0, 0)),
    "random walk": Process(lambda shocks: 100 + shocks.cumsum(), (0, 1, 0)),
    "ARIMA(1,1,0), 0.5": Process(lambda shocks: 200 + lfilter([1], [1, -0.5], shocks).cumsum(), (1, 1, 0)),
    "airline model, logs": Process(airline_like, (0, 1, 1), (0, 1, 1, 12), logs=True),
}


def our_trial(values: Floats, method: str, *, at_most: bool) -> tuple[float, float, float, float]:
    """The chance given and whether it was met; the same for touching it."""
    data, future = Dataset("Simulated", (Series("value", values[:LENGTH], TIMELINE),)), values[LENGTH:]
    plain = analyse(data, AnalysisSpec(method=method))
    value = plain.forecast.distribution.quantile(CHANCE if at_most else 1 - CHANCE)[AHEAD - 1]
    spec = plain.spec.changed(
        value=value, date=TIMELINE.iso([len(values) - 1])[0], sense="at-most" if at_most else "at-least"
    )
    analysis = analyse(data, spec, lambda *_: plain)
    chances, met = prospect(analysis, analysis.goal).chances, future <= value if at_most else future >= value
    return chances.meet, met[-1], chances.touch, met.any()


def peer_met(values: Floats, process: Process, *, at_most: bool) -> bool:
    scaled, side = np.log(values) if process.logs else values, 1 if at_most else -1
    forecast = ARIMA(scaled[:LENGTH], order=process.order, seasonal_order=process.seasonal).fit().get_forecast(AHEAD)
    return side * (scaled[-1] - forecast.predicted_mean[-1]) <= ndtri(CHANCE) * forecast.se_mean[-1]


def calibration(runs: int) -> None:
    print(f"{'Per cent':<22}{'Method':<14}{'Given':>7}{'Met':>7}{'Touch given':>13}{'Touched':>9}")
    for seed, (name, process) in enumerate(PROCESSES.items()):
        shocks = np.random.default_rng(seed).normal(size=(runs, RUN_IN + LENGTH + AHEAD))
        cases = [(process.make(row)[RUN_IN:], run % 2 == 0) for run, row in enumerate(shocks)]
        for method in METHODS:
            given, met, touch, touched = 100 * np.mean([our_trial(one, method, at_most=way) for one, way in cases], 0)
            print(f"{name:<22}{method:<14}{given:>7.1f}{met:>7.1f}{touch:>13.1f}{touched:>9.1f}", flush=True)
        met = 100 * np.mean([peer_met(one, process, at_most=way) for one, way in cases])
        print(f"{name:<22}{'statsmodels':<14}{100 * CHANCE:>7.1f}{met:>7.1f}", flush=True)
    print(
        f"Each row is {runs} series, so Met has a standard error of {100 * np.sqrt(CHANCE * (1 - CHANCE) / runs):.1f}."
    )


def view_seconds(user: User, query: str, value: float, date: str, view: str) -> float:
    """The median over five new targets."""
    user.open(f"?{query}&tab=target&target={view}&value={value}&date={date}")
    field, seconds = user.page.get_by_role("spinbutton", name="Target value"), []
    for step in range(1, 6):
        field.fill(f"{value * (1 + step / 1000):g}")
        start = time.perf_counter()
        with user.navigating():
            field.press("Enter")
        seconds.append(time.perf_counter() - start)
    return float(np.median(seconds))


def peer_simulation_seconds(tried: int = 100) -> float:
    """For the airline's three corridors, scaled up from a part of the runs."""
    logs, rng = np.log(sample("airline").series[0].values), np.random.default_rng(0)
    fit, start = ARIMA(logs, order=(0, 1, 1), seasonal_order=(0, 1, 1, 12)).fit(), time.perf_counter()
    for _ in range(tried):
        fit.apply(np.r_[logs[11:], np.log(rng.uniform(430, 500, 11))]).forecast(1)
    return (time.perf_counter() - start) * 3 * RUNS / tried


def tab_speed() -> None:
    views = ("chance", "corridor", "simulation")
    print(f"{'Seconds':<24}" + "".join(f"{view:>12}" for view in views))
    with (
        tempfile.TemporaryDirectory() as folder,
        running(serve_command, Path(folder)) as site,
        sync_playwright() as play,
    ):
        user = User(launch(play), site)
        user.page.set_default_timeout(120_000)
        for name, page in PAGES.items():
            print(f"{name:<24}" + "".join(f"{view_seconds(user, *page, view):>12.2f}" for view in views), flush=True)
    print(f"{'Airline, statsmodels':<48}{peer_simulation_seconds():>12.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=400)
    parser.add_argument("--only", choices=("chances", "tab"))
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    if options.only != "tab":
        calibration(options.runs)
    if options.only != "chances":
        tab_speed()


if __name__ == "__main__":
    main()
