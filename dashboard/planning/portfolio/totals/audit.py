"""Check the file's own totals against their parts, and say what was left out of the sum or looks doubtful."""

from collections.abc import Sequence

import numpy as np

from dashboard.data.reading import quoted
from dashboard.modelling.arrays import Flags
from dashboard.modelling.words import counted, number, percent
from dashboard.planning.dataset.evidence import agrees, as_large_as_the_rest, rounding_unit, says_total, summed
from dashboard.planning.dataset.panel import Panel
from dashboard.planning.dataset.recognition import Roles

_CLOSE_ENOUGH = 0.01  # the median relative difference between the file's total and the sum of its parts
_SUSPICIOUS = 0.15  # that between one part and the sum of the others
_MISMATCHES_SHOWN = 5


def role_notes(whole: Panel, roles: Roles) -> list[str]:
    notes = []
    if names := [whole.series[row].name for row in sorted(roles.totals)]:
        what = "is a total of other series, so it is" if len(names) == 1 else "are totals of other series, so they are"
        notes.append(f"{quoted(names)} {what} not counted among the parts.")
    if roles.breakdown:
        notes.append(
            f"The series divide the same whole in {len(roles.repeats) + 1} ways. The total uses “{roles.breakdown}” "
            f"and not also {quoted(list(roles.repeats))}. To use another way, choose only its series."
        )
    return notes


def published_total(whole: Panel, roles: Roles, panel: Panel, notes: list[str]) -> tuple[int | None, Flags]:
    """The file's own grand total, if the parts add up to it, and the periods in which they do so exactly."""
    parts_sum, unit = summed(panel.values), rounding_unit(whole.values)
    distances = {}
    for row in roles.totals:
        total = whole.values[row, : len(parts_sum)]
        if (both := ~np.isnan(total + parts_sum) & (total != 0)).any():
            distances[row] = (float(np.median(np.abs(parts_sum[both] / total[both] - 1))), -int(both.sum()))
    nearest = min(distances, key=distances.__getitem__, default=None)
    checked = {row: rows for row, rows in roles.totals.items() if rows}
    if nearest is not None and nearest not in checked and (distances[nearest][0] < 0.25 or len(roles.totals) == 1):
        checked[nearest] = roles.parts
    mismatches = list(filter(None, (_mismatch(whole, row, rows, unit) for row, rows in checked.items())))
    notes += mismatches[:_MISMATCHES_SHOWN]
    if len(mismatches) > _MISMATCHES_SHOWN:
        notes.append(f"{counted(len(mismatches) - _MISMATCHES_SHOWN, 'more total')} also failed to add up.")
    if nearest is None or distances[nearest][0] > _CLOSE_ENOUGH:
        if nearest is not None and checked.get(nearest) == roles.parts:
            notes.append(f"The total here is the sum of the parts, not “{whole.series[nearest].name}”.")
        return None, np.zeros(len(parts_sum), bool)
    return nearest, agrees(whole.values[nearest, : len(parts_sum)], parts_sum, unit * (len(roles.parts) + 1) / 2)


def _mismatch(whole: Panel, row: int, parts: Sequence[int], unit: float) -> str | None:
    total, parts_sum = whole.values[row], summed(whole.values[list(parts)])
    differences = np.nan_to_num(total - parts_sum)
    off = np.abs(differences) > np.maximum(unit * (len(parts) + 1) / 2, 1e-7 * np.abs(total))
    if not off.any():
        return None
    worst = int(np.argmax(np.abs(differences)))
    share = f" ({percent(100 * abs(differences[worst] / total[worst]))})" if total[worst] else ""
    causes = {1: " A part may be missing.", -1: " Some may be totals of others, and so count twice."}
    cause = causes.get(np.sign(differences[off]).mean(), "") if off.sum() > 2 else ""
    when = f"In {whole.timeline.label(worst)} they" if off.sum() > 1 else "They"
    return (
        f"The parts do not add up to “{whole.series[row].name}” in {whole.periods(off)}. {when} come to "
        f"{number(abs(differences[worst]))}{share} {'less' if differences[worst] > 0 else 'more'}.{cause}"
    )


def doubts(whole: Panel, roles: Roles) -> list[str]:
    """Where no total accounts for the parts: signs that one of them is a total after all."""
    values, names = whole.values[list(roles.parts)], [whole.series[row].name for row in roles.parts]
    if (place := as_large_as_the_rest(values, _SUSPICIOUS)) is not None:
        return [
            f"“{names[place]}” is about as large as all the other parts together. It is added in like any part; "
            "if it is their total, name it as an existing total."
        ]
    if 0 < 2 * len(named := [name for name in names if says_total(name)]) < len(names):
        return [
            f"Among the parts are names that suggest totals: {quoted(named)}. Leave out any that would count twice."
        ]
    return []
