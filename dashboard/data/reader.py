"""From the bytes of a file to a data set."""

import io

import numpy as np
import pandas as pd

from dashboard.data.frequency import BUSINESS_DAILY, FREQUENCIES
from dashboard.data.reading import Reading, ReadOptions
from dashboard.data.series import Dataset, Series
from dashboard.data.timeline import Timeline
from dashboard.errors import InputError


def read(content: bytes, name: str, options: ReadOptions = ReadOptions()) -> Dataset:  # noqa: B008
    """Read a CSV file with ISO dates in its first column and a series in each of the others."""
    try:
        table = pd.read_csv(io.BytesIO(content), float_precision="round_trip")
        dates = pd.to_datetime(table.iloc[:, 0].astype(str), format="ISO8601").to_numpy().astype("datetime64[s]")
        days = float(np.median(np.diff(np.unique(dates)).astype(float))) / 86400
    except ValueError as error:
        raise InputError(f"{name} is not a table with dates in its first column.") from error
    lengths = {"month": 30.4, "day": 1, "hour": 1 / 24}
    dated = [frequency for frequency in FREQUENCIES.values() if frequency.unit in lengths]
    frequency = min(dated, key=lambda f: abs(np.log(lengths[f.unit] * f.step / days)))
    if frequency.name == "daily" and len(dates) > 7 and np.is_busday(dates.astype("datetime64[D]")).all():
        frequency = BUSINESS_DAILY
    timeline = Timeline(frequency, dates.min().item()).shifted(0)
    positions = timeline.positions(dates)
    found = []
    for heading, column in table.iloc[:, 1:].select_dtypes("number").items():
        values = np.full(positions.max() + 1, np.nan)
        values[positions] = column.to_numpy(float)
        found.append(Series(str(heading), values, timeline).window(0, len(values)))
    found = [series for series in found if len(series)]
    if not found:
        raise InputError(f"{name} has no column of numbers.")
    return Dataset(name, tuple(found), reading=Reading(layout="A column for each series"))
