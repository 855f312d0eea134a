"""Whether adjusting helped: by direction, size and reason, with counts, and no verdict on a few.

Fildes, Goodwin, Lawrence and Nikolopoulos (2009) found that small and upward adjustments tend to do harm.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from scipy.special import bdtr

from dashboard.modelling.words import counted, number, percent
from dashboard.planning.versions.hindsight import Lead, Verdict

FEWEST_TO_JUDGE = 8
_SMALL, _SIGNIFICANT = 0.1, 0.1
_MOST_REASONS = 12


@dataclass(frozen=True)
class Tally:
    """`gain` is the share of the statistical forecast's miss that these adjustments took away, in per cent."""

    title: str
    count: int
    helped: int
    harmed: int
    gain: float | None

    @property
    def verdict(self) -> str:
        """By the sign test, if the sizes of the misses agree with it."""
        if self.count < FEWEST_TO_JUDGE:
            return "Too few to say"
        decided, helps = self.helped + self.harmed, self.helped > self.harmed
        if not decided or 2 * bdtr(min(self.helped, self.harmed), decided, 0.5) > _SIGNIFICANT:
            return "No clear effect"
        return "No clear effect" if helps != ((self.gain or 0) > 0) else "They help" if helps else "They do harm"


def tallies(verdicts: Sequence[Verdict]) -> list[Tally]:
    """Of all; then by direction, by size, and by the commonest reasons."""
    kinds: dict[str, list[Verdict]] = {title: [] for title in ("Upward", "Downward", "Under 10%", "10% or more")}
    reasons, titles = defaultdict(list), dict[str, str]()
    for one in verdicts:
        kinds["Upward" if one.final >= one.statistical else "Downward"].append(one)
        small = abs(one.final - one.statistical) < _SMALL * (1 - 1e-9) * abs(one.statistical)
        kinds["Under 10%" if small else "10% or more"].append(one)
        reasons[titles.setdefault(one.reason.casefold(), f"“{one.reason}”")].append(one)
    commonest = sorted(reasons.items(), key=lambda entry: -len(entry[1]))[:_MOST_REASONS]
    return [_tally(title, own) for title, own in (("All", verdicts), *kinds.items(), *commonest) if own]


def _tally(title: str, verdicts: Sequence[Verdict]) -> Tally:
    without, with_them = sum(one.miss_without for one in verdicts), sum(one.miss_with for one in verdicts)
    effects = [one.effect for one in verdicts]
    return Tally(
        title, len(effects), effects.count(1), effects.count(-1), 100 * (1 - with_them / without) if without else None
    )


def on_adjustments(every: Tally) -> str:
    sentence = f"Of {counted(every.count, 'adjustment')} that can be scored, {every.helped:,} came nearer to the actual"
    sentence += f" and {every.harmed:,} went further from it."
    if every.gain and every.gain <= -100:
        sentence += f" The miss was {number(1 - every.gain / 100, 1)} times as large for it."
    elif every.gain:
        sentence += f" The miss was {percent(abs(every.gain), 0)} {'smaller' if every.gain > 0 else 'larger'} for it."
    if every.count < FEWEST_TO_JUDGE:
        return f"{sentence} That is too few to say whether adjusting helps."
    verdicts = {"They help": "Adjusting has helped.", "They do harm": "Adjusting has done harm."}
    return f"{sentence} {verdicts.get(every.verdict, 'That could be chance.')}"


def on_forecasts(nearest: Lead, ahead: str) -> str:
    naive, statistical, final = (percent(one) for one in nearest.errors.values())
    adjusted = f", and with adjustments by {final}" if final != statistical else ""
    return (
        f"Looking {ahead} ahead, over {counted(nearest.count, 'figure')}, repeating the last actual missed by {naive}, "
        f"the statistical forecast by {statistical}{adjusted}."
    )
