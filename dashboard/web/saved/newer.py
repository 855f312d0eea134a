"""A newer file for a saved forecast or plan, read as its first file was."""

from functools import lru_cache

from dashboard.data.reader import read
from dashboard.data.reading import ReadOptions
from dashboard.data.rereading import options_like
from dashboard.data.series import Dataset
from dashboard.errors import InputError
from dashboard.planning.versions.intake import likeness
from dashboard.storage import datasets
from dashboard.storage.database import Database
from dashboard.storage.saved import Saved
from dashboard.web import context


def from_file(item: Saved, file_id: str) -> Dataset:
    return _read(context.database(), item, file_id)


def from_dataset(item: Saved, dataset_id: str) -> Dataset:
    """An upload that was given no reading options is read again, with those of the first."""
    origin = datasets.origin_of(context.database(), dataset_id, item.owner)
    if origin and not origin.base_id and origin.options == ReadOptions():
        return from_file(item, origin.file_id)
    return context.dataset(dataset_id)


@lru_cache(maxsize=2)  # once for the preview, and again for the update
def _read(database: Database, item: Saved, file_id: str) -> Dataset:
    """Of the ways to read it, the first that finds only series which fit, or else the one that finds most."""
    content = datasets.load_file(database, file_id, item.owner)
    current = datasets.load_dataset(database, item.latest.dataset_id)
    ways = [ReadOptions()]
    for dataset_id in dict.fromkeys(version.dataset_id for version in reversed(item.versions)):
        if origin := datasets.origin_of(database, dataset_id, item.owner):
            ways = list(options_like(datasets.load_dataset(database, dataset_id), origin.options))
            break
    found, refusals = [], []
    for options in ways:
        try:
            newer = context.parsed(read, *content, options)
        except InputError as error:
            refusals.append(error)
            continue
        if 2 * (count := likeness(current, newer)) > len(newer.series):
            return newer
        found.append((count, newer))
    if not found:
        raise refusals[-1]
    return max(found, key=lambda pair: pair[0])[1]
