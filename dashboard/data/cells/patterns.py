"""Dates as people write them. A shape (a text with every digit made 9) is split into tokens, which give a pattern.

Fields: y year, e the year in which a financial year ends, m month, d day, p the number of a P, and x a number
beside a year whose meaning only the whole column can tell (2005-06). The other fields are spelled out.
"""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from dashboard.data.cells.span import Span
from dashboard.data.cells.tokens import Source, Token, tokens_in
from dashboard.data.cells.words import ERAS
from dashboard.data.reading import DateOrder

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
_TIME = re.compile(
    r"(?:^|[T_ ]|, |(?<=9999):(?=99:99:99))(?P<hour>99?)"
    r"(?::(?P<minute>99)(?::(?P<second>99)(?:[.,]9+)?)?|(?= ?[AaPp]\.?[Mm])|(?<=99T99))"
    r" ?(?P<noon>[AaPp]\.?[Mm]\.?)? ?(?:Z|Uhr|h|[A-Z]{1,3}T|UTC)? ?"
    r"(?:(?P<sign>[-+])(?P<ahead>99):?(?P<ahead_minutes>99)?)?"
    r"(?: [A-Z]{3,4})?(?: ?- ?99:99)?$"
)
_REMARKS = re.compile(
    r"(?<=.)(?:\s?(?:\[[^\]]*\]|\([^)]*\)|[*†¹²³⁴⁵ᵃᵉᵖʳ]|(?:(?<=9999)|(?<= ))9[)/]|JJ99)"
    r"|(?<!9999) /?[a-z]9(?<![hkmqstw]9)| [a-z]\))+$"
)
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


@lru_cache(maxsize=4096)
def pattern(shape: str) -> Pattern | None:
    """The pattern of a date, of a part of one (March, Q2, 14:00), or None for any other shape."""
    if len(shape) > 64 or re.search(r"[;|\t=%$€£<>\"]|9,9+(,|$)(?<!,9999)|^[-+(]", shape):
        return None
    # A code may be followed by its label, which for a period is the same again.
    shape = re.sub(r"^(.+): \1$", r"\1", _REMARKS.sub("", shape))
    if (ends := _RANGE.fullmatch(shape)) and re.sub(r"[^\W\d]+|9+", "", ends[1]) == re.sub(r"[^\W\d]+|9+", "", ends[2]):
        return _from_range(ends)
    if era := re.match(rf"({'|'.join(ERAS)})(99?|元)(?=年)", shape):
        year = Token("Y", 1 if era[2] == "元" else slice(*era.span(2)))
        rest = tokens_in(" " * era.end() + shape[era.end() :])
        return None if rest is None else _from_tokens(shape, [year, *rest], {"era": ERAS[era[1]]})
    if re.fullmatch(r"9999[. ] ?9/9", shape):
        fraction: dict[str, Source] = {"y": slice(0, 4), "p": slice(len(shape) - 3, len(shape) - 2)}
        return Pattern(Span.QUARTER, dict.fromkeys(ORDERS, fraction | {"out_of": slice(len(shape) - 1, len(shape))}))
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
    tokens = tokens_in(shape)
    return _from_tokens(shape, tokens, clock) if tokens else None


def _from_range(ends: re.Match[str]) -> Pattern | None:
    """From one date to another: dated by the first, except that a few months are dated by their last, like Jan-Mar."""
    first, last = pattern(ends[1]), pattern(" " * ends.start(2) + ends[2])
    if first and last and first.span == last.span == Span.MONTH:
        months = _months_between(first.readings["dmy"].get("m"), last.readings["dmy"].get("m"))
        if 1 < months < 12:
            return replace(last, readings={order: one | {"months": months} for order, one in last.readings.items()})
    return first


def _months_between(first: Source | None, last: Source | None) -> int:
    """How many months a range covers; 0 unless both are named in words."""
    return (last - first) % 12 + 1 if isinstance(first, int) and isinstance(last, int) else 0


def _clock(time: re.Match[str]) -> dict[str, Source]:
    names = ("hour", "minute", "second", "ahead", "ahead_minutes")
    fields: dict[str, Source] = {name: slice(*time.span(name)) for name in names if time[name]}
    if time["noon"]:
        fields["afternoon"] = int(time["noon"][0] in "Pp")
    if time["sign"]:
        fields["behind"] = int(time["sign"] == "-")
    return fields


def _from_tokens(shape: str, tokens: list[Token], extras: dict[str, Source]) -> Pattern | None:
    financial = any(token.kind == "F" for token in tokens)
    tokens, months = _without_month_range([token for token in tokens if token.kind != "F"], shape)
    marks = {"months": months, "roman": any(token.roman for token in tokens), "after_space": shape == "9999 9"}
    extras = extras | {name: int(mark) for name, mark in marks.items() if mark}
    kinds = "".join(token.kind for token in tokens)
    worded = bool(set(kinds) & set("MP"))
    spellings = ({"n": "y", "nn": "ye"}.get(kinds) if financial else None) or _FIELDS.get(kinds)
    if not spellings:
        return None
    if kinds in ("Mn", "Pn") and re.search(r"[^\W\d]9$", shape):  # out_1 and IV2 are names
        return None
    spaced = re.search(r"9 +9", shape) and shape not in ("9999 99", "9999 9")
    if not worded and (spaced or (kinds == "nn" and not re.search("9[-/]9", shape))):
        return None
    per_order = spellings.split() if " " in spellings else [spellings] * len(ORDERS)
    readings = {
        order: dict(zip(fields, (token.source for token in tokens), strict=True)) | extras
        for order, fields in zip(ORDERS, per_order, strict=True)
        if fields != "-"
    }
    fields = per_order[0]
    if "p" in fields:
        span = next(token.span for token in tokens if token.kind == "P")
    else:
        span = Span.DAY if "d" in fields else Span.MONTH if set(fields) & set("mx") else Span.YEAR
    return Pattern(span, readings, worded, financial)


def _without_month_range(tokens: list[Token], shape: str) -> tuple[list[Token], int]:
    """Jan-Mar 2024 and 2024年1-3月 are dated by their last month. With the tokens left, the months in the range."""
    kinds = "".join(token.kind for token in tokens)
    if re.fullmatch("(YP|PY)MM", kinds):
        return tokens[:2], 0
    if re.fullmatch("MMM?Y?|YMMM?", kinds) or (kinds == "YnM" and "月" in shape):
        months = [token for token in tokens if token.kind != "Y"]
        kept = [token for token in tokens if token.kind == "Y" or token is months[-1]]
        return kept, _months_between(months[0].source, months[-1].source) or 2
    return tokens, 3 if any(token.word == "season" for token in tokens) else 0
