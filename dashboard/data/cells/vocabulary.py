"""The distinct texts of a sheet, each classified once however often it occurs."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dashboard.data.cells.numbers import Spelling, marks_missing, spelling
from dashboard.data.cells.patterns import pattern

Ints = NDArray[np.integer]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

_NINES = bytes.maketrans(b"012345678", b"9" * 9)
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\xad\x1a]|\x1b\\[[0-9;]*m")
_SPACES = re.compile(r"[^\S ]\s*| \s+")
_WIDE_OR_FOREIGN = re.compile(r"[^\D0-9]|[\uff01-\uff5e]")
_KEPT_AS_TEXT = re.compile(r"""(?<=\0) ?(?:="([^"\0]*)"|'([^'\0]*)'?) ?(?=\0)""")


class Kind(IntEnum):
    EMPTY = 0
    MISSING = 1
    NUMBER = 2
    DATE = 3
    PART = 4
    """A month, quarter or time of day without its year."""
    TEXT = 5


@dataclass(frozen=True)
class Vocabulary:
    """Arrays indexed by a cell's code; code 0 is the empty cell.

    `point` and `comma` are its value with each decimal mark, before any K or M after it is multiplied out.
    """

    texts: NDArray[np.object_]
    kinds: NDArray[np.int8]
    shape_ids: Ints
    shapes: list[str]
    point: Floats
    comma: Floats
    numbers: Floats
    """Its value with either mark: good enough to recognise years, indexes and codes."""

    def by_shape(self, codes: Ints) -> Iterator[tuple[str, Ints]]:
        """Each shape among these codes, and the places in `codes` that have it."""
        for shape_id, places in groups(self.shape_ids[codes]):
            yield self.shapes[shape_id], places


def groups(labels: Ints) -> Iterator[tuple[int, Ints]]:
    """Each distinct label, with the places that have it, in their order."""
    order = np.argsort(labels, kind="stable")
    for places in np.split(order, np.flatnonzero(np.diff(labels[order])) + 1) if len(labels) else []:
        yield int(labels[places[0]]), places


def shape_of(text: str) -> str:
    return text.encode(errors="replace").translate(_NINES).decode()


def classify(shape: str) -> tuple[Kind, Spelling | None]:
    if not shape:
        return Kind.EMPTY, None
    number, date = spelling(shape), pattern(shape)
    if number and not (date and date.worded and not number.marks.strip()):
        return Kind.NUMBER, number
    if date:
        return Kind.DATE if date.has_year else Kind.PART, None
    return Kind.MISSING if marks_missing(shape) else Kind.TEXT, None


def encode(cells: Sequence[str]) -> tuple[Ints, Vocabulary]:
    """A code for each cell, and the vocabulary that explains the codes."""
    raw_codes, raw = _factorize(["", *cells])
    tidied = _tidied(raw.tolist())
    tidy_codes, texts = (np.arange(len(raw), dtype=np.int32), raw) if tidied == raw.tolist() else _factorize(tidied)
    shape_ids, shapes = _factorize(shape_of("\0".join(texts)).split("\0"))
    classes = [classify(shape) for shape in shapes]
    kinds = np.array([kind for kind, _ in classes], dtype=np.int8)[shape_ids]
    point, comma = np.full((2, len(texts)), np.nan)
    numeric = np.flatnonzero(kinds == Kind.NUMBER)
    for shape_id, places in groups(shape_ids[numeric]):
        if number := classes[shape_id][1]:
            codes = numeric[places]
            point[codes], comma[codes] = number.read(texts[codes].tolist())
    factors = np.array([number.factor if number and number.surely_scaled else 1 for _, number in classes])
    numbers = np.where(np.isnan(point), comma, point) * factors[shape_ids]
    kinds[(kinds == Kind.NUMBER) & np.isnan(numbers)] = Kind.TEXT
    vocabulary = Vocabulary(texts, kinds, shape_ids, shapes.tolist(), point, comma, numbers)
    return tidy_codes[raw_codes[1:]], vocabulary


def _factorize(texts: list[str]) -> tuple[NDArray[np.int32], NDArray[np.object_]]:
    codes, distinct = pd.factorize(np.array(texts, dtype=object))
    return codes.astype(np.int32), distinct


def _tidied(texts: list[str]) -> list[str]:
    """Without padding, invisible characters, and the ' or ="" that make a spreadsheet keep a number as text."""
    joined = "\0" + "\0".join(texts) + "\0"
    if not joined.isascii() or "\x1a" in joined or "\x1b" in joined:
        joined = _WIDE_OR_FOREIGN.sub(_in_ascii, _INVISIBLE.sub("", unicodedata.normalize("NFC", joined)))
    if not joined.isascii() or any(space in joined for space in ("  ", "\t", "\n", "\r")):
        joined = _SPACES.sub(" ", joined)
    if "'" in joined or '="' in joined:
        joined = _KEPT_AS_TEXT.sub(r"\1\2", joined)
    return list(map(str.strip, joined[1:-1].split("\0")))


def _in_ascii(match: re.Match[str]) -> str:
    char = match[0]
    return str(unicodedata.digit(char)) if char.isdigit() else unicodedata.normalize("NFKC", char)
