"""The form that sets a run up. Each change goes into the address, and the summary beside it follows."""

from contextlib import suppress
from typing import Any

from dash import html

from dashboard.data.samples import SAMPLES
from dashboard.data.series import Dataset, Series
from dashboard.errors import InputError
from dashboard.modelling.methods.catalogue import METHODS
from dashboard.planning.dataset.keys import NONE, all_keys, grouping_keys, key_values
from dashboard.planning.portfolio.run.preparation import commonest_frequency
from dashboard.planning.portfolio.series_choice import NAME_KEY, chosen_series
from dashboard.planning.portfolio.spec import PortfolioSpec
from dashboard.storage.datasets import list_datasets
from dashboard.web import context
from dashboard.web.portfolio.address import FIRST_SAMPLE, Setup
from dashboard.web.portfolio.setup import summary
from dashboard.web.portfolio.setup.more_settings import MORE_FIELDS
from dashboard.web.portfolio.widgets import picker
from dashboard.web.widgets.components import upload
from dashboard.web.widgets.forms import Field, count, form, select, text, tick
from dashboard.web.widgets.parts import attributes, card, footnote, stack

_SAMPLES = (FIRST_SAMPLE, "fertility", "us-macro")
_MOST_KEYS = 5
_OF_THE_DATA = [key for key in PortfolioSpec.model_fields if key != "method"]
_CHOICES = ("where", "method", "versus", "holdout", "horizon", "total", "by", "existing_total", "cost", "common")


def render(setup: Setup) -> list[Any]:
    dataset = context.dataset(setup.data)
    series = _chosen(dataset, setup.given("where"))
    heading = [
        html.H1("Portfolio"),
        html.Span("Forecast many series at once, add them up, and see which need a person", className="soft"),
    ]
    cards = stack(_series(setup, dataset), _methods(setup, series), _totals(setup, series), _common())
    beside = stack(
        summary.this_run(setup, dataset, (*_CHOICES, *(one["name"] for one in MORE_FIELDS))), summary.my_runs()
    )
    return [html.Div(heading, className="heading"), html.Div([cards, beside], className="setup")]


def _chosen(dataset: Dataset, where: list[str]) -> list[Series]:
    """A choice that finds nothing is reported in the summary. The form then offers everything."""
    with suppress(InputError):
        return chosen_series(dataset, PortfolioSpec(where=tuple(where)))
    return list(dataset.series)


def _series(setup: Setup, dataset: Dataset) -> Any:
    names = list_datasets(context.database(), context.visitor()) | {
        key: f"Sample: {SAMPLES[key].name}" for key in _SAMPLES
    }
    names.setdefault(setup.data, dataset.name)
    source = [
        form([select("data", "Data set", names, usual=FIRST_SAMPLE, clears=_OF_THE_DATA)]),
        upload("Drop or choose a file", "CSV or Excel, in any layout"),
        html.Button("Paste cells", className="link", **attributes(data_presses="open-paste")),
    ]
    labels = [one.keys for one in dataset.series]
    keys = list(key_values(labels))[:_MOST_KEYS]
    if set(keys) <= set(grouping_keys(labels)) and NAME_KEY not in all_keys(dataset.series):
        keys.append(NAME_KEY)
    return card(
        "Which series",
        html.Div(source, className="source"),
        *(_key_picker(setup, dataset, key, keys[:place]) for place, key in enumerate(keys)),
        footnote(dataset.credit and f"Source: {dataset.credit}"),
    )


def _key_picker(setup: Setup, dataset: Dataset, key: str, above: list[str]) -> Any:
    """It offers the values that the choices above it leave."""

    def choices(*keys: str) -> list[str]:
        return [entry for entry in setup.given("where") for one in keys if entry.startswith((f"{one}=", f"{one}!="))]

    own, left = choices(key), _chosen(dataset, choices(*above))
    by_name = key not in all_keys(dataset.series)
    values = [one.name if by_name else one.keys.get(key, "") for one in left]
    options = {value: value or "(blank)" for value in (*values, *(one[len(key) :].partition("=")[2] for one in own))}
    explain = "Tick some to take only those, or all but those. With none ticked, all are taken."
    folded = by_name and bool(all_keys(dataset.series))
    return picker("where", key, explain, options, f"All {len(options):,}", prefix=key, folded=folded)


def _methods(setup: Setup, series: list[Series]) -> Any:
    titles = {name: method.title for name, method in METHODS.items()}
    main, noun = next(reversed(setup.given("method")), "arima"), "period"
    with suppress(InputError):
        noun = commonest_frequency(series, setup.spec).noun
    own_choices = "It makes its own choices for each series. Totals and the review use it."
    kept_back = "The last periods, kept back to test each model. One is enough."
    fields = [
        select("method", "Method", titles, usual="arima", help=own_choices),
        count("holdout", f"Holdout, {noun}s", 0, placeholder="Auto", help=kept_back),
        count("horizon", f"Horizon, {noun}s", 1, placeholder="Auto", help="How far ahead to forecast."),
    ]
    return card(
        "How to forecast them",
        form(fields),
        picker(
            "versus",
            "Compare it with",
            "Each of these is also run on every series, and scored on the same holdout.",
            {name: title for name, title in titles.items() if name != main or name in setup.given("versus")},
            "",
        ),
        _folded("More settings", MORE_FIELDS, setup),
    )


def _folded(title: str, fields: list[Field], setup: Setup) -> Any:
    used = any(setup.given(one["name"]) for one in fields)
    return html.Details([html.Summary(title), form(fields)], className="more", open=used or None)


def _totals(setup: Setup, series: list[Series]) -> Any:
    wanted, keys = "true" in setup.given("total"), grouping_keys([one.keys for one in series])
    levels = {key: key for key in (*keys, *setup.given("by"))} | {NONE: "No subtotals"}
    names = {NONE: "None: all are parts"} | {
        name: name for name in (*(one.name for one in series), *setup.given("existing_total"))
    }
    costs = text(
        "cost",
        "Unit costs, one a line",
        lines=True,
        rows=3,
        placeholder=f"{series[0].keys.get(keys[0]) if keys else series[0].name} = 1250.50",
        help="A series or a key's value, and what one unit of it costs; or paste two columns. Costs weight the total, "
        "and decide which series are large.",
    )
    return card(
        "Totals",
        form([tick("total", "Add the series up, and find the best way to forecast their total")]),
        wanted
        and len(levels) > 1
        and picker("by", "Subtotals by", "Tick the keys in order, from the top level down.", levels, "Automatic"),
        wanted
        and picker(
            "existing_total",
            "Series that are already totals",
            "Totals are recognised by their numbers and names, and never counted twice. Tick any that is missed.",
            names,
            "Found automatically",
            folded=True,
        ),
        _folded("Unit costs", [costs], setup),
    )


def _common() -> Any:
    return card("One model for all", form([tick("common", "Rank the ARIMA orders that these series could share")]))
