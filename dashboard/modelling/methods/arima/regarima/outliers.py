"""Find additive outliers, level shifts and temporary changes one at a time (Chang, Tiao and Chen, 1988).

Whitening is linear, so one pass of the filter over a spike at every date gives the t-statistics of all three types:
a shift is the sum of the spikes from its date on, and a temporary change is their fading sum.
"""

import numpy as np
import scipy
from scipy.special import ndtri

from dashboard.modelling.arrays import Floats
from dashboard.modelling.decisions import Log
from dashboard.modelling.event_notation import EVENT_TYPES, OUTLIER_TYPES
from dashboard.modelling.history import History
from dashboard.modelling.methods.arima.estimation.cost import filter_seconds
from dashboard.modelling.methods.arima.kernel.likelihood import whiten
from dashboard.modelling.methods.arima.selection.draft import Draft
from dashboard.modelling.regressors.events import decay, event_at, place, placed
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.words import number

_FAMILYWISE_LEVEL = 0.0144
_FEWEST_DEGREES_OF_FREEDOM = 8
_MOST_OUTLIERS, _OBSERVATIONS_AN_OUTLIER = 30, 8
_SECONDS = 3.0
_MAD_TO_DEVIATION = 1 / float(ndtri(0.75))


def critical_value(length: int) -> float:
    """Bonferroni's bound for one type at every date, at the level that gives X-13's 3.89 for 144 values."""
    return float(-ndtri(_FAMILYWISE_LEVEL / (2 * length)))


def outlier_limit(model: Draft) -> float:
    return model.spec.critical or critical_value(len(model.history.known))


def find_outliers(model: Draft, log: Log, topic: str = "Outliers") -> Draft:
    """The model with its outliers added to its events."""
    history, given = model.history, model.spec.event
    types, limit = _types(history, model.spec), outlier_limit(model)
    if not types:
        return model
    if obstacle := _obstacle(model):
        log.decide(topic, "not looked for", obstacle)
        return model
    # Outliers that the user turned down stay in for the search, or their neighbours would be picked in their place.
    held = (*model.spec.ignore, *given)
    model = model.changed(event=held) if model.spec.ignore else model
    logged = len(log.decisions)
    model = _add(model, types, limit, log, topic)
    model = _delete(model, len(held), limit, log, topic)
    if len(log.decisions) == logged:
        log.decide(topic, "none", f"Under {model.name}, no date has a t-statistic beyond ±{limit:.2f}.")
    found = tuple(event.text for event in placed(history, model.spec.event[len(held) :]))
    return model if model.spec.event == (*given, *found) else model.changed(event=(*given, *found))


def _types(history: History, spec: ModelSpec) -> tuple[str, ...]:
    """A temporary change that fades at once is a spike, and one that hardly fades is a shift."""
    if spec.outliers is not None:
        return spec.outliers
    return OUTLIER_TYPES if 0.1 < decay(history) < 0.95 else ("AO", "LS")


def _obstacle(model: Draft) -> str | None:
    if model.sample.exact:
        return "The model fits exactly."
    if model.spare < _FEWEST_DEGREES_OF_FREEDOM:
        return "There are too few values to say what is unusual."
    known = model.history.known
    if np.mean(np.diff(known) == 0) > 0.5:
        return "Most values repeat the one before, so every change would count as an outlier."
    return None


