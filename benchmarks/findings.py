"""What findings gain on damaged series, and what they cost on sound ones, with the recommended forecast.

python -m benchmarks.findings [damage] [clean] [time] [--tuning] [--every N]
"""

import argparse
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import datetime

import numpy as np

from benchmarks.m3 import Case, cases
from dashboard.data.frequency import ANNUAL, MONTHLY, QUARTERLY
from dashboard.data.series import Dataset, Series
from dashboard.data.timeline import Timeline
from dashboard.modelling.arrays import Floats
from dashboard.modelling.findings.examination import examine
from dashboard.modelling.history import History
from dashboard.modelling.quality.accuracy import naive_error
from dashboard.modelling.warm_up import warm_up
from dashboard.planning.pipeline import analyse
from dashboard.planning.projection import Projection
from dashboard.planning.spec import AnalysisSpec

TREATED = AnalysisSpec(method="combination", holdout=0)
UNTREATED = TREATED.changed(treat=("never-negative",))


def _scaled(values: Floats, which: slice | int, by: float | Floats) -> Floats:
    damaged = values.copy()
    damaged[which] *= by
    return damaged


DAMAGE: dict[str, Callable[[Floats, np.random.Generator], Floats]] = {
    "none": lambda values, _: values,
    "last value times 0.4": lambda values, _: _scaled(values, -1, 0.4),
    "a recent value times 10": lambda values, rng: _scaled(values, -int(rng.integers(2, 13)), 10),
    "18 leading zeros": lambda values, _: np.r_[np.zeros(18), values],
    "three months cut": lambda values, rng: _scaled(values, slice(-14, -11), rng.uniform(0.2, 0.5, 3)),
}


def _forecast(series: Series, spec: AnalysisSpec) -> Projection:
    return analyse(Dataset("", (series,)), spec).forecast


def damage(monthly: list[Case]) -> None:
    print(f"\nMASE on {len(monthly)} monthly M3 series{'untreated':>14}{'treated':>10}{'rise':>8}")
    intact = 0.0
    for name, spoil in DAMAGE.items():
        rng, errors = np.random.default_rng(0), []
        for case in monthly:
            series = replace(case.dataset.series[0], values=spoil(case.history.values, rng))
            forecasts = (_forecast(series, spec.changed(horizon=len(case.future))) for spec in (UNTREATED, TREATED))
            errors.append([np.abs(case.future - one.value).mean() / naive_error(case.history) for one in forecasts])
        untreated, treated = np.mean(errors, axis=0)
        intact = intact or treated
        print(f"{name:<34}{untreated:10.3f}{treated:10.3f}{treated / intact - 1:8.1%}", flush=True)


def clean_series(count: int) -> Iterator[Series]:
    """Normal errors around a steady or wandering level, with or without a trend and a season, added or multiplied."""
    rng = np.random.default_rng(1)
    for number in range(count):
        frequency = (MONTHLY, MONTHLY, QUARTERLY, ANNUAL)[number % 4]
        n = int(rng.integers(*{12: (18, 180), 4: (12, 80), 1: (8, 50)}[frequency.period]))
        time_, noise = np.arange(n), rng.choice([0.02, 0.05, 0.12])
        level = np.cumsum(rng.normal(0, noise * rng.choice([0, 0.2, 0.6]), n)) + rng.choice([0, 0.5]) * time_ / n
        season = rng.choice([0, 0.1, 0.3]) * rng.normal(0, 0.7, frequency.period)[time_ % frequency.period]
        shape = level + season + rng.normal(0, noise, n)
        values = 1000 * (np.exp(shape) if number % 3 else 2 + shape)
        yield Series(str(number), values, Timeline(frequency, datetime(2005, 1, 1)))


def clean(count: int) -> None:
    moved = 0
    for series in clean_series(count):
        history = History(series.values, series.timeline.frequency.period, series.timeline)
        if any(finding.kind != "never-negative" for finding in examine(history, TREATED)):
            plain, treated = (_forecast(series, spec) for spec in (UNTREATED, TREATED))
            moved += bool((np.abs(treated.value - plain.value) > (plain.upper - plain.lower) / 5).any())
    print(f"\nOf {count} clean series, a finding moved {moved} by over a fifth of the band's width at any step.")


def timing(monthly: list[Case]) -> None:
    seconds = np.zeros(2)
    for case in monthly:
        for place, spec in enumerate((TREATED.changed(treat=()), TREATED)):
            started = time.process_time()
            _forecast(replace(case.dataset.series[0], values=case.history.values * (3 + place)), spec)
            seconds[place] += time.process_time() - started
    plain, examined = 1000 * seconds / len(monthly)
    print(f"\nA monthly series takes {plain:.0f} ms unexamined, and {examined:.0f} ms examined and treated.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["damage", "clean", "time"])
    parser.add_argument("--tuning", action="store_true", help="use the other two thirds of the series")
    parser.add_argument("--every", type=int, default=2, help="take every so many of the monthly series")
    options = parser.parse_args()
    warm_up()
    monthly = [case for case in cases(tuning=options.tuning) if case.kind == "monthly"][:: options.every]
    parts = {"damage": lambda: damage(monthly), "clean": lambda: clean(1000), "time": lambda: timing(monthly)}
    for part in options.parts:
        parts[part]()


if __name__ == "__main__":
    main()
