"""Dates as people write them. A shape (a text with every digit made 9) is split into tokens, which give a pattern.

Tokens: Y four digits, n one or two digits, M a month, P a numbered half-year, quarter or week. On the way there
are also R an ordinal or a Roman numeral, K a marker such as Q or "week", and F a word for a financial year.
Fields: y year, e the year in which a financial year ends, m month, d day, p the number of a P, and x a number
beside a year whose meaning only the whole column can tell (2005-06). The other fields are spelled out.
"""

import re
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import lru_cache

from dashboard.data.cells.words import ERAS, FILLERS, FINANCIAL, MONTHS, ORDINALS, ROMAN, SEASONS, UNITS, WEEKDAYS, fold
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
_WORD = re.compile(r"9+|年度|[年月日期第년월일一二三四]|(?<=9)[QT](?=I)|[^\W\d_年月日期第년월일]+")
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
    roman: bool = False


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
        year = _Token("Y", 1 if era[2] == "元" else slice(*era.span(2)))
        rest = _tokens(" " * era.end() + shape[era.end() :])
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
    tokens = _tokens(shape)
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


def _tokens(shape: str) -> list[_Token] | None:
    """Numbers, months and markers, with each marker joined to its number. None if any word is foreign to dates."""
    tokens: list[_Token] = []
    for match in _WORD.finditer(shape):
        text, word = match[0], fold(match[0])
        if text == "99999" and [token.word for token in tokens] == ["q"]:  # Q12024
            year = slice(match.start() + 1, match.end())
            tokens += [_Token("n", slice(match.start(), year.start)), _Token("Y", year)]
        elif text[0] == "9":
            if len(text) not in (1, 2, 4):
                return None
            tokens.append(_Token("Y" if len(text) == 4 else "n", slice(*match.span()), word=text))
        elif word in MONTHS and word not in WEEKDAYS:
            tokens.append(_Token("M", MONTHS[word]))
        elif text in SEASONS:
            tokens.append(_Token("M", SEASONS[text], word="season"))
        elif word in ORDINALS:
            tokens.append(_Token("R", ORDINALS[word], word="9"))
        elif text in ROMAN and _is_numeral(match):
            tokens.append(_Token("R", ROMAN[text], word="9", roman=True))
        elif span := _WORD_MARKERS.get(word) or _LETTER_MARKERS.get(word):
            tokens.append(_Token("K", span=span, word=word))
        elif word in FINANCIAL:
            tokens.append(_Token("F"))
        elif word not in FILLERS and word not in WEEKDAYS and word != "d":
            return None
    return _joined(tokens, week_of_date=bool(re.match(r"(?i)w/[ec]|w(ee)?k (of|end|beg|comm|start)", shape)))


def _is_numeral(word: re.Match[str]) -> bool:
    """X2024 is a year made into a name, V12 is a Swedish week, and X alone marks a missing value."""
    after = word.string[word.end() :]
    return word[0] not in "VX" or not (after[:1] == "9" or word.string == "X" or re.match(r"\.? ?99?\b", after))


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
        elif len(token.word) > 2 and any(other.kind == "M" for other in (*joined, *rest)):
            continue  # the March quarter
        else:
            return []
        joined.append(_Token("M" if token.span == Span.MONTH else "P", number.source, token.span))
    with_day = [token.kind for token in joined] == ["n", "R", "Y"]
    return [_unmarked(token, with_day=with_day) if token.kind == "R" else token for token in joined]


def _unmarked(ordinal: _Token, *, with_day: bool) -> _Token:
    """I to IV are quarters, until the rest of their column shows them to be months."""
    if ordinal.roman and (with_day or ordinal.source not in (1, 2, 3, 4)):
        return replace(ordinal, kind="M")
    return replace(ordinal, kind="P", span=Span.QUARTER)


def _from_tokens(shape: str, tokens: list[_Token], extras: dict[str, Source]) -> Pattern | None:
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


def _without_month_range(tokens: list[_Token], shape: str) -> tuple[list[_Token], int]:
    """Jan-Mar 2024 and 2024年1-3月 are dated by their last month. With the tokens left, the months in the range."""
    kinds = "".join(token.kind for token in tokens)
    if re.fullmatch("(YP|PY)MM", kinds):
        return tokens[:2], 0
    if re.fullmatch("MMM?Y?|YMMM?", kinds) or (kinds == "YnM" and "月" in shape):
        months = [token for token in tokens if token.kind != "Y"]
        kept = [token for token in tokens if token.kind == "Y" or token is months[-1]]
        return kept, _months_between(months[0].source, months[-1].source) or 2
    return tokens, 3 * any(token.word == "season" for token in tokens)
