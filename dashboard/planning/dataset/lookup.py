"""Find a data set's series by what the user called it."""

import re
from functools import lru_cache

from dashboard.data.series import Dataset, Series, match_name


def find_series(dataset: Dataset, wanted: str | None) -> Series:
    named = by_name(dataset)
    return named[wanted] if wanted in named else named[match_name(wanted, list(named))]


@lru_cache(maxsize=8)  # a portfolio looks up each of thousands
def by_name(dataset: Dataset) -> dict[str, Series]:
    return {series.name: series for series in dataset.series}


def find_driver(dataset: Dataset, wanted: str) -> tuple[Series, int]:
    """The series and lag of NAME or NAME:LAG. A name that itself ends like a lag is taken whole."""
    lagged = re.fullmatch(r"(.+):\s*(\d{1,4})", wanted, re.DOTALL)
    if lagged and all(series.name != wanted for series in dataset.series):
        return find_series(dataset, lagged[1]), int(lagged[2])
    return find_series(dataset, wanted), 0


def driver_text(dataset: Dataset, name: str, lag: int) -> str:
    """What `find_driver` reads back as this series and lag."""
    text = f"{name}:{lag}" if lag else name
    return f"{name}: {lag:02}" if lag and any(series.name == text for series in dataset.series) else text
