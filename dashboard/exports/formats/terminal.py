"""Text for a terminal: aligned columns, without control characters."""

import re
import textwrap
from collections.abc import Sequence

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_WIDTH = 100


def printable(text: str) -> str:
    """Without the control characters that a terminal would obey."""
    return _CONTROL.sub(" ", text)


def wrapped(*paragraphs: str) -> list[str]:
    return [line for paragraph in paragraphs for line in textwrap.wrap(printable(paragraph), _WIDTH)]


def aligned(rows: Sequence[Sequence[str]], text_columns: int = 1) -> list[str]:
    """The first columns are set left and the rest right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        cells = [
            cell.ljust(width) if place < text_columns else cell.rjust(width)
            for place, (cell, width) in enumerate(zip(row, widths, strict=True))
        ]
        lines.append(printable("  ".join(cells).rstrip()))
    return lines


def block(title: str, lines: Sequence[str]) -> list[str]:
    """The lines under their title and above a blank line; nothing if there are none."""
    return [title, *lines, ""] if lines else []


def note_lines(notes: Sequence[str]) -> list[str]:
    return ["", "Notes", *(f"- {printable(note)}" for note in notes)] if notes else []
