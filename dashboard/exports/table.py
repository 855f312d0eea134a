"""The one table of pages, reports, the terminal and workbooks: columns of values, each with its format."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile
from typing import Any, Literal, NamedTuple

from dashboard.exports.formats.terminal import aligned
from dashboard.modelling.words import UNDEFINED, number, p_value, percent

Kind = Literal["text", "date", "number", "count", "ratio", "percent", "share", "chance", "p"]
"""A `date` is given as ISO text, a `percent` from 0 to 100 and a `share` or `chance` from 0 to 1."""
Value = str | int | float | None

_USUAL_PLACES = {"count": 0, "ratio": 2, "percent": 1}


def cell_text(value: Value, kind: Kind, places: int | None = None) -> str:
    if value is None:
        return UNDEFINED
    if isinstance(value, str):
        return value
    if kind == "p":
        return p_value(value)
    places = _USUAL_PLACES.get(kind) if places is None else places
    if kind in ("percent", "share", "chance"):
        return percent(value if kind == "percent" else 100 * value, places or 0)
    return number(value, places)


@dataclass(frozen=True)
class Column:
    """`places` are the decimals, where not the usual ones of the kind. A word may stand in for a missing number."""

    head: str
    values: Sequence[Value]
    kind: Kind = "text"
    places: int | None = None

    @property
    def numeric(self) -> bool:
        return self.kind not in ("text", "date")

    def shown_as(self, texts: Sequence[str]) -> "Shown":
        return Shown(self.head, texts, [self])

    def shown(self) -> "Shown":
        return self.shown_as([cell_text(value, self.kind, self.places) for value in self.values])


class Shown(NamedTuple):
    """A column as it is read, such as "under 1%" or "5 to 7", and the columns of values that it stands for."""

    head: str
    texts: Sequence[str]
    columns: Sequence[Column]


@dataclass(frozen=True)
class Table:
    """A workbook gets the `columns`, with every digit. Pages and reports get `head` and `rows`, which are their text.

    The first `text_columns` of that text are set left. A saved version stores both, so it always reads as issued.
    """

    head: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int = 1
    columns: Sequence[Column] = ()

    @classmethod
    def of(cls, *columns: Column | Shown) -> "Table":
        shown = [one.shown() if isinstance(one, Column) else one for one in columns]
        return cls(
            head=[one.head for one in shown],
            rows=list(zip(*(one.texts for one in shown), strict=True)),
            text_columns=len(list(takewhile(lambda one: not one.columns[0].numeric, shown))),
            columns=[column for one in shown for column in one.columns],
        )

    def lines(self) -> list[str]:
        """For a terminal. A table without rows has none."""
        return aligned([self.head, *self.rows], self.text_columns) if self.rows else []


def filled(named: dict[str, Table]) -> dict[str, Table]:
    """Without the tables that have no rows."""
    return {title: table for title, table in named.items() if table.rows}


def columns_of(entries: Sequence[Any], /, **heads: str | tuple[Any, ...]) -> list[Column]:
    """A column for each key or attribute of the entries. Give its head, or its head, kind and any places."""
    columns = []
    for key, described in heads.items():
        head, *form = [described] if isinstance(described, str) else described
        values = [entry.get(key) if isinstance(entry, dict) else getattr(entry, key) for entry in entries]
        columns.append(Column(head, values, *form))
    return columns


def intervals(
    head: str, limits: Sequence[Sequence[float] | None], texts: Sequence[str], kind: Kind, places: int | None = None
) -> Shown:
    """A workbook has a column for each end."""
    lower = Column(f"{head}, lower", [pair[0] if pair else None for pair in limits], kind, places)
    upper = Column(f"{head}, upper", [pair[1] if pair else None for pair in limits], kind, places)
    return Shown(head, texts, [lower, upper])
