"""Beside the form: what a run with these settings would do, and one's earlier runs."""

from collections.abc import Collection
from typing import Any

from dash import html

from dashboard.data.reading import quoted
from dashboard.data.series import Dataset
from dashboard.errors import InputError
from dashboard.modelling.methods.catalogue import METHODS
from dashboard.modelling.words import counted, listed
from dashboard.planning.portfolio.run.preparation import Portfolio, plan
from dashboard.planning.portfolio.totals.hierarchy import Hierarchy
from dashboard.queries import href_of
from dashboard.storage import jobs
from dashboard.storage.jobs import Job
from dashboard.web import context
from dashboard.web.portfolio.actions import my_kept_models
from dashboard.web.portfolio.address import Setup
from dashboard.web.portfolio.run import in_brief
from dashboard.web.widgets.forms import form, select
from dashboard.web.widgets.parts import button_link, card, compact, footnote, lead, notice, when
from dashboard.web.workbench.summary import notes

_STATES = {
    "queued": ("note", "Waiting"),
    "running": ("note", "Running"),
    "finished": ("good", "Finished"),
    "cancelled": ("check", "Cancelled"),
    "failed": ("poor", "Failed"),
}


def this_run(setup: Setup, dataset: Dataset, in_form: Collection[str]) -> Any:
    try:
        portfolio = plan(dataset, setup.spec)
    except InputError as error:
        afresh = button_link("Start afresh", href_of([("data", setup.data)]))
        return card("This run", notice(str(error), afresh, tone="poor"))
    tree = portfolio.hierarchy
    own_notes = [note for note in portfolio.notes if note not in dataset.notes]
    return card(
        "This run",
        lead(
            _work(portfolio),
            _tree(tree) if tree else None,
            "Rank the orders that they could share." if portfolio.spec.common else None,
        ),
        html.Div(form([], "Start", command="start-run"), className="start"),
        notes([*(tree.notes if tree else ()), *own_notes]),
        _unseen_settings(setup, in_form),
        _kept(setup, dataset),
        footnote("It runs on the server, so you can leave this page and come back."),
    )


def _work(portfolio: Portfolio) -> str:
    first, *others = (METHODS[method].title for method in portfolio.spec.methods)
    versus = f", and compare it with {listed(others)}" if others else ""
    return f"Forecast {len(portfolio.series):,} series by the {first} method{versus}."


def _tree(tree: Hierarchy) -> str:
    by = f" by {' and then '.join(tree.levels)}" if tree.levels else ""
    subtotals = f", with {counted(len(tree.sums) - 1, 'subtotal')}{by}" if len(tree.sums) > 1 else ""
    whole = quoted([tree.sums[0].name]) if tree.sums[0].source else "a total"
    weighted = " at their unit costs" if any(part.cost != 1 for part in tree.parts) else ""
    return f"Add {counted(len(tree.parts), 'part')}{weighted} up to {whole}{subtotals}."


def _unseen_settings(setup: Setup, in_form: Collection[str]) -> Any:
    if not (names := list(dict.fromkeys(key for key, _ in setup.pairs if key not in in_form))):
        return None
    given = [f"{name.replace('_', ' ')} {quoted(setup.given(name), 2)}" for name in names]
    return notice(f"The link that you followed also sets {listed(given)}.", button_link("Clear", setup.href(names)))


def _kept(setup: Setup, dataset: Dataset) -> Any:
    if not (kept := my_kept_models(dataset, setup.spec)):
        return None
    options = {name: f"{name}: {one.label}" for name, one in kept.items()}
    field = select("series", f"{len(kept):,} series will use a model that you kept", options)
    return form([field], "Forget it", command="forget-model", danger=True, data=setup.data)


def my_runs() -> Any:
    runs = jobs.list_jobs(context.database(), context.visitor())
    return card("Your runs", html.Ul([_entry(job) for job in runs], className="runs")) if runs else None


def _entry(job: Job) -> Any:
    tone, state = _STATES[job.status.state]
    about = [
        html.A(job.outline["name"], href=href_of([("run", job.id)])),
        footnote(f"{in_brief(job)} · {when(job.created)}"),
    ]
    return html.Li([html.Div(compact(about)), html.Span(state, className=f"tone {tone}")])
