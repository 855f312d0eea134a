"""What is made of a list of records, as one sentence of controls: Sum of Sales by month, split by nothing."""

from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import html

from dashboard.data.reading import Reading, ReadOptions, Records
from dashboard.data.series import Dataset
from dashboard.web.widgets.parts import attributes
from dashboard.web.workbench.controls import options as choices

_VERBS = {"sum": "Sum", "mean": "Average", "count": "Count"}
_PERIODS = {
    "hourly": "hour",
    "daily": "day",
    "weekly": "week",
    "monthly": "month",
    "quarterly": "quarter",
    "annual": "year",
}


def said(dataset: Dataset, given: ReadOptions) -> dict[str, Any]:
    """What each control shows. Nothing, if the file is no list of records."""
    if not (reading := dataset.reading) or not reading.records:
        return {}
    values, keys = ([one.ref for one in reading.columns if one.role == role] for role in ("value", "key"))
    return {
        "aggregate": reading.records.aggregate,
        "value_column": next(iter(values), None),
        "roll_up": dataset.series[-1].timeline.frequency.name,
        "key_column": keys,
        "filter": list(given.filter),
    }


def sentence(reading: Reading, records: Records, shown: Mapping[str, Any]) -> Any:
    headings = {one.ref: one.heading or f"Column {one.letter}" for one in reading.columns}

    def control(kind: Any, name: str, label: str, titles: Mapping[str, str], **props: Any) -> Any:
        own = [shown[name]] if isinstance(shown[name], str) else shown[name] or []
        data = choices(dict(titles) | {one: headings.get(one, one) for one in own if one not in titles})
        look = {"size": "sm", "className": name, "comboboxProps": {"width": "max-content", "position": "bottom-start"}}
        return kind(
            id={"sentence": name}, value=shown[name], data=data, **look, **props, **attributes(aria_label=label)
        )

    def one_of(name: str, label: str, titles: Mapping[str, str]) -> Any:
        return control(dmc.Select, name, label, titles, allowDeselect=False)

    verbs = {
        verb: title for verb, title in _VERBS.items() if _offered(records, verb) or verb in ("count", records.aggregate)
    }
    amounts = {ref: headings[ref] for ref in _offered(records, records.aggregate)}
    filters = {
        f"{ref}={label}": f"{headings[ref]}: {label}" for ref, labels in records.splits.items() for label in labels
    }
    splits = {ref: headings[ref] for ref in records.splits}
    words = [
        one_of("aggregate", "Sum, average or count", verbs),
        "of",
        "records" if records.aggregate == "count" else one_of("value_column", "Amount", amounts),
        "by",
        one_of("roll_up", "Period", _PERIODS),
    ]
    if splits:
        none = "" if shown["key_column"] else "nothing"
        words += ["split by", control(dmc.MultiSelect, "key_column", "Split by", splits, placeholder=none)]
    if filters:
        search = {"placeholder": "" if shown["filter"] else "all records", "searchable": True, "limit": 200}
        words += ["for", control(dmc.MultiSelect, "filter", "Filter", filters, **search)]
    return html.Div([html.Span(word) if isinstance(word, str) else word for word in words], className="sentence")


def _offered(records: Records, aggregate: str) -> tuple[str, ...]:
    return {"sum": records.amounts, "mean": records.measures}.get(aggregate, ())


def as_options(shown: Mapping[str, Any], records: Records) -> dict[str, Any]:
    """A price that was averaged is not then added up: the main amount takes its place."""
    value = shown.get("value_column")
    kept = value and (value in _offered(records, shown["aggregate"]) or shown["aggregate"] == records.aggregate)
    return dict(shown) | {"value_column": [value] if kept else [], "key_column": shown.get("key_column") or ["none"]}
