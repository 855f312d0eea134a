"""The members of the combination: ARIMA, ETS, Theta and a random walk that drifts by its median change.

The ARIMA member estimates any events, holidays, drivers and Fourier terms. The others get the series without them.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from dashboard.errors import InputError
from dashboard.modelling.fit import Fit
from dashboard.modelling.history import History
from dashboard.modelling.methods.arima.automatic import fit_arima
from dashboard.modelling.methods.arima.components import without_carried
from dashboard.modelling.methods.arima.model import ArimaFit
from dashboard.modelling.methods.fit_cache import Fitter, shared
from dashboard.modelling.methods.naive import NaiveFit, every_season_seen, fit_naive
from dashboard.modelling.methods.smoothing.ets import fit_smoothing
from dashboard.modelling.methods.smoothing.theta import fit_theta
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.words import listed

MEMBERS: dict[str, Fitter] = {
    "arima": fit_arima,
    "ets": fit_smoothing,
    "theta": fit_theta,
    "naive": partial(fit_naive, median_drift=True),
}
_NAMES = {"arima": "ARIMA", "ets": "ETS", "theta": "Theta", "naive": "drift", "seasonal-naive": "seasonal drift"}
_NAMES |= {"lags": "lag regression", "profile": "recent profile"}


def fit_members(history: History, spec: ModelSpec) -> tuple[list[Fit], list[str]]:
    """Those that can be fitted, and a note on each of the others."""
    members: list[Fit] = []
    failures: dict[str, InputError] = {}
    for method, fit_member in MEMBERS.items():
        its_spec = _member_spec(method, history, spec, members)
        try:
            members.append(shared(fit_member, _for_the_others(history, members), its_spec))
        except InputError as error:
            if (
                its_spec.event or its_spec.holidays or (history.drivers and not members)
            ):  # no other member could estimate them
                raise
            failures[method] = error
    if not members:
        raise failures["arima"]
    return members, [f"The combination goes without {_NAMES[method]}. {error}" for method, error in failures.items()]


def _member_spec(method: str, history: History, spec: ModelSpec, earlier: list[Fit]) -> ModelSpec:
    """The random walk steps by whole cycles if another member has found a season."""
    own = ModelSpec().changed(method=method, transform=spec.transform, power=spec.power)
    if method == "arima":
        return own.changed(event=spec.event, holidays=spec.holidays)
    seasonal = any(one.spec.season not in (None, "none") or any(one.spec.seasonal or ()) for one in earlier)
    if method == "naive" and seasonal and every_season_seen(history):
        return own.changed(method="seasonal-naive")
    return own


def moved(members: Sequence[Fit], history: History, move: Callable[[Fit, History], Fit]) -> list[Fit]:
    """Each member refitted, or applied, to other data."""
    first = move(members[0], history)
    cleaned = _for_the_others(history, [first])
    return [first, *(move(member, cleaned) for member in members[1:])]


def carrier_of(members: Sequence[Fit]) -> ArimaFit | None:
    """The member that estimates the user's events, holidays and drivers, or Fourier terms, if there are any."""
    first = members[0] if members else None
    if isinstance(first, ArimaFit) and (
        first.spec.event or first.spec.holidays or first.spec.fourier or first.history.drivers
    ):
        return first
    return None


def _for_the_others(history: History, members: Sequence[Fit]) -> History:
    carrier = carrier_of(members)
    return replace(history, values=without_carried(carrier), drivers=()) if carrier else history


def with_own_variance(members: Sequence[Fit]) -> Sequence[Fit]:
    """The random walk is there to steady the centre. Its band is far wider than the blend needs."""
    return [member for member in members if not isinstance(member, NaiveFit)] or members


def member_name(member: Fit) -> str:
    return _NAMES[member.spec.method]


def member_notes(members: Sequence[Fit]) -> tuple[str, ...]:
    """Each note once, headed by the members that made it."""
    authors: dict[str, list[str]] = {}
    for member in members:
        for note in member.notes:
            authors.setdefault(note, []).append(member_name(member))
    return tuple(note if len(names) == len(members) else f"{listed(names)}: {note}" for note, names in authors.items())
