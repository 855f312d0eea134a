"""The effects in a fitted model, each with its size in plain words and a way to take it out."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np
from scipy.special import chdtrc

from dashboard.modelling.effects import sizes
from dashboard.modelling.event_notation import OUTLIER_TYPES
from dashboard.modelling.exclusion import excluded_span
from dashboard.modelling.fit import Coefficient, Fit
from dashboard.modelling.history import History
from dashboard.modelling.methods.arima.model import ArimaFit
from dashboard.modelling.methods.blend.combination import CombinationFit
from dashboard.modelling.regressors.calendar import CALENDAR_SETTINGS, calendar_columns
from dashboard.modelling.regressors.events import place, placed
from dashboard.modelling.spec import ModelSpec

Spec = TypeVar("Spec", bound=ModelSpec)
_SWITCHED_OFF: dict[str, Any] = {
    "trading_days": "none",
    "leap_year": False,
    "easter": 0,
    "holidays": None,
    "fourier": 0,
}


@dataclass(frozen=True, kw_only=True)
class Effect:
    """`kind` is event, excluded, calendar or fourier. `setting` is the field of the specification behind it.

    Events and excluded stretches have an `entry` in that field, and positions on the calendar. An effect of
    several coefficients has no `t`, and `p_value` tests them together.
    """

    kind: str
    name: str
    setting: str
    sentence: str
    automatic: bool = False
    size: sizes.Size | None = None
    t: float | None = None
    p_value: float | None = None
    type: str | None = None
    entry: str | None = None
    first: int | None = None
    last: int | None = None
    date: str | None = None
    when: str | None = None

    @property
    def key(self) -> str:
        """Tells it from the fit's other effects."""
        return f"{self.setting}={self.entry}" if self.entry else self.setting


def effect_model(fit: Fit) -> ArimaFit | None:
    """The ARIMA model that estimates a fit's effects: itself, or a member of it."""
    if isinstance(fit, CombinationFit):
        return fit.carrier
    return fit if isinstance(fit, ArimaFit) else None


def arima_in(fit: Fit) -> ArimaFit | None:
    """The fit itself, or the member of a blend, whose orders the controls show."""
    if isinstance(fit, CombinationFit):
        return fit.arima
    return fit if isinstance(fit, ArimaFit) else None


def effects(fit: Fit) -> list[Effect]:
    """Events by date, then excluded stretches, calendar effects and Fourier terms."""
    if (model := effect_model(fit)) is None:
        return list(_excluded(fit))
    return [*_events(model), *_excluded(fit), *_calendar(model), *(_fourier(model) if model is fit else ())]


def outlier_records(fit: Fit) -> list[dict[str, str]]:
    """The spikes, shifts and temporary changes that the model has estimated, whether found or marked."""
    events = _events(model) if (model := effect_model(fit)) else ()
    return [{"type": e.type, "date": e.date} for e in events if e.size and e.date and e.type in OUTLIER_TYPES]


def without_effect(spec: Spec, effect: Effect, history: History) -> Spec:
    """The specification, as asked or as fitted, with the effect taken out so that it is not chosen again."""
    if effect.entry is None:
        return spec.changed(**{effect.setting: _SWITCHED_OFF[effect.setting]})
    if effect.kind == "excluded":
        return spec.changed(exclude=tuple(text for text in spec.exclude if text != effect.entry))
    key = place(history, effect.entry).key
    spec = spec.changed(event=tuple(text for text in spec.event if place(history, text).key != key))
    if effect.automatic and spec.method == "regarima" and effect.entry not in spec.ignore:
        return spec.changed(ignore=(*spec.ignore, effect.entry))
    return spec


def _events(fit: ArimaFit) -> Iterator[Effect]:
    rows = {row.name: row for row in fit.coefficients if row.kind == "event"}
    for event in placed(fit.history, fit.spec.event):
        effect = Effect(
            kind="event",
            name=event.title,
            setting="event",
            sentence=f"{event.title} at {event.when} cannot be measured on these data, so it has no effect.",
            automatic=event.text in fit.automatic,
            type=event.type,
            entry=event.text,
            first=fit.history.offset + event.first,
            last=fit.history.offset + event.last,
            date=fit.history.iso(event.first),
            when=event.when,
        )
        if row := rows.get(event.term):
            size, sentence = sizes.of_event(fit, event, row.estimate)
            effect = replace(effect, size=size, sentence=sentence, t=row.z, p_value=row.p_value)
        yield effect


def _excluded(fit: Fit) -> Iterator[Effect]:
    for text in dict.fromkeys(fit.spec.exclude):
        sentence = f"{text} lies outside the data."
        effect = Effect(kind="excluded", name="Excluded", setting="exclude", sentence=sentence, entry=text)
        if span := excluded_span(fit.history, text):
            when = fit.history.stretch_label(span[0], span[-1])
            effect = replace(
                effect,
                sentence=f"The model treats {when} as missing.",
                first=fit.history.offset + span[0],
                last=fit.history.offset + span[-1],
                date=fit.history.iso(span[0]),
                when=when,
            )
        yield effect


def _calendar(fit: ArimaFit) -> Iterator[Effect]:
    for setting, columns in calendar_columns(fit.history, fit.spec, len(fit.history)).items():
        rows = [row for row in fit.coefficients if row.kind == "calendar" and row.name in columns]
        name = CALENDAR_SETTINGS[setting][0]
        size, sentence = None, f"“{name}” cannot be measured on these data, so it has no effect."
        if rows or not columns:
            size, sentence = sizes.of_calendar(fit, setting, {row.name: row.estimate for row in rows})
        yield _pattern(fit, Effect(kind="calendar", name=name, setting=setting, sentence=sentence, size=size), rows)


def _fourier(fit: ArimaFit) -> Iterator[Effect]:
    if rows := [row for row in fit.coefficients if row.kind == "fourier"]:
        size, sentence = sizes.of_fourier(fit)
        effect = Effect(kind="fourier", name="Fourier terms", setting="fourier", sentence=sentence, size=size)
        yield _pattern(fit, effect, rows)


def _pattern(fit: ArimaFit, effect: Effect, rows: list[Coefficient]) -> Effect:
    """With Wald's test that all its coefficients are zero."""
    effect = replace(effect, automatic=effect.setting in fit.automatic)
    if not rows or not all(row.se for row in rows):
        return effect
    places = [fit.coefficients.index(row) for row in rows]
    estimates = np.array([row.estimate for row in rows])
    wald = estimates @ np.linalg.solve(fit.covariance[np.ix_(places, places)], estimates)
    return replace(effect, t=rows[0].z if len(rows) == 1 else None, p_value=float(chdtrc(len(rows), wald)))
