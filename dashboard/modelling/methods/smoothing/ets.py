"""The `ets` and `holt-winters` methods: take what the specification gives, and choose the rest by AICc.

Holt-Winters is fitted by least squares and has a trend unless told otherwise. ETS also weighs relative errors.
"""

from dataclasses import replace
from itertools import product

from dashboard.modelling.decisions import Log
from dashboard.modelling.fit import Alternative
from dashboard.modelling.history import History
from dashboard.modelling.methods.arima.selection.automatic import RUNNERS_UP
from dashboard.modelling.methods.smoothing.estimation import Estimator, Optimum
from dashboard.modelling.methods.smoothing.form import Form, Trend
from dashboard.modelling.methods.smoothing.model import CONSTANTS, SmoothingFit, assemble, first_used, typed_constants
from dashboard.modelling.methods.smoothing.scale_and_season import possible_seasons, ratios_suit, settle_scale
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.transforms import named_transform
from dashboard.modelling.words import listed

SMOOTHING_SETTINGS = frozenset({"trend", "season", *CONSTANTS})


def fit_smoothing(history: History, spec: ModelSpec) -> SmoothingFit:
    log = Log()
    spec = settle_scale(history, spec, log)
    values = named_transform(spec.transform, spec.power).apply(history)
    estimator = Estimator(values[first_used(values, history.period) :], history.period, cautious=spec.method == "ets")
    given = typed_constants(spec)
    optima = [estimator.estimate(form, given) for form in _forms(history, spec, log)]
    optima = sorted([one for one in optima if not one.erratic] or optima, key=_standing)
    best = optima[0]
    if unused := [name for name in given if name not in best.form.constants]:
        log.notes.append(f"{best.form.label(spec.method)} has no use for {listed(unused)}.")
    fit = assemble(history, spec, best)
    if len(optima) == 1:
        return log.attach(fit)
    reason = f"It has the lowest AICc of {len(optima)} forms."
    if best.exact or best.criteria.aicc == float("inf"):
        reason = f"It is the simplest form {'that fits exactly' if best.exact else 'and the series is very short'}."
    log.decide("Form", fit.label, reason)
    alternatives = tuple(
        Alternative(form.label(spec.method), spec.changed(trend=form.trend, season=form.season), criteria.aicc)
        for form, _, criteria, _ in optima[: 1 + RUNNERS_UP]
    )
    return log.attach(replace(fit, alternatives=alternatives))


def _forms(history: History, spec: ModelSpec, log: Log) -> list[Form]:
    """A typed constant asks for the part that it belongs to."""
    trends: list[Trend] = ["none", "additive", "damped"]
    if spec.trend:
        trends = [spec.trend]
    elif spec.phi is not None:
        trends = ["damped"]
    elif spec.beta is not None or spec.method == "holt-winters":
        trends.remove("none")
    seasons = possible_seasons(history, spec, log)
    if spec.gamma is not None:
        seasons = seasons[1:] or seasons
    if spec.method == "holt-winters":
        return [Form(trend, season) for season, trend in product(seasons, trends)]
    errors = (False, True) if ratios_suit(history, spec) else (False,)
    forms = [Form(trend, season, relative) for season, trend, relative in product(seasons, trends, errors)]
    # Errors of one size beside a season that grows with the level make the states unstable near zero.
    return [form for form in forms if form.relative or not form.multiplicative]


def _standing(optimum: Optimum) -> tuple[float, int]:
    """By AICc, then by size. A form with a parameter for every value fits exactly, and that proves nothing."""
    criteria = optimum.criteria
    if optimum.exact:
        states = criteria.parameters - len(optimum.form.constants.keys() - {"phi"})  # phi bends the line
        return float("-inf") if criteria.observations >= states else float("inf"), criteria.parameters
    return criteria.aicc, criteria.parameters
