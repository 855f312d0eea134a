"""Who decides: which findings a specification treats, and the specification that switches one of them."""

from dataclasses import replace
from typing import TypeVar

from dashboard.errors import InputError
from dashboard.modelling.findings.kinds.zeros import Stopped
from dashboard.modelling.findings.settings import FindingSettings
from dashboard.modelling.history import History
from dashboard.modelling.methods.catalogue import METHODS
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.treatment import Finding

Spec = TypeVar("Spec", bound=ModelSpec)
_NOTHING_SAID = FindingSettings()
# Later actuals turn one of these into another. What the user said of the value still holds.
LEFT_OUT = frozenset({"suspect-last", "stray", "shock"})


def settings_of(spec: ModelSpec) -> FindingSettings:
    return spec if isinstance(spec, FindingSettings) else _NOTHING_SAID


def treats_any(spec: ModelSpec) -> bool:
    return bool(_kinds_treated(spec) or settings_of(spec).accept)


def decided(finding: Finding, history: History, spec: ModelSpec) -> Finding:
    """A choice about one finding outranks one about all of them."""
    settings = settings_of(spec)
    accepted, overruled = (
        [key for key in keys if _names(key, finding, history)] for keys in (settings.accept, settings.overrule)
    )
    return replace(finding, treated=bool(accepted or _by_default(finding, spec)) and not overruled)


def is_settled(finding: Finding, history: History, spec: ModelSpec) -> bool:
    """Whether the user has spoken about this very finding."""
    settings = settings_of(spec)
    return any(_names(key, finding, history) for key in (*settings.accept, *settings.overrule))


def key_of(finding: Finding, history: History) -> str:
    return finding.kind if finding.at is None else f"{finding.kind}@{history.iso(finding.at - history.offset)}"


def switched(spec: Spec, finding: Finding, history: History) -> Spec:
    """With this finding treated if it is not, and untreated if it is."""
    settings = settings_of(spec)
    lists = {
        name: tuple(key for key in getattr(settings, name) if not _names(key, finding, history))
        for name in ("accept", "overrule")
    }
    if finding.treated == _by_default(finding, spec):
        lists["overrule" if finding.treated else "accept"] += (key_of(finding, history),)
    return spec.changed(**lists)


def _kinds_treated(spec: ModelSpec) -> tuple[str, ...]:
    if (asked := settings_of(spec).treat) is not None:
        return asked
    return ("all",) if METHODS[spec.method].treats else ()


def _by_default(finding: Finding, spec: ModelSpec) -> bool:
    if isinstance(finding, Stopped) and finding.stop.said:
        return True
    return finding.presumed and bool({"all", finding.kind} & set(_kinds_treated(spec)))


def _names(key: str, finding: Finding, history: History) -> bool:
    kind, _, date = key.partition("@")
    if not date or finding.at is None:
        return kind == finding.kind
    if kind != finding.kind and not {kind, finding.kind} <= LEFT_OUT:
        return False
    try:
        first, last = (history.offset + history.locate(date, end=end) for end in (False, True))
    except InputError as error:
        raise InputError(f"The finding “{key}” cannot be placed. {error}") from None
    return first <= finding.last and finding.first <= last
