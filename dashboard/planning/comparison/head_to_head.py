"""Two backtests from the same origins: the ratios of their errors, and whether the difference is more than chance."""

from dataclasses import dataclass
from math import ceil

import numpy as np
from statsmodels.tsa.stattools import diebold_mariano_test

from dashboard.modelling.arrays import Floats
from dashboard.modelling.quality.accuracy import Accuracy
from dashboard.modelling.quality.backtest import Backtest
from dashboard.modelling.words import counted, p_equals, percent
from dashboard.planning.comparison.errors import by_origin

_SIGNIFICANT = 0.05
_FEWEST_ORIGINS = 5


@dataclass(frozen=True, eq=False)
class Ratios:
    """The first method's errors over the second's, so that below 1 the first is better.

    `overall` is by measure, and `by_origin` is of mean absolute errors. Where undefined they are None or NaN.
    """

    overall: dict[str, float | None]
    by_origin: Floats


@dataclass(frozen=True)
class Difference:
    """A negative statistic favours the first method. Where there can be no test, `words` says why."""

    statistic: float | None
    p_value: float | None
    words: str

    @property
    def significant(self) -> bool:
        return self.p_value is not None and self.p_value < _SIGNIFICANT


def ratios(first: Backtest, second: Backtest) -> Ratios:
    _require_paired(first, second)
    overall = {name: _ratio(first.accuracy, second.accuracy, name) for name in ("mae", "rmse", "mape", "smape")}
    pairs = zip(by_origin(first), by_origin(second), strict=True)
    return Ratios(overall, np.array([_ratio(mine, theirs, "mae") for mine, theirs in pairs], dtype=float))


def _ratio(first: Accuracy, second: Accuracy, name: str) -> float | None:
    above, below = first[name], second[name]
    return above / below if above is not None and below else None


def diebold_mariano(first: Backtest, second: Backtest, names: tuple[str, str]) -> Difference:
    """On each origin's loss, with the correction of Harvey, Leybourne and Newbold (1997).

    Forecasts from neighbouring origins cover the same periods, and the test allows for that. It cannot when nearly
    all of them overlap, so then it looks at the first steps only.
    """
    _require_paired(first, second)
    origins, horizon = first.plan.origins, first.plan.horizon
    spacing = int(min(np.diff(origins), default=horizon))
    steps = min(horizon, spacing * max(len(origins) // 3, 1))
    mine, theirs = _losses(first, steps), _losses(second, steps)
    if len(mine) < _FEWEST_ORIGINS:
        why = f"Telling {names[0]} from {names[1]} takes {_FEWEST_ORIGINS} backtests, not {len(mine)}."
        return Difference(None, None, why)
    rounding = 1e-9 * float(np.abs(first.rounds[-1].outcome.value).max())
    if np.abs(mine - theirs).max() <= rounding:
        return Difference(None, None, f"{names[0]} and {names[1]} made errors of the same size.")
    better, worse = names if mine.mean() < theirs.mean() else names[::-1]
    gain = percent(100 * (1 - min(mine.mean(), theirs.mean()) / max(mine.mean(), theirs.mean())))
    reach = f" up to {counted(steps, 'period')} ahead" if steps < horizon else ""
    finding = f"{better} made errors {gain} smaller than {worse}{reach}"
    if np.ptp(mine - theirs) <= rounding:
        return Difference(None, None, f"{finding}, by the same amount in every backtest.")
    overlap, size = ceil(steps / spacing), theirs.mean() + mine.mean()
    result = diebold_mariano_test(
        0 * mine, mine / size, theirs / size, lags=overlap - 1, criterion="mae", harvey_adj=True, horizon=overlap
    )
    statistic, p_value = float(result.statistic), float(result.pvalue)
    verdict = "which is more than chance would explain" if p_value < _SIGNIFICANT else "which could be chance"
    return Difference(statistic, p_value, f"{finding}, {verdict} (Diebold-Mariano, {p_equals(p_value)}).")


def _losses(test: Backtest, steps: int) -> Floats:
    sizes = (np.abs(one.outcome.errors[:steps]) for one in test.rounds)
    power = 2 if test.accuracy.sparse else 1
    return np.array([np.nanmean(size**power) ** (1 / power) for size in sizes if not np.isnan(size).all()])


def _require_paired(first: Backtest, second: Backtest) -> None:
    if (first.plan.origins, first.plan.horizon) != (second.plan.origins, second.plan.horizon):
        raise ValueError("Backtests can be compared only on the same origins.")
