"""CSV, and a forecast's record as the rows of one."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from dashboard.exports.record import Record

Row = Sequence[str | float | None]

COLUMNS = ("series", "part", "date", "actual", "value", "lower", "upper", "model", "error", "adjusted", "reason")

# Where commas are decimal marks, a spreadsheet splits the line at semicolons, even those inside quotes.
_BEFORE_A_FORMULA = re.compile(r'(?:^|(?<=[;\t\r\n]))(?=[ "]*[=+\-@])|^(?=\s*[=+\-@]|[\t\r])')
_NEEDS_QUOTES = re.compile(r'[,;"\t\r\n]')


def to_csv(rows: Iterable[Row]) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe before it."""
    return "".join(",".join(map(_field, row)) + "\n" for row in rows)


def _field(cell: str | float | None) -> str:
    if not isinstance(cell, str):
        return "" if cell is None else str(cell)
    text = _BEFORE_A_FORMULA.sub("'", cell)
    return '"{}"'.format(text.replace('"', '""')) if _NEEDS_QUOTES.search(text) else text


def tidy_rows(
    records: Iterable[Record], extras: Iterable[Record] = (), columns: Sequence[str] = COLUMNS
) -> Iterator[Row]:
    """The heads, the entries of each forecast record, and then any `extras`. The `part` column tells them apart."""
    yield columns
    for entry in chain(*map(tidy_entries, records), extras):
        yield [entry.get(column) for column in columns]


def tidy_entries(record: Record) -> list[Record]:
    """One for each holdout, future and longer period of a forecast record, or one alone if the series failed."""
    name = record["series"]["name"]
    if "error" in record:
        return [{"series": name, "part": "failed", "error": record["error"]}]
    holdout, about = record["holdout"] or {"rows": []}, {"series": name, "model": record["model"]["label"]}
    return [
        *(row | about | {"part": "holdout", "model": holdout["model"]} for row in holdout["rows"]),
        *(row | about | {"part": "forecast"} for row in record["forecast"]),
        *(row | about | {"part": record["per"], "date": row["from"]} for row in record.get("periods", ())),
    ]


def remarks(record: Record) -> list[str]:
    """The concerns, findings and notes of a forecast's record, which its rows have no place for."""
    concerns = [concern["text"] for concern in record.get("trust", {}).get("concerns", ())]
    findings = [one["text"] for one in record.get("findings", ()) if not any(one["text"] in text for text in concerns)]
    return [*concerns, *findings, *record.get("notes", ())]
