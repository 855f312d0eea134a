"""The `arima` method: take what the specification gives, and choose the rest (after Hyndman and Khandakar, 2008)."""

from dataclasses import replace

from dashboard.modelling.arrays import Floats
from dashboard.modelling.decisions import Log
from dashboard.modelling.exclusion import without_excluded
from dashboard.modelling.fit import Alternative
from dashboard.modelling.history import History, interpolated
from dashboard.modelling.methods.arima.estimation.sample import Sample, prepare
from dashboard.modelling.methods.arima.feasibility import SPARE_OBSERVATIONS, is_feasible
from dashboard.modelling.methods.arima.model import ArimaFit, estimate
from dashboard.modelling.methods.arima.selection.differencing import (
    choose_differencing,
    exact_differencing,
    seasonal_differences,
)
from dashboard.modelling.methods.arima.selection.long_seasons import choose_fourier, seasonal_arima_suits
from dashboard.modelling.methods.arima.selection.order_grid import ROOT_MARGIN, order_grid, rank
from dashboard.modelling.methods.arima.selection.runaway import without_runaway
from dashboard.modelling.methods.arima.selection.transform_choice import settle_transform
from dashboard.modelling.methods.arima.structure import make_sample, model_label, structure, with_structure
from dashboard.modelling.orders import Differencing, Terms
from dashboard.modelling.regressors.columns import regressors
from dashboard.modelling.regressors.settings import EFFECT_SETTINGS
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.transforms import named_transform

ORDER_SETTINGS = frozenset({"order", "seasonal", "ar_lags", "ma_lags", "constant"})
ARIMA_SETTINGS = ORDER_SETTINGS | EFFECT_SETTINGS | {"fourier"}
RUNNERS_UP = 5
_SEARCH_LENGTH = 2000
_REACH = 4.0  # of AICc; on the M3 series kept for tuning, the whole grid forecasts no better


@without_runaway
def fit_arima(history: History, spec: ModelSpec) -> ArimaFit:
    history, log = without_excluded(history, spec), Log()
    fit = _choose(history, spec, log) if spec.order is None else estimate(history, complete(history, spec, log))
    return log.attach(replace(fit, automatic=left_open(spec, "fourier", "seasonal")))


def left_open(spec: ModelSpec, *settings: str) -> frozenset[str]:
    return frozenset(setting for setting in settings if getattr(spec, setting) is None)


def complete(history: History, spec: ModelSpec, log: Log) -> ModelSpec:
    """Given orders get no more than R gives them: a mean when nothing is differenced."""
    differencing = structure(spec, history.period)[1]
    spec = settle_transform(history, spec, min(differencing.seasonal_d, 1), log)
    return spec.changed(constant=constants_to_try(spec, differencing)[0])


def constants_to_try(spec: ModelSpec, differencing: Differencing) -> list[bool]:
    if spec.constant is not None:
        return [spec.constant]
    return [False, True] if differencing.total == 1 else [differencing.total == 0]


def choose_scale(history: History, spec: ModelSpec, log: Log) -> tuple[ModelSpec, bool]:
    """Settle the transform and any Fourier terms, and say whether seasonal orders are left to choose."""
    given = structure(spec, history.period)[1]
    seasonal = spec.seasonal is None and seasonal_arima_suits(history)
    pilot_d = seasonal_differences(history.values, history.period, Log()) if seasonal else min(given.seasonal_d, 1)
    spec = settle_transform(history, spec.changed(transform=spec.transform or "auto"), pilot_d, log)
    if spec.fourier is None and spec.seasonal is None:
        spec = choose_fourier(history, spec, seasonal_arima=seasonal, log=log)
    if seasonal and len(history.known) < 2 * history.period:
        log.notes.append(
            f"{len(history.known)} values are too few to measure a season of {history.period} periods reliably. "
            f"That takes at least {2 * history.period}."
        )
    return spec, seasonal


def without_regressors(history: History, spec: ModelSpec) -> Floats:
    """The transformed series less its least-squares regression: what regressors explain needs no differencing."""
    values = named_transform(spec.transform, spec.power).apply(history)
    columns = regressors(history, spec.changed(constant=True), 0, len(history))
    if len(columns) == 1 or len(history.known) < 2 * len(columns) + 4:
        return values
    levels = prepare(values, columns, Differencing())
    return 0 * levels.data[-1] if levels.exact else levels.data[-1]


