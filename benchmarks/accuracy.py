"""Accuracy, band coverage and CPU time on every third M3 series.

python -m benchmarks.accuracy [METHOD ...] [--peer] [--every N]
"""

import argparse
from dataclasses import astuple

import numpy as np

from benchmarks.m3 import KINDS, Score, cases, score, scores_in_r
from dashboard.errors import validated
from dashboard.modelling.warm_up import warm_up
from dashboard.planning.spec import AnalysisSpec


def print_table(title: str, scores: list[tuple[str, Score]]) -> None:
    print(f"\n{title:<14}{'series':>7}{'sMAPE':>8}{'MASE':>8}{'inside':>8}{'MSIS':>8}{'CPU ms':>8}{'slowest':>9}")
    for group in ("all", *KINDS):
        rows = np.array([astuple(one) for kind, one in scores if group in ("all", kind)])
        if not len(rows):
            continue
        smape, mase, coverage, msis, seconds = rows.mean(axis=0)
        measures = f"{smape:8.2f}{mase:8.3f}{coverage:7.1f}%{msis:8.2f}"
        print(f"{group:<14}{len(rows):7}{measures}{1000 * seconds:8.0f}{1000 * rows[:, -1].max():9.0f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("methods", nargs="*", default=["combination"])
    parser.add_argument("--bands", choices=["model", "calibrated"], help="by default, each method's own")
    parser.add_argument("--level", type=float, default=95, help="the band's coverage in per cent")
    parser.add_argument("--holdout", action="store_true", help="choose the model without the default holdout's values")
    parser.add_argument("--tuning", action="store_true", help="use the other two thirds of the series")
    parser.add_argument("--peer", action="store_true", help="also average auto.arima, ets and thetaf in R (slow)")
    parser.add_argument("--every", type=int, default=1, help="take only every so many series, for a quick look")
    options = parser.parse_args()
    warm_up()
    series = list(cases(tuning=options.tuning))[:: options.every]
    settings = {"bands": options.bands, "level": options.level, "holdout": None if options.holdout else 0}
    for method in options.methods:
        spec = validated(AnalysisSpec, {"method": method, **settings})
        print_table(method, [(case.kind, score(case, spec)) for case in series])
    if options.peer:
        print_table(
            "R's average", list(zip((case.kind for case in series), scores_in_r(series, options.level), strict=True))
        )


if __name__ == "__main__":
    main()
