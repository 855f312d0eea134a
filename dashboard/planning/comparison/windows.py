"""How much history to use: one method on all of it and on its latest parts, backtested from the same origins."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from dashboard.data.series import Dataset
from dashboard.errors import InputError
from dashboard.modelling.quality.backtest import Backtest, least_training
from dashboard.planning.comparison.entries import EXPANDING, plan_for, run_backtest
from dashboard.planning.comparison.head_to_head import diebold_mariano
from dashboard.planning.comparison.leaderboard import mean_error, miss_words
from dashboard.planning.pipeline import analyse
from dashboard.planning.projection import Projection
from dashboard.planning.selection import select
from dashboard.planning.spec import AnalysisSpec

_SHARES = {"The latest 75%": 3 / 4, "The latest half": 1 / 2, "The latest third": 1 / 3, "The latest 25%": 1 / 4}


@dataclass(frozen=True)
class Window:
    """The latest `length` periods. `since` is the label of the first, and `spec` starts there."""

    title: str
    length: int
    since: str
    spec: AnalysisSpec


@dataclass(frozen=True, eq=False)
class WindowResult:
    """`forecast` is what applying the window gives. `failure` says why it or the backtest is missing."""

    window: Window
    label: str | None = None
    forecast: Projection | None = None
    backtest: Backtest | None = None
    failure: str | None = None

    @property
    def band_width(self) -> float | None:
        """The forecast's mean width over the horizon."""
        return float(np.mean(self.forecast.upper - self.forecast.lower)) if self.forecast else None


@dataclass(frozen=True, eq=False)
class WindowComparison:
    """The longest first. `best` has the lowest backtest error; a tie goes to the longer."""

    results: tuple[WindowResult, ...]
    best: WindowResult | None
    summary: str


def standard_windows(dataset: Dataset, spec: AnalysisSpec) -> list[Window]:
    """All of the date range, then each share of it that still has two cycles and starts on a known value."""
    selection = select(dataset, spec)
    values, timeline = selection.series.values, selection.series.timeline
    n, known = len(values), np.flatnonzero(~np.isnan(values))
    windows = {0: Window("All the history", n, timeline.label(0), spec)}
    for title, share in _SHARES.items():
        inside = known[known >= n - round(share * n)]
        if len(inside) >= least_training(selection.history.period) + (spec.holdout or 0):
            first = int(inside[0])
            start = timeline.iso([first])[0]
            windows.setdefault(first, Window(title, n - first, timeline.label(first), spec.changed(start=start)))
    return list(windows.values())


def try_window(dataset: Dataset, spec: AnalysisSpec, window: Window) -> WindowResult:
    """At each origin the method sees the window's number of periods, or as many as there were by then."""
    result = WindowResult(window)
    try:
        analysis, selection = analyse(dataset, window.spec), select(dataset, spec)
        result = replace(result, label=analysis.fit.label, forecast=analysis.forecast)
        plan = replace(plan_for(selection, EXPANDING), window=window.length)
        return replace(result, backtest=run_backtest(selection, spec, plan))
    except InputError as error:
        return replace(result, failure=str(error))


def compare_windows(results: Iterable[WindowResult]) -> WindowComparison:
    ordered = tuple(sorted(results, key=lambda result: -result.window.length))
    tested = [(result, result.backtest) for result in ordered if result.backtest]
    if len(tested) < 2:
        return WindowComparison(ordered, None, "There is too little history to compare shorter parts of it.")
    best, its_test = min(tested, key=lambda pair: mean_error(pair[1]))
    window, (longest, longest_test) = best.window, tested[0]
    summary = (
        f"{window.title}, from {window.since}, did best in backtests, missing by {miss_words(its_test)} on average."
    )
    if best is not longest:
        names = ("it", longest.window.title.lower())
        words = diebold_mariano(its_test, longest_test, names).words
        summary += f" {words[0].upper()}{words[1:]}"
    return WindowComparison(ordered, best, summary)
