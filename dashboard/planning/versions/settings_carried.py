"""What a planner has said of a portfolio's series, carried on to a newer data set where some have gone or changed."""

from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from dashboard.data.series import Dataset, Series
from dashboard.data.tables.labels import JOINER
from dashboard.planning.dataset.keys import NONE
from dashboard.planning.dataset.lookup import by_name
from dashboard.planning.monitoring.assumptions import dated
from dashboard.planning.periods.calendar import offset_on
from dashboard.planning.portfolio.plan.basis import Basis
from dashboard.planning.portfolio.spec import PortfolioSpec, split_cost
from dashboard.planning.related.pairs import pair_text, pairs_in
from dashboard.planning.versions.renaming import on_one_calendar

_BACK, _USUAL_OVER = 0.5, 12  # a share of the median of so many values


def carried_spec(
    spec: PortfolioSpec, old: Dataset, new: Dataset, renamed: Mapping[str, str]
) -> tuple[PortfolioSpec, list[str]]:
    """Without the plan's own adjustments, which need its forecasts; and with a note on what no longer applies."""
    present, lapsed = by_name(new), []
    labels = dict(renamed)
    for before, after in renamed.items():
        labels |= {value: present[after].keys.get(key, value) for key, value in by_name(old)[before].keys.items()}
    seen = {label.casefold() for one in new.series for label in (one.name, *one.keys.values())} | {NONE}
    labels = {before.casefold(): after for before, after in labels.items() if before.casefold() not in seen}

    def carried(what: str, entries: Mapping[tuple[str, ...], Callable[..., str]]) -> tuple[str, ...]:
        kept = []
        for names, write in entries.items():
            now = [labels.get(name.casefold(), name) for name in names]
            if gone := [name for name in now if name.casefold() not in seen]:
                lapsed.append(f"{what} “{gone[0]}” no longer applies: it is not in the file.")
            else:
                kept.append(write(*now))
        return tuple(kept)

    def named(what: str, names: tuple[str, ...]) -> tuple[str, ...]:
        return carried(what, {(name,): str for name in names})

    def where(text: str) -> str:
        key, _, value = text.partition("=")
        return f"{key}={labels.get(value.strip().casefold(), value)}"

    ended = named("What you said of", spec.ended)
    back = [name for name in ended if _is_back(by_name(old).get(name), present.get(name))]
    lapsed += [
        f"“{name}” was marked as having ended, but is back at its usual size. It is forecast again." for name in back
    ]
    first = old.series[0].timeline.iso([len(old.series[0])])[0]
    changes = {
        "keep": carried(
            "The model kept for", {(name,): partial(_joined, "?", model) for name, model in spec.kept.items()}
        ),
        "cost": carried(
            "The unit cost of",
            {(split_cost(text)[0],): partial(_joined, "=", text.rpartition("=")[2]) for text in spec.cost},
        ),
        "like": carried("The likeness that names", dict.fromkeys(pairs_in(old, spec.like), pair_text)),
        "replaces": carried("The succession that names", dict.fromkeys(pairs_in(old, spec.replaces), pair_text)),
        "ended": tuple(name for name in ended if name not in back),
        "late": named("What you said of", spec.late),
        "existing_total": tuple(labels.get(name.casefold(), name) for name in spec.existing_total),
        "where": tuple(
            text
            for text in map(where, spec.where)
            if "!=" not in text or text.partition("=")[2].strip().casefold() in seen
        ),
        "future": tuple(dated(text, first) for text in spec.future),
    }
    return spec.changed(**changes, end=None, change=(), lock=(), launch=()), lapsed


def _is_back(old: Series | None, new: Series | None) -> bool:
    """It had stopped, and its latest value is more than the last of its stock being sold off."""
    if old is None or new is None or not on_one_calendar(old, new):
        return False
    sold = np.flatnonzero(np.nan_to_num(old.values))
    since = new.values[max(offset_on(new.timeline, old.timeline) + int(sold.max(initial=-1)) + 1, 0) :]
    paused = len(sold) > 0 and len(since) > 1 and not np.nan_to_num(since[0])
    return bool(paused and since[-1] >= _BACK * np.median(old.values[sold[-_USUAL_OVER:]]))


def _joined(mark: str, rest: str, name: str) -> str:
    return f"{name}{mark}{rest}"


def rows_renamed(old: Basis, new: Basis, renamed: Mapping[str, str]) -> dict[str, str]:
    """With each subtotal that has gone, where one that has come holds most of the same series.

    And with each new item that the file now has, under its keys: “Jam” as “East · Jam”.
    """
    names, rows = dict(renamed), {line.name: row for row, line in enumerate(new.parts)}
    fresh = [line for line in new.lines if line.is_sum and line.name not in old.by_name]
    for gone in (line for line in old.lines if line.is_sum and line.name not in new.by_name):
        own = [rows.get(renamed.get(line.name, line.name)) for line in old.parts[gone.parts.start : gone.parts.stop]]
        for line in fresh:
            if line.depth == gone.depth and 2 * sum(row in line.parts for row in own) > max(len(own), len(line.parts)):
                names[gone.name] = line.name
    come = [line.name for line in new.parts if line.name not in old.by_name]
    for item in (line.name for line in old.parts if line.is_unborn and line.name not in new.by_name):
        same = [name for name in come if item.casefold() in (name.casefold(), *name.casefold().split(JOINER))]
        names |= {item: same[0]} if len(same) == 1 else {}
    return names
