"""Signs that one series is the total of others: in its numbers, and in its name."""

import re
from collections.abc import Sequence

import numpy as np
import scipy

from dashboard.data.cells.words import words_in
from dashboard.modelling.arrays import Flags, Floats

_TOTAL_WORDS = frozenset(
    words_in(
        "total totals subtotal sum all overall aggregate national nationwide world gesamt insgesamt summe totale "
        "totaal totalt ensemble tous toutes todos razem celkem yhteensa yhteensä всего итого 合計 合计 総数 计"
    )
)
_FILLERS = frozenset({"grand", "sub", "general", "the"})
_REMAINDERS = frozenset({"other", "others", "rest", "remaining", "autres"})
_SHARE_OF_PERIODS = 0.9
_FEWEST_PERIODS, _FEWEST_CHANGES = 3, 8
_MOST_DECIMALS = 6
_SVD_PERIODS, _SVD_SERIES = 240, 80
# The World Bank's regions, income groups and lending groups, and Eurostat's unions.
_COUNTRY_GROUP = re.compile(
    "AFE|AFW|ARB|CEB|CSS|EAP|EAR|EAS|ECA|ECS|EMU|EUU|FCS|HIC|HPC|IBD|IBT|IDA|IDB|IDX|INX|LAC|LCN|LDC|LIC|LMC|LMY|LTE|"
    "MEA|MIC|MNA|NAC|OED|OSS|PRE|PSS|PST|SAS|SSA|SSF|SST|TEA|TEC|TLA|TMN|TSA|TSS|UMC|WLD|"
    r"EFTA|(EU|EA|EEA)(\d\d(_\d{4})?)?"
)
_FEWEST_GROUPS, _FEWEST_COUNTRIES = 3, 20


def says_total(label: str) -> bool:
    words = set(words_in(label))
    return bool(words & _TOTAL_WORDS) and not words & _REMAINDERS


def says_only_total(label: str) -> bool:
    """“National” and “World” are also the names of ordinary things."""
    words = set(words_in(label)) - _FILLERS
    return bool(words) and words <= _TOTAL_WORDS - {"national", "world"}


def country_groups(labels: Sequence[str]) -> set[str]:
    """The codes of groups, in a whole table of countries. They overlap and include estimates, so no sum finds them."""
    groups = set(filter(_COUNTRY_GROUP.fullmatch, labels))
    countries = set(labels) - groups
    return groups if len(groups) >= _FEWEST_GROUPS and len(countries) >= max(_FEWEST_COUNTRIES, len(groups)) else set()


def rounding_unit(values: Floats) -> float:
    """The last decimal place that the values were written to."""
    known = values[~np.isnan(values)][-2000:]
    for places in range(_MOST_DECIMALS + 1):
        if np.allclose(known, np.round(known, places), rtol=1e-12, atol=0):
            return 10.0**-places
    return 0.0


def summed(rows: Floats) -> Floats:
    """What is absent counts as zero, unless all is."""
    return np.where(np.isnan(rows).all(axis=0), np.nan, np.nansum(rows, axis=0))


def agrees(total: Floats, parts_sum: Floats, rounding: float) -> Flags:
    """Equal but for the rounding of the parts, which is never allowed more than one per cent."""
    return np.abs(total - parts_sum) <= np.clip(rounding, 1e-7 * np.abs(total), 0.01 * np.abs(total))


def adds_up(total: Floats, parts: Floats, unit: float) -> bool:
    """In nearly every period, for values that were rounded to `unit`."""
    parts_sum = summed(parts)
    both = ~np.isnan(total + parts_sum) & ((total != 0) | (parts_sum != 0))
    close = agrees(total, parts_sum, unit * (len(parts) + 1) / 2)
    tested = both & (close | ~np.isnan(parts).any(axis=0))  # a missing part excuses a difference
    if tested.sum() < max(_FEWEST_PERIODS, both.sum() / 4) or close[tested].mean() < _SHARE_OF_PERIODS:
        return False
    # Steady series can match by chance, within rounding. A true total also moves as its parts do.
    moves = np.abs(np.diff(total[close & both])).mean() if (close & both).sum() > 1 else 0
    return bool(np.abs(total - parts_sum)[close & both].mean() < 0.5 * moves)


def dependent_changes(rows: Floats, unit: float) -> Floats | None:
    """The rows' recent changes, if they are linearly dependent within rounding, and enough to tell."""
    changes = np.diff(rows[:, ~np.isnan(rows).any(axis=0)][:, -_SVD_PERIODS:])
    if not len(rows) <= min(changes.shape[1] - _FEWEST_PERIODS, _SVD_SERIES) or not changes.any():
        return None
    size = np.abs(changes).max()
    singular = np.linalg.svd(changes / size, compute_uv=False)
    return changes / size if singular[-1] <= unit / size * np.sqrt(changes.shape[1]) + 1e-7 * singular[0] else None


def likely_parts(total: Floats, others: Floats) -> Flags:
    """The others whose weight is nearer one than zero, by non-negative least squares."""
    try:
        return scipy.optimize.nnls(others.T, total)[0] > 0.5
    except RuntimeError:  # it did not converge
        return np.zeros(len(others), bool)


def as_large_as_the_rest(rows: Floats, within: float) -> int | None:
    """The row, if any, that is nearly always within this share of the sum of three or more others."""
    if len(rows) < 4:
        return None
    largest = int(np.nansum(np.abs(rows), axis=1).argmax())
    own, rest = rows[largest], summed(np.delete(rows, largest, axis=0))
    both = ~np.isnan(own + rest) & (own != 0)
    near = np.abs(own - rest)[both] <= within * np.abs(own[both])
    return largest if len(near) >= _FEWEST_PERIODS and near.mean() >= _SHARE_OF_PERIODS else None


def moves_with(total: Floats, parts_sum: Floats, period: int) -> bool:
    """A large part shares the others' trend and season. Only their total also shares their noise."""
    changes = np.diff([total, total - parts_sum])
    changes = changes[:, period:] - changes[:, :-period]
    own, apart = np.abs(changes[:, ~np.isnan(changes).any(axis=0)])
    return len(own) >= _FEWEST_CHANGES and bool(np.median(apart) < 0.25 * np.median(own))
