"""Do one task of a portfolio. It needs nothing but the task, and gives nothing that JSON cannot hold."""

import json
from dataclasses import asdict

from dashboard.errors import InputError
from dashboard.exports.subjects.analysis.record import forecast_record
from dashboard.exports.subjects.portfolio.shapes import FailedSeries
from dashboard.logs import log_fault
from dashboard.planning.pipeline import analyse
from dashboard.planning.portfolio.review.scores import Score, score
from dashboard.planning.portfolio.run.common_model import backtest_errors
from dashboard.planning.portfolio.run.tasks import Task
from dashboard.planning.portfolio.totals.base_forecasts import base_forecasts
from dashboard.planning.selection import select
from dashboard.planning.versions.plan_steps import step_working
from dashboard.storage.jobs import Piece

_OUR_FAULT = "Lagwise could not work this series out, and the fault is its own. Try another model for it."


def perform(task: Task) -> Piece:
    try:
        # Through JSON, so that a number that could not be stored fails this series and not the whole job.
        return json.loads(json.dumps(_piece(task.packed()), allow_nan=False))
    except InputError as error:
        return failure(task, str(error))
    except Exception:
        log_fault("A series of a portfolio failed")
        return failure(task, _OUR_FAULT)


def failure(task: Task, reason: str) -> Piece:
    if task.kind != "series":
        return {}
    row = Score(task.series.name, task.method, task.series.keys, task.kept, reason=reason)
    return {"score": asdict(row), "record": FailedSeries.record(series={"name": task.series.name}, error=reason)}


def _piece(task: Task) -> Piece:
    if task.kind == "steps":
        return {"working": step_working(task)}
    if task.kind == "common":
        selection = select(task.data, task.spec)
        return {"working": backtest_errors(selection, task.spec, task.candidates, task.backtests, task.first_origin)}
    analysis = analyse(task.data, task.spec)
    piece: Piece = {"working": base_forecasts(analysis, task.schedule)} if task.schedule else {}
    if task.kind == "series":
        piece["score"], piece["record"] = asdict(score(analysis, task.method, task.kept)), forecast_record(analysis)
    return piece
