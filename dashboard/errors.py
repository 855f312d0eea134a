"""The one kind of failure that is the user's to mend. Every layer may raise it."""

from collections.abc import Mapping
from functools import cache
from typing import Any, TypeVar, get_origin

from pydantic import BaseModel, ValidationError

Model = TypeVar("Model", bound=BaseModel)


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the remedy, in plain words."""


class LimitError(InputError):
    """A file that is past one of the reader's stated limits."""


class ExhaustedError(InputError):
    """A file that takes more memory or time to read than there is for it."""


class NotFoundError(InputError):
    """A link to something that is not on this server."""


class NotAllowedError(InputError):
    """An attempt to change what one may only view."""


class DiskFullError(InputError):
    """For whoever runs the server to mend."""


@cache
def list_fields(model: type[BaseModel]) -> frozenset[str]:
    """Those that are given one entry at a time, by repeating an option or a key."""
    return frozenset(name for name, field in model.model_fields.items() if get_origin(field.annotation) is tuple)


def validated(model: type[Model], values: Mapping[str, Any]) -> Model:
    """What a user gave, checked against a model. One text will do for a list. A fault is one plain sentence."""
    lists = list_fields(model)
    values = {name: [one] if name in lists and isinstance(one, str) else one for name, one in values.items()}
    try:
        return model.model_validate(values)
    except ValidationError as error:
        fault = error.errors()[0]
    reason = fault["msg"].removeprefix("Value error, ").replace("Input should", "it should").split(", unable")[0]
    if not fault["loc"]:
        raise InputError(reason)
    key = str(fault["loc"][0])
    name = key.replace("_", " ")
    if fault["type"] == "extra_forbidden":
        raise InputError(f"There is no setting called “{name}”. Remove it.")
    if key not in values:
        raise InputError(f"The {name} is missing.")
    given = ",".join(map(str, values[key])) if isinstance(values[key], list | tuple) else str(values[key])
    raise InputError(f"“{given[:80]}” will not do for {name}: {reason}.")
