"""How the reader's time and memory grow with a file, beside pandas.read_csv told the format in advance.

python -m benchmarks.reading [--megabytes 10]
"""

import argparse
import io
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from timeit import timeit

import numpy as np
import pandas as pd

from dashboard.data.reader import read
from dashboard.jobs.sandbox import Sandbox

Layout = Callable[[int], pd.DataFrame]


def _values(rows: int, columns: int) -> pd.DataFrame:
    """Nearly every value is distinct, which is the reader's worst case."""
    numbers = np.random.default_rng(0).uniform(100, 99_999, (rows, columns)).round(2)
    return pd.DataFrame(numbers, columns=[f"Item {number}" for number in range(columns)])


def hourly_columns(rows: int) -> pd.DataFrame:
    return _values(rows, 12).set_axis(pd.date_range("2010-01-01", periods=rows, freq="h", name="Time"))


def long_table(rows: int) -> pd.DataFrame:
    months = pd.date_range("2010-01-01", periods=120, freq="MS").strftime("%d/%m/%Y")
    shops = [f"Shop {number}" for number in range(max(rows // 600, 2))]
    keys = [shops, ["Tea", "Coffee", "Cocoa", "Sugar", "Milk"], months]
    index = pd.MultiIndex.from_product(keys, names=["Shop", "Product", "Month"])
    return _values(len(index), 1).set_axis(index)


def periods_across(rows: int) -> pd.DataFrame:
    months = pd.period_range("2015-01", periods=96, freq="M").astype(str)
    return (
        _values(rows, 96).set_axis(months, axis=1).set_axis(pd.Index([f"Part {n}" for n in range(rows)], name="Part"))
    )


CASES: dict[str, tuple[Layout, str, str]] = {
    "hourly, 12 columns": (hourly_columns, ",", "."),
    "the same, decimal commas": (hourly_columns, ";", ","),
    "long table with keys": (long_table, ",", "."),
    "periods across": (periods_across, ",", "."),
}


def file_of(layout: Layout, delimiter: str, decimal: str, megabytes: float) -> bytes:
    def written(rows: int) -> bytes:
        return layout(rows).to_csv(sep=delimiter, decimal=decimal).encode()

    return written(round(1200 * megabytes * 1e6 / len(written(1200))))


def seconds(task: Callable[[], object]) -> float:
    """Processor time, which other work on the machine disturbs less than it does the clock."""
    started = time.process_time()
    task()
    return time.process_time() - started


def peak_megabytes(task: Callable[[], object]) -> float:
    tracemalloc.start()
    task()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def small_file_milliseconds() -> dict[str, float]:
    """The median wait for ten years of months, read in this process and in a server's reading process."""
    work, sandbox = partial(read, long_table(0).head(120).to_csv().encode(), "small.csv"), Sandbox(4096, 90)
    ways = {"here": work, "in the sandbox": partial(sandbox.run, work)}
    waits = [[timeit(way, number=1) for way in ways.values()] for _ in range(101)]
    return dict(zip(ways, np.round(1000 * np.median(waits, axis=0), 1).tolist(), strict=True))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=float, default=10, help="the size of the larger file")
    parser.add_argument("--no-memory", action="store_true", help="skip the slow tracing of memory")
    arguments = parser.parse_args()
    rows = []
    for name, (layout, delimiter, decimal) in CASES.items():
        small, large = (file_of(layout, delimiter, decimal, arguments.megabytes / share) for share in (10, 1))
        read_small, read_large = (partial(read, content, "benchmark.csv") for content in (small, large))
        base, taken = min(seconds(read_small) for _ in range(2)), seconds(read_large)
        row = {"layout": name, "MB": len(large) / 1e6, "seconds": taken, "time for 10x": taken / base}
        row["read_csv seconds"] = seconds(partial(pd.read_csv, io.BytesIO(large), sep=delimiter, decimal=decimal))
        if not arguments.no_memory:
            peak = peak_megabytes(read_large)
            row |= {"peak MB": peak, "memory for 10x": peak / peak_megabytes(read_small)}
        rows.append(row)
    print(pd.DataFrame(rows).to_string(index=False, float_format="{:.2f}".format))
    print("A small file, in milliseconds:", small_file_milliseconds())


if __name__ == "__main__":
    main()
