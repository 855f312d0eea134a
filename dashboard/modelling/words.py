"""Numbers and lists as they appear in sentences, tables and labels."""

from collections.abc import Sequence
from math import floor, isfinite, log10

UNDEFINED = "–"
MONTH_NAMES = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)


def listed(items: Sequence[object]) -> str:
    """1, 3 and 12."""
    words = [str(item) for item in items]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def decimals_for(size: float, digits: int = 4) -> int:
    """Decimal places that show a number of this size to so many significant digits."""
    return max(digits - 1 - floor(log10(abs(size))), 0) if size and isfinite(size) else 0


def number(value: float | None, decimals: int | None = None, *, digits: int = 4) -> str:
    """With thousands separators and a true minus sign. Only the very large and very small take an exponent."""
    if value is None or not isfinite(value):
        return UNDEFINED
    places = decimals_for(value, digits) if decimals is None else decimals
    text = f"{value:.{digits - 1}e}" if places > 8 or abs(value) >= 1e15 else f"{value:z,.{places}f}"
    return text.replace("-", "−")


def percent(value: float | None, decimals: int = 1) -> str:
    """`value` is already in per cent."""
    return UNDEFINED if value is None or not isfinite(value) else f"{number(value, decimals)}%"


def signed_percent(value: float | None) -> str:
    return f"+{percent(value)}" if value and value >= 0.05 else percent(value)


def p_value(value: float | None) -> str:
    if value is None:
        return UNDEFINED
    return "< 0.001" if value < 0.001 else f"{value:.3f}" if value < 0.1 else f"{value:.2f}"


def p_equals(value: float) -> str:
    """p = 0.43, or p < 0.001."""
    return f"p {'' if value < 0.001 else '= '}{p_value(value)}"


def about(value: float) -> str:
    """An estimate, to three digits."""
    return plainly(float(f"{value:.3g}"))


def plainly(value: float) -> str:
    """Without the zeros that would follow the last digit of a count."""
    text = number(value, digits=4)
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text
