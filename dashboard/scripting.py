"""Lagwise from Python, for pandas. The options are the command line's, with _ for -, and so are the answers."""

import warnings
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from dashboard.data import reader
from dashboard.data.assemble import check_length
from dashboard.data.cells.span import Span
from dashboard.data.dates.spacing import calendar
from dashboard.data.reading import ReadOptions
from dashboard.data.sentinels import find_sentinels
from dashboard.data.series import Dataset, Series
from dashboard.errors import InputError, validated
from dashboard.exports.formats.csv import tidy_rows
from dashboard.exports.subjects.analysis.record import whole_record
from dashboard.jobs.direct import assemble, pieces_of
from dashboard.planning.pipeline import analyse
from dashboard.planning.portfolio.run.preparation import plan
from dashboard.planning.portfolio.spec import PortfolioSpec
from dashboard.planning.spec import AnalysisSpec

__all__ = ["InputError", "batch", "forecast", "read", "to_frame"]


def read(path: str | Path, **options: Any) -> dict[str, pd.Series]:
    """The series of a file, by name. Each has the reader's repairs in `attrs["notes"]`."""
    dataset = reader.read(Path(path).read_bytes(), Path(path).name, validated(ReadOptions, options))
    found = {}
    for one in dataset.series:
        if one.problem:
            warnings.warn(one.problem, stacklevel=2)
        found[one.name] = pd.Series(one.values, _index(one.timeline.iso(range(len(one)))), name=one.name)
        found[one.name].attrs["notes"] = [*dataset.notes, *one.notes]
    return found


def forecast(data: pd.Series | pd.DataFrame, **options: Any) -> dict[str, Any]:
    """Forecast one series. In a frame, `series` names its column, and the others can be drivers."""
    dataset = _dataset(data)
    return whole_record(dataset, analyse(dataset, validated(AnalysisSpec, options)))


def batch(data: pd.DataFrame, *, jobs: int = 1, **options: Any) -> dict[str, Any]:
    """Forecast every column. The levels of the columns' index are keys to group and add up by."""
    portfolio = plan(_dataset(data), validated(PortfolioSpec, options))
    return assemble(portfolio, pieces_of(portfolio.tasks, max(jobs, 1), None))


def to_frame(result: dict[str, Any]) -> pd.DataFrame:
    """The answer of `forecast` or `batch` as the rows of its CSV: one for each holdout and future period."""
    head, *rows = tidy_rows(result.get("results", [result]))
    frame = pd.DataFrame(rows, columns=list(head))
    return frame.assign(date=_index(frame["date"]))


def _index(dates: Iterable[str | None]) -> pd.Index:
    """An undated series numbers its periods."""
    texts = pd.Index(list(dates))
    numbered = all(text.lstrip("-").isdecimal() for text in texts.dropna())
    return pd.to_numeric(texts) if numbered else pd.to_datetime(texts, format="ISO8601")


def _dataset(data: pd.Series | pd.DataFrame) -> Dataset:
    if not isinstance(data, pd.Series | pd.DataFrame):
        raise InputError("Give a pandas Series or DataFrame, with the dates as its index.")
    frame = data.to_frame("Value" if data.name is None else data.name) if isinstance(data, pd.Series) else data
    series = tuple(_series(column, frame.columns.names) for _, column in frame.items())
    if not series or len({one.name for one in series}) < len(series):
        raise InputError("Give at least one column, and each column a name of its own.")
    return Dataset("Data frame", series)


def _series(column: pd.Series, levels: Iterable[Any]) -> Series:
    """The file reader finds the calendar, so that gaps, month ends and duplicates are treated as in a file."""
    parts = [str(part) for part in column.name] if isinstance(column.name, tuple) else []
    name = " · ".join(parts) or str(column.name)
    try:
        values = column.to_numpy(float, na_value=np.nan)
    except (TypeError, ValueError):
        raise InputError(f"“{name}” holds something other than numbers. Leave that column out.") from None
    index = column.index.to_timestamp() if isinstance(column.index, pd.PeriodIndex) else column.index
    dated = not pd.api.types.is_integer_dtype(index) or (len(index) > 0 and index.min() >= 1000)
    try:
        found = _if_regular(index, values, name) or _through_the_reader(index if dated else None, values, name)
    except InputError as error:
        raise InputError(f"“{name}”: {error}") from None
    labelled = enumerate(zip(levels, parts, strict=False), 1)
    keys = {str(level or f"Level {number}"): part for number, (level, part) in labelled}
    return replace(found, name=name, keys=keys)


def _if_regular(index: pd.Index, values: np.ndarray, name: str) -> Series | None:
    """Complete values on consecutive periods need no reader, which would add a quarter to a monthly forecast's time."""
    if not isinstance(index, pd.DatetimeIndex) or index.tz or len(index) < 12 or index.hasnans:
        return None
    moments = index.to_numpy("datetime64[s]")
    if not np.isfinite(values).all() or (np.diff(moments) <= np.timedelta64(0)).any() or find_sentinels(values).any():
        return None
    timeline = calendar(moments, Span.DAY)
    if not np.array_equal(timeline.dates(np.arange(len(values))), moments):
        return None
    check_length(name, timeline, len(values), len(values))
    return Series(name, values.copy(), timeline)


def _through_the_reader(index: pd.Index | None, values: np.ndarray, name: str) -> Series:
    table = pd.DataFrame({"Value": values} if index is None else {"Date": index, "Value": values})
    options = ReadOptions(
        header_row=1, decimal="point", date_column=("none" if index is None else "Date",), value_column=("Value",)
    )
    dataset = reader.read(table.to_csv(index=False, na_rep="NA").encode(), name, options)
    return replace(dataset.series[0], notes=(*dataset.notes, *dataset.series[0].notes))
