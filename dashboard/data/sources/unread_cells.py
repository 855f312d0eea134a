"""Cells of an Excel workbook that the parser gives as empty: errors, and formulas that were never worked out."""

import re
import zipfile
from html import unescape
from pathlib import PurePosixPath

from dashboard.data.reading import quoted

_ERROR = re.compile(rb'<c r="(\w+)"[^>]*? t="e"[^>]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>([^<]*)</v>')
# A formula whose result is an empty text has been worked out.
_NO_VALUE = re.compile(rb'<c r="(\w+)"(?![^>]* t="str")[^>]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>')


def unread_cells(archive: zipfile.ZipFile, sheet: str) -> list[str]:
    """A note on each of the two kinds that the sheet has."""
    try:
        xml = archive.read(_member(archive, sheet))
    except KeyError:
        return []
    notes = []
    if errors := _ERROR.findall(xml) if b't="e"' in xml else []:
        kinds = list(dict.fromkeys(text.decode(errors="replace") for _, text in errors))
        notes.append(f"Errors ({quoted(kinds)}) were read as missing values: {_where([cell for cell, _ in errors])}.")
    if blank := _NO_VALUE.findall(xml) if b"<f" in xml else []:
        notes.append(
            f"Formulas without a stored value were read as missing ({_where(blank)}). Open the workbook in a "
            "spreadsheet program and save it, to have them worked out."
        )
    return notes


def _where(cells: list[bytes]) -> str:
    return cells[0].decode() + f" and {len(cells) - 1:,} more" * (len(cells) > 1)


def _member(archive: zipfile.ZipFile, sheet: str) -> str:
    def entries(member: str, tag: str) -> list[dict[str, str]]:
        tags = re.findall(rf"<(?:\w+:)?{tag} [^>]*>", archive.read(member).decode(errors="replace"))
        return [{name: unescape(value) for name, value in re.findall(r'(\w+)="([^"]*)"', one)} for one in tags]

    ids = {one["name"]: one["id"] for one in entries("xl/workbook.xml", "sheet")}
    targets = {one["Id"]: one["Target"] for one in entries("xl/_rels/workbook.xml.rels", "Relationship")}
    return str(PurePosixPath("/xl") / targets[ids[sheet]]).lstrip("/")
