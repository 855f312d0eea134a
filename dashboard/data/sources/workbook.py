"""The sheets of an Excel or OpenDocument workbook."""

import io
from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from itertools import chain

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from dashboard.data.cells.grid import Grid, check_size
from dashboard.errors import InputError

PROTECTED = "The workbook is protected by a password. Save a copy without one and use that."
DAMAGED = "The workbook is damaged or incomplete. Open it in a spreadsheet program and save it again."


class Workbook:
    """Sheets are read one at a time, when asked for. `survey` sees each first, and gives the `notes` on it."""

    def __init__(self, content: bytes, survey: Callable[[str], list[str]] = lambda _: []) -> None:
        self._survey = survey
        self.notes: dict[str, list[str]] = {}
        try:
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        except BaseException as error:
            raise _refusal(error) from error
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.names = tuple(sheet.name for sheet in sheets)
        self.hidden = tuple(sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible)

    def grid(self, name: str) -> Grid:
        try:
            self.notes[name] = self._survey(name)
            sheet = self._book.get_sheet_by_name(name)
            last_row, last_column = sheet.end or (0, 0)
            check_size(last_row + 1, last_column + 1)
            rows = sheet.to_python(skip_empty_area=False)
        except BaseException as error:
            raise _refusal(error) from error
        rows = [row if row.count("") < len(row) else [] for row in rows]  # a stray cell makes a million empty ones
        return Grid.of([_text(cell) for cell in chain.from_iterable(rows)], [len(row) for row in rows])


def _refusal(error: BaseException) -> BaseException:
    """The parser is written in Rust, and its panics on damaged files do not derive from Exception."""
    if isinstance(error, InputError | MemoryError | KeyboardInterrupt | SystemExit):
        return error
    return InputError(PROTECTED if isinstance(error, PasswordError) else DAMAGED)


def _text(cell: object) -> str:
    """A typed cell as text that can be read in one way only."""
    match cell:
        case str():
            return cell.replace("\0", "")
        case bool():
            return str(cell).upper()
        case float():
            text = repr(cell).removesuffix(".0")
            # With three decimals it might pass for a number of thousands.
            return text + "0" if text[-4:-3] == "." and "e" not in text else text
        case datetime():
            # Times are stored as fractions of a day, and come back a moment short.
            return (min(cell, datetime(9999, 1, 1)) + timedelta(seconds=0.5)).isoformat(" ", "seconds")
        case date() | time():
            return cell.isoformat()
        case timedelta():
            return "{:02}:{:02}".format(*divmod(round(cell.total_seconds() / 60), 60))
    return str(cell)
