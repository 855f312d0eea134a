"""Entries ranked by their backtests, since one holdout is luck."""

from collections.abc import Iterable
from dataclasses import dataclass

from dashboard.modelling.quality.backtest import Backtest
from dashboard.modelling.words import counted, number, percent
from dashboard.planning.comparison.entries import Entry, told_apart
from dashboard.planning.comparison.head_to_head import diebold_mariano


@dataclass(frozen=True, eq=False)
class Standing:
    """`relative_error` is the loss over the leader's. Entries that tie share a rank."""

    entry: Entry
    rank: int | None
    relative_error: float | None


@dataclass(frozen=True, eq=False)
class Leaderboard:
    """The best first, and those without a backtest last."""

    standings: tuple[Standing, ...]
    summary: str


def rank(entries: Iterable[Entry]) -> Leaderboard:
    """By the loss over every origin and step, which is defined for any series and ranks as MASE or RMSSE does."""
    entries = told_apart(entries)
    tested = sorted(((e, e.backtest) for e in entries if e.backtest), key=lambda pair: mean_error(pair[1]))
    if len({test.plan for _, test in tested}) > 1:
        raise ValueError("Entries can be ranked only on the same origins.")
    errors = [mean_error(test) for _, test in tested]
    standings = [
        Standing(entry, errors.index(error) + 1, error / errors[0] if errors[0] else None)
        for (entry, _), error in zip(tested, errors, strict=True)
    ]
    standings += [Standing(entry, None, None) for entry in entries if entry.backtest is None]
    return Leaderboard(tuple(standings), _summary(tested))


def mean_error(test: Backtest) -> float:
    """Rounded, so that rounding error does not rank methods that made the same forecasts."""
    error, size = test.accuracy.loss, float(abs(test.rounds[-1].outcome.value).max())
    return float(f"{error:.8g}") if error > 1e-10 * size else 0.0


def miss_words(test: Backtest) -> str:
    if test.accuracy["mape"] is not None:
        return percent(test.accuracy["mape"])
    return number(test.accuracy["mae"] if mean_error(test) else 0.0)


def _summary(tested: list[tuple[Entry, Backtest]]) -> str:
    if not tested:
        return "No method could be backtested on this series, so none is ranked."
    leader, its_test = tested[0]
    sentence = (
        f"{leader.title} did best in backtests from {counted(len(its_test.rounds), 'past date')}, "
        f"missing by {miss_words(its_test)} on average."
    )
    # The leader of many is partly lucky, so what matters is whether it really beats the recommended forecast.
    rivals = [pair for pair in tested[1:] if pair[0].spec.method == "combination"]
    if leader.spec.method == "combination" or not rivals:
        rivals = tested[1:]
    if not rivals:
        return sentence
    rival, rival_test = rivals[0]
    difference = diebold_mariano(its_test, rival_test, (leader.title, rival.title))
    if rival.spec.method == "combination" and not difference.significant:
        return f"{sentence} {difference.words} So the recommended forecast is still a sound choice."
    return f"{sentence} {difference.words}"
