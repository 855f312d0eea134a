"""Automatic ARIMA beside pyforesight and R, one fit beside statsmodels, and a command's start, on one core.

Usage: python -m benchmarks.speed [SERIES]. R is left out unless there is Rscript, with the forecast package.
"""

import os
import shutil
import subprocess
import sys
import time
import timeit
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import foresight
import numpy as np
import pandas as pd
from statsmodels.tsa.arima.model import ARIMA

from benchmarks.m3 import cases
from dashboard import scripting
from dashboard.data.samples import sample
from dashboard.modelling import fitting
from dashboard.modelling.history import History
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.warm_up import warm_up

_IN_R = """
suppressMessages(library(forecast))
for (line in readLines(file("stdin"))) {
    y <- ts(as.numeric(strsplit(line, " ")[[1]]), frequency = 12)
    spent <- system.time(forecast(auto.arima(y), h = 18), gcFirst = FALSE)
    cat(spent[["user.self"]] + spent[["sys.self"]], "\\n")
}
"""


def _cpu_seconds(work: Callable[..., object], *arguments: object, **options: object) -> float:
    started = time.process_time()
    work(*arguments, **options)
    return time.process_time() - started


def automatic(count: int) -> None:
    monthly = [case.history.values for case in cases() if case.kind == "monthly"]
    # The first run of each program loads its code, and is not counted.
    chosen = [monthly[1], *(monthly[i] for i in np.linspace(0, len(monthly) - 1, count).astype(int))]
    ours, peers = [], {"pyforesight": []}
    for values in chosen:
        series = pd.Series(values, pd.date_range("1990-01-01", periods=len(values), freq="MS"))
        ours.append(_cpu_seconds(scripting.forecast, series, horizon=18, holdout=0))
        peers["pyforesight"].append(_cpu_seconds(foresight.AutoArima().forecast, values.tolist(), 18, 12))
    if shutil.which("Rscript"):
        lines = "".join(" ".join(map(str, values)) + "\n" for values in chosen)
        answer = subprocess.run(["Rscript", "-e", _IN_R], input=lines, text=True, capture_output=True, check=True)
        peers["auto.arima"] = list(map(float, answer.stdout.split()))
    print(f"The whole call of scripting.forecast on {count} monthly M3 series, CPU seconds a series")
    for peer, theirs in peers.items():
        for name, average in (("mean", np.mean), ("median", np.median)):
            mine, other = average(ours[1:]), average(theirs[1:])
            print(f"  {name:7} Lagwise {mine:.3f}   {peer} {other:.3f}   {other / mine:.1f} times as fast")


def from_the_shell() -> None:
    forecast = [str(Path(sys.executable).with_name("lagwise")), "forecast", "sample:airline"]
    commands = (forecast, [sys.executable, "-c", "import pandas, numba"])
    runs = [partial(subprocess.run, command, check=True, capture_output=True) for command in commands]
    ours, peer = np.median([[timeit.timeit(run, number=1) for run in runs] for _ in range(9)], axis=0)
    print(f"lagwise forecast {ours:.2f} s   importing pandas and numba {peer:.2f} s   {ours / peer:.1f} times as long")


def airline() -> None:
    series = sample("airline").series[0]
    history = History(series.values, 12, series.timeline)
    spec = ModelSpec(order=(0, 1, 1), seasonal=(0, 1, 1), transform="log")
    differenced = np.diff(np.log(series.values[12:] / series.values[:-12]))
    warnings.simplefilter("ignore")
    fits = {
        "Lagwise": lambda: fitting.fit(history, spec).coefficients,
        "statsmodels": lambda: ARIMA(differenced, order=(0, 0, 1), seasonal_order=(0, 0, 1, 12), trend="n").fit().bse,
    }
    print("The airline model with standard errors, best of 20")
    for name, fit in fits.items():
        print(f"  {name:12} {1000 * min(timeit.repeat(fit, number=1, repeat=20)):.2f} ms")


if __name__ == "__main__":
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    warm_up()
    airline()
    from_the_shell()
    automatic(int(sys.argv[1]) if sys.argv[1:] else 60)
