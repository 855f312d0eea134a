"""Do the drivers earn their place? ARIMAX beside ARIMA and SAMA, on BIC and in two kinds of rolling backtest."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

import numpy as np

from dashboard.data.series import Dataset
from dashboard.errors import InputError
from dashboard.modelling import fitting
from dashboard.modelling.effects.listing import arima_in
from dashboard.modelling.methods.arima.model import ArimaFit
from dashboard.modelling.methods.arima.selection.automatic import ORDER_SETTINGS
from dashboard.modelling.quality.backtest import Backtest, Plan, Source, make_plan
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.words import counted, number, p_equals, percent
from dashboard.planning.analysis import Analysis
from dashboard.planning.comparison.entries import run_backtest
from dashboard.planning.comparison.head_to_head import diebold_mariano
from dashboard.planning.comparison.leaderboard import mean_error
from dashboard.planning.driver_futures.values import span
from dashboard.planning.drivers.judging.effects import paths_in
from dashboard.planning.pipeline import analyse
from dashboard.planning.selection import Selection, select
from dashboard.planning.settings.drivers import DriverSettings
from dashboard.planning.spec import AnalysisSpec

Kind = Literal["forecast", "actual", "none"]
KINDS: dict[Kind, str] = {
    "forecast": "Forecast, as a planner has them",
    "actual": "Actual values, with hindsight",
    "none": "None",
}
_LARGEST_USEFUL_MAPE = 50
CAVEAT = (
    "The drivers, and any orders written into the model, were chosen with data that these backtests cover, which "
    "flatters ARIMAX a little. Coefficients and the drivers' own forecasts use only what was known at each date."
)
_LONGEST_TO_CHOOSE_AGAIN = 400
_LONGEST_TO_TEST_UNASKED = 1500


@dataclass(frozen=True, eq=False)
class Contender:
    """`drivers` is what the backtest knew of their future. `remark` says why the BIC or the backtest is missing."""

    title: str
    drivers: Kind
    bic: float | None
    backtest: Backtest | None
    remark: str = ""


@dataclass(frozen=True, eq=False)
class Comparison:
    contenders: tuple[Contender, ...]
    summary: str


def compare(dataset: Dataset, spec: AnalysisSpec) -> Comparison | None:
    """None for a model without drivers."""
    return _compare(dataset, _bare(spec))


def no_help(analysis: Analysis) -> str | None:
    """The evidence, if backtests without hindsight do better without the drivers."""
    dataset, spec = analysis.selection.dataset, _bare(analysis.spec)
    plain, model = _without_orders(spec), arima_in(analysis.fit)
    # Every forecast asks this, so a long series keeps its orders, and a very long one waits for the Drivers tab.
    if len(analysis.series) > _LONGEST_TO_TEST_UNASKED:
        return None
    if model and len(analysis.series) > _LONGEST_TO_CHOOSE_AGAIN:
        spec = plain = spec.changed(**{name: getattr(model.spec, name) for name in (*ORDER_SETTINGS, "fourier")})
    ours, theirs = _backtest(dataset, spec, "forecast"), _backtest(dataset, plain, "none")
    if isinstance(ours, str) or isinstance(theirs, str) or mean_error(ours) < mean_error(theirs):
        return None
    misses = _misses([ours, theirs])
    return f"The drivers do not help in backtests: ARIMA missed by {misses[0]} with them, and by {misses[1]} without."


def _bare(spec: AnalysisSpec) -> AnalysisSpec:
    """Futures, scenarios and targets play no part. A blend's drivers are judged by the member that carries them."""
    idle = DriverSettings().model_dump(exclude={"driver", "driver_roll_up", "known"})
    return spec.as_arima().without_target().changed(bands=None, adjust=(), **idle)


def _without_orders(spec: AnalysisSpec) -> AnalysisSpec:
    return spec.changed(method="arima", **dict.fromkeys(ORDER_SETTINGS))


@lru_cache(maxsize=32)
def _backtest(dataset: Dataset, spec: AnalysisSpec, kind: Kind) -> Backtest | str:
    """The backtest, or why there is none."""
    selection = select(dataset, spec)
    sources: dict[Kind, Source] = {
        "actual": selection.before,
        "none": lambda stop, start: replace(selection.before(stop, start), drivers=()),
    }
    try:
        return run_backtest(selection, spec, _plan(selection), sources.get(kind))
    except InputError as error:
        return str(error)


