"""One ARIMA model for like series: the same orders for all, each series with its own coefficients."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from dashboard.errors import InputError
from dashboard.modelling.quality.backtest import backtest, make_plan
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.words import number, percent
from dashboard.planning.selection import Selection
from dashboard.planning.spec import AnalysisSpec

AS_GOOD = 0.03
"""A model whose pooled error is within this share of the lowest is as good, and the simplest such model is chosen."""
_TERMS = ((0, 0), (1, 0), (0, 1), (1, 1), (2, 0), (0, 2))
_LONGEST_SEASON = 24


@dataclass(frozen=True)
class Candidate:
    order: tuple[int, int, int]
    seasonal: tuple[int, int, int] = (0, 0, 0)
    constant: bool = False

    @property
    def label(self) -> str:
        orders = "({},{},{})".format(*self.order)
        if any(self.seasonal):
            orders += "({},{},{})".format(*self.seasonal)
        return f"{orders} with drift" if self.constant and self.order[1] + self.seasonal[1] else orders

    @property
    def terms(self) -> int:
        return sum(self.order[::2]) + sum(self.seasonal[::2]) + self.constant


@dataclass(frozen=True)
class Ranked:
    """`errors` are each series' backtest MASE, `pooled` is their mean, and `best_for` counts the series it wins."""

    candidate: Candidate
    errors: list[float]
    pooled: float
    best_for: int


@dataclass(frozen=True)
class CommonModel:
    """`ranking` begins with the choice. `own_best` is each series' best of them; `automatic` is its own search's."""

    names: list[str]
    ranking: list[Ranked]
    own_best: list[Ranked]
    automatic: list[float | None]
    cost: float | None
    summary: str


def candidates(period: int) -> list[Candidate]:
    if 1 < period <= _LONGEST_SEASON:
        return [
            *(Candidate((p, d, q), (0, 1, 1)) for d in (1, 0) for p, q in _TERMS),
            *(Candidate((p, 0, q), (0, 1, 1), constant=True) for p, q in _TERMS[:2]),
            *(Candidate((0, 1, 1), seasonal) for seasonal in ((0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0))),
            Candidate((0, 0, 0), (0, 1, 0)),
            Candidate((1, 0, 0), (1, 0, 0), constant=True),
        ]
    return [
        *(Candidate((p, d, q), constant=not d) for d in (1, 2, 0) for p, q in _TERMS),
        *(Candidate((p, 1, q), constant=True) for p, q in _TERMS[:3]),
    ]


def backtest_errors(
    selection: Selection,
    spec: AnalysisSpec,
    models: Sequence[Candidate],
    backtests: int,
    first_origin: str | None = None,
) -> list[float | None]:
    """Each candidate's MASE, and last the automatic search's. The holdout stays out, so it can test the choice."""
    actual = selection.series.values[: len(selection.series) - selection.holdout]
    first = selection.series.timeline.locate(first_origin) if first_origin else None
    plan = make_plan(actual, selection.history.period, selection.horizon, count=backtests, first=first)
    # Each series has its own transform under every candidate, so that the orders are all that differs.
    automatic = ModelSpec().changed(transform=spec.transform or "auto", power=spec.power, exclude=spec.exclude)
    specs = [automatic.changed(order=one.order, seasonal=one.seasonal, constant=one.constant) for one in models]
    errors: list[float | None] = [None] * (len(specs) + 1)
    for place, model in enumerate((*specs, automatic)):
        with suppress(InputError):
            errors[place] = backtest(selection.before, actual, model, plan).accuracy["mase"]
    return errors


def common_model(models: Sequence[Candidate], errors: Mapping[str, Sequence[float | None] | None]) -> CommonModel:
    """A model is ranked only if it fits every series, leaving out the series that few models fit."""
    usable = {name: row for name, row in errors.items() if row and 2 * row[:-1].count(None) < len(models)}
    table = np.array([row[:-1] for row in usable.values()], float).reshape(len(usable), len(models))
    fitted = np.flatnonzero(~np.isnan(table).any(axis=0))
    if not usable or not len(fitted):
        return CommonModel([], [], [], [], None, "No model could be backtested on these series. They may be too short.")
    table = table[:, fitted]
    best = table.argmin(axis=1)
    ranked = [
        Ranked(models[model], column.tolist(), float(column.mean()), int((best == place).sum()))
        for place, (model, column) in enumerate(zip(fitted.tolist(), table.T, strict=True))
    ]
    limit = (1 + AS_GOOD) * min(one.pooled for one in ranked)
    ranking = sorted(ranked, key=lambda one: (one.candidate.terms if one.pooled <= limit else np.inf, one.pooled))
    floor, automatic = float(table.min(axis=1).mean()), [row[-1] for row in usable.values()]
    cost = 100 * (ranking[0].pooled / floor - 1) if floor else None
    summary = _summary(ranking, automatic, cost, len(errors) - len(usable))
    return CommonModel(list(usable), ranking, [ranked[place] for place in best], automatic, cost, summary)


def _summary(ranking: Sequence[Ranked], automatic: Sequence[float | None], cost: float | None, unused: int) -> str:
    choice = ranking[0]
    why = "has the lowest pooled error"
    if choice.pooled > min(one.pooled for one in ranking):
        why = f"is the simplest within {AS_GOOD:.0%} of the lowest pooled error"
    sentences = [f"ARIMA{choice.candidate.label} {why} (MASE {number(choice.pooled, 2)})."]
    if cost is not None:
        sentences.append(f"It costs {percent(cost, 0)} more error than each series' own best, picked with hindsight.")
    pairs = np.array([pair for pair in zip(choice.errors, automatic, strict=True) if pair[1] is not None], float)
    if len(pairs) and pairs[:, 1].sum():
        change = 100 * (pairs[:, 0].sum() / pairs[:, 1].sum() - 1)
        words = f"{percent(abs(change), 0)} {'more' if change > 0 else 'less'}"
        sentences.append(f"Against an automatic choice for each series, it makes {words} error.")
    if unused:
        sentences.append(f"{unused:,} series could not be backtested and had no part in this.")
    return " ".join(sentences)
