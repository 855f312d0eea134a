"""What each control shows for an address, and what changing it resets. assets/controls.js acts on both."""

from typing import Any

from dashboard.data.resample import coarser
from dashboard.data.samples import EVENTFUL_SAMPLE, SAMPLES
from dashboard.data.series import Dataset, Series
from dashboard.modelling.effects.listing import arima_in
from dashboard.modelling.methods.catalogue import METHODS, USERS_KNOWLEDGE
from dashboard.modelling.regressors.calendar import suits
from dashboard.modelling.regressors.columns import constant_name
from dashboard.modelling.spec import ModelSpec
from dashboard.planning.analysis import Analysis
from dashboard.planning.settings.drivers import DriverSettings
from dashboard.planning.spec import ONE_SERIES_FIELDS, AnalysisSpec
from dashboard.web.workbench.address import Address
from dashboard.web.workbench.controls import options
from dashboard.web.workbench.links import editable_model

Props = dict[str, dict[str, Any]]

_TRANSFORMS = {"none": "None", "log": "Log", "sqrt": "Square root", "boxcox": "Box-Cox"}
_CHOICES = {
    "trading_days": {"none": "None", "weekday": "Weekdays (one effect)", "each-day": "Each day (six effects)"},
    "easter": {"0": "None", "1": "1 day", "8": "8 days", "15": "15 days"},
    "leap_year": {"false": "No", "true": "Yes"},
    "trend": {"none": "None", "additive": "Straight", "damped": "Damped"},
    "season": {"none": "None", "additive": "Additive", "multiplicative": "Multiplicative"},
}
_AS_TYPED = (
    *("method", "start", "end", "gaps", "roll_up_by", "holdout", "horizon", "level", "point", "period", "power"),
    *("holidays", "at_least", "at_most", "title", "unit"),
)
"""The controls that show just what the address says."""
_RATES = ("alpha", "beta", "gamma", "phi")
_MODEL_KEYS = [name for name in ModelSpec.model_fields if name != "period"]
_CHOSEN_KEYS = ["order", "seasonal", "ar_lags", "ma_lags", "constant", "fourier", "transform", "power", "estimation"]
_SERIES_KEYS = [
    "adjust",
    "saved",
    "accept",
    "overrule",
    "like",
    "at_least",
    "at_most",
    "first_origin",
    "combine",
    *ONE_SERIES_FIELDS,
]
_CALENDAR_KEYS = ["period", "holdout", "horizon", "start", "end", "per", "year_starts"]

_RULES: dict[str, dict[str, Any]] = {
    "data": {
        "required": True,
        "resets": "all",
        "samples": list(SAMPLES),
        "plain": [key for key in SAMPLES if key != EVENTFUL_SAMPLE],
    },
    "series": {
        "required": True,
        "resets": [
            *(set(_MODEL_KEYS) - {"method"}),
            "start",
            "end",
            "title",
            "unit",
            *_SERIES_KEYS,
            *DriverSettings.model_fields,
        ],
    },
    "roll_up": {"usual": "none", "resets": [*(set(_MODEL_KEYS) - {"method"}), *_CALENDAR_KEYS, *_SERIES_KEYS]},
    "method": {"usual": "arima", "resets": [*(set(_MODEL_KEYS) - USERS_KNOWLEDGE)]},
    **{name: {"usual": "auto"} for name in _CHOICES},
    "transform": {"resets": ["power"]},
    "p": {"lands": True, "required": True, "resets": ["ar_lags"]},
    "q": {"lands": True, "required": True, "resets": ["ma_lags"]},
    **{name: {"lands": True, "required": True} for name in ("d", "P", "D", "Q", "constant")},
    "estimation": {"lands": True, "usual": "ml"},
    **{name: {"lands": True} for name in ("ar_lags", "ma_lags", "fourier")},
    **{name: {"usual": AnalysisSpec.model_fields[name].default} for name in ("gaps", "roll_up_by", "point", "level")},
}


def control_state(address: Address, series: Series, analysis: Analysis | None, sections: list[str]) -> dict[str, Any]:
    """Without an analysis, because the address was refused, the model's controls show only what it says outright."""
    spec = address.spec
    props = (
        _typed(spec)
        | _data_props(address, series, analysis)
        | _model_props(spec, analysis)
        | _other_props(spec, analysis)
    )
    model = editable_model(analysis) if analysis else None
    chosen = address.with_arima(model).spec.to_query([*_MODEL_KEYS, "treat"]) if model else {}
    return {
        "props": props,
        "rules": _RULES,
        "chosen": chosen,
        "automatic": dict.fromkeys(_CHOSEN_KEYS),
        "sections": sections + _model_sections(spec, analysis),
        "title": f"{analysis.title if analysis else series.name} · Lagwise",
    }


def choice_lists(address: Address, dataset: Dataset, uploads: dict[str, str]) -> Props:
    """The long lists, which are sent only when the data set changes."""
    uploads = uploads if address.data in SAMPLES else {address.data: dataset.name} | uploads
    groups = {"Your data": uploads, "Samples": {key: sample.name for key, sample in SAMPLES.items()}}
    names = [series.name for series in dataset.series]
    return {
        "data": {"data": [{"group": group, "items": options(items)} for group, items in groups.items() if items]},
        "series": {"data": names},
        "driver": {"data": list(dict.fromkeys([*names, *address.spec.driver]))},
    }


