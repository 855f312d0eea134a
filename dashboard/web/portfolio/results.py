"""One run: its heading, how far it has got, and the open tab."""

from collections.abc import Callable
from contextlib import suppress
from statistics import fmean, median
from typing import Any

import dash
from dash import html

from dashboard.errors import NotFoundError
from dashboard.modelling.words import percent
from dashboard.queries import href_of
from dashboard.storage import saved
from dashboard.web import context
from dashboard.web.plan import view as plan_view
from dashboard.web.portfolio import feed
from dashboard.web.portfolio.run import Run, in_brief
from dashboard.web.portfolio.tabs import common, methods, review, totals
from dashboard.web.widgets.forms import form
from dashboard.web.widgets.parts import (
    attributes,
    button_link,
    card,
    compact,
    figures,
    lead,
    notice,
    place,
    switch_of,
    when,
)
from dashboard.web.workbench.summary import notes


def _series_tab(run: Run) -> list[Any]:
    explain = (
        "Click a series to open it in the workbench, or a heading to sort. The holdout error is the mean absolute "
        "percentage error (MAPE) on periods that the model never saw. The typical miss is what to expect over the "
        "horizon, and a concern is a reason not to take the forecast as it stands. “On last year” sets the coming "
        "year against the same periods a year earlier."
    )
    grid = card("Every series", feed.series_grid(run.job), explain=explain)
    return [place(_overview(run)), grid, notes(run.job.outline["notes"])]


def _overview(run: Run) -> Any:
    if run.job.status.active or not run.main_scores:
        return None
    errors = [one.error for one in run.main_scores if one.error is not None]
    inside = [100 * one.coverage for one in run.main_scores if one.coverage is not None]
    misses = [one.miss for one in run.main_scores if one.miss is not None]
    named = {"Median typical miss": percent(median(misses))} if misses else {}
    named |= {"Median holdout error": percent(median(errors))} if errors else {}
    named |= {f"Inside the {run.spec.level:g}% band": percent(fmean(inside), 0)} if inside else {}
    named |= {"With concerns": f"{len(run.review.concerning):,}", "Failed": f"{len(run.review.failed):,}"}
    to_review = run.view.link("Review them", "tab", "review", className="button small")
    return card("In brief", lead(run.review.summary), figures(named), aside=to_review if run.review.count else None)


_TABS: dict[str, tuple[str, Callable[[Run], list[Any]]]] = {
    "plan": ("Plan", plan_view.of_a_run),
    "review": ("Review", review.render),
    "series": ("Series", _series_tab),
}
_STATISTICS: dict[str, tuple[str, Callable[[Run], list[Any]]]] = {
    "totals": ("Totals", totals.render),
    "methods": ("Methods", methods.render),
    "common": ("One model", common.render),
}


def render(run: Run) -> list[Any]:
    """It opens on its answer: the plan, once there is one."""
    tab = run.view.tab or ("plan" if run.finished and run.spec.total else "series")
    counts = {"review": f" ({run.review.count:,})"} if run.finished and run.review.count else {}
    links = [
        run.view.link(title + counts.get(key, ""), "tab", key, current=key == tab, **attributes(aria_label=title))
        for key, (title, _) in _TABS.items()
    ]
    first = "totals" if run.spec.total else "common" if run.spec.common and not run.spec.versus else "methods"
    links.append(run.view.link("Statistics", "tab", first, current=tab in _STATISTICS))
    tabs = html.Nav(links, className="tabs", **attributes(aria_label="Results"))
    inner = [run.view.link(title, "tab", key, current=key == tab) for key, (title, _) in _STATISTICS.items()]
    switch = html.Div(switch_of("Statistics", inner), className="buttons") if tab in _STATISTICS else None
    return [_heading(run), place(_status(run)), tabs, switch, *(_TABS | _STATISTICS)[tab][1](run)]


def _heading(run: Run) -> Any:
    query = href_of([("run", run.job.id), *run.view.settings.model_dump(exclude_unset=True).items()])
    downloads = [
        button_link(
            [html.Span(className="icon download"), title],
            dash.get_relative_path(f"/download/portfolio.{ending}") + query,
            "",
        )
        for ending, title in (("csv", "CSV"), ("xlsx", "Excel"))
    ]
    delete = form([], "Delete this run for good", command="delete-run", danger=True, run=run.job.id)
    buttons = [
        *(downloads if run.job.status.done and not run.job.status.active else ()),
        _saved_as(run),
        button_link("Change and run again", run.again(), ""),
        run.mine and html.Details([html.Summary("Delete", className="button"), delete], className="confirm"),
    ]
    about = html.Span(f"{in_brief(run.job)} · {when(run.job.created)}", className="soft")
    parts = [html.H1(run.job.outline["name"]), about, html.Div(compact(buttons), className="buttons")]
    return html.Div(
        parts, className="heading", **attributes(data_has_plan="" if run.finished and run.spec.total else None)
    )


def _saved_as(run: Run) -> Any:
    """The way back to the plan that it was opened from. The Save form takes its name from here."""
    with suppress(NotFoundError):
        if run.view.saved and (item := saved.load(context.database(), run.view.saved)).owner == context.visitor():
            href = dash.get_relative_path(f"/saved?item={item.id}")
            return html.A("← The saved plan", href=href, className="button", **attributes(data_saved_name=item.name))
    return None


def _status(run: Run) -> Any:
    status = run.job.status
    if status.active:
        cancel = run.mine and form([], "Cancel", command="cancel-run", danger=True, run=run.job.id)
        return html.Div(compact([feed.progress(run.job), cancel]), className="card under-way")
    if run.finished:
        return None
    resume = [form([], "Resume", command="resume-run", run=run.job.id)] if run.mine else []
    so_far = f"It stopped after {status.done:,} of {status.total:,} steps, which are kept."
    return notice(
        f"{status.error or 'This run was cancelled.'} {so_far}", *resume, tone="poor" if status.error else "check"
    )
