"""Rename, duplicate, share or delete a saved item or a data set: the question that is asked first, and the command."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import ModuleType
from typing import Any, Literal

from dash import html

from dashboard.data.reading import quoted
from dashboard.errors import NotFoundError
from dashboard.modelling.words import counted
from dashboard.storage import catalogue, saved
from dashboard.web import context
from dashboard.web.sharing.items import make_for_others, visible_item, visible_versions
from dashboard.web.shell.commands import Arguments, Command, Done
from dashboard.web.widgets.forms import form, text
from dashboard.web.widgets.parts import button_link, card

Kind = Literal["saved", "dataset"]
_STORES: dict[str, ModuleType] = {"saved": saved, "dataset": catalogue}


@dataclass(frozen=True)
class Thing:
    kind: Kind
    id: str
    name: str
    owner: str
    shared: bool

    @classmethod
    def of(cls, one: saved.Saved | catalogue.Listed) -> "Thing":
        return cls("saved" if isinstance(one, saved.Saved) else "dataset", one.id, one.name, one.owner, one.shared)

    def offers(self, stay: str = "") -> dict[str, str]:
        """Links by their words. `stay` is the start of a query that keeps the present view."""
        verbs = {"rename": "Rename", "duplicate": "Duplicate", "share": "Unshare" if self.shared else "Share with team"}
        verbs["delete"] = "Delete"
        if self.owner != context.visitor():
            verbs = {"duplicate": verbs["duplicate"]}
        return {words: f"?{stay}do={verb}&{self.kind}={self.id}" for verb, words in verbs.items()}


def question(keys: Mapping[str, str], back: str) -> Any:
    """The card that `do` asks for, if any. Answering or cancelling it leads `back`."""
    if keys.get("do") not in ("rename", "duplicate", "share", "delete"):
        return None
    one, verb = _find(keys), keys["do"]
    thing, title = Thing.of(one), f"{verb.capitalize()} “{one.name}”"
    sent: dict[str, Any] = {"command": verb, "kind": thing.kind, "id": thing.id, "back": back}
    name = text("name", "Name", required=True, maxLength=saved.LONGEST_NAME, autoFocus=True)
    words = None
    if verb == "rename":
        answer = form([name | {"value": one.name}], "Rename", **sent)
    elif verb == "duplicate":
        answer = form([name | {"value": f"Copy of {one.name}"[: saved.LONGEST_NAME]}], "Duplicate", **sent)
    elif verb == "delete":
        words, answer = _consequence(one), form([], "Delete", danger=True, **sent)
    elif thing.shared:
        title, words = (
            f"Unshare “{one.name}”",
            "It will be listed for you alone. A link that someone has keeps working.",
        )
        answer = form([], "Unshare", shared="", **sent)
    else:
        seen = "its latest version and the series that it uses" if thing.kind == "saved" else "all its series"
        words = (
            f"It will be listed under this name for everyone who uses this server. They can view and copy {seen}, but "
            "not your file."
        )
        answer = form([], "Share with team", shared="yes", **sent)
    buttons = html.Div([answer, button_link("Cancel", back, "")], className="buttons ends")
    return html.Div(card(title, words and html.P(words), buttons), className="question")


def _find(keys: Mapping[str, str]) -> saved.Saved | catalogue.Listed:
    if "saved" in keys:
        return visible_item(keys["saved"])
    for one in catalogue.catalogue(context.database(), context.visitor()):
        if one.id == keys.get("dataset"):
            return one
    raise NotFoundError("That data set is no longer in your list.")


def _consequence(one: saved.Saved | catalogue.Listed) -> str:
    if isinstance(one, saved.Saved):
        return f"Its {counted(len(one.versions), 'version')} will go for good, and links to it will stop working."
    if not one.needed_by:
        return "Nothing saved depends on it. It will go for good, and links to it will stop working."
    visible = [
        item.name for item in saved.list_saved(context.database(), context.visitor()) if item.id in one.needed_by
    ]
    others = len(one.needed_by) - len(visible)
    users = [quoted(visible) if visible else "", f"{counted(others, 'item')} saved by others" if others else ""]
    return (
        f"It is used by {' and '.join(filter(None, users))}. It will leave your list, and links that were "
        "shared from the workbench may stop working. Its values stay for as long as a saved version needs them."
    )


def _target(given: Arguments) -> tuple[Any, ...]:
    return context.database(), given["id"], context.visitor()


def _back(given: Arguments) -> str:
    return "?" + given["back"].removeprefix("?")


def _rename(given: Arguments) -> Done:
    _STORES[given["kind"]].rename(*_target(given), given["name"])
    return Done("Renamed.", _back(given))


def _duplicate(given: Arguments) -> Done:
    if given["kind"] == "saved":
        versions = visible_versions(visible_item(given["id"]))
        copy = saved.create(context.database(), given["name"], context.visitor(), versions)
        make_for_others(copy)
    else:
        copy = catalogue.duplicate(context.database(), given["id"], context.visitor(), given["name"])
    return Done("The copy is yours.", f"?item={copy}" if "item=" in given["back"] else _back(given))


def _share(given: Arguments) -> Done:
    _STORES[given["kind"]].share(*_target(given), shared=bool(given["shared"]))
    return Done("It is listed for the team." if given["shared"] else "It is listed for you alone.", _back(given))


def _delete(given: Arguments) -> Done:
    _STORES[given["kind"]].delete(*_target(given))
    return Done("Deleted.", "?" if "item=" in given["back"] else _back(given))


COMMANDS: dict[str, Command] = {"rename": _rename, "duplicate": _duplicate, "share": _share, "delete": _delete}
