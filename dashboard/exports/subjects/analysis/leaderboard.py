"""The leaderboard as a table."""

from dashboard.exports.table import MEASURES, Table, measure_text
from dashboard.modelling.quality.accuracy import Accuracy
from dashboard.modelling.words import UNDEFINED, listed, percent
from dashboard.planning.comparison.leaderboard import Leaderboard, Standing


def leaderboard_table(board: Leaderboard) -> Table:
    plain, scaled = measures = _measures(board)
    names = MEASURES[plain][0], MEASURES[scaled][0]
    head = ("Rank", "Method", "Model", "Behind by", f"Backtest {names[0]}", names[1], "Coverage", f"Holdout {names[0]}")
    return Table(head, [_row(standing, measures) for standing in board.standings], text_columns=3)


def _measures(board: Leaderboard) -> tuple[str, str]:
    sparse = any(one.entry.backtest and one.entry.backtest.accuracy.sparse for one in board.standings)
    return ("rmse", "rmsse") if sparse else ("mape", "mase")


def leaderboard_remarks(board: Leaderboard) -> list[str]:
    """Why any figure is missing. Each reason is given once."""
    entries = [standing.entry for standing in board.standings]
    failed: dict[str, list[str]] = {}
    for entry in entries:
        if entry.failure:
            failed.setdefault(entry.failure, []).append(entry.title)
    remarks = [why if len(titles) == len(entries) else f"{listed(titles)}: {why}" for why, titles in failed.items()]
    scores = [
        score for entry in entries for score in (entry.backtest and entry.backtest.accuracy, entry.holdout) if score
    ]
    remarks += [
        f"{name.upper()} is undefined, because {score.undefined[name]}."
        for name in _measures(board)
        for score in scores
        if name in score.undefined
    ]
    return list(dict.fromkeys(remarks))


def _row(standing: Standing, measures: tuple[str, str]) -> list[str]:
    entry, relative = standing.entry, standing.relative_error
    tested = entry.backtest.accuracy if entry.backtest else None
    return [
        str(standing.rank or UNDEFINED),
        entry.title,
        "" if entry.title.startswith(entry.label) else entry.label,
        percent(100 * (relative - 1), 0) if relative and standing.rank != 1 else UNDEFINED,
        *(_score(tested, name) for name in (*measures, "coverage")),
        _score(entry.holdout, measures[0]),
    ]


def _score(accuracy: Accuracy | None, name: str) -> str:
    return measure_text(name, accuracy.values.get(name)) if accuracy else UNDEFINED
