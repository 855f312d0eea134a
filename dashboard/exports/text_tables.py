"""Documents saved by early releases have tables of text alone. On loading, their numbers are read from the text."""

import re
from collections.abc import Sequence
from dataclasses import replace

from dashboard.exports.table import Column, Table

_NUMBER = re.compile(r"[−+]?[\d,]+(?:\.(?P<decimals>\d+))?(?P<percent>%?)")
_AS_PYTHON = str.maketrans("−", "-", ",%")


def with_columns_from_text(table: Table) -> Table:
    if table.columns:
        return table
    columns = [
        Column(head, cells) if place < table.text_columns else _parsed(head, cells)
        for place, (head, *cells) in enumerate(zip(table.head, *table.rows, strict=True))
    ]
    return replace(table, columns=columns)


def _parsed(head: str, cells: Sequence[str]) -> Column:
    """With the decimals that it was shown with: more would claim digits that are no longer there."""
    figures = [match for cell in cells if (match := _NUMBER.fullmatch(cell))]
    units = {figure["percent"] for figure in figures}
    if len(units) != 1:
        return Column(head, cells)
    values = [float(cell.translate(_AS_PYTHON)) if _NUMBER.fullmatch(cell) else cell for cell in cells]
    places = max(len(figure["decimals"] or "") for figure in figures)
    return Column(head, values, "percent" if units == {"%"} else "number", places)
