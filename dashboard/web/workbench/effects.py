"""The card that lists a model's effects, and the form that marks another."""

from typing import Any

from dashboard.modelling.effects.listing import Effect, effects, without_effect
from dashboard.modelling.event_notation import EVENT_TYPES
from dashboard.modelling.fit import Fit
from dashboard.modelling.methods.catalogue import METHODS
from dashboard.modelling.words import UNDEFINED, p_value
from dashboard.web.widgets.components import Cell, grid
from dashboard.web.widgets.forms import form, select, text
from dashboard.web.widgets.parts import button_link, card, footnote, link_cell
from dashboard.web.workbench.address import Address

DATE_FIELD = "event-date"
_EXPLAIN = (
    "A spike lasts one period (AO). A level shift stays (LS). A temporary change fades (TC). A ramp climbs or falls "
    "between two dates. An excluded stretch is treated as missing."
)


def effects_table(address: Address, fit: Fit) -> Any:
    rows = [_row(address, fit, effect) for effect in effects(fit)]
    return grid("Effects", ["Effect", "When", "Size", "From", "p", ""], rows, 4) if rows else None


def _row(address: Address, fit: Fit, effect: Effect) -> list[Cell]:
    remove = link_cell("Remove", address.with_model(without_effect(address.spec, effect, fit.history)).href)
    source = "Found" if effect.automatic else "Yours"
    return [effect.name, effect.when or UNDEFINED, effect.sentence, source, p_value(effect.p_value), remove]


def effects_card(address: Address, fit: Fit) -> Any:
    spec = address.spec
    estimates = "event" in METHODS[spec.method].settings
    kinds = (EVENT_TYPES if estimates else {}) | {"exclude": "Exclude a stretch"}
    fields = [
        select("kind", "What happened", kinds),
        text(DATE_FIELD, "Date", required=True, placeholder="Click the chart"),
        text("event-end", "Until (ramp or stretch)"),
        text("event-name", "Name", placeholder="Strike", maxLength=60) if estimates else None,
    ]
    actions = [button_link("Restore removed outliers", address.changed(ignore=()).href)] if spec.ignore else []
    if spec.method != "regarima":
        automatic = address.with_method("regarima").href
        actions.append(button_link("Find them automatically", automatic))
    return card(
        "Events and calendar effects",
        effects_table(address, fit),
        form(fields, "Mark it", composer="event"),
        footnote(
            "Click the chart to pick a date; a second click picks the end of a ramp or a stretch.",
            "To name an event that was found, mark it again."
            if any(one.automatic and one.entry for one in effects(fit))
            else None,
            None if estimates else "Only Recommended and the ARIMA methods estimate the size of an event.",
        ),
        explain=_EXPLAIN,
        aside=actions or None,
    )