def exact_fit(history: History, spec: ModelSpec, log: Log) -> ArimaFit | None:
    """The model of a series without noise, unless the specification has orders of its own."""
    given = structure(spec, history.period)[0]
    if given.size or spec.order is not None or spec.seasonal is not None:
        return None
    exact = exact_differencing(named_transform(spec.transform, spec.power).apply(history), history.period)
    if exact is None:
        return None
    log.notes.clear()
    log.decide("Differencing", exact.words, "It leaves no variation, so there is nothing more to model.")
    spec = with_structure(spec, given, exact).changed(fourier=None)
    options = [spec.changed(constant=constant) for constant in constants_to_try(spec, exact)]
    return estimate(history, next((one for one in options if make_sample(history, one).exact), options[-1]))


def _choose(history: History, spec: ModelSpec, log: Log) -> ArimaFit:
    spec, seasonal = choose_scale(history, spec, log)
    given, fixed = structure(spec, history.period)
    if exact := exact_fit(history, spec, log):
        return exact
    errors = without_regressors(history, spec)
    differencing = choose_differencing(errors, history.period, None if seasonal else fixed.seasonal_d, log)
    base, ranked = _rank_orders(history, spec, differencing, seasonal, log)

    def written_out(entry: tuple[float, Terms, bool]) -> Alternative:
        choice = with_structure(base, entry[1], differencing).changed(constant=entry[2])
        return Alternative(model_label(choice, history.period), choice, entry[0])

    def possible(entry: tuple[float, Terms, bool]) -> bool:
        return is_feasible(history, written_out(entry).spec)

    feasible = ranked if possible(ranked[0]) else list(filter(possible, ranked))
    if seasonal and not feasible:  # gaps leave too few values for a seasonal difference
        log.decide("Seasonal orders", "none after all", "There are too few values for them.")
        return _choose(history, spec.changed(seasonal=(0, 0, 0)), log)
    ranked = feasible or ranked
    # The full estimation may find a higher maximum than the ranking did, with a root too near the unit circle.
    for place, choice in enumerate(ranked):  # noqa: B007
        fit = estimate(history, written_out(choice).spec)
        if fit.equation.largest_root(but=given.used_blocks) < ROOT_MARGIN:
            break
    log.decide("Orders", fit.label, f"It has the lowest AICc of {len(ranked)} stationary and invertible models.")
    return replace(fit, alternatives=tuple(map(written_out, ranked[place : place + 1 + RUNNERS_UP])))


def _rank_orders(
    history: History, spec: ModelSpec, differencing: Differencing, seasonal: bool, log: Log
) -> tuple[ModelSpec, list[tuple[float, Terms, bool]]]:
    """What the models share, and each one's score, terms and whether it has a constant, best first."""
    given = structure(spec, history.period)[0]
    base = with_structure(spec, given, differencing)
    history = stand_in(history, base, log)
    scored: list[tuple[float, Terms, bool]] = []
    for constant in constants_to_try(spec, differencing):
        sample = make_sample(history, base.changed(constant=constant))
        if scored and sample.observations <= SPARE_OBSERVATIONS:  # no room for a drift
            break
        if sample.exact:
            scored = [(float("-inf"), given, constant)]
            break
        sample = sample.for_searching()
        ranked = rank(sample, _grid(sample, spec, given, seasonal), exempt=given.used_blocks, reach=_REACH)
        scored += [(score, terms, constant) for score, terms in ranked]
    scored = sorted(scored, key=lambda entry: entry[0]) or [(float("inf"), given, constant)]
    return base, scored


def _grid(sample: Sample, spec: ModelSpec, given: Terms, seasonal: bool) -> list[Terms]:
    """The grid, with whatever the specification fixes written into every entry."""
    fixed = spec.ar_lags is not None or spec.ma_lags is not None
    grid = order_grid(sample, most=0 if fixed else 3, most_seasonal=2 if seasonal else 0)
    if spec.estimation == "yule-walker":
        grid = [terms for terms in grid if terms.size == len(terms.ar)]
    if not seasonal:
        grid = [terms._replace(seasonal_ar=given.seasonal_ar, seasonal_ma=given.seasonal_ma) for terms in grid]
    return [terms._replace(ar=given.ar, ma=given.ma) for terms in grid] if fixed else grid


def stand_in(history: History, spec: ModelSpec, log: Log) -> History:
    """A history that is quick to search on: the recent part of a long one, and a costly one's gaps bridged."""
    length = max(_SEARCH_LENGTH, 3 * history.period)
    if len(history) > length:
        history = history.window(len(history) - length, len(history))
        log.notes.append(f"The orders were chosen on the latest {length:,} periods, and the model fitted to all.")
    if len(history.known) < len(history) and make_sample(history, spec).climb_seconds(Terms((1,), (1,), 1, 1)) > 0.03:
        transform = named_transform(spec.transform, spec.power)
        history = history.with_values(transform.inverse(interpolated(transform.apply(history), history.period)))
        log.decide("Gaps", "bridged for the search", "The chosen model is then estimated with the gaps left open.")
    return history
