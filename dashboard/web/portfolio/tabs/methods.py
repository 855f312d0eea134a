"""Method against method, overall and by group."""

from typing import Any

from dashboard.charts.future.portfolio import errors_scatter
from dashboard.data.reading import quoted
from dashboard.exports.subjects.portfolio.record import comparison_record
from dashboard.exports.subjects.portfolio.tables import agreements_table, standings_table
from dashboard.exports.table import Table
from dashboard.modelling.methods.catalogue import METHODS
from dashboard.planning.portfolio.review.method_contest import Contest, contest
from dashboard.web.portfolio.run import Run
from dashboard.web.portfolio.tabs.absent import not_asked_for, so_far
from dashboard.web.portfolio.widgets import long_grid
from dashboard.web.widgets.components import chart
from dashboard.web.widgets.forms import count, form, select
from dashboard.web.widgets.parts import card, footnote, lead, row, stack

_TITLE = "Method against method"
_MEASURES = (
    "MAPE is the holdout error in per cent. MASE is the error against that of repeating last season, so it can be "
    "averaged over series of any size. A method wins a series when its holdout error is the smallest."
)
_EXTREMES = "Drop this many series with the largest errors, to see what changes."
_AGREEMENT = (
    "How often one method's holdout forecast lies inside the other's band, and how often the two bands overlap."
)


def render(run: Run) -> list[Any]:
    methods = run.spec.methods
    if len(methods) < 2:
        rival = "arima" if methods[0] == "ets" else "ets"
        what = (
            "This run used one method. Run two or more to see which forecasts these series best, overall and by group."
        )
        return not_asked_for(_TITLE, what, "Set up a comparison", run.again(versus=(rival,)))
    found = contest(run.scores, methods, run.spec)
    if not found.standings:
        return [card(_TITLE, lead(found.summary), so_far(run))]
    record, pairs = comparison_record(found), len(methods) * (len(methods) - 1)
    standings, agreements = standings_table(record["standings"]), agreements_table(record["agreements"])
    leave_out = count("leave_out", "Leave out extremes", 0, placeholder=run.job.spec.leave_out, help=_EXTREMES)
    overall = card(
        _TITLE,
        lead(found.summary),
        so_far(run),
        _overall("Methods", standings, len(methods)),
        form([leave_out, run.group_field("The tables below repeat the comparison for each group.")]),
        explain=_MEASURES,
    )
    with_extremes = record["left_out"] and card(
        "With the extremes in",
        _overall("With the extremes", standings_table(record["with_extremes"]), len(methods)),
        footnote(f"Left out elsewhere on this tab: {quoted(record['left_out'], 8)}."),
    )
    agreement = card("Do they agree?", _overall("Agreement", agreements, pairs), explain=_AGREEMENT)
    by_group = found.group and row(
        card(f"By {found.group}", _by_group("Methods", standings, len(methods)), explain=_MEASURES),
        card(f"Agreement by {found.group}", _by_group("Agreement", agreements, pairs), explain=_AGREEMENT),
        shape="wide-left",
    )
    return [row(stack(overall, with_extremes or None, agreement), _scatter(run, found), shape="wide-left"), by_group]


def _overall(title: str, table: Table, rows: int) -> Any:
    return long_grid(title, table.head[1:], [cells[1:] for cells in table.rows[:rows]], table.text_columns - 1)


def _by_group(title: str, table: Table, overall: int) -> Any:
    return long_grid(f"{title} by group", table.head, table.rows[overall:], table.text_columns)


def _scatter(run: Run, found: Contest) -> Any:
    first, *others = run.spec.methods
    second = run.view.against if run.view.against in others else others[0]
    errors = {
        entry[first].name: (own, rival)
        for entry in found.entries
        if (own := entry[first].error) is not None and (rival := entry[second].error) is not None
    }
    if not errors:
        return None
    titles = {method: METHODS[method].title for method in others}
    figure = errors_scatter(errors, METHODS[first].title, titles[second])
    return card(
        "Series by series",
        len(others) > 1
        and form([select("against", "Against", titles, usual=others[0], help="The method on the upright axis.")]),
        chart("portfolio-errors", figure, "Each series' holdout error under two methods", 380),
        explain="Each mark is a series. The further from the dotted line, the more the choice of method matters to it.",
    )
