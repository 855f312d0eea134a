"""The two plain forms of a table: CSV, and aligned columns for a terminal."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

Row = Sequence[str | float | None]

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def to_csv(rows: Iterable[Row]) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    output = io.StringIO()
    csv.writer(output, lineterminator="\n").writerows(
        [f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell for cell in row] for row in rows
    )
    return output.getvalue()


def printable(text: str) -> str:
    """Without the control characters that a terminal would obey."""
    return _CONTROL.sub(" ", text)


def columns(rows: Sequence[Sequence[str]], text_columns: int = 1) -> list[str]:
    """The first columns are set left and the rest right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        printable(
            "  ".join(
                cell.ljust(width) if i < text_columns else cell.rjust(width)
                for i, (cell, width) in enumerate(zip(row, widths, strict=True))
            ).rstrip()
        )
        for row in rows
    ]


def note_lines(notes: Sequence[str]) -> list[str]:
    return ["", "Notes", *(f"- {printable(note)}" for note in notes)] if notes else []
