"""Borrowing between related series, beside the same forecast without it: error, bands, and the time to learn.

    python -m benchmarks.related [FILE ...] [--series 5000]

Each FILE has monthly series, of which the last six years are used; without one, a simulated shop is. The last year is
held out, and every fourth series keeps only its last 5 to 18 months before that.
"""

import argparse
import time
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from itertools import cycle
from pathlib import Path

import numpy as np

from dashboard.data.frequency import MONTHLY
from dashboard.data.reader import read
from dashboard.data.series import Dataset, Series
from dashboard.data.timeline import Timeline
from dashboard.planning.pipeline import analyse
from dashboard.planning.selection import select
from dashboard.planning.spec import AnalysisSpec

HORIZON, AGES = 12, (5, 8, 11, 14, 18)
SPEC = AnalysisSpec(method="combination", holdout=0, horizon=HORIZON)


def shop(count: int, length: int = 72) -> Dataset:
    """Groups of 25 items, each with the group's season at a strength of its own, a wandering level and noise."""
    rng, timeline, series = np.random.default_rng(0), Timeline(MONTHLY, datetime(2019, 1, 1)), []
    seasons = rng.normal(0, 0.2, (count // 25 + 1, 12))[:, np.arange(length) % 12]
    for at in range(count):
        logs = rng.normal(6, 1) + rng.uniform(0.6, 1.4) * seasons[at // 25] + rng.normal(0.002, 0.02, length).cumsum()
        keys = {"Group": f"Group {at // 25}", "Item": f"Item {at}"}
        series.append(
            Series(" · ".join(keys.values()), np.exp(logs + rng.normal(0, 0.08, length)).round(), timeline, keys)
        )
    return Dataset("Simulated shop", tuple(series))


def cut(dataset: Dataset) -> Dataset:
    ages = cycle(AGES)
    starts = [0 if at % 4 else len(one) - HORIZON - next(ages) for at, one in enumerate(dataset.series)]
    series = (one.window(start, len(one) - HORIZON) for one, start in zip(dataset.series, starts, strict=True))
    return replace(dataset, series=tuple(series))


def scores(whole: Dataset, history: Dataset, borrow: str | None) -> Iterator[tuple[float, float, float]]:
    """MASE, the share in the band and MSIS of each series, scaled by its uncut history."""
    for one in whole.series:
        past, actual = one.values[:-HORIZON], one.values[-HORIZON:]
        forecast = analyse(history, SPEC.changed(series=one.name, borrow=borrow)).forecast
        miss = np.maximum(forecast.lower - actual, 0) + np.maximum(actual - forecast.upper, 0)
        scale, width = np.abs(past[12:] - past[:-12]).mean(), forecast.upper - forecast.lower
        yield (
            np.abs(actual - forecast.value).mean() / scale,
            100 * (miss == 0).mean(),
            (width + 40 * miss).mean() / scale,
        )


def trial(dataset: Dataset) -> None:
    print(f"{dataset.name}, {len(dataset.series)} series: MASE / in the band / MSIS")
    history, young = cut(dataset), np.arange(len(dataset.series)) % 4 == 0
    for title, borrow in (("borrowing", None), ("alone", "none")):
        found = np.array(list(scores(dataset, history, borrow)))
        print(
            f"  {title:10}",
            *(
                "{} {:.3f} / {:.1f}% / {:.2f}  ".format(name, *found[own].mean(axis=0))
                for name, own in (("young", young), ("established", ~young))
            ),
        )


def timing(count: int) -> None:
    data = cut(shop(count))
    specs, started = [SPEC.changed(series=one.name) for one in data.series], time.process_time()
    knowledge = select(data, specs[0]).knowledge
    first = time.process_time() - started
    histories = [select(data, spec.changed(borrow="none")) for spec in specs]
    started = time.process_time()
    for spec, one in zip(specs, histories, strict=True):
        replace(knowledge, series=one.series, spec=spec).packed([one.history], nameless=False)
    rest = time.process_time() - started
    print(f"{count:,} series: {first:.2f} s to learn and teach the first, {rest:.1f} s to teach all")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--series", type=int, default=5000)
    arguments = parser.parse_args()
    for data in [read(path.read_bytes(), path.name) for path in arguments.files] or [shop(100)]:
        recent = (one.window(max(len(one) - 72, 0), len(one)) for one in data.series)
        if not (complete := tuple(one for one in recent if len(one) > 36 and not np.isnan(one.values).any())):
            parser.error(f"{data.name} has no series of more than three years without gaps")
        trial(replace(data, series=complete))
    for count in (arguments.series // 10, arguments.series):
        timing(count)
