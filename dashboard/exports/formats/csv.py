"""CSV, and a forecast's record as the rows of one."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

Row = Sequence[str | float | None]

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


def tidy_rows(records: Iterable[dict[str, Any]]) -> Iterator[Row]:
    """Forecast records as one row for each holdout, future and longer period, and one for each series that failed."""
    head = ("series", "part", "date", "actual", "value", "lower", "upper", "model", "error", "adjusted", "reason")
    yield head
    for record in records:
        if "error" in record:
            rows = [{"part": "failed", "error": record["error"]}]
        else:
            holdout = record["holdout"] or {"rows": []}
            rows = [row | {"part": "holdout", "model": holdout["model"]} for row in holdout["rows"]]
            rows += [row | {"part": "forecast", "model": record["model"]["label"]} for row in record["forecast"]]
            for row in record.get("periods", ()):
                rows.append(row | {"part": record["per"], "date": row["from"], "model": record["model"]["label"]})
        yield from ((record["series"]["name"], *map(row.get, head[1:])) for row in rows)


def remarks(record: dict[str, Any]) -> list[str]:
    """The concerns, findings and notes of a forecast's record, which its rows have no place for."""
    concerns = [concern["text"] for concern in record.get("trust", {}).get("concerns", ())]
    findings = [one["text"] for one in record.get("findings", ()) if not any(one["text"] in text for text in concerns)]
    return [*concerns, *findings, *record.get("notes", ())]
