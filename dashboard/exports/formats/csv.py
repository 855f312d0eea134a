"""CSV, and a forecast's record as the rows of one."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

Row = Sequence[str | float | None]

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")


def to_csv(rows: Iterable[Row]) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    output = io.StringIO()
    csv.writer(output, lineterminator="\n").writerows(
        [f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell for cell in row] for row in rows
    )
    return output.getvalue()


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
