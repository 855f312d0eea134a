"""From the query of an address to its keys or to a specification, and back. Nothing else parses or writes one."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any
from urllib.parse import parse_qsl, urlencode

from pydantic import BaseModel

from dashboard.errors import Model, list_fields, validated

Pairs = list[tuple[str, str]]


def pairs_in(query: str) -> Pairs:
    """With or without its question mark. A key with no value is as if absent."""
    return parse_qsl(query.removeprefix("?"))


def keys_in(query: str) -> dict[str, str]:
    """Of a key that repeats, the last value."""
    return dict(pairs_in(query))


def query_of(pairs: Iterable[tuple[str, Any]] | Mapping[str, Any]) -> str:
    """A list repeats its key, and None leaves it out."""
    listed = pairs.items() if isinstance(pairs, Mapping) else pairs
    return urlencode([pair for pair in listed if pair[1] is not None], doseq=True, safe=",:")


def href_of(pairs: Iterable[tuple[str, Any]] | Mapping[str, Any]) -> str:
    return f"?{query_of(pairs)}"


def from_query(model: type[Model], query: str, only: Collection[str] | None = None) -> Model:
    """Keys that are not the model's are passed over: mail and chat programs add their own to links."""
    own = model.model_fields if only is None else only
    return from_pairs(model, [pair for pair in pairs_in(query) if pair[0] in own])


def from_pairs(model: type[Model], pairs: Iterable[tuple[str, str]]) -> Model:
    values: dict[str, Any] = {}
    for name, text in pairs:
        if name in list_fields(model):
            values.setdefault(name, []).append(text)
        elif text != "":
            values[name] = text
    return validated(model, values)


def to_pairs(settings: BaseModel) -> Pairs:
    """The fields that differ from their defaults, as text that `from_pairs` reads back."""
    model, pairs = type(settings), Pairs()
    for name, field in model.model_fields.items():
        value = getattr(settings, name)
        if value != field.default:
            pairs += [(name, _text(entry)) for entry in (value if name in list_fields(model) else [value])]
    return pairs


def _text(value: object) -> str:
    if isinstance(value, tuple):
        return ",".join(map(str, value)) or "none"
    if isinstance(value, bool):
        return str(value).lower()
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)
