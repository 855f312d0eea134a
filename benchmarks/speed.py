"""Automatic ARIMA beside R's auto.arima, and one fit beside statsmodels, on one core.

Usage: python -m benchmarks.speed [SERIES]. It needs Rscript with the forecast package.
"""

import os
import subprocess
import sys
import timeit
import warnings

import numpy as np
from statsmodels.tsa.arima.model import ARIMA

from benchmarks.m3 import cases, score
from dashboard.data.samples import sample
from dashboard.modelling import fitting
from dashboard.modelling.history import History
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.warm_up import warm_up
from dashboard.planning.spec import AnalysisSpec

_IN_R = """
suppressMessages(library(forecast))
for (line in readLines(file("stdin"))) {
    y <- ts(as.numeric(strsplit(line, " ")[[1]]), frequency = 12)
    spent <- system.time(forecast(auto.arima(y), h = 18), gcFirst = FALSE)
    cat(spent[["user.self"]] + spent[["sys.self"]], "\\n")
}
"""


def automatic(count: int) -> None:
    monthly = [case for case in cases() if case.kind == "monthly"]
    chosen = [monthly[i] for i in np.linspace(0, len(monthly) - 1, count).astype(int)]
    chosen.insert(0, chosen[0])  # the first run of each program loads its code, and is not counted
    ours = np.array([score(case, AnalysisSpec(holdout=0)).seconds for case in chosen])[1:]
    lines = "".join(" ".join(map(str, case.dataset.series[0].values)) + "\n" for case in chosen)
    printed = subprocess.run(["Rscript", "-e", _IN_R], input=lines, text=True, capture_output=True, check=True).stdout
    theirs = np.array(printed.split(), float)[1:]
    print(f"Choosing, fitting and forecasting {count} monthly M3 series, CPU seconds a series")
    for name, average in (("mean", np.mean), ("median", np.median)):
        mine, peer = average(ours), average(theirs)
        print(f"  {name:7} Lagwise {mine:.3f}   auto.arima {peer:.3f}   {peer / mine:.1f} times as fast")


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
    automatic(int(sys.argv[1]) if sys.argv[1:] else 60)
