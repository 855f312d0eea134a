"""What kind of file this is, judged by its content, and the sheets in it."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, partial

from dashboard.data.cells.grid import Grid
from dashboard.data.cells.vocabulary import Kind
from dashboard.data.limits import MAX_FILE_BYTES, MAX_UNPACKED_BYTES
from dashboard.data.sources.delimited import samples_of, split, with_plain_line_ends
from dashboard.data.sources.encoding import decode
from dashboard.data.sources.survey import survey_excel, survey_open_document
from dashboard.data.sources.workbook import DAMAGED, PROTECTED, Workbook
from dashboard.errors import InputError

_REMEDY = "Save the table as CSV or as an Excel workbook, or paste its cells."
_NOT_TABLES = {
    rb"\s*%PDF": "a PDF",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|RIFF....WEBP|BM....\x00{4}|....ftyp(hei|avi)": "an image",
    rb"PAR1[\x00-\x1f]": "a Parquet file",
    rb"SQLite format": "a database",
    rb"\{\\rtf": "a text document",
    rb"Rar!|7z\xbc\xaf|\xfd7zXZ|BZh\d1AY": "a compressed archive",
}
_MARKUP = {r"\s*<(?i:[?!]|html|table|meta|div|body|head)": "a web page or XML", r'\s*(\[\s*)*\{\s*"': "JSON"}
_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_OPENING_BYTES = 20_000
_UNPACKING_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, NotImplementedError, RuntimeError, ValueError)


@dataclass(frozen=True)
class Source:
    """An opened file. Text has no sheet names, and its one grid is asked for with None."""

    container: str
    cells: Callable[[str | None], tuple[Grid, str | None]]
    """The grid of a sheet, and the delimiter that it was split by."""
    sheets: tuple[str, ...] = ()
    hidden: tuple[str, ...] = ()
    encoding: str | None = None
    notes: tuple[str, ...] = ()
    encodings: dict[str, str] = field(default_factory=dict)
    unread: dict[str, list[str]] = field(default_factory=dict)
    """For each sheet that has been read, notes on its cells that hold something which cannot be."""
    samples: tuple[Callable[[], tuple[Grid, str | None]], ...] = ()
    """Each has some of the rows of a very long text, beginning with its first."""


def is_workbook(content: bytes) -> bool:
    """Or some other zip archive."""
    return content.startswith((_ZIP, _OLD_OFFICE))


def open_source(content: bytes, encoding: str | None) -> Source:
    _check_length(len(content))
    if content.startswith(_ZIP):
        return _from_zip(content, encoding)
    if content.startswith(_OLD_OFFICE):
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise InputError(PROTECTED)
        return _from_workbook(Workbook(content), "Excel 97-2003 workbook")
    if content.startswith(b"\x1f\x8b"):
        try:
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_FILE_BYTES + 1)
        except _UNPACKING_ERRORS as error:
            raise InputError("The compressed file is damaged or incomplete. Download it again.") from error
    return _from_text(content, encoding)


def _check_length(length: int) -> None:
    if length > MAX_FILE_BYTES:
        raise InputError(
            f"The file is larger than the limit of {MAX_FILE_BYTES >> 20} MB. "
            "Keep only the series and years that you need, or split it."
        )


def _from_zip(content: bytes, encoding: str | None) -> Source:
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        members, names = archive.infolist(), archive.namelist()
        if (unpacked := sum(member.file_size for member in members)) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"The file unpacks to {unpacked >> 20:,} MB, and the limit is {MAX_UNPACKED_BYTES >> 20} MB. "
                "Copy the table that you need to a new workbook."
            )
        if any(member.flag_bits & 1 for member in members):
            raise InputError(PROTECTED)
        if any(name.startswith("xl/") for name in names):
            return _from_workbook(Workbook(content, partial(survey_excel, archive)), "Excel workbook")
        if "mimetype" in names and b"spreadsheet" in archive.read("mimetype"):
            return _from_workbook(Workbook(*survey_open_document(content)), "OpenDocument spreadsheet")
        tables = [member for member in members if re.search(r"(?i)\.(csv|tsv|txt)$", member.filename)]
        if not tables:
            raise InputError(f"The file is a document or an archive with no CSV file in it. {_REMEDY}")
        chosen = max(tables, key=lambda member: _digits_in(archive, member))
        _check_length(chosen.file_size)
        text = archive.read(chosen)
    except InputError:
        raise
    except _UNPACKING_ERRORS as error:
        raise InputError(DAMAGED) from error
    return _from_text(text, encoding, (f"Of the archive, the table with most figures was read: “{chosen.filename}”.",))


def _digits_in(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> float:
    """Judged from its opening. The notes that come with a table may be longer than it is."""
    with archive.open(member) as file:
        opening = file.read(_OPENING_BYTES)
    return member.file_size * sum(map(opening.count, b"0123456789")) / max(len(opening), 1)


def _from_workbook(book: Workbook, container: str) -> Source:
    if not book.names:
        raise InputError("The workbook has no sheet with cells.")
    return Source(container, lambda name: _unpacked(book.grid(str(name))), book.names, book.hidden, unread=book.notes)


def _from_text(content: bytes, stated: str | None, notes: tuple[str, ...] = ()) -> Source:
    _check_length(len(content))
    for signature, kind in _NOT_TABLES.items():
        if re.match(signature, content[:64], re.DOTALL):
            raise InputError(f"The file is {kind}, which cannot be read as a table. {_REMEDY}")
    text, encoding, guessed = decode(content, stated)
    text = text.removeprefix("\ufeff").replace("\0", "").rstrip("\x1a")
    if not text.strip():
        raise InputError("The file is empty.")
    if len(re.findall(r"[\x01-\x08\x0e-\x19]", text[:2000])) > min(5, len(text) / 20):
        raise InputError(f"The file is neither text nor a workbook. {_REMEDY}")
    for opening, kind in _MARKUP.items():
        if re.match(opening, text[:2000]):
            raise InputError(f"The file is {kind}, whatever its name says. {_REMEDY}")
    if guessed:
        rivals = ", or ".join(f"{name} for “{words}”" for name, words in list(guessed.items())[1:])
        remedy = f"give the encoding (--encoding): perhaps {rivals}" if rivals else "give the encoding"
        notes += (f"The text is not UTF-8 and was read as {encoding}. If letters look wrong, {remedy}.",)
    text = with_plain_line_ends(text)
    return Source(
        "text",
        cache(lambda _: _text_cells(text)),
        encoding=encoding,
        notes=notes,
        encodings=guessed if len(guessed) > 1 else {},
        samples=tuple(partial(_text_cells, sample) for sample in samples_of(text)),
    )


def _text_cells(text: str) -> tuple[Grid, str | None]:
    grid, delimiter = split(text)
    grid, inner = _unpacked(grid)
    return grid, inner or delimiter


def _unpacked(grid: Grid) -> tuple[Grid, str | None]:
    """A CSV file opened with the wrong delimiter and saved again has each whole line in one cell."""
    if grid.width == 1 and (grid.kinds == Kind.TEXT).mean() > 0.5:
        inner, delimiter = split("\n".join(grid.texts(slice(None), 0)).replace('""', '"'))
        if delimiter in ("comma", "semicolon", "bar"):
            return inner, delimiter
    return grid, None
