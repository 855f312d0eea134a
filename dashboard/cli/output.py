"""Results go to standard output or a file; progress and asides go to standard error."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

from dashboard.errors import InputError
from dashboard.exports.formats.csv import to_csv
from dashboard.exports.formats.terminal import printable

Formats = dict[str, Callable[[], str | bytes]]
"""How to make a result in each format. Only the one asked for is made."""


def with_progress(results: Iterable[Any], total: int) -> Iterator[Any]:
    for done, result in enumerate(results, 1):
        if sys.stderr.isatty() or done % 100 == 0 or done == total:
            end = "\r" if sys.stderr.isatty() and done < total else "\n"
            print(f"{done:,} of {total:,} done", end=end, file=sys.stderr, flush=True)
        yield result


def as_json(record: dict[str, Any]) -> str:
    return json.dumps(record, allow_nan=False)


def as_csv(rows: Iterable[Any], notes: Iterable[str]) -> str:
    """CSV has no place for notes, so they go to standard error."""
    for note in notes:
        print(printable(note), file=sys.stderr)
    return to_csv(rows).removesuffix("\n")


def write(formats: Formats, name: str | None, path: Path | None) -> None:
    if path and not path.parent.is_dir():  # before any notes are printed
        raise InputError(f"“{path}” cannot be written: there is no such folder. Choose another path.")
    ending = path.suffix.lower().removeprefix(".") if path else ""
    content = formats[name or (ending if ending in formats else "table")]()
    if path is not None:
        try:
            path.write_bytes(_encoded(content))
        except OSError as error:
            raise InputError(f"“{path}” cannot be written: {error.strerror}. Choose another path.") from None
    elif isinstance(content, str) and (name in (None, "table") or not _piped()):
        encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
        print(content.encode(encoding, "replace").decode(encoding), flush=True)
    elif _piped():  # as a file would have it, whatever the terminal's encoding
        sys.stdout.buffer.write(_encoded(content))
        sys.stdout.buffer.flush()
    else:
        raise InputError(f"The {name} format is not text. Name a file for it with --output.")


def _piped() -> bool:
    return hasattr(sys.stdout, "buffer") and not sys.stdout.isatty()


def _encoded(content: str | bytes) -> bytes:
    return content if isinstance(content, bytes) else f"{content}\n".encode()
