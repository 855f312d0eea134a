"""A series as an analysis takes it: rolled up, and cut to the date range."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from dashboard.data.frequency import FREQUENCIES
from dashboard.data.resample import roll_up
from dashboard.data.series import Series
from dashboard.errors import InputError
from dashboard.modelling.words import counted
from dashboard.planning.phrases import first_few
from dashboard.planning.spec import AnalysisSpec

SHAPING = ("start", "end", "gaps", "roll_up", "roll_up_by")


def shaped(series: Series, spec: AnalysisSpec) -> Series:
    """The series rolled up and cut to the date range."""
    if series.problem:
        raise InputError(series.problem)
    if spec.roll_up and spec.roll_up != series.timeline.frequency.name:
        if spec.gaps == "zero" and np.isnan(series.values).any():  # first, or each gap would void its whole period
            series = replace(
                series, values=np.nan_to_num(series.values), notes=(*series.notes, *gap_notes(series, spec))
            )
        series = roll_up(series, FREQUENCIES[spec.roll_up], spec.roll_up_by)
    if not (spec.start or spec.end):
        return series
    timeline = series.timeline
    start = timeline.locate(spec.start) if spec.start else 0
    stop = timeline.locate(spec.end, end=True) + 1 if spec.end else len(series)
    if spec.start and spec.end and start >= stop:
        raise InputError(f"The date range starts at {spec.start}, after its end at {spec.end}. Swap them.")
    window = series.window(start, stop)
    if not len(window):
        raise InputError(
            f"“{series.name}” has no values in that date range. It runs from {timeline.label(0)} to "
            f"{timeline.label(len(series) - 1)}."
        )
    return window


def shaped_if_possible(series: Iterable[Series], spec: AnalysisSpec) -> list[Series]:
    """An unsettled problem keeps a series from being forecast, but not from being set beside others."""
    usable = []
    for one in series:
        with suppress(InputError):
            made = shaped(replace(one, problem=None) if one.problem else one, spec)
            usable.append(replace(made, problem=one.problem) if one.problem else made)
    return usable


def gap_notes(series: Series, spec: AnalysisSpec) -> list[str]:
    gaps = np.flatnonzero(np.isnan(series.values))
    if not len(gaps):
        return []
    dates = first_few(gaps.tolist(), series.timeline.label)
    treatment = {
        "keep": "The model steps over gaps without filling them.",
        "zero": "Gaps are counted as zero.",
        "interpolate": "Gaps are interpolated.",
    }[spec.gaps]
    return [f"{counted(len(gaps), 'value')} {'is' if len(gaps) == 1 else 'are'} missing ({dates}). {treatment}"]
