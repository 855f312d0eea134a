"""A grid of ARIMA orders scored by an information criterion, for a heat map."""

from dataclasses import dataclass
from math import isfinite
from typing import Literal

from dashboard.data.series import Dataset
from dashboard.errors import InputError
from dashboard.modelling import fitting
from dashboard.modelling.history import History
from dashboard.modelling.methods.arima.estimation.maximum_likelihood import Estimator
from dashboard.modelling.methods.arima.feasibility import require_feasible
from dashboard.modelling.methods.arima.model import ArimaFit
from dashboard.modelling.methods.arima.selection.order_grid import ROOT_MARGIN
from dashboard.modelling.methods.arima.structure import make_sample, structure, with_structure
from dashboard.modelling.methods.catalogue import COMMON_SETTINGS, METHODS
from dashboard.modelling.orders import Terms, arima_label, up_to
from dashboard.modelling.spec import MAX_SEASONAL_ORDER, ModelSpec
from dashboard.modelling.words import number
from dashboard.planning.comparison.entries import method_spec
from dashboard.planning.selection import select
from dashboard.planning.spec import AnalysisSpec

Criterion = Literal["aic", "aicc", "bic"]
CRITERIA = {"aic": "AIC", "aicc": "AICc", "bic": "BIC"}
MOST_ORDER = 6
_CELL_SECONDS = 1.5
_CLOSE = 2


@dataclass(frozen=True)
class Cell:
    """`spec` loads the model into the controls. `caution` says why it has no score, or why not to trust it."""

    label: str
    spec: AnalysisSpec
    score: float | None = None
    caution: str | None = None


@dataclass(frozen=True)
class OrderGrid:
    """`cells[i][j]` has AR order i and MA order j; `axes` names the two. `best` is among those without a caution."""

    criterion: str
    axes: tuple[str, str]
    cells: tuple[tuple[Cell, ...], ...]
    best: Cell | None
    summary: str


def order_grid(
    dataset: Dataset, spec: AnalysisSpec, *, most: int = 3, criterion: Criterion = "aicc", seasonal: bool = False
) -> OrderGrid:
    """Vary p and q, or with `seasonal` P and Q, around the current ARIMA model, or else the automatic one.

    All else is held, so every cell has the same observations and differencing. The holdout is not among them.
    """
    limit = MAX_SEASONAL_ORDER if seasonal else MOST_ORDER
    if not 1 <= most <= limit:
        raise InputError(f"The highest order in the grid must be from 1 to {limit}.")
    training = select(dataset, spec).training
    if seasonal and training.period < 2:
        raise InputError("Seasonal orders need a seasonal period of 2 or more, and this series has none.")
    base = _base_fit(training, spec)
    estimator = Estimator(make_sample(base.history, base.spec))
    if estimator.sample.exact:
        raise InputError("The series has no noise once differenced, so there are no orders to compare.")
    held, differencing = structure(base.spec, training.period)
    # Whatever was found automatically, outliers too, is now part of a plain ARIMA model.
    kept = METHODS["arima"].settings | COMMON_SETTINGS - {"method"}
    loaded = spec.with_model(ModelSpec().changed(**{name: getattr(base.spec, name) for name in kept}))

    def cell(ar: int, ma: int) -> Cell:
        terms = held._replace(seasonal_ar=ar, seasonal_ma=ma) if seasonal else held._replace(ar=up_to(ar), ma=up_to(ma))
        model = with_structure(base.spec, terms, differencing)
        its_spec = loaded.changed(
            order=model.order, seasonal=model.seasonal, ar_lags=model.ar_lags, ma_lags=model.ma_lags
        )
        score, caution = _score(base.history, model, terms, estimator, criterion)
        return Cell(arima_label(terms, differencing), its_spec, score, caution)

    cells = tuple(tuple(cell(ar, ma) for ma in range(most + 1)) for ar in range(most + 1))
    sound = [(one.score, one) for row in cells for one in row if one.score is not None and not one.caution]
    sound.sort(key=lambda pair: pair[0])
    name, axes = CRITERIA[criterion], ("P", "Q") if seasonal else ("p", "q")
    return OrderGrid(name, axes, cells, sound[0][1] if sound else None, _summary(sound, name))


def _base_fit(training: History, spec: AnalysisSpec) -> ArimaFit:
    is_arima = "order" in METHODS[spec.method].settings
    fit = fitting.fit(training, spec if is_arima else method_spec(spec, "arima"))
    assert isinstance(fit, ArimaFit)
    return fit


def _score(
    history: History, model: ModelSpec, terms: Terms, estimator: Estimator, criterion: Criterion
) -> tuple[float | None, str | None]:
    try:
        require_feasible(history, model)
    except InputError as error:
        return None, str(error)
    if estimator.sample.nested_seconds(terms) > _CELL_SECONDS:
        return None, "It would take too long to fit as part of a grid. Load it to fit it alone."
    optimum = estimator.estimate(terms)
    score = float(getattr(estimator.sample.criteria(terms, optimum.deviance), criterion))
    if not isfinite(score):
        return None, "There are too few values for so many terms."
    if not optimum.converged:
        return score, "The estimation did not converge."
    return score, None if optimum.roots_within(ROOT_MARGIN) else "A root is at the limit, so the model is not stable."


def _summary(sound: list[tuple[float, Cell]], criterion: str) -> str:
    if not sound:
        return "No model in the grid is stable. Try other differencing, or more data."
    lowest, best = sound[0]
    sentence = f"{best.label} has the lowest {criterion} of the stable models, {number(lowest, 1)}."
    close = sum(score - lowest < _CLOSE for score, _ in sound[1:])
    if not close:
        return sentence
    others = "is one other" if close == 1 else f"are {close} others"
    return f"{sentence} Within {_CLOSE} of it {others}, which is too close to call: prefer fewer terms."
