"""The leaderboard as a table."""

from dashboard.exports.tables import Table, measure_text
from dashboard.modelling.accuracy import Accuracy
from dashboard.modelling.words import UNDEFINED, percent
from dashboard.planning.comparison.leaderboard import Leaderboard, Standing


def leaderboard_table(board: Leaderboard) -> Table:
    head = ("Rank", "Method", "Model", "Behind by", "Backtest MAPE", "MASE", "Coverage", "Holdout MAPE")
    return Table(head, [_row(standing) for standing in board.standings], text_columns=3)


def _row(standing: Standing) -> list[str]:
    entry, relative = standing.entry, standing.relative_error
    tested = entry.backtest.accuracy if entry.backtest else None
    return [
        str(standing.rank or UNDEFINED),
        entry.title,
        "" if entry.label == entry.title else entry.label,
        percent(100 * (relative - 1), 0) if relative and standing.rank != 1 else UNDEFINED,
        *(_score(tested, name) for name in ("mape", "mase", "coverage")),
        _score(entry.holdout, "mape"),
    ]


def _score(accuracy: Accuracy | None, name: str) -> str:
    return measure_text(name, accuracy[name]) if accuracy else UNDEFINED
