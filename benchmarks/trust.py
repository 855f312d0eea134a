"""Whether what a planner is told about a forecast comes true, on every third M3 series with the default holdout.

python -m benchmarks.trust [METHOD ...] [--tuning] [--every N]
"""

import argparse
from multiprocessing import Pool

import numpy as np
import pandas as pd

from benchmarks.m3 import KINDS, Case, cases
from dashboard.modelling import fitting
from dashboard.modelling.quality.accuracy import naive_error
from dashboard.modelling.quality.calibration import calibrated
from dashboard.modelling.warm_up import warm_up
from dashboard.planning.final_model import refutes
from dashboard.planning.pipeline import analyse
from dashboard.planning.spec import AnalysisSpec
from dashboard.planning.trust.assessment import trust


def measured(case: Case, method: str) -> dict[str, object]:
    spec, actual = AnalysisSpec().changed(method=method, horizon=len(case.future)), case.future
    analysis = analyse(case.dataset, spec)
    forecast, found, holdout, scale = analysis.forecast, trust(analysis), analysis.holdout, naive_error(case.history)
    honest = analysis.fit.treatment.restore(analysis.fit.history, calibrated(analysis.fit, len(actual)))
    row: dict[str, object] = {
        "kind": case.kind,
        "stated": found.miss.share,
        "real": 100 * np.abs(actual - forecast.value).sum() / np.abs(actual).sum(),
        "holdout": holdout and holdout.accuracy["mape"],
        "concerns": [concern.kind for concern in found.concerns],
        "inside": 100 * np.mean((forecast.lower <= actual) & (actual <= forecast.upper)),
        "long shot": 100 * (actual[-1] > forecast.upper[-1] or actual[-1] < forecast.lower[-1]) / 2,
        "long shot, calibrated": 100 * (abs(honest.chance_below(actual)[-1] - 0.5) > 0.475) / 2,
    }
    if method != "combination" and holdout and refutes(holdout.outcome, spec.level):
        kept = fitting.refit(holdout.fit, analysis.selection.history, spec).forecast(len(actual)).median
        row |= {"kept": np.abs(actual - kept).mean() / scale, "again": np.abs(actual - forecast.value).mean() / scale}
    return row


def report(method: str, rows: pd.DataFrame) -> None:
    print(
        f"\n{method:<12}series  real/stated  rank correlation (holdout's)  concerns  inside: without, with  long shots"
    )
    for kind in ("all", *KINDS):
        part = rows if kind == "all" else rows[rows.kind == kind]
        worried, ranks = (
            part.concerns.map(bool),
            part[["real", "stated", "holdout"]].astype(float).corr("spearman").real,
        )
        ratio = (part.real / part.stated).median()
        print(
            f"{kind:<12}{len(part):6}{ratio:13.2f}{ranks.stated:18.2f} ({ranks.holdout:.2f})"
            f"{worried.mean():14.1%}{part.inside[~worried].mean():15.1f}%{part.inside[worried].mean():6.1f}%"
            f"{part['long shot'].mean():8.1f}% ({part['long shot, calibrated'].mean():.1f}% calibrated)"
        )
    print("Concerns:", rows.concerns.explode().value_counts().to_dict())
    if "kept" in rows:
        print(f"{rows.kept.count()} refuted: MASE {rows.kept.mean():.2f} kept, {rows.again.mean():.2f} chosen again")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("methods", nargs="*", default=["combination", "arima"])
    parser.add_argument("--tuning", action="store_true", help="use the other two thirds of the series")
    parser.add_argument("--every", type=int, default=1, help="take only every so many series, for a quick look")
    options = parser.parse_args()
    warm_up()
    series = list(cases(tuning=options.tuning))[:: options.every]
    for method in options.methods:
        with Pool() as pool:
            report(method, pd.DataFrame(pool.starmap(measured, [(case, method) for case in series], 8)))


if __name__ == "__main__":
    main()
