"""The leaderboard as a table."""

from dashboard.exports.measures import measure_column
from dashboard.exports.table import Column, Table
from dashboard.modelling.words import UNDEFINED, listed
from dashboard.planning.comparison.leaderboard import Leaderboard, Standing


def leaderboard_table(board: Leaderboard) -> Table:
    plain, scaled = _measures(board)
    entries = [standing.entry for standing in board.standings]
    tested = [entry.backtest.accuracy if entry.backtest else None for entry in entries]
    return Table.of(
        Column("Rank", [str(standing.rank or UNDEFINED) for standing in board.standings]),
        Column("Method", [entry.title for entry in entries]),
        Column("Model", ["" if entry.title.startswith(entry.label) else entry.label for entry in entries]),
        Column("Behind by", [_behind(standing) for standing in board.standings], "percent", 0),
        measure_column(plain, tested, "Backtest "),
        measure_column(scaled, tested),
        measure_column("coverage", tested),
        measure_column(plain, [entry.holdout for entry in entries], "Holdout "),
    )


def _behind(standing: Standing) -> float | None:
    return 100 * (standing.relative_error - 1) if standing.relative_error and standing.rank != 1 else None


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
