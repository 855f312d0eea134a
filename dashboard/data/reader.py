"""From the bytes of a file to a data set."""

from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import PurePath

import numpy as np

from dashboard.data.assemble import assemble
from dashboard.data.cells.grid import Grid
from dashboard.data.combine import gather
from dashboard.data.frequency import FREQUENCIES, Frequency
from dashboard.data.limits import MAX_CELLS
from dashboard.data.reading import AmbiguityError, Reading, ReadOptions, quoted
from dashboard.data.records.gathering import gather_records
from dashboard.data.resample import How, roll_up
from dashboard.data.series import Dataset, Series
from dashboard.data.sources.container import Source, open_source
from dashboard.data.tables.account import preview_of
from dashboard.data.tables.blocks import find_blocks
from dashboard.data.tables.choices import Choices
from dashboard.data.tables.labels import joined
from dashboard.data.tables.table import read_table
from dashboard.errors import ExhaustedError, InputError, LimitError

_AUTOMATIC = ReadOptions()
_MOST_HIDDEN = 10
_UNDATED, _SCRAPS, _DATED = range(3)
"""What a sheet is worth: undated numbers, a few dated ones such as a list of contents, or series of some length."""
OUT_OF_MEMORY = (
    "Reading the file takes more memory than there is for it. Keep only the sheets, series and years that you need, "
    "and delete any stray cell far from the data."
)


@dataclass(frozen=True)
class _Sheet:
    name: str | None
    tables: list[tuple[str, list[Series]]]
    notes: list[str]
    reading: Reading

    @property
    def series(self) -> list[Series]:
        return [series for _, found in self.tables for series in found]

    @property
    def worth(self) -> int:
        dated = [series for series in self.series if series.timeline.dated]
        if any(np.isfinite(series.values).sum() > 2 for series in dated):
            return _DATED
        return _SCRAPS if dated else _UNDATED


def read(content: bytes, name: str, options: ReadOptions = _AUTOMATIC, *, rolls_up: bool = True) -> Dataset:
    """Every series in a file. What cannot be read raises InputError, and what stays ambiguous AmbiguityError.

    An analysis rolls its own series up, and so reads without `rolls_up`: only records are then gathered.
    """
    source = open_source(content, options.encoding)
    try:
        sheets, left_out = _read_sheets(source, PurePath(name).stem or "Values", options)
    except MemoryError:
        raise ExhaustedError(OUT_OF_MEMORY) from None
    delimiter = None if source.sheets else source.cells(None)[1]
    several = len(sheets) > 1
    series, naming_notes = gather(
        [
            (joined(str(sheet.name) if several else "", title), found)
            for sheet in sheets
            for title, found in sheet.tables
        ]
    )
    notes = [f"Sheet “{sheet.name}”: {note}" if several else note for sheet in sheets for note in sheet.notes]
    reading = _with_source(sheets[0].reading, source, delimiter, tuple(sheet.name for sheet in sheets if sheet.name))
    if options.roll_up and rolls_up:
        series = _rolled_up(series, FREQUENCIES[options.roll_up], options.roll_up_by, notes)
    return Dataset(
        name, tuple(series), tuple(dict.fromkeys([*source.notes, *left_out, *notes, *naming_notes])), reading
    )


def _rolled_up(series: list[Series], frequency: Frequency, how: How, notes: list[str]) -> list[Series]:
    """A series that cannot be is left out, unless none can."""
    rolled, refusals = [], []
    for one in series:
        try:
            rolled.append(one if one.problem else roll_up(one, frequency, how))
        except InputError as error:
            refusals.append(error)
    if not rolled:
        raise refusals[0]
    notes += [f"{len(refusals):,} of the series are left out. {error}" for error in refusals[:1]]
    return rolled


def glance(content: bytes, options: ReadOptions = _AUTOMATIC) -> Reading | None:
    """The sheet names and raw cells of a file that could not be read, or None if it has no cells to show."""
    try:
        source = open_source(content, options.encoding)
        sheet = options.sheet if options.sheet in source.sheets else next(iter(source.sheets), None)
        grid, delimiter = source.samples[0]() if source.samples else source.cells(sheet)
    except InputError:
        return None
    preview = preview_of(grid, sheet, options.header_row)
    return _with_source(Reading(layout="Not understood", preview=preview), source, None if sheet else delimiter, ())


