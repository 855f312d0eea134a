"""The two choices that every method of the smoothing family starts with: the scale, and the kinds of season open."""

from dashboard.errors import InputError
from dashboard.modelling.decisions import Log
from dashboard.modelling.history import History
from dashboard.modelling.methods.arima.selection.differencing import seasonal_differences
from dashboard.modelling.methods.arima.selection.long_seasons import seasonal_arima_suits
from dashboard.modelling.methods.arima.selection.transform_choice import settle_transform
from dashboard.modelling.methods.smoothing.form import Season
from dashboard.modelling.methods.smoothing.seasonal_indices import season_measurable
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.transforms import LOG


def settle_scale(history: History, spec: ModelSpec, log: Log) -> ModelSpec:
    """No transform unless one is asked for, since a multiplicative season does the same work."""
    to_choose = spec.transform in ("auto", "boxcox") and seasonal_arima_suits(history)
    seasonal_d = seasonal_differences(history.values, history.period, Log()) if to_choose else 0
    return settle_transform(history, spec, seasonal_d, log)


def settle_named_scale(history: History, spec: ModelSpec, log: Log) -> ModelSpec:
    """For a method that finds its own scale unless one is named."""
    return spec.changed(transform=None) if spec.transform in (None, "auto") else settle_scale(history, spec, log)


def ratios_suit(history: History, spec: ModelSpec) -> bool:
    """Ratios need values above zero. After a transform they would also depend on the unit of the data."""
    return spec.transform == "none" and LOG.allows(history.values)


def possible_seasons(history: History, spec: ModelSpec, log: Log) -> list[Season]:
    """The kinds that the specification and the data allow, simplest first. The transform must be settled."""
    if spec.season == "none":
        return ["none"]
    if spec.season is None:
        if not season_measurable(history, log):
            return ["none"]
        return ["none", "additive", "multiplicative"] if ratios_suit(history, spec) else ["none", "additive"]
    if history.period < 2:
        raise InputError("A season needs a seasonal period of 2 or more. Set the period, or set the season to none.")
    if not season_measurable(history, Log()):
        raise InputError(
            f"A season of {history.period} periods needs at least {2 * history.period:,} values, but there are only "
            f"{len(history.known):,} to learn from. Set the season to none, or use a shorter holdout or more data."
        )
    if spec.season == "additive" or ratios_suit(history, spec):
        return [spec.season]
    if spec.transform == "none":
        at = int((history.values <= 0).argmax())
        raise InputError(
            f"A multiplicative season needs values above zero, but {history.label(at)} is {history.values[at]:g}. "
            "Use an additive season, or a date range without it."
        )
    log.notes.append("The season was made additive, because the transform already lets it grow with the level.")
    return ["additive"]
