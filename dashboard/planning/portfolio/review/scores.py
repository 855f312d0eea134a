"""What a portfolio keeps at hand of each forecast: enough to list, compare and review thousands of them."""

from dataclasses import dataclass, field

import numpy as np

from dashboard.planning.analysis import Analysis
from dashboard.planning.figures.change import like_with_like
from dashboard.planning.trust.assessment import trust
from dashboard.planning.trust.concerns import TITLES

FAILED = "Failed"
_TREND_POINTS, _OUTLOOK_POINTS = 36, 12


@dataclass(frozen=True)
class Score:
    """One series under one method, in values that JSON can hold. These names are stored with every run.

    `error` is the holdout's MAPE, or where an actual value is zero, its absolute errors over its actual values.
    `size` is the last training value. `change` is that of the coming year on the last, in per cent.
    `band` is the value and limits of each holdout period, or without a holdout, of each future one.
    `trend` and `outlook` are the last actual values and the first forecasts, for a small picture.
    `findings` and `concerns` have the title and the text of each. `miss` is the typical one, in per cent. A run that
    was stored without them has None for `concerns`.
    """

    name: str
    method: str
    keys: dict[str, str] = field(default_factory=dict)
    kept: bool = False
    verdict: str = FAILED
    reason: str = ""
    model: str = ""
    notes: list[str] = field(default_factory=list)
    error: float | None = None
    mape: float | None = None
    mase: float | None = None
    mae: float | None = None
    coverage: float | None = None
    size: float | None = None
    change: float | None = None
    next_period: str = ""
    next_value: float | None = None
    band: list[list[float]] = field(default_factory=list)
    trend: list[float] = field(default_factory=list)
    outlook: list[float] = field(default_factory=list)
    findings: list[list[str]] = field(default_factory=list)
    miss: float | None = None
    miss_words: str = ""
    concerns: list[list[str]] | None = None

    @property
    def failed(self) -> bool:
        return self.verdict == FAILED

    @property
    def worries(self) -> list[list[str]]:
        """Its concerns. In a run without them, a Poor verdict stands in."""
        if self.concerns is None:
            return [["Poor verdict", self.reason]] if self.verdict == "Poor" else []
        return self.concerns


def score(analysis: Analysis, method: str, kept: bool) -> Score:
    series, holdout, found = analysis.series, analysis.holdout, trust(analysis)
    tested = holdout.projection if holdout else analysis.forecast
    measures = holdout.accuracy.values if holdout else {}
    training = series.values[: len(series) - analysis.selection.holdout] if holdout else series.values
    known = series.values[~np.isnan(series.values)]
    return Score(
        name=series.name,
        method=method,
        keys=series.keys,
        kept=kept,
        verdict=str(analysis.diagnosis.verdict),
        reason=analysis.diagnosis.summary,
        model=analysis.fit.label,
        notes=list(analysis.notes),
        miss=None if found.miss.in_units else found.miss.share,
        miss_words=found.miss.words,
        concerns=[[TITLES[concern.kind], concern.text] for concern in found.concerns],
        findings=[[finding.title, finding.text] for finding in analysis.findings],
        error=_percentage_error(analysis),
        mape=measures.get("mape"),
        mase=measures.get("mase"),
        mae=measures.get("mae"),
        coverage=measures.get("coverage"),
        size=float(training[~np.isnan(training)][-1]),
        change=_change_on_last_year(analysis),
        next_period=series.timeline.label(len(series)),
        next_value=float(analysis.forecast.value[0]),
        band=[tested.value.tolist(), tested.lower.tolist(), tested.upper.tolist()],
        trend=[float(f"{value:.6g}") for value in known[-_TREND_POINTS:]],
        outlook=[float(f"{value:.6g}") for value in analysis.forecast.value[:_OUTLOOK_POINTS]],
    )


def _percentage_error(analysis: Analysis) -> float | None:
    if analysis.holdout is None:
        return None
    measures, typical = analysis.holdout.accuracy, np.nanmean(np.abs(analysis.holdout.outcome.actual))
    if measures["mape"] is not None or not typical:
        return measures["mape"]
    return float(100 * (measures["mae"] or 0) / typical)


def _change_on_last_year(analysis: Analysis) -> float | None:
    """The same periods a year apart, so that a season is not taken for a change. Undated data go by their cycle."""
    history = analysis.selection.history
    year = history.per_year() or history.period
    cycle = history.period if history.period <= year else 1
    lag = max(cycle * round(year / cycle), 1)
    if lag > len(history):
        return None
    ahead, before = like_with_like(analysis, range(min(lag, analysis.selection.horizon)), lag, leaving_out=())
    return float(100 * (ahead.sum() - before.sum()) / abs(before.sum())) if before.sum() else None