@lru_cache(maxsize=16)
def _compare(dataset: Dataset, spec: AnalysisSpec) -> Comparison | None:
    analysis = analyse(dataset, spec)
    if not paths_in(analysis) or not isinstance(fit := analysis.fit, ArimaFit):
        return None
    try:
        _plan(analysis.selection)
    except InputError as error:
        return Comparison((), str(error))

    def contender(title: str, kind: Kind, model: AnalysisSpec, bic: float | None, why: str) -> Contender:
        if isinstance(test := _backtest(dataset, model, kind), str):
            return Contender(title, kind, bic, None, f"{why} {title}: {test}".strip())
        return Contender(title, kind, bic, test, why)

    own_bic, plain = fit.criteria.bic if fit.criteria else None, _without_orders(spec)
    sama = spec.with_model(ModelSpec(method="sama", exclude=spec.exclude))
    contenders = (
        contender("ARIMAX", "forecast", spec, own_bic, ""),
        contender("ARIMAX", "actual", spec, own_bic, ""),
        contender("ARIMA", "none", plain, *_bic_without_drivers(analysis, fit, plain)),
        contender("SAMA", "none", sama, None, "SAMA has no likelihood, and so no BIC."),
    )
    return Comparison(contenders, _summary(*contenders))


def _plan(selection: Selection) -> Plan:
    """Origins within the periods for which every driver has values."""
    first = max(span(driver.values)[0] for driver in selection.history.drivers)
    plan = make_plan(selection.series.values[first:], selection.history.period, selection.horizon)
    return replace(plan, origins=tuple(first + origin for origin in plan.origins))


def _bic_without_drivers(analysis: Analysis, fit: ArimaFit, plain: ModelSpec) -> tuple[float | None, str]:
    """That of automatic ARIMA on the same observations and scale, if it differences them in the same way."""
    history = analysis.selection.history
    unknown = np.isnan(np.sum([driver.values[: len(history)] for driver in history.drivers], axis=0))
    same = replace(history, values=np.where(unknown, np.nan, history.values), drivers=())
    try:
        scale = plain.changed(transform=fit.spec.transform, power=fit.spec.power)
        rival = fitting.fit(same.window(int(np.argmin(unknown)), len(same)), scale)
    except InputError as error:
        return None, f"ARIMA has no BIC. {error}"
    if not isinstance(rival, ArimaFit) or not rival.criteria or not fit.criteria:
        return None, "A fit that leaves no error has no BIC."
    theirs, ours = rival.equation.differencing, fit.equation.differencing
    if theirs != ours or rival.criteria.observations != fit.criteria.observations:
        return None, f"ARIMA takes {theirs.words} and ARIMAX {ours.words}, so their BICs cannot be compared."
    return rival.criteria.bic, f"ARIMA's BIC is that of {rival.label}, on the same observations."


def _summary(planned: Contender, hindsight: Contender, arima: Contender, sama: Contender) -> str:
    rivals = [(one.title, one.backtest) for one in (arima, sama) if one.backtest]
    if planned.backtest is None or not rivals:
        return "The models could not all be backtested on this much data."
    ours, (title, theirs) = planned.backtest, min(rivals, key=lambda pair: mean_error(pair[1]))
    tests = [ours, theirs, *([hindsight.backtest] if hindsight.backtest else [])]
    misses, better = _misses(tests), mean_error(ours) < mean_error(theirs)
    difference = diebold_mariano(ours, theirs, ("ARIMAX", title))
    # The test may cover only the first steps, and there point the other way.
    clear = difference.significant and ((difference.statistic or 0) < 0) == better
    verdict = "help" if clear else "may help"
    sentences = [
        f"The drivers {verdict if better else 'do not help'} when their future is unknown: from "
        f"{counted(len(ours.rounds), 'past date')} ARIMAX missed by {misses[0]} on average, and {title} by {misses[1]}."
    ]
    if difference.p_value is not None and clear == difference.significant:
        chance = "is more than chance would explain" if clear else "could be chance"
        sentences.append(f"The gap {chance} (Diebold-Mariano, {p_equals(difference.p_value)}).")
    else:
        sentences.append(difference.words)
    if hindsight.backtest:
        sentences.append(f"Knowing the drivers' actual values, ARIMAX would have missed by {misses[2]}.")
    return " ".join(sentences)


def _misses(tests: list[Backtest]) -> list[str]:
    """In per cent, unless values near zero inflate that, or it would tell another story than the absolute errors."""
    errors, shares = [mean_error(test) for test in tests], [test.accuracy["mape"] or np.inf for test in tests]
    rounded = np.round(shares, 1)
    if max(shares) < _LARGEST_USEFUL_MAPE and np.sign(rounded[0] - rounded[1]) == np.sign(errors[0] - errors[1]):
        return [percent(share) for share in shares]
    return [number(error) for error in errors]