def _with_source(reading: Reading, source: Source, delimiter: str | None, sheets_read: tuple[str, ...]) -> Reading:
    facts = {name: getattr(source, name) for name in ("container", "encoding", "sheets", "encodings")}
    return reading.model_copy(update={**facts, "delimiter": delimiter, "sheets_read": sheets_read})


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
        _check_limits_on_samples(source, fallback_name, options)
        return [_read_sheet(*source.cells(None), None, fallback_name, options)], []
    sheets: list[_Sheet] = []
    failures: list[tuple[int, str, InputError]] = []
    for name in _sheet_names(source, options.sheet):
        size = MAX_CELLS  # of a sheet that cannot be opened
        try:
            grid, delimiter = source.cells(name)
            size = int(grid.numeric.sum())
            sheet = _read_sheet(grid, delimiter, name, fallback_name, options)
            sheets.append(replace(sheet, notes=sheet.notes + source.unread[name]))
        except InputError as refusal:
            refusal.args = (" ".join([str(refusal), *source.unread.get(name, ())]),)
            failures.append((size, name, refusal))
    best = max((sheet.worth for sheet in sheets), default=0)
    # The sheet of a year that has just begun is short, but it continues the others.
    known = {series.name for sheet in sheets if sheet.worth == best for series in sheet.series}
    sheets = [
        sheet
        for sheet in sheets
        if sheet.worth == best or (sheet.worth > _UNDATED and known & {one.name for one in sheet.series})
    ]
    held = sum(len(series) for sheet in sheets for series in sheet.series)
    unopened = best < _DATED and any(size == MAX_CELLS for size, _, _ in failures)  # its fault is the one to tell
    hidden = [] if unopened else _hidden_data(source, fallback_name, options, held if best == _DATED else 0)
    if hidden and best < _DATED:
        shown = [sheet.name for sheet in sheets if sheet.name]
        raise AmbiguityError(
            f"The sheets in view have no dated series, but there are some in a hidden sheet: {quoted(hidden)}. Choose "
            "the sheet to read (--sheet).",
            "sheet",
            {name: f"Read the hidden sheet “{name}”" for name in hidden[:4]}
            | {name: f"Read “{name}” anyway" for name in shown[:2]},
        )
    if hidden:
        sheets[0] = replace(sheets[0], reading=sheets[0].reading.model_copy(update={"hidden_data": tuple(hidden)}))
    for size, name, error in sorted(failures, key=lambda failure: -failure[0]):
        if not sheets or (best < _DATED and size > held) or (isinstance(error, AmbiguityError) and 4 * size > held):
            if len(source.sheets) > 1 or isinstance(error, LimitError):
                error.args = (f"Sheet “{name}”: {error}",)
            raise error
    notes = [f"Sheet “{name}” was not read. {error}" for size, name, error in failures if size > 10]
    told = {sheet.name for sheet in sheets} | {name for size, name, _ in failures if size > 10}
    others = [name for name in source.sheets if name not in told and options.sheet is None]
    if visible := [name for name in others if name not in source.hidden]:
        notes.append(f"Sheets that have no dated series of any length were left out: {quoted(visible)}.")
    if unseen := [name for name in others if name in source.hidden]:
        notes.append(f"Sheets that are hidden were left out: {quoted(unseen)}.")
        if hidden:
            notes[-1] += f" There are more data in {quoted(hidden)} than in the sheets that were read (--sheet)."
    return sheets, notes


def _check_limits_on_samples(source: Source, fallback_name: str, options: ReadOptions) -> None:
    """Where some of the rows already make too many values or series, all of them do, and need not be read.

    The samples must agree: the top alone may swap day and month, and rows from all through may join two tables.
    """
    refusals = []
    for sample in source.samples:
        try:
            _read_sheet(*sample(), None, fallback_name, options)
            return
        except LimitError as error:
            refusals.append(error)
        except InputError:  # the rows that were left out may be what it lacks
            return
    if refusals:
        raise LimitError(f"A part of the file is already past a limit. {refusals[-1]}")


def _hidden_data(source: Source, fallback_name: str, options: ReadOptions, held: int) -> list[str]:
    """The hidden sheets that have dated series, and far more numbers than the `held` values of those in view."""
    found = []
    for name in (
        source.hidden[:_MOST_HIDDEN] if options.sheet is None and len(source.hidden) < len(source.sheets) else ()
    ):
        with suppress(InputError, MemoryError):
            grid, delimiter = source.cells(name)
            if (
                grid.numeric.sum() > 3 * held
                and _read_sheet(grid, delimiter, name, fallback_name, _AUTOMATIC).worth == _DATED
            ):
                found.append(name)
    return found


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
        if records := table.reading.records:
            every = block.axis.stamps.take(block.axis.rows)
            series, date_notes = gather_records(table, every, records.aggregate, options.roll_up)
        else:
            series, date_notes = assemble(table, options.duplicates)
        tables.append(((block.titles() or [f"Table {number}"])[-1] if len(blocks) > 1 else "", series))
        notes += date_notes + table.notes if records else table.notes + date_notes
        readings.append(table.reading)
    if not tables:
        raise failures[0]
    preview = preview_of(grid, name, readings[0].header_row)
    layout = readings[0].layout + (f" (the first of {len(tables)} tables)" if len(tables) > 1 else "")
    return _Sheet(name, tables, notes, readings[0].model_copy(update={"preview": preview, "layout": layout}))
