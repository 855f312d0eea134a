"""One streaming pass over a workbook's XML, for what must be known before the parser runs or that it does not tell.

The parser allocates a sheet's whole rectangle at once, and gives errors and formulas without a value as empty cells.
"""

import io
import zipfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import PurePosixPath
from string import digits
from xml.parsers import expat

from dashboard.data.cells.grid import check_size, letter
from dashboard.data.limits import MAX_CELLS
from dashboard.data.reading import quoted
from dashboard.errors import LimitError

Attributes = dict[str, str]


class _Extent:
    """The rectangle from A1 that holds every value so far. Cells that only have a format do not count."""

    def __init__(self) -> None:
        self.height = self.width = 0

    def reach(self, row: int, column: int) -> None:
        """Both count from 1."""
        self.height, self.width = max(self.height, row), max(self.width, column)
        if self.height * self.width > MAX_CELLS:
            check_size(self.height, self.width, f"the value in {letter(column - 1)}{row}")


class _ExcelSheet(_Extent):
    """A row or a cell that does not give its place follows the one before."""

    def __init__(self) -> None:
        super().__init__()
        self.row = self.column = 0
        self.kind: str | None = None
        self.columns: dict[str, int] = {}
        self.errors: dict[str, str] = {}
        self.uncomputed: dict[str, None] = {}
        self.parser = expat.ParserCreate()

    @property
    def cell(self) -> str:
        return f"{letter(self.column - 1)}{self.row}"

    def start(self, tag: str, attributes: Attributes) -> None:
        self.parser.CharacterDataHandler = None
        name = tag.rpartition(":")[2]
        if name == "c":
            self.kind = attributes.get("t")
            self._move_to(attributes.get("r"))
        elif name in ("v", "is"):
            if self.row > self.height or self.column > self.width:
                self.reach(self.row, self.column)
            if self.kind == "e" or self.uncomputed:
                self.parser.CharacterDataHandler = self._value
        elif name == "row":
            self.row, self.column = int(attributes.get("r", self.row + 1)), 0
        elif name == "f" and self.kind != "str":  # a formula whose result is an empty text has been worked out
            self.uncomputed[self.cell] = None

    def _move_to(self, reference: str | None) -> None:
        if reference is None:
            self.column += 1
            return
        letters = reference.rstrip(digits)
        if letters not in self.columns:
            self.columns[letters] = sum((int(one, 36) - 9) * 26**power for power, one in enumerate(letters[::-1]))
        self.row, self.column = int(reference[len(letters) :]), self.columns[letters]

    def _value(self, text: str) -> None:
        if text.strip():
            self.uncomputed.pop(self.cell, None)
            if self.kind == "e":
                self.errors[self.cell] = text


class _OpenDocument(_Extent):
    """Rows and cells give no places, but say how often they repeat."""

    def __init__(self) -> None:
        super().__init__()
        self.sheet, self.row, self.column = "", 0, 0
        self.parser = expat.ParserCreate()
        self.first_rows: dict[str, int] = {}
        self.refusals: dict[str, LimitError] = {}

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "table:table":
            self.sheet, self.row, self.height, self.width = attributes.get("table:name", ""), 0, 0, 0
        elif self.sheet in self.refusals:
            return
        elif tag == "table:table-row":
            self.first_rows.setdefault(self.sheet, self.parser.CurrentByteIndex)
            self.row, self.column = self.row + int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self.column += int(attributes.get("table:number-columns-repeated", 1))
            if "office:value-type" in attributes or "office:value" in attributes:
                try:
                    self.reach(self.row, self.column)
                except LimitError as refusal:
                    self.refusals[self.sheet] = refusal


def survey_excel(archive: zipfile.ZipFile, sheet: str) -> list[str]:
    """Refuse a sheet that is too large. Otherwise, notes on its errors and on its formulas without a value."""
    found, notes = _ExcelSheet(), []
    if part := _part_of(archive, sheet):
        _walk(archive, part, found.start, found.parser)
    if found.errors:
        kinds = list(dict.fromkeys(found.errors.values()))
        notes.append(f"Errors ({quoted(kinds)}) were read as missing values: {_where(list(found.errors))}.")
    if found.uncomputed:
        notes.append(
            f"Formulas without a stored value were read as missing ({_where(list(found.uncomputed))}). Open the "
            "workbook in a spreadsheet program and save it, to have them worked out."
        )
    return notes


def survey_open_document(content: bytes) -> tuple[bytes, Callable[[str], list[str]]]:
    """The parser takes all the sheets of this format at once, so it gets a copy with those too large left empty.

    Also gives a survey that refuses those sheets.
    """
    found, archive = _OpenDocument(), zipfile.ZipFile(io.BytesIO(content))
    _walk(archive, "content.xml", found.start, found.parser)

    def survey(sheet: str) -> list[str]:
        if sheet in found.refusals:
            raise found.refusals[sheet]
        return []

    if not found.refusals:
        return content, survey
    xml, copy = archive.read("content.xml"), io.BytesIO()
    for start in sorted((found.first_rows[sheet] for sheet in found.refusals), reverse=True):
        xml = xml[:start] + xml[xml.index(b"</table:table>", start) :]
    with zipfile.ZipFile(copy, "w") as emptied:
        for name in archive.namelist():
            emptied.writestr(name, xml if name == "content.xml" else archive.read(name))
    return copy.getvalue(), survey


def _where(cells: list[str]) -> str:
    return f"{cells[0]} and {len(cells) - 1:,} more" if len(cells) > 1 else cells[0]


def _walk(
    archive: zipfile.ZipFile,
    part: str,
    start: Callable[[str, Attributes], None],
    parser: expat.XMLParserType | None = None,
) -> None:
    """Damage only ends the walk. The workbook's parser forgives some, and reports the rest."""
    parser = parser or expat.ParserCreate()
    parser.StartElementHandler, parser.buffer_text = start, True
    with suppress(KeyError), archive.open({name.lower(): name for name in archive.namelist()}[part.lower()]) as xml:
        try:
            parser.ParseFile(xml)
        except (LimitError, MemoryError):
            raise
        except Exception:
            return


def _part_of(archive: zipfile.ZipFile, sheet: str) -> str | None:
    ids: dict[str | None, str | None] = {}
    targets: dict[str | None, str | None] = {}

    def note(tag: str, attributes: Attributes) -> None:
        plain = {name.rpartition(":")[2]: value for name, value in attributes.items()}
        if tag.rpartition(":")[2] == "sheet":
            ids[plain.get("name")] = plain.get("id")
        elif "Target" in plain:
            targets[plain.get("Id")] = plain["Target"]

    for part in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels"):
        _walk(archive, part, note)
    if not (target := targets.get(ids.get(sheet))):
        return None
    return target if target.startswith("xl/") else str(PurePosixPath("/xl") / target).lstrip("/")
