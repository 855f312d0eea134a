"""What the page asks for while a run is under way: how far it has got, and the grid's new rows."""

from dataclasses import replace
from typing import Any

import dash
import flask
import numpy as np

from dashboard.jobs import portfolios
from dashboard.modelling.methods.catalogue import METHODS
from dashboard.modelling.words import counted, number, percent
from dashboard.planning.portfolio.review.scores import Score
from dashboard.storage.jobs import Job
from dashboard.web import context
from dashboard.web.portfolio.address import RunView
from dashboard.web.portfolio.run import Run
from dashboard.web.portfolio.widgets import run_grid, run_progress
from dashboard.web.serving.dash_internals import LAYOUT_PATH
from dashboard.web.widgets.components import Cell
from dashboard.web.widgets.parts import link_cell, verdict_cell

feed = flask.Blueprint("portfolio", __name__, url_prefix="/portfolio")

_ROWS_AN_ANSWER, _MOST_KEYS = 500, 3
_HEAD = (
    "Series",
    "History and forecast",
    "Model",
    "Concerns",
    "Findings",
    "Typical miss",
    "Holdout error",
    "Next period",
    "On last year",
    "Notes",
)


@feed.before_app_request
def _resume_runs() -> None:
    """After a restart, any visit or health check sets unfinished runs going again."""
    if flask.request.path.endswith((LAYOUT_PATH, "/healthz")):
        portfolios.ensure_runner(context.database())


@feed.get("/progress")
def _progress() -> dict[str, Any]:
    return _standing(_run().job)


@feed.get("/rows")
def _rows() -> dict[str, Any]:
    run, after = _run(), flask.request.args.get("after", 0, int)
    status, after = run.job.status, min(max(after, 0), run.job.status.done)
    through = min(after + _ROWS_AN_ANSWER, status.done)
    scores = portfolios.scores(context.database(), replace(run.job, status=replace(status, done=through)), after)
    rows = [(position, _row(run, one)) for position, one in scores.items()]
    return {"rows": rows, "through": through, "done": status.done, "active": status.active}


def _run() -> Run:
    return Run.at(RunView(run=flask.request.args.get("run", "")))


def _url(name: str, job: Job) -> str:
    return f"{dash.get_relative_path(f'/portfolio/{name}')}?run={job.id}"


def progress(job: Job) -> Any:
    return run_progress(_url("progress", job), _standing(job))


def _standing(job: Job) -> dict[str, Any]:
    status = job.status
    noun = "series" if status.total == job.outline["series"] else "steps"
    if status.state == "queued" and status.ahead:
        words = f"Waiting behind {counted(status.ahead, 'other run')}"
    elif status.waiting:
        words = f"{status.done:,} of {status.total:,} {noun}. Waiting: the server is busy, or a series is slow"
    elif not status.done:
        words = "Starting"
    else:
        words = f"{status.done:,} of {status.total:,} {noun}{_time_left(status.seconds_left)}"
    return {"words": words, "done": status.done, "total": status.total, "active": status.active}


def _time_left(seconds: float | None) -> str:
    if seconds is None:
        return ""
    if seconds < 5:
        return ", nearly done"
    left = counted(5 * round(seconds / 5), "second") if seconds < 90 else counted(round(seconds / 60), "minute")
    return f", about {left} left"


def series_grid(job: Job) -> Any:
    """The method and the keys follow the shown cells of a row, to filter by."""
    filters = {key: len(_HEAD) + 1 + place for place, key in enumerate(job.outline["keys"][:_MOST_KEYS])}
    filters |= {"Method": len(_HEAD)} if len(job.spec.methods) > 1 else {}
    return run_grid(_url("rows", job), job.status.state, _HEAD, 5, filters | {"Concerns": _HEAD.index("Concerns")})


def _row(run: Run, one: Score) -> list[Cell]:
    method = METHODS[one.method].title
    failure = [one.reason] if one.failed else []
    worries = [text for _, text in one.worries]
    findings = [text for _, text in one.findings if not any(text in worry for worry in worries)]
    notes = " ".join([*failure, *worries, *findings, *one.notes])
    model = method if one.method == "combination" else one.model or method
    return [
        link_cell(one.name, run.in_workbench(one.name, one.method)),
        _spark(one),
        {"text": model, "aside": "Kept for this series"} if one.kept else model,
        _standing_cell(one),
        ", ".join(dict.fromkeys(title for title, _ in one.findings)),
        one.miss_words or number(None),
        percent(one.error),
        {"text": number(one.next_value), "aside": one.next_period} if one.next_period else number(None),
        percent(one.change),
        {"text": notes, "folded": "yes"} if notes else "",
        method,
        *(one.keys.get(key, "") for key in run.job.outline["keys"][:_MOST_KEYS]),
    ]


def _standing_cell(one: Score) -> Cell:
    if one.failed or one.concerns is None:
        return verdict_cell("Poor" if one.failed else one.verdict, one.verdict)
    return verdict_cell("Check", one.concerns[0][0]) if one.concerns else verdict_cell("Good", "None")


def _spark(one: Score) -> Cell:
    if one.failed:
        return ""
    values = np.array([*one.trend, *one.outlook])
    ys = 22 - 20 * (values - values.min()) / np.ptp(values) if np.ptp(values) else np.full(len(values), 12)
    xs = np.linspace(0, 100, len(values))
    points = [f"{x:.0f},{y:.1f}" for x, y in zip(xs.tolist(), ys.tolist(), strict=True)]
    last = len(one.trend) - 1
    return {"text": "", "spark": "M" + " ".join(points[: last + 1]), "ahead": "M" + " ".join(points[last:])}
