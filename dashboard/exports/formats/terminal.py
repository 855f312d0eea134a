"""Text for a terminal: aligned columns, without control characters."""

import re
from collections.abc import Sequence

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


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
