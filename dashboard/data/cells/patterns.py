"""Dates as people write them. A shape (a text with every digit made 9) is split into tokens, which give a pattern.

Tokens: Y four digits, n one or two digits, M a month, P a numbered half-year, quarter or week.
Fields: y year, e the year in which a financial year ends, m month, d day, p the number of a P, and x a number
beside a year whose meaning only the whole column can tell (2005-06).
"""

import re
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache

from dashboard.data.cells.words import FILLERS, FINANCIAL, MONTHS, ORDINALS, UNITS, WEEKDAYS, fold
from dashboard.data.reading import DateOrder


class Span(IntEnum):
    """How long a period a label names."""

    NONE = 0
    DAY = 1
    WEEK = 2
    MONTH = 3
    QUARTER = 4
    HALF = 5
    YEAR = 6


Source = slice | int
"""Where in the text a field's digits are, or its value if words give it."""
ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy", "ymd")

# For each run of tokens, its fields: one spelling, or one for each of ORDERS with "-" where that order cannot be.
_FIELDS = {
    "Ynn": "ymd",
    "nnY": "dmy mdy -",
    "nnn": "dmy mdy ymd",
    "nMY": "dmy",
    "MnY": "mdy",
    "YMn": "ymd",
    "nMn": "dmy dmy ymd",
    "Mnn": "mdy",
    "YM": "ym",
    "MY": "my",
    "Mn": "my",
    "nM": "ym",
    "M": "m",
    "Y": "y",
    "YY": "ye",
    "Yn": "yx",
    "nY": "xy",
    "nn": "xy xy yx",
    "P": "p",
    "YP": "yp",
    "PY": "py",
    "Pn": "py",
    "nP": "yp",
    "YnP": "yep",
    "YYP": "yep",
    "PYn": "pye",
    "PYY": "pye",
    "Pnn": "pye",
    "nnP": "yep",
    "YPn": "ypd",
    "YnM": "yem",
    "YYM": "yem",
    "MYn": "mye",
    "MYY": "mye",
}
_WORD_MARKERS = {
    word: span
    for unit, span in (("half", Span.HALF), ("quarter", Span.QUARTER), ("month", Span.MONTH), ("week", Span.WEEK))
    for word in UNITS[unit] - {"mon", "mo", "mn"}
}
_LETTER_MARKERS = {
    **dict.fromkeys("qtk", Span.QUARTER),
    **dict.fromkeys("hs", Span.HALF),
    **dict.fromkeys("wuv", Span.WEEK),
    "m": Span.MONTH,
}
_TIME = re.compile(
    r"(?:^|[T_ ]|, )(?P<hour>99?)(?::(?P<minute>99)(?::(?P<second>99)(?:[.,]9+)?)?|(?= ?[AaPp]\.?[Mm])|(?<=T99))"
    r" ?(?P<noon>[AaPp]\.?[Mm]\.?)? ?(?:Z|Uhr|h|[A-Z]{1,3}T|UTC)? ?"
    r"(?:(?P<sign>[-+])(?P<ahead>99):?(?P<ahead_minutes>99)?)?"
    r"(?: [A-Z]{3,4})?(?: ?- ?99:99)?$"
)
_REMARK = re.compile(r"(?<=.)\s*(?:\[[^\]]*\]|\([^)]*\)|[*†¹²³]+| 9\)|JJ99)$")
_RANGE = re.compile(r"(.{8,}?)(?: [-–] | to | bis |/(?=9999-99-99)|(?<=9999)[-–](?=[A-Z]))(.{8,})")


@dataclass(frozen=True)
class Pattern:
    """How to read the dates of one shape. `readings` gives the fields under each date order that can apply."""

    span: Span
    readings: dict[DateOrder, dict[str, Source]]
    worded: bool = False
    financial: bool = False

    @property
    def has_year(self) -> bool:
        return "y" in self.readings["dmy"]


@dataclass(frozen=True)
class _Token:
    kind: str
    source: Source = 0
    span: Span = Span.NONE
    word: str = ""


@lru_cache(maxsize=4096)
def pattern(shape: str) -> Pattern | None:
    """The pattern of a date, of a part of one (March, Q2, 14:00), or None for any other shape."""
    if len(shape) > 64 or re.search(r"[;|\t=%$€£<>\"]|9,9+(,|$)(?<!,9999)|^[-+(]", shape):
        return None
    shape = _REMARK.sub("", shape)
    if (ends := _RANGE.fullmatch(shape)) and re.sub(r"[^\W\d]+|9+", "", ends[1]) == re.sub(r"[^\W\d]+|9+", "", ends[2]):
        shape = ends[1]
    clock: dict[str, Source] = {}
    if time := _TIME.search(shape):
        clock, shape = _clock(time), shape[: time.start()]
        if not shape:
            return Pattern(Span.DAY, dict.fromkeys(ORDERS, clock))
    elif compact := re.fullmatch(r"9{8}[T ]9{4}(99)?Z?", shape):
        clock, shape = {"hour": slice(9, 11), "minute": slice(11, 13)}, compact[0][:8]
    if shape == "9" * 8 and clock:
        clock |= {"y": slice(0, 4), "m": slice(4, 6), "d": slice(6, 8)}
        return Pattern(Span.DAY, dict.fromkeys(ORDERS, clock))
    tokens = _tokens(shape)
    return _from_tokens(shape, tokens, clock) if tokens else None


