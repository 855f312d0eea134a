"""The panel that says what was understood of a file, or why it could not be read."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np
from dash import html

from dashboard.data.reading import AmbiguityError, Reading, ReadOptions, without_flags
from dashboard.data.series import Dataset, Series
from dashboard.errors import InputError
from dashboard.modelling.words import listed
from dashboard.storage.datasets import Origin
from dashboard.web import widgets
from dashboard.web.importing.corrections import DUPLICATES, button, corrections
from dashboard.web.parts import card, footnote, link_cell, notice, spark_cell
from dashboard.web.workbench.address import Address

_MOST_LISTED = 200
_MOST_NOTES = 30


def understood(dataset: Dataset, dataset_id: str, origin: Origin | None) -> Any:
    reading, count = dataset.reading, len(dataset.series)
    unsettled = [series.problem for series in dataset.series if series.problem]
    more = f" The same holds for {len(unsettled) - 1:,} more series." if len(unsettled) > 1 else ""
    address = Address.parse(f"data={dataset_id}")
    rows = [_series_row(series, address) for series in dataset.series[:_MOST_LISTED]]
    head = ["Series", "Shape", "Frequency", "From", "To", "Values", "Missing"]
    return card(
        f"Read {count:,} series from {dataset.name}",
        html.P(_in_a_sentence(dataset)),
        _question(unsettled[0] + more, "duplicates", DUPLICATES) if unsettled and origin else None,
        widgets.grid("Series found", head, rows, 5, tall=True),
        footnote(
            f"These are the first {_MOST_LISTED}; the Series list has them all." if count > _MOST_LISTED else None
        ),
        _repairs(dataset),
        corrections(reading, origin.options, opened=False) if reading and origin else None,
        aside=[widgets.upload("Add another file", adds=True), button("Looks right", "close", kind="small primary")],
    )


def refusal(error: InputError, seen: Reading | None = None, options: ReadOptions | None = None) -> Any:
    asks = isinstance(error, AmbiguityError)
    return card(
        "One question about this file" if asks else "The file could not be read",
        _question(str(error), error.option, error.choices)
        if isinstance(error, AmbiguityError)
        else notice(without_flags(str(error)), tone="poor"),
        corrections(seen, options, opened=not asks) if seen and options else None,
        aside=button("Close", "close"),
    )


def _question(message: str, option: str, answers: Mapping[str, str]) -> Any:
    buttons = [button(meaning, option, value) for value, meaning in answers.items()]
    return notice(without_flags(message), *buttons, tone="check")


def _in_a_sentence(dataset: Dataset) -> str:
    frequencies = Counter(series.timeline.frequency.name for series in dataset.series)
    layout = f"{dataset.reading.layout.rstrip('.')}. " if dataset.reading else ""
    if len(frequencies) == 1:
        return f"{layout}The data are {next(iter(frequencies))}."
    return f"{layout}Of the series, {listed([f'{count:,} {name}' for name, count in frequencies.items()])}."


def _series_row(series: Series, address: Address) -> list[widgets.Cell]:
    gaps, timeline = int(np.isnan(series.values).sum()), series.timeline
    name = link_cell(series.name, address.changed(series=series.name).href)
    first, last = timeline.labels([0, len(series) - 1])
    return [
        name,
        spark_cell(series.values),
        timeline.frequency.name,
        first,
        last,
        f"{len(series) - gaps:,}",
        f"{gaps:,}",
    ]


def _repairs(dataset: Dataset) -> Any:
    notes = [*dataset.notes, *(f"{series.name}: {note}" for series in dataset.series for note in series.notes)]
    if len(notes) > _MOST_NOTES:
        notes[_MOST_NOTES:] = [f"{len(notes) - _MOST_NOTES:,} more notes appear with the series that they concern."]
    return html.Ul([html.Li(without_flags(note)) for note in notes], className="notes footnote") if notes else None
