"""Which of a portfolio's series have ended, whatever the method, and what is still to be asked about that."""

from collections.abc import Sequence
from dataclasses import dataclass

from dashboard.data.reading import quoted
from dashboard.data.series import Dataset, Series, match_name
from dashboard.errors import InputError
from dashboard.modelling.findings.choice import decided, is_settled
from dashboard.modelling.findings.kinds.zeros import stopped
from dashboard.modelling.history import History
from dashboard.planning.dataset.shaping import shaped_if_possible
from dashboard.planning.portfolio.spec import PortfolioSpec
from dashboard.planning.related.knowledge import Knowledge, family
from dashboard.planning.related.pairs import Pair, pairs_in
from dashboard.planning.related.stops import lives_in
from dashboard.planning.selection import select


@dataclass(frozen=True)
class Ending:
    """Of a series that has stopped, or has a `successor`. It is `open` while the user has not answered a doubt."""

    name: str
    seen: str
    ended: bool
    open: bool
    successor: str = ""


def require_relations(dataset: Dataset, spec: PortfolioSpec) -> None:
    """What the planner says of pairs is refused now, rather than after the work."""
    for new in dict.fromkeys(new for texts in (spec.like, spec.replaces) for new, _ in pairs_in(dataset, texts)):
        select(dataset, spec.analysis(new, spec.method).without_drivers().changed(holdout=0))


def endings_of(dataset: Dataset, series: Sequence[Series], spec: PortfolioSpec) -> list[Ending]:
    """As each series' own analysis finds them, with every finding treated."""
    common, kept, found = spec.analysis("", spec.method), spec.kept, []
    for one in shaped_if_possible(series, common):
        told = common.changed(discontinued=True) if one.name in spec.ended else common
        if (stop := Knowledge(dataset, one, told).stop) is None:
            continue
        own = spec.analysis(one.name, spec.method, kept.get(one.name)).changed(treat=("all",))
        history = History(one.values, calendar=one.timeline, stop=stop)
        finding = decided(stopped(history)[0], history, own)
        is_open = not (stop.sure or is_settled(finding, history, own))
        found.append(Ending(one.name, finding.seen, finding.treated, is_open, stop.successor))
    names = [one.name for one in series]
    for name in {*spec.ended, *spec.late} - {one.name for one in found}:
        if name not in names:
            raise InputError(f"Give the whole name of a series that has stopped, such as “{match_name(name, names)}”.")
    return found


def likely_successions(dataset: Dataset, series: Sequence[Series], spec: PortfolioSpec) -> list[Pair]:
    """Among these series, and of which the planner has said nothing."""
    common, named = spec.analysis("", spec.method), {name for pair in pairs_in(dataset, spec.replaces) for name in pair}
    free, pairs = {one.name for one in series} - named - {*spec.late, *spec.ended}, list[Pair]()
    for calendar in dict.fromkeys(one.timeline.calendar for one in shaped_if_possible(series, common)):
        pairs += lives_in(panel).successions if (panel := family(dataset, common, calendar)) else []
    return [pair for pair in pairs if free.issuperset(pair)]


def ending_notes(endings: Sequence[Ending], successions: Sequence[Pair]) -> list[str]:
    notes = []
    if names := [one.name for one in endings if one.open]:
        notes.append(
            f"Say whether {quoted(names)} {'has' if len(names) == 1 else 'have'} ended, or the figures are late."
        )
    if successions:
        new, old = successions[0]
        more = f" {len(successions) - 1:,} more pairs look the same." if len(successions) > 1 else ""
        notes.append(f"“{new}” rose as “{old}” fell. If it is the successor, say that it replaces it.{more}")
    return notes