def _clock(time: re.Match[str]) -> dict[str, Source]:
    names = ("hour", "minute", "second", "ahead", "ahead_minutes")
    fields: dict[str, Source] = {name: slice(*time.span(name)) for name in names if time[name]}
    if time["noon"]:
        fields["afternoon"] = int(time["noon"][0] in "Pp")
    if time["sign"]:
        fields["behind"] = int(time["sign"] == "-")
    return fields


def _tokens(shape: str) -> list[_Token] | None:
    """Numbers, months and markers, with each marker joined to its number. None if any word is foreign to dates."""
    tokens = []
    for match in re.finditer(r"9+|年度|[年月日期第년월일]|[^\W\d_年月日期第년월일]+", shape):
        text, word = match[0], fold(match[0])
        if text[0] == "9":
            if len(text) not in (1, 2, 4):
                return None
            tokens.append(_Token("Y" if len(text) == 4 else "n", slice(*match.span()), word=text))
        elif word in MONTHS and word not in WEEKDAYS:
            tokens.append(_Token("M", MONTHS[word]))
        elif word in ORDINALS and (len(word) > 3 or text.isupper()):
            tokens.append(_Token("R", ORDINALS[word], word="9"))
        elif span := _WORD_MARKERS.get(word) or _LETTER_MARKERS.get(word):
            tokens.append(_Token("K", span=span, word=word))
        elif word in FINANCIAL:
            tokens.append(_Token("F"))
        elif word not in FILLERS and word not in WEEKDAYS and word != "d":
            return None
    return _joined(tokens, week_of_date=bool(re.match(r"(?i)w/[ec]|w(ee)?k (of|end|beg|comm|start)", shape)))


def _joined(tokens: list[_Token], *, week_of_date: bool) -> list[_Token]:
    joined: list[_Token] = []
    rest = tokens[1:] if week_of_date else tokens
    while rest:
        token, *rest = rest
        if token.kind != "K":
            joined.append(token)
            continue
        before = joined[-1] if joined and joined[-1].kind in "nR" else None
        after = rest[0] if rest and rest[0].kind in "nR" else None
        # Q1 is usual, but 1Q24, "3rd quarter" and 3月 have the number first.
        follows = token.word in ("月", "월") or (before is not None and before.word == "9" and len(joined) == 1)
        if before and (follows or not after) and (len(token.word) > 1 or token.word in "qht月월季週周"):
            number = joined.pop()
        elif after:
            number, *rest = rest
        else:
            return []
        joined.append(_Token("M" if token.span == Span.MONTH else "P", number.source, token.span))
    return [_Token("P", token.source, Span.QUARTER) if token.kind == "R" else token for token in joined]


def _from_tokens(shape: str, tokens: list[_Token], clock: dict[str, Source]) -> Pattern | None:
    financial = any(token.kind == "F" for token in tokens)
    tokens = _without_month_range([token for token in tokens if token.kind != "F"], shape)
    kinds = "".join(token.kind for token in tokens)
    worded = bool(set(kinds) & set("MP"))
    spellings = ({"n": "y", "nn": "ye"}.get(kinds) if financial else None) or _FIELDS.get(kinds)
    if not spellings:
        return None
    spaced = re.search(r"9 +9", shape) and shape != "9999 99"
    if not worded and (spaced or (kinds == "nn" and not re.search("9[-/]9", shape))):
        return None
    per_order = spellings.split() if " " in spellings else [spellings] * len(ORDERS)
    readings = {
        order: dict(zip(fields, (token.source for token in tokens), strict=True)) | clock
        for order, fields in zip(ORDERS, per_order, strict=True)
        if fields != "-"
    }
    fields = per_order[0]
    if "p" in fields:
        span = next(token.span for token in tokens if token.kind == "P")
    else:
        span = Span.DAY if "d" in fields else Span.MONTH if set(fields) & set("mx") else Span.YEAR
    return Pattern(span, readings, worded, financial)


def _without_month_range(tokens: list[_Token], shape: str) -> list[_Token]:
    """Jan-Mar 2024 and 2024年1-3月 are dated by their last month, and their spacing then shows them to be quarters."""
    kinds = "".join(token.kind for token in tokens)
    if kinds in ("MMY", "MM", "YMM") or (kinds == "YnM" and "月" in shape):
        first = len(kinds) - 2 if kinds[0] == "Y" else 0
        return tokens[:first] + tokens[first + 1 :]
    return tokens
