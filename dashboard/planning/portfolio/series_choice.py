"""Which of a data set's series a portfolio takes, and their unit costs."""

from collections import defaultdict
from collections.abc import Sequence

from dashboard.data.reading import quoted
from dashboard.data.series import Dataset, Series
from dashboard.errors import InputError
from dashboard.planning.dataset.keys import all_keys, find_key
from dashboard.planning.portfolio.spec import PortfolioSpec, split_cost

NAME_KEY = "Series"
"""Stands for a series' name wherever a key can, unless the file has a key of that name."""


def chosen_series(dataset: Dataset, spec: PortfolioSpec) -> list[Series]:
    """Several values of one key widen the choice, and several keys narrow it."""
    part = (spec.series or "").casefold()
    chosen = [series for series in dataset.series if part in series.name.casefold()]
    if not chosen:
        raise InputError(f"No series has “{spec.series}” in its name.")
    keys = all_keys(dataset.series)
    for (key, wanted), values in conditions(dataset, spec.where).items():
        chosen = [series for series in chosen if (_label(series, key, keys) in values) == wanted]
    if not chosen:
        raise InputError("No series meets all of these choices at once. Remove one of them.")
    return chosen


def conditions(dataset: Dataset, where: Sequence[str]) -> dict[tuple[str, bool], list[str]]:
    """The values that are wanted of each key, and those that are not, spelt as the file spells them."""
    keys = all_keys(dataset.series)
    offered = {key: dict.fromkeys(_label(series, key, keys) for series in dataset.series) for key in (*keys, NAME_KEY)}
    found: dict[tuple[str, bool], list[str]] = defaultdict(list)
    for text in where:
        if "=" not in text:
            raise InputError(f"“{text}” does not choose any series. Write it as KEY=VALUE, or as {NAME_KEY}=NAME.")
        exact = (key for key in offered if text.startswith((f"{key}=", f"{key}!=")))
        typed = next(exact, text.partition("=")[0].removesuffix("!"))
        sign, _, value = text[len(typed) :].partition("=")
        key, value = find_key(typed, list(offered)), value.strip()
        alike = [one for one in offered[key] if one.casefold() == value.casefold()]
        if not alike:
            raise InputError(f"No series has “{value}” as its {key}. There are {quoted(list(offered[key]), 6)}.")
        found[key, not sign] += [value] if value in alike else alike
    return found


def _label(series: Series, key: str, keys: Sequence[str]) -> str:
    return series.keys.get(key, "") if key in keys else series.name


def unit_costs(dataset: Dataset, spec: PortfolioSpec) -> dict[str, float]:
    """By series, for those that have one. A series' own name comes before the values of its keys."""
    given = {label.casefold(): (label, cost) for label, cost in map(split_cost, spec.cost)}
    costs, seen = {}, set()
    for series in dataset.series:
        labels = [label.casefold() for label in (series.name, *series.keys.values()) if label.casefold() in given]
        seen.update(labels)
        if len(set(labels)) > 1 and labels[0] != series.name.casefold():
            raise InputError(
                f"“{series.name}” has two unit costs, from {quoted([given[label][0] for label in labels])}. "
                "Give costs for the values of one key, or one for this series by its name."
            )
        if labels:
            costs[series.name] = given[labels[0]][1]
    if unknown := [label for folded, (label, _) in given.items() if folded not in seen]:
        raise InputError(f"There is a unit cost for {quoted(unknown)}, but no such series or key. Check the spelling.")
    return costs