def _typed(spec: AnalysisSpec) -> Props:
    values = {name: getattr(spec, name) for name in _AS_TYPED}
    return {name: {"value": "" if value is None else value} for name, value in values.items()}


def _data_props(address: Address, series: Series, analysis: Analysis | None) -> Props:
    spec, timeline = address.spec, series.timeline
    longer = {frequency.name: frequency.name.capitalize() for frequency in coarser(timeline.frequency)}
    props: Props = {
        "data": {"value": address.data},
        "series": {"value": series.name},
        "driver": {"value": list(spec.driver)},
        "start": {"value": spec.start or "", "placeholder": timeline.label(0)},
        "end": {"value": spec.end or "", "placeholder": timeline.label(len(series) - 1)},
        "roll_up": {"value": spec.roll_up or "none", "data": options({"none": "As it is", **longer})},
        "roll_up_by": {"value": spec.roll_up_by, "disabled": not spec.roll_up},
    }
    if analysis:
        selection = analysis.selection
        holdout = selection.holdout if analysis.holdout else 0
        used = {"holdout": holdout, "horizon": selection.horizon, "period": selection.history.period}
        props |= {name: _with_default(getattr(spec, name), value) for name, value in used.items()}
    return props


def _with_default(given: float | None, used: float | None) -> dict[str, Any]:
    """An empty box stands for the default, which shows through it."""
    return {
        "value": "" if given is None else given,
        "placeholder": "" if used is None else f"{used:.2f}" if used % 1 else f"{used:g}",
    }


def _model_props(spec: AnalysisSpec, analysis: Analysis | None) -> Props:
    if analysis is None and spec.order is None:
        return {"transform": _transform_props(spec, None)}
    model = (arima_in(analysis.fit) or analysis.fit).spec if analysis else spec
    props = {"transform": _transform_props(spec, analysis), "power": _with_default(spec.power, model.power)}
    if model.order is None:
        return props
    seasonal = model.seasonal or (0, 0, 0)
    no_season = analysis is not None and analysis.fit.history.period < 2
    differences = model.order[1] + seasonal[1]
    constants = {"false": "None", "true": constant_name(differences).capitalize()}
    return props | {
        **{name: {"value": value} for name, value in zip("pdq", model.order, strict=True)},
        **{name: {"value": value, "disabled": no_season} for name, value in zip("PDQ", seasonal, strict=True)},
        "ar_lags": {"value": ", ".join(map(str, model.ar_lags or ())), "placeholder": "All up to p"},
        "ma_lags": {"value": ", ".join(map(str, model.ma_lags or ())), "placeholder": "All up to q"},
        "constant": {
            "value": str(bool(model.constant)).lower(),
            "data": options(constants),
        },
        "estimation": {"value": model.estimation or "ml"},
        "fourier": {"value": model.fourier or "", "placeholder": "0"},
    }


def _other_props(spec: AnalysisSpec, analysis: Analysis | None) -> Props:
    """Calendar effects, smoothing and bands. What the method chose shows as its automatic entry."""
    model, reads = analysis.fit.spec if analysis else spec, _reads(spec)
    estimates = {row.name: row.estimate for row in analysis.fit.coefficients} if analysis else {}
    props: Props = {name: _with_default(getattr(spec, name), estimates.get(name)) for name in _RATES}
    for name in _RATES:
        props[name]["disabled"] = name not in reads
    for name, titles in _CHOICES.items():
        given, used = (
            None if value is None else str(value).lower() for value in (getattr(spec, name), getattr(model, name))
        )
        if spec.method in ("arima", "subset"):  # they add no effect unasked
            props[name] = {"value": given or next(iter(titles)), "data": options(titles)}
        else:
            label = f"Auto: {titles[used].lower()}" if used and not given else "Auto"
            props[name] = {"value": given or "auto", "data": options({"auto": label, **titles})}
        props[name]["disabled"] = name not in reads
    return props | {"bands": {"value": model.bands or "model"}}


def _transform_props(spec: AnalysisSpec, analysis: Analysis | None) -> dict[str, Any]:
    used = analysis.fit.transform.name if analysis else None
    automatic = spec.transform == "auto" or (spec.transform is None and spec.order is None and "order" in _reads(spec))
    if spec.method == "combination" and spec.transform is None:  # each member chooses its own
        automatic, used = True, None
    label = f"Auto: {_TRANSFORMS[used].lower()}" if automatic and used else "Auto"
    value = "auto" if automatic else spec.transform or used or "none"
    return {"value": value, "data": options({"auto": label, **_TRANSFORMS})}


def _reads(spec: AnalysisSpec) -> frozenset[str]:
    return METHODS[spec.method].settings


def _model_sections(spec: AnalysisSpec, analysis: Analysis | None) -> list[str]:
    shown = {
        "orders": arima_in(analysis.fit) is not None if analysis else "order" in _reads(spec),
        "automatic": spec.order is None,
        "member": spec.method == "combination" and analysis is not None,
        "power": spec.transform == "boxcox",
        "smoothing": "season" in _reads(spec),
        "calendar": "easter" in _reads(spec) and (analysis is None or suits(analysis.fit.history, "easter")),
        "holidays": "holidays" in _reads(spec) and (analysis is None or suits(analysis.fit.history, "holidays")),
    }
    return [name for name, on in shown.items() if on]
