"""regARIMA step by step: the scale, then effects under a default model, then the orders, then the effects again."""

from dataclasses import dataclass, replace

import numpy as np

from dashboard.modelling.decisions import Log
from dashboard.modelling.exclusion import without_excluded
from dashboard.modelling.fit import Alternative
from dashboard.modelling.history import History
from dashboard.modelling.methods.arima.feasibility import require_feasible
from dashboard.modelling.methods.arima.model import ArimaFit, estimate
from dashboard.modelling.methods.arima.regarima.default import Default, default_model
from dashboard.modelling.methods.arima.regarima.orders import better_of, pruned, rank_by_bic
from dashboard.modelling.methods.arima.regarima.outliers import find_outliers, outlier_limit
from dashboard.modelling.methods.arima.regarima.pretests import choose_calendar, choose_constant, choose_logs, leap_year
from dashboard.modelling.methods.arima.regarima.unit_roots import find_unit_roots
from dashboard.modelling.methods.arima.selection.automatic import (
    ARIMA_SETTINGS,
    RUNNERS_UP,
    constants_to_try,
    exact_fit,
    left_open,
    stand_in,
)
from dashboard.modelling.methods.arima.selection.draft import Draft, draft
from dashboard.modelling.methods.arima.selection.long_seasons import choose_fourier, seasonal_arima_suits
from dashboard.modelling.methods.arima.selection.runaway import without_runaway
from dashboard.modelling.methods.arima.selection.transform_choice import settle_transform
from dashboard.modelling.methods.arima.structure import make_sample, model_label, structure, with_structure
from dashboard.modelling.orders import Terms
from dashboard.modelling.regressors.events import PlacedEvent, placed
from dashboard.modelling.spec import ModelSpec

REGARIMA_SETTINGS = ARIMA_SETTINGS | {"outliers", "critical"}

# A scan for outliers costs the square of the length.
_SEARCH_LENGTH = 1200


@dataclass(frozen=True, eq=False, kw_only=True)
class RegarimaFit(ArimaFit):
    """`asked` is the specification before any choice was written in."""

    asked: ModelSpec

    def refit(self, history: History) -> "RegarimaFit":
        """Every choice is kept but the outliers: a shift among the newest values is what a forecast must know."""
        history, log, asked = without_excluded(history, self.asked), Log(), self.asked
        spec = self.spec.changed(event=asked.event, outliers=asked.outliers, critical=asked.critical)
        require_feasible(history, spec)
        model = find_outliers(draft(_recent(history, log), spec), log, "Outliers on all the data")
        fit = _finish(history, model.spec, asked, log)
        return replace(
            fit,
            spec=fit.spec.changed(bands=self.spec.bands),
            choice_notes=self.choice_notes,
            decisions=(*self.decisions, *log.decisions),
            alternatives=self.alternatives,
        )


@without_runaway
def fit_regarima(history: History, spec: ModelSpec) -> ArimaFit:
    history, log, search = without_excluded(history, spec), Log(), Log()
    default = default_model(history, spec, log)
    start = _starting_point(history, spec, default, log)
    if exact := exact_fit(history, spec.changed(transform=start.transform, power=start.power), log):
        return log.attach(_finish(history, exact.spec, spec, search))
    require_feasible(history, start)
    pilot = draft(_recent(history, search), start)
    model, alternatives = _choose(pilot, spec, default, search)
    log.decisions += search.decisions
    return log.attach(replace(_finish(history, model.spec, spec, search), alternatives=alternatives))


def _starting_point(history: History, asked: ModelSpec, default: Default, log: Log) -> ModelSpec:
    """The default model on the chosen scale, with the effects that were given."""
    spec, seasonal_d = asked, min(default.differencing.seasonal_d, 1)
    if spec.transform in (None, "auto"):
        spec = spec.changed(transform=choose_logs(history, spec, seasonal_d, log))
    spec = settle_transform(history, spec, seasonal_d, log)
    if spec.fourier is None and spec.seasonal is None and spec.order is None:
        spec = choose_fourier(history, spec, seasonal_arima=seasonal_arima_suits(history), log=log)
    return with_structure(spec, default.terms, default.differencing).changed(
        constant=constants_to_try(asked, default.differencing)[0],
        easter=asked.easter or 0,
        trading_days=asked.trading_days or "none",
        leap_year=leap_year(asked, asked.trading_days),
    )