def _add(model: Draft, types: tuple[str, ...], limit: float, log: Log, topic: str) -> Draft:
    history, spent = model.history, 0.0
    room = min(max(model.spare // _OBSERVATIONS_AN_OUTLIER, 1), _MOST_OUTLIERS)
    while True:
        statistics = t_statistics(model, types)
        # Two outliers can be the same regressor; rounding lets the first win in any unit.
        row, position = divmod(int(np.argmax(np.abs(statistics).round(6))), len(history))
        t = statistics[row, position]
        if abs(t) <= limit:
            return model
        if not room or spent > _SECONDS:
            log.decide(topic, "search stopped", "More dates stand out than can be treated as exceptions.")
            log.notes.append(
                "The search for outliers stopped with more still to find. The series may have heavy tails, or a "
                "pattern that the model lacks."
            )
            return model
        text = event_at(history, types[row], position)
        wider = model.changed(event=(*model.spec.event, text))
        if wider.sample.exact or len(wider.sample.regressors) == len(model.sample.regressors):
            return model
        reason = f"Its t-statistic under {model.name}, {number(t, 2)}, is the largest and beyond ±{limit:.2f}."
        log.decide(topic, f"added {_described(history, text)}", reason)
        model, room, spent = wider, room - 1, spent + _round_seconds(wider)


def _delete(model: Draft, held: int, limit: float, log: Log, topic: str) -> Draft:
    """Estimated together, and against the ordinary scale, some outliers no longer stand out."""
    while found := model.spec.event[held:]:
        by_term = model.slope_t()
        statistics = {text: by_term.get(place(model.history, text).term, 0.0) for text in found}
        weakest = min(found, key=lambda text: abs(statistics[text]))
        if abs(statistics[weakest]) > limit:
            break
        reason = f"Estimated with the rest, its t-statistic is only {number(statistics[weakest], 2)}."
        log.decide(topic, f"deleted {_described(model.history, weakest)}", reason)
        model = model.changed(event=(*model.spec.event[:held], *(text for text in found if text != weakest)))
    return model


def t_statistics(model: Draft, types: tuple[str, ...]) -> Floats:
    """A row for each type and a column for each position; zero where that outlier cannot be estimated."""
    sample, history = model.sample, model.history
    spikes = np.eye(sample.span.stop - sample.span.start)
    rows = np.vstack([spikes if sample.has_gaps else sample.differencing.apply(spikes), sample.data])
    white = whiten(*model.equation.polynomials(), sample.difference, rows)[0]
    basis = np.linalg.qr(white[len(spikes) : -1].T)[0]
    residuals = white[-1] - basis @ (white[-1] @ basis)
    # The median absolute deviation is not inflated by the very outliers that are being looked for.
    scale = max(_MAD_TO_DEVIATION * float(np.median(np.abs(residuals))), 0.1 * float(residuals.std()))
    statistics = np.zeros((len(types), len(history)))
    for row, kind in zip(statistics, types, strict=True):
        lasting = {"AO": 0.0, "LS": 1.0, "TC": decay(history)}[kind]
        columns = white[: len(spikes)]
        if lasting:
            columns = scipy.signal.lfilter([1.0], [1.0, -lasting], columns[::-1], axis=0)[::-1]
        whole = np.einsum("ij,ij->i", columns, columns)
        unexplained = whole - ((columns @ basis) ** 2).sum(axis=1)
        estimable = unexplained > 1e-8 * np.maximum(whole, 1)
        row[sample.span] = estimable * (columns @ residuals) / (scale * np.sqrt(np.where(estimable, unexplained, 1)))
        row[_barred(model, kind, types)] = 0.0
    return statistics


def _barred(model: Draft, kind: str, types: tuple[str, ...]) -> list[int]:
    """Gaps, dates that the user turned down, and the ends, where the other types are the same as a spike."""
    gaps = np.isnan(model.history.values)
    known = np.flatnonzero(~gaps).tolist()
    ends = {"AO": [], "LS": [known[1], known[-1]], "TC": [known[-1]]}[kind] if "AO" in types else []
    refused = [event.first for event in placed(model.history, model.spec.ignore) if 0 <= event.first < len(gaps)]
    return [*np.flatnonzero(gaps).tolist(), *ends, *refused]


def _round_seconds(model: Draft) -> float:
    """One scan and one estimation. The scan filters each date's spike, but does not orthogonalise them."""
    sample, n = model.sample, len(model.history)
    scan = n * filter_seconds(n, 1, model.terms, model.differencing, gaps=False) * (2 if sample.has_gaps else 1)
    return scan + sample.climb_seconds(model.terms)


def _described(history: History, text: str) -> str:
    event = place(history, text)
    return f"{EVENT_TYPES[event.type].lower()} ({event.type}) at {event.when}"
