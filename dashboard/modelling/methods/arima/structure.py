"""From a specification to an ARIMA model's terms, differencing, label and sample."""

from dashboard.errors import InputError
from dashboard.modelling.arrays import Floats
from dashboard.modelling.history import History
from dashboard.modelling.methods.arima.estimation.sample import Sample, prepare
from dashboard.modelling.orders import Differencing, Terms, arima_label, up_to
from dashboard.modelling.regressors.calendar import leap_factor
from dashboard.modelling.regressors.columns import constant_name, regressors
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.transforms import named_transform
from dashboard.modelling.words import counted, listed


def structure(spec: ModelSpec, period: int) -> tuple[Terms, Differencing]:
    """What a specification says outright. Lists of lags take the place of p and q."""
    p, d, q = spec.order or (0, 0, 0)
    seasonal_ar, seasonal_d, seasonal_ma = spec.seasonal or (0, 0, 0)
    if period < 2 and (seasonal_ar or seasonal_d or seasonal_ma):
        raise InputError(
            "Seasonal orders need a seasonal period of 2 or more, and this series has none. "
            "Set the period, or set P, D and Q to 0."
        )
    ar = up_to(p) if spec.ar_lags is None else spec.ar_lags
    ma = up_to(q) if spec.ma_lags is None else spec.ma_lags
    return Terms(ar, ma, seasonal_ar, seasonal_ma), Differencing(d, seasonal_d, period)


def with_structure(spec: ModelSpec, terms: Terms, differencing: Differencing) -> ModelSpec:
    """The inverse of `structure`."""
    return spec.changed(
        order=(terms.p, differencing.d, terms.q),
        seasonal=(terms.seasonal_ar, differencing.seasonal_d, terms.seasonal_ma),
        ar_lags=terms.ar if len(terms.ar) < terms.p else None,
        ma_lags=terms.ma if len(terms.ma) < terms.q else None,
    )


def model_label(spec: ModelSpec, period: int, drivers: int = 0, events: int = 0, *, calendar: bool = False) -> str:
    terms, differencing = structure(spec, period)
    extras = [constant_name(differencing.total)] if spec.constant else []
    extras += ["Fourier terms"] if spec.fourier else []
    extras += ["calendar effects"] if calendar else []
    extras += [counted(events, "event")] if events else []
    extras += [counted(drivers, "driver")] if drivers else []
    label = arima_label(terms, differencing)
    if extras:
        label += " with " + listed(extras)
    label = named_transform(spec.transform, spec.power).label(label)
    return label + {"cls": ", by CLS", "yule-walker": ", by Yule-Walker"}.get(spec.estimation or "ml", "")


def model_values(history: History, spec: ModelSpec) -> Floats:
    """The series on the model's scale, less the one effect that is known without estimation."""
    return named_transform(spec.transform, spec.power).apply(history) - leap_factor(history, spec, len(history))


def make_sample(history: History, spec: ModelSpec) -> Sample:
    differencing = structure(spec, history.period)[1]
    columns = regressors(history, spec, differencing.total, len(history))
    return prepare(model_values(history, spec), columns, differencing)
