"""A data set as it stood at an earlier period, before any revision, so that a fit made then can be made again."""

from dataclasses import replace

from dashboard.data.series import Dataset


def vintage_name(name: str, date: str) -> str:
    """What an update calls its copy of a series' values from before they were revised."""
    return f"{name} (as of {date})"


def is_vintage(name: str) -> bool:
    return " (as of " in name and name.endswith(")")


def as_of(dataset: Dataset, date: str) -> Dataset:
    """With each series' copy of that date, where it has one, in its place."""
    named = {series.name: series for series in dataset.series}
    if not any(map(is_vintage, named)):
        return dataset
    earlier = (replace(named.get(vintage_name(name, date), series), name=name) for name, series in named.items())
    return replace(dataset, series=tuple(earlier))