def _recent(history: History, log: Log) -> History:
    """The latest part of a long series, counted in values so that a long gap cannot leave it empty."""
    known = np.flatnonzero(~np.isnan(history.values))
    if len(known) <= _SEARCH_LENGTH:
        return history
    log.notes.append(f"regARIMA made its choices, outliers among them, on the latest {_SEARCH_LENGTH:,} values.")
    return history.window(int(known[-_SEARCH_LENGTH]), len(history))


def _choose(pilot: Draft, asked: ModelSpec, default: Default, log: Log) -> tuple[Draft, tuple[Alternative, ...]]:
    """Of the two models' notes, only the winner's reach the user."""
    first, second = Log(log.decisions), Log(log.decisions)
    model = _with_effects(pilot, asked, first)
    if default.final or model.sample.exact:
        log.notes += first.notes
        return model, ()
    given, fixed = structure(asked, pilot.history.period)
    ranked = _identify(model, asked, given, None if default.seasonal else fixed.seasonal_d, log)
    terms, differencing = structure(ranked[0].spec, pilot.history.period)
    winner = model
    if (terms, differencing) != (model.terms, model.differencing):
        rival = _with_effects(draft(model.history, ranked[0].spec.changed(event=asked.event)), asked, second)
        winner = rival if rival.sample.exact else better_of(model, rival, outlier_limit(model) ** 2, log)
    log.notes += (first if winner is model else second).notes
    return pruned(winner, given, log), tuple(ranked)


def _with_effects(model: Draft, asked: ModelSpec, log: Log) -> Draft:
    model = choose_constant(choose_calendar(model, asked, log), asked, log)
    return find_outliers(model, log)


def _identify(model: Draft, asked: ModelSpec, given: Terms, seasonal_d: int | None, log: Log) -> list[Alternative]:
    """The best orders for the series without its effects, each with those effects written in."""
    period = model.history.period
    bare = with_structure(ModelSpec(), model.terms, model.differencing)
    linearised = stand_in(History(model.linearised(), period), bare, log)
    differencing = find_unit_roots(linearised.values, period, seasonal_d, log)
    constant = constants_to_try(asked, differencing)[-1]
    sample = make_sample(linearised, with_structure(bare, given, differencing).changed(constant=constant))
    ranked = [(-np.inf, given)] if sample.exact else rank_by_bic(sample, given, seasonal=seasonal_d is None)
    base = model.spec.changed(constant=constant)
    specs = [(with_structure(base, terms, differencing), score) for score, terms in ranked[: 1 + RUNNERS_UP]]
    best = [Alternative(model_label(spec, period), spec, score) for spec, score in specs]
    log.decide(
        "Orders", best[0].label, f"It has the lowest BIC of {len(ranked)} models for the series without effects."
    )
    return best


def _finish(history: History, spec: ModelSpec, asked: ModelSpec, search: Log) -> RegarimaFit:
    """The full estimation. Notes on the search for outliers go with it, since a refit makes its own."""
    fit = estimate(history, spec.changed(outliers=None, critical=None))
    found = set(spec.event) - set(asked.event)
    last = np.flatnonzero(~np.isnan(history.values))[-1]
    doubts = [_last_value_note(event) for event in placed(history, found) if event.first == last]
    automatic = left_open(asked, "fourier", "seasonal", "easter", "trading_days", "leap_year") | found
    notes = (*search.notes, *doubts, *fit.estimation_notes)
    fit = replace(fit, automatic=automatic, estimation_notes=notes, warm_start=False)
    return RegarimaFit(**vars(fit), asked=asked)


def _last_value_note(event: PlacedEvent) -> str:
    note = (
        f"The last value, for {event.when}, is an outlier. Until more data arrive, a spike cannot be told apart from "
        "a level shift there."
    )
    if event.type == "AO":
        note += " The forecast takes it for a spike; if it will last, mark it as a level shift."
    return note
