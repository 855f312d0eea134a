"""The lengths of period that a label can name."""

from enum import IntEnum


class Span(IntEnum):
    """How long a period a label names."""

    NONE = 0
    DAY = 1
    WEEK = 2
    MONTH = 3
    QUARTER = 4
    HALF = 5
    YEAR = 6
