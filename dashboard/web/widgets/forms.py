"""The one kind of form inside a view, and its fields. assets/form.js draws them.

Beside the attributes of its HTML element, a field may have:

- `value`: what it shows. Without one, a field that applies at once shows its key of the address.
- `help`: the words behind its question mark.
- `usual`: the choice that stands when the address has none.
- `clears` and `brings`: keys of the address that go when it changes, and that are set along with it.
- `join`: what stands between it and the other field of its name, with which it makes one key.
- `lines`: each line is an entry of a key that repeats.
- `live`: it applies at a pause in the typing.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from dashboard.web.widgets.components import widget

Field = dict[str, Any]


def form(
    fields: Sequence[Field | None],
    button: str | None = None,
    composer: str | None = None,
    *,
    command: str | None = None,
    danger: bool = False,
    together: bool = False,
    **fixed: str | None,
) -> Any:
    """The fields and `fixed` become keys of the address; or, with `command`, the arguments of one.

    Without a `button`, a field applies as soon as it is changed: by itself, or `together` with the others.
    """
    how = {"button": button, "composer": composer, "command": command, "danger": danger, "together": together}
    return widget("Form", fields=list(filter(None, fields)), fixed=fixed, **how)


def text(name: str, label: str, **more: Any) -> Field:
    return {"name": name, "label": label, **more}


def select(name: str, label: str, options: Mapping[Any, str], **more: Any) -> Field:
    # As pairs, because a browser reorders an object's keys where they look like numbers.
    return text(name, label, options=list(options.items()), **more)


def amount(name: str, label: str, **more: Any) -> Field:
    """A number, written as a spreadsheet would show it. It may have a `least`."""
    return text(name, label, amount=True, autoComplete="off", **more)


def count(name: str, label: str, least: int, most: int | None = None, **more: Any) -> Field:
    return text(name, label, type="number", min=least, max=most, **more)


def tick(name: str, label: str) -> Field:
    return text(name, label, type="checkbox")
