"""Round numbers and round dates for the axes of a still chart."""

from math import ceil, floor, log10

import numpy as np

from dashboard.data.timeline import Timeline
from dashboard.modelling.words import decimals_for, number

_TICKS_WANTED = 6
_SUFFIXES = ((1e12, "T"), (1e9, "B"), (1e6, "M"))
_TIME_STEPS = (
    *(("h", hours) for hours in (1, 3, 6, 12)),
    *(("D", days) for days in (1, 2, 7, 14)),
    *(("M", months) for months in (1, 2, 3, 6)),
    *(("Y", years) for years in (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000)),
)


def round_step(rough: float) -> float:
    """The next of 1, 2, 5, 10, 20 and so on, at any scale."""
    power = 10.0 ** floor(log10(rough))
    return next(k * power for k in (1, 2, 5, 10) if k * power >= rough)


def round_ticks(low: float, high: float) -> dict[float, str]:
    """Evenly spaced round values that reach past both ends, with their labels."""
    if high - low <= 1e-9 * abs(high):
        low, high = low - (abs(low) / 10 or 1), high + (abs(high) / 10 or 1)
    step = round_step((high - low) / _TICKS_WANTED)
    unit, suffix = next((pair for pair in _SUFFIXES if max(-low, high) >= pair[0] and step >= pair[0] / 100), (1, ""))
    values = (k * step for k in range(floor(low / step), ceil(high / step) + 1))
    return {value: number(value / unit, decimals_for(1.001 * step / unit, 1)) + suffix for value in values}


def time_ticks(timeline: Timeline, low: float, high: float) -> dict[float, str]:
    """Labels by instant: seconds from 1970, or for an undated series the period's number."""
    if not timeline.dated:
        return {value: text for value, text in round_ticks(low, high).items() if low <= value <= high}
    for unit, step in _TIME_STEPS:
        first, last = (
            int(np.datetime64(int(end), "s").astype(f"datetime64[{unit}]").astype(np.int64)) for end in (low, high)
        )
        too_fine = unit != "Y" and step * {"h": 1 / 24, "D": 1, "M": 30.5}[unit] < timeline.frequency.days
        if (last - first) / step <= _TICKS_WANTED + 2 and not too_fine:
            break
    counts = np.arange(first, last + 1)
    numbered = counts + 1970 if unit == "Y" else counts  # numpy counts years from 1970
    dates = counts[numbered % step == 0].astype(f"datetime64[{unit}]").astype("datetime64[s]")
    patterns = {"Y": "%Y", "M": "%b %Y", "D": "%d %b %Y", "h": "%d %b %H:%M"}
    labels = [date.strftime(patterns[unit]).lstrip("0") for date in dates.tolist()]
    if unit == "M" and timeline.frequency.step > 1 and timeline.frequency.unit == "month":
        labels = timeline.labels(timeline.positions(dates))
    return {float(at): text for at, text in zip(dates.astype(np.int64), labels, strict=True) if low <= at <= high}
