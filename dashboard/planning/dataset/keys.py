"""The keys that tell a data set's series apart, and that group them."""

from collections.abc import Mapping, Sequence

from dashboard.data.reading import quoted
from dashboard.data.series import Series
from dashboard.errors import InputError

NONE = "none"


def key_values(labels: Sequence[Mapping[str, str]]) -> dict[str, list[str]]:
    """The keys that tell series apart, the coarsest first, each with its values. A code beside a name is left out."""
    keys = dict.fromkeys(key for one in labels for key in one)
    found: dict[tuple[int, ...], tuple[str, list[str]]] = {}
    for key in keys:
        numbers: dict[str, int] = {}
        partition = tuple(numbers.setdefault(one.get(key, ""), len(numbers)) for one in labels)
        if len(numbers) > 1:
            found.setdefault(partition, (key, list(numbers)))
    return dict(sorted(found.values(), key=lambda entry: len(entry[1])))


def grouping_keys(labels: Sequence[Mapping[str, str]]) -> list[str]:
    """The keys under which at least two series fall together."""
    return [key for key, values in key_values(labels).items() if len(values) < len(labels)]


def find_key(wanted: str, keys: Sequence[str]) -> str:
    for key in sorted(keys, key=lambda key: key != wanted):
        if key.casefold() == wanted.strip().casefold():
            return key
    remedy = f"Use one of {quoted(keys, 8)}." if keys else "These series have names only."
    raise InputError(f"There is no key called “{wanted}”. {remedy}")


def all_keys(series: Sequence[Series]) -> list[str]:
    return list(dict.fromkeys(key for one in series for key in one.keys))
