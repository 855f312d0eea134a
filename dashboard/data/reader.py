"""From the bytes of a file to a data set."""

from dataclasses import dataclass
from pathlib import PurePath

import numpy as np

from dashboard.data.assemble import assemble
from dashboard.data.cells.grid import Grid
from dashboard.data.combine import gather
from dashboard.data.reading import AmbiguityError, Reading, ReadOptions, quoted
from dashboard.data.series import Dataset, Series
from dashboard.data.sources.container import Source, open_source
from dashboard.data.tables.account import preview_of
from dashboard.data.tables.blocks import find_blocks
from dashboard.data.tables.choices import Choices
from dashboard.data.tables.labels import joined
from dashboard.data.tables.table import read_table
from dashboard.errors import InputError

_AUTOMATIC = ReadOptions()


@dataclass(frozen=True)
class _Sheet:
    name: str | None
    tables: list[tuple[str, list[Series]]]
    notes: list[str]
    reading: Reading

    @property
    def worth(self) -> int:
        """2 for dated series of some length, 1 for scraps of them such as a list of contents, 0 for undated numbers."""
        dated = [series for _, found in self.tables for series in found if series.timeline.dated]
        return bool(dated) + any(np.isfinite(series.values).sum() > 2 for series in dated)


def read(content: bytes, name: str, options: ReadOptions = _AUTOMATIC) -> Dataset:
    """Every series in a file. What cannot be read raises InputError, and what stays ambiguous AmbiguityError."""
    source = open_source(content, options.encoding)
    sheets, left_out = _read_sheets(source, PurePath(name).stem or "Values", options)
    several = len(sheets) > 1
    series, naming_notes = gather(
        [(joined(str(sheet.name) * several, title), found) for sheet in sheets for title, found in sheet.tables]
    )
    notes = [f"Sheet “{sheet.name}”: " * several + note for sheet in sheets for note in sheet.notes]
    reading = _with_source(sheets[0].reading, source, tuple(sheet.name for sheet in sheets if sheet.name))
    return Dataset(
        name, tuple(series), tuple(dict.fromkeys([*source.notes, *left_out, *notes, *naming_notes])), reading
    )


def glance(content: bytes, options: ReadOptions = _AUTOMATIC) -> Reading | None:
    """The sheet names and raw cells of a file that could not be read, or None if it has no cells to show."""
    try:
        source = open_source(content, options.encoding)
        sheet = options.sheet if options.sheet in source.sheets else next(iter(source.sheets), None)
        preview = preview_of(source.cells(sheet)[0], sheet, options.header_row)
    except InputError:
        return None
    return _with_source(Reading(layout="Not understood", preview=preview), source, ())


def _with_source(reading: Reading, source: Source, sheets_read: tuple[str, ...]) -> Reading:
    facts = {name: getattr(source, name) for name in ("container", "encoding", "delimiter", "sheets")}
    return reading.model_copy(update={**facts, "sheets_read": sheets_read})


def _sheet_names(source: Source, wanted: str | None) -> list[str]:
    if wanted is None:
        return [name for name in source.sheets if name not in source.hidden] or list(source.sheets)
    matches = [name for name in source.sheets if name.strip().casefold() == wanted.strip().casefold()]
    if not matches:
        raise InputError(f"There is no sheet “{wanted}”. Choose one of {quoted(source.sheets, 12)} (--sheet).")
    return matches[:1]


def _read_sheets(source: Source, fallback_name: str, options: ReadOptions) -> tuple[list[_Sheet], list[str]]:
    """The sheets with data, and a note on each of the others. One bad sheet spoils no other."""
    if not source.sheets:
        return [_read_sheet(*source.cells(None), None, fallback_name, options)], []
    sheets: list[_Sheet] = []
    failures: list[tuple[int, str, InputError]] = []
    for name in _sheet_names(source, options.sheet):
        grid, delimiter = source.cells(name)
        try:
            sheets.append(_read_sheet(grid, delimiter, name, fallback_name, options))
        except InputError as refusal:
            failures.append((int(grid.numeric.sum()), name, refusal))
    best = max((sheet.worth for sheet in sheets), default=0)
    sheets = [sheet for sheet in sheets if sheet.worth == best]
    held = sum(len(series) for sheet in sheets for _, found in sheet.tables for series in found)
    for size, name, error in sorted(failures, key=lambda failure: -failure[0]):
        if not sheets or (best < 2 and size > held) or (isinstance(error, AmbiguityError) and 4 * size > held):
            if len(source.sheets) > 1:
                error.args = (f"Sheet “{name}”: {error}",)
            raise error
    notes = [f"Sheet “{name}” was not read. {error}" for size, name, error in failures if size > 10]
    told = {sheet.name for sheet in sheets} | {name for size, name, _ in failures if size > 10}
    if options.sheet is None and (others := [name for name in source.sheets if name not in told]):
        notes.append(f"Sheets that are hidden or have no dated series were left out: {quoted(others)}.")
    return sheets, notes


def _read_sheet(
    grid: Grid, delimiter: str | None, name: str | None, fallback_name: str, options: ReadOptions
) -> _Sheet:
    if not grid.codes.any():
        raise InputError("There is nothing in it to read: every cell is empty.")
    choices = Choices.of(options, grid)
    blocks = find_blocks(grid, choices, name)
    tables, notes, readings, failures = [], [], [], []
    for number, block in enumerate(blocks, 1):
        try:
            table = read_table(block, choices, delimiter, fallback_name)
        except AmbiguityError:
            raise
        except InputError as error:
            failures.append(error)
            notes.append(f"Table {number} of {len(blocks)} was not read. {error}")
            continue
        series, date_notes = assemble(table, options.duplicates)
        tables.append(((block.titles() or [f"Table {number}"])[-1] if len(blocks) > 1 else "", series))
        notes += table.notes + date_notes
        readings.append(table.reading)
    if not tables:
        raise failures[0]
    preview = preview_of(grid, name, readings[0].header_row)
    layout = readings[0].layout + (f" (the first of {len(tables)} tables)" if len(tables) > 1 else "")
    return _Sheet(name, tables, notes, readings[0].model_copy(update={"preview": preview, "layout": layout}))
