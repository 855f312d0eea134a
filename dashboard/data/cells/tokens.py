"""Split the shape of a date into tokens.

Tokens: Y four digits, n one or two digits, M a month, P a numbered half-year, quarter or week. On the way there
are also R an ordinal or a Roman numeral, K a marker such as Q or "week", and F a word for a financial year.
"""

import re
from dataclasses import dataclass, replace

from dashboard.data.cells.span import Span
from dashboard.data.cells.words import FILLERS, FINANCIAL, MONTHS, ORDINALS, ROMAN, SEASONS, UNITS, WEEKDAYS, fold

Source = slice | int
"""Where in the text a field's digits are, or its value if words give it."""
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
_WORD = re.compile(r"9+|年度|[年月日期第년월일一二三四]|(?<=9)[QT](?=I)|[^\W\d_年月日期第년월일]+")


@dataclass(frozen=True)
class Token:
    kind: str
    source: Source = 0
    span: Span = Span.NONE
    word: str = ""
    roman: bool = False


def tokens_in(shape: str) -> list[Token] | None:
    """Numbers, months and markers, with each marker joined to its number. None if any word is foreign to dates."""
    tokens: list[Token] = []
    for match in _WORD.finditer(shape):
        text, word = match[0], fold(match[0])
        if text == "99999" and [token.word for token in tokens] == ["q"]:  # Q12024
            year = slice(match.start() + 1, match.end())
            tokens += [Token("n", slice(match.start(), year.start)), Token("Y", year)]
        elif text[0] == "9":
            if len(text) not in (1, 2, 4):
                return None
            tokens.append(Token("Y" if len(text) == 4 else "n", slice(*match.span()), word=text))
        elif word in MONTHS and word not in WEEKDAYS:
            tokens.append(Token("M", MONTHS[word]))
        elif text in SEASONS:
            tokens.append(Token("M", SEASONS[text], word="season"))
        elif word in ORDINALS:
            tokens.append(Token("R", ORDINALS[word], word="9"))
        elif text in ROMAN and _is_numeral(match):
            tokens.append(Token("R", ROMAN[text], word="9", roman=True))
        elif span := _WORD_MARKERS.get(word) or _LETTER_MARKERS.get(word):
            tokens.append(Token("K", span=span, word=word))
        elif word in FINANCIAL:
            tokens.append(Token("F"))
        elif word not in FILLERS and word not in WEEKDAYS and word != "d":
            return None
    return _joined(tokens, week_of_date=bool(re.match(r"(?i)w/[ec]|w(ee)?k (of|end|beg|comm|start)", shape)))


def _is_numeral(word: re.Match[str]) -> bool:
    """X2024 is a year made into a name, V12 is a Swedish week, and X alone marks a missing value."""
    after = word.string[word.end() :]
    return word[0] not in "VX" or not (after[:1] == "9" or word.string == "X" or re.match(r"\.? ?99?\b", after))


def _joined(tokens: list[Token], *, week_of_date: bool) -> list[Token]:
    joined: list[Token] = []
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
        joined.append(Token("M" if token.span == Span.MONTH else "P", number.source, token.span))
    with_day = [token.kind for token in joined] == ["n", "R", "Y"]
    return [_unmarked(token, with_day=with_day) if token.kind == "R" else token for token in joined]


def _unmarked(ordinal: Token, *, with_day: bool) -> Token:
    """I to IV are quarters, until the rest of their column shows them to be months."""
    if ordinal.roman and (with_day or ordinal.source not in (1, 2, 3, 4)):
        return replace(ordinal, kind="M")
    return replace(ordinal, kind="P", span=Span.QUARTER)
