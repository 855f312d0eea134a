"""Numbers as people write them. A spelling is worked out once for each shape, a text with every digit made 9."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from dashboard.data.cells.words import fold

_CURRENCY = (
    r"(?:[A-Z]{0,2}\$|[€£¥₹₩₽₺₪₫฿₱₦¢￥円元]|(?:USD|EUR|GBP|CHF|JPY|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|INR|CNY|BRL|MXN"
    r"|ZAR|RM|[Kk]r|Rs|Rp|Fr)\.?|zł|Kč|Ft|руб\.?|R(?= ))"
)
_MINUS = "[-−–‒—－△▲]"
_NUMBER = re.compile(
    rf"""(?P<mark>[rpePE]\ |\*\ ?|[(\[][A-Za-z][)\]]\ ?|~)?
    (?P<before>(?:(?:{_CURRENCY}|{_MINUS}|[+(%])\ ?){{0,3}})
    (?P<digits>(?:9(?:[9.,'’\ ]*9)?[.,]?|[.,]9+)(?:[eE][-+]?9{{1,3}})?)
    (?P<scale>(?:[kKMBmb]|\ ?(?:bn|mn|million|billion))\b)?
    (?P<after>(?:\ ?(?:{_CURRENCY}|[%‰)])){{0,3}}(?:{_MINUS})?)
    (?P<flag>(?:\ ?(?:[*#^†‡¹²³⁴⁵⁶⁷⁸⁹⁾⁽ᵃᵇᵉᵖʳ]{{1,4}}|[A-Za-z]{{1,3}}\b|[bcdefnprsuz]{{4,5}}\b|\|?@[A-Z]|°[CF]?|m[²³]
        |\([A-Za-z9 ,]{{1,12}}\)|\[[A-Za-z9 ,]{{1,12}}\]|(?<=\ )9[)/])){{0,2}})""",
    re.VERBOSE,
)
_SCALES = {"k": 1e3, "K": 1e3, "M": 1e6, "m": 1e6, "b": 1e9, "mn": 1e6, "B": 1e9, "bn": 1e9}
_SCALES |= {"million": 1e6, "billion": 1e9}
_MISSING = re.compile(
    r"[-.:…–—−_*?/·x ]+|:\ ?[a-z@|]{1,4}|\.{2,3} ?[a-z]|#[^ ]+[!?]|#(n/a|nv|n/d|n/b|na)|#{3,}"
    r"|[\[(]([a-z]{1,2}|na|n/a)[\])]"
    r"|[$€£] ?-+|-+ ?[$€£]|n[./]? ?[adv]\.?|k\. ?a\.|nan|nat|null|none|nil|missing|<na>|\\n|[-+]?inf(inity)?|no data"
    r"|not (available|applicable)|withheld|suppressed|tb[cd]"
)


def _grammar(decimal: str, groups: str) -> re.Pattern[str]:
    # Indian grouping has pairs of digits above the thousands: 12,34,567.
    whole = rf"9*|9{{1,3}}(?P<mark>[{groups}'’ ])(?:999(?P=mark))*999|9{{1,2}}(?:,99)+,999"
    return re.compile(rf"(?:{whole})(?:[{decimal}]9*)?(?:[eE][-+]?9+)?")


_WITH_POINT, _WITH_COMMA = _grammar(".", ","), _grammar(",", ".")


@dataclass(frozen=True)
class Spelling:
    """Where the digits of a shape are, and which decimal marks they make sense with."""

    digits: slice
    negative: bool
    scale: str
    """Letters such as K that may stand for thousands. Only the other numbers of a series can tell."""
    with_point: bool
    with_comma: bool
    marks: str
    """The separators among the digits."""
    flagged: bool

    @property
    def factor(self) -> float:
        return _SCALES.get(self.scale, 1)

    @property
    def surely_scaled(self) -> bool:
        """A B or an m after a number may be a flag or a unit, unless it stands among thousands and millions."""
        return self.scale not in ("", "B", "b", "m")

    def read(self, texts: list[str]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The value of each text with a decimal point and with a decimal comma; NaN where that makes no sense."""
        digits = [text[self.digits] for text in texts]
        sign = -1 if self.negative else 1
        unread = np.full(len(texts), np.nan)
        point = self._convert(digits, ".") * sign if self.with_point else unread
        if not set(self.marks) & set(".,"):
            return point, point
        comma = self._convert(digits, ",") * sign if self.with_comma else unread
        if self.with_point and self.with_comma:
            # No one writes 0,123 for a hundred and twenty-three.
            (point if "," in self.marks else comma)[[text[0] == "0" for text in digits]] = np.nan
        return point, comma

    def _convert(self, digits: list[str], decimal: str) -> NDArray[np.float64]:
        joined = "\n".join(digits)
        for mark in self.marks.replace(decimal, ""):
            joined = joined.replace(mark, "")
        values = np.fromiter(map(float, joined.replace(",", ".").split("\n")), np.float64, len(digits))
        return np.where(np.isfinite(values), values, np.nan)


def spelling(shape: str) -> Spelling | None:
    """How to read the numbers of this shape, or None if they are not numbers."""
    match = _NUMBER.fullmatch(shape) if len(shape) < 60 else None
    if not match or ("(" in match["before"]) != (")" in match["after"]):
        return None
    digits = match["digits"]
    with_point = bool(_WITH_POINT.fullmatch(digits))
    with_comma = bool(_WITH_COMMA.fullmatch(digits)) and digits.count(",") <= 1
    if with_point and "," in digits and re.fullmatch(r"[-(]?[$£] ?", match["before"]):
        with_comma = False
    if not (with_point or with_comma):
        return None
    # In 45,- the dash stands for no cents.
    after = "" if digits[-1] in ".," and ")" not in match["after"] else match["after"]
    return Spelling(
        digits=slice(*match.span("digits")),
        negative=bool(re.search(rf"{_MINUS}|\(", match["before"] + after)),
        scale=(match["scale"] or "").strip(),
        with_point=with_point,
        with_comma=with_comma,
        marks="".join(mark for mark in ".,'’ " if mark in digits),
        flagged=bool(match["flag"] or match["mark"]),
    )


def marks_missing(text: str) -> bool:
    return len(text) < 16 and bool(_MISSING.fullmatch(fold(text)))
