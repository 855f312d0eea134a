"""Stretches that a model is not to learn from. They become gaps, which the likelihood steps over."""

import numpy as np

from dashboard.errors import InputError
from dashboard.modelling.event_notation import parse_stretch
from dashboard.modelling.history import History
from dashboard.modelling.spec import ModelSpec

_FEWEST_LEFT = 3


def excluded_span(history: History, text: str) -> range:
    """The positions of a stretch that lie within the history."""
    start, end = parse_stretch(text)
    first, last = history.locate(start), history.locate(end or start, end=True)
    if last < first:
        raise InputError(f"The excluded stretch starts at {start}, after its end at {end}. Swap them.")
    return range(max(first, 0), min(last + 1, len(history)))


def without_excluded(history: History, spec: ModelSpec) -> History:
    if not spec.exclude:
        return history
    values = history.values.copy()
    for text in spec.exclude:
        values[list(excluded_span(history, text))] = np.nan
    if np.count_nonzero(~np.isnan(values)) < _FEWEST_LEFT:
        raise InputError(f"The excluded stretches leave fewer than {_FEWEST_LEFT} values to learn from. Shorten them.")
    return history.with_values(values)


def exclusion_notes(history: History, spec: ModelSpec) -> list[str]:
    spans = {text: excluded_span(history, text) for text in spec.exclude}
    return [
        f"The model treats {history.stretch_label(span[0], span[-1])} as missing, because it is excluded."
        if span
        else f"The excluded stretch {text} lies outside the data, so it changes nothing."
        for text, span in spans.items()
    ]
