"""A document as a file, in each format that it can take."""

import json
import re
from collections.abc import Callable
from typing import NamedTuple

from dashboard.exports.document import Document, Heading
from dashboard.exports.formats import excel
from dashboard.exports.formats.csv import tidy_rows, to_csv
from dashboard.exports.formats.document_workbook import spreadsheet
from dashboard.exports.formats.report import report


class Format(NamedTuple):
    media_type: str
    make: Callable[[Document, Heading], bytes]


FORMATS = {
    "html": Format("text/html", lambda document, heading: report(document, heading).encode()),
    "xlsx": Format(excel.MEDIA_TYPE, spreadsheet),
    # The byte-order mark tells Excel the encoding.
    "csv": Format("text/csv", lambda document, _: to_csv(tidy_rows([document.record])).encode("utf-8-sig")),
    "json": Format("application/json", lambda document, _: json.dumps(document.record).encode()),
}


def file_name(title: str, ending: str) -> str:
    """Letters, digits and hyphens only, so that it is safe in a header and on any disk."""
    stem = re.sub(r"[\W_]+", "-", title).strip("-")[:60]
    return f"{stem or 'series'}-forecast.{ending}"
