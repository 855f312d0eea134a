"""The panel that says what was understood of a file, or why it could not be read."""

from collections import Counter
from collections.abc import Mapping
from datetime import date
from typing import Any

import dash
import numpy as np
from dash import html

from dashboard.data.reading import AmbiguityError, Reading, ReadOptions, without_flags
from dashboard.data.series import Dataset, Series
from dashboard.errors import InputError
from dashboard.exports.subjects.dataset.record import series_notes
from dashboard.modelling.words import listed
from dashboard.storage.datasets import Origin
from dashboard.web.importing.corrections import DUPLICATES, button, corrections
from dashboard.web.importing.sentence import said, sentence
from dashboard.web.widgets import components
from dashboard.web.widgets.forms import form
from dashboard.web.widgets.parts import button_link, card, compact, footnote, link_cell, notice, spark_cell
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
    records = reading.records if reading and origin and not origin.base_id else None
    listing = components.grid("Series found", head, rows, 5, tall=True)
    return card(
        f"Read {count:,} series from {dataset.name}",
        sentence(reading, records, said(dataset, origin.options))
        if reading and records and origin
        else html.P(_in_a_sentence(dataset)),
        *(_offers(reading) if reading and origin else ()),
        _question(unsettled[0] + more, "duplicates", DUPLICATES) if unsettled and origin else None,
        html.Div(listing, className="short-table"),
        footnote(
            f"These are the first {_MOST_LISTED}; the Series list has them all." if count > _MOST_LISTED else None
        ),
        _repairs(dataset),
        corrections(reading, origin.options, opened=False) if reading and origin else None,
        aside=compact(
            [
                _forecast_them_all(dataset, dataset_id, from_records=records is not None),
                components.upload("Add another file", adds=True),
                button("Looks right", "close", kind="small primary"),
            ]
        ),
    )


def _forecast_them_all(dataset: Dataset, dataset_id: str, *, from_records: bool) -> Any:
    """The parts of a list of records surely add up, so their run can start at once."""
    count, setup = len(dataset.series), f"data={dataset_id}&method=combination"
    if count > 1 and from_records:
        setup += "&total=true&existing_total=none"
        return html.Div(
            form([], f"Forecast all {count:,} and their total", command="start-run", setup=setup), className="slim"
        )
    if count > 1 and dataset.series[0].keys:
        return button_link("Forecast them all", dash.get_relative_path(f"/portfolio?{setup}"))
    return None


def _offers(reading: Reading) -> list[Any]:
    """What the reader could not settle, though it has made a guess."""
    offers = []
    if reading.encodings:
        words = {name: f"{text} ({name})" for name, text in reading.encodings.items()}
        offers.append(
            _question("The file does not say which alphabet it uses. Which of these reads rightly?", "encoding", words)
        )
    if reading.needs_year:
        this_year = date.today().year
        years = {str(year): str(year) for year in range(this_year - 3, this_year + 2)}
        offers.append(
            _question(
                "The periods have no year. In which does the first fall? Any other can be typed below.", "year", years
            )
        )
    if reading.hidden_data:
        sheets = {name: f"Read “{name}”" for name in reading.hidden_data}
        offers.append(_question("A hidden sheet has more data than those in view.", "sheet", sheets))
    return offers


def refusal(error: InputError, seen: Reading | None = None, options: ReadOptions | None = None) -> Any:
    asks = isinstance(error, AmbiguityError)
    panel = card(
        "One question about this file" if asks else "The file could not be read",
        _question(str(error), error.option, error.choices)
        if isinstance(error, AmbiguityError)
        else notice(without_flags(str(error)), tone="poor"),
        corrections(seen, options, opened=not asks) if seen and options else None,
        aside=button("Close", "close"),
    )
    return html.Div(panel, className="refused")


def _question(message: str, option: str, answers: Mapping[str, str]) -> Any:
    buttons = [button(meaning, option, value) for value, meaning in answers.items()]
    return notice(without_flags(message), *buttons, tone="check")


def _in_a_sentence(dataset: Dataset) -> str:
    frequencies = Counter(series.timeline.frequency.name for series in dataset.series)
    layout = f"{dataset.reading.layout.rstrip('.')}. " if dataset.reading else ""
    if len(frequencies) == 1:
        return f"{layout}The data are {next(iter(frequencies))}."
    return f"{layout}Of the series, {listed([f'{count:,} {name}' for name, count in frequencies.items()])}."


def _series_row(series: Series, address: Address) -> list[components.Cell]:
    gaps, timeline = int(np.isnan(series.values).sum()), series.timeline
    name = link_cell(series.name, address.changed(series=series.name, method="combination").href)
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
    notes = [*dataset.notes, *series_notes(dataset)]
    if len(notes) > _MOST_NOTES:
        notes[_MOST_NOTES:] = [f"{len(notes) - _MOST_NOTES:,} more notes appear with the series that they concern."]
    return html.Ul([html.Li(without_flags(note)) for note in notes], className="notes footnote") if notes else None
