"""What a finished run's plan starts from, in a form that is quick to read however large the run."""

import json
from contextlib import suppress
from functools import lru_cache
from math import prod

import numpy as np

from dashboard.data.timeline import Timeline
from dashboard.errors import DiskFullError
from dashboard.planning.portfolio.plan.basis import Basis, Line, basis_of
from dashboard.storage import jobs
from dashboard.storage.database import Database

_DOUBLES = "<f8"


def basis_for(database: Database, run_id: str, way: str | None) -> Basis | None:
    """None for a run that has no totals, or has not finished."""
    try:
        return _remembered(database, run_id, way or "")
    except LookupError:
        return None


@lru_cache(maxsize=24)
def _remembered(database: Database, run_id: str, way: str) -> Basis:
    if row := database.row("SELECT head, doubles FROM plan_bases WHERE job_id = ? AND way = ?", run_id, way):
        return _unpacked(*row)
    basis = basis_of((jobs.load_conclusions(database, run_id) or {})["hierarchy"], way or None)
    with suppress(DiskFullError):
        query = "INSERT OR IGNORE INTO plan_bases SELECT id, ?, ?, ? FROM jobs WHERE id = ?"
        database.write(query, way, *_packed(basis), run_id)
    return basis


def _packed(basis: Basis) -> tuple[str, bytes]:
    arrays = [
        basis.values,
        basis.published,
        basis.estimated,
        basis.outliers,
        np.array([one.band for one in basis.lines]),
    ]
    head = {
        "lines": [
            [one.name, one.depth, one.parts.start, one.parts.stop, one.is_sum, one.cost, one.ended]
            for one in basis.lines
        ],
        "facts": [basis.known, basis.timeline.to_json(), basis.way, basis.reach],
        "shapes": [one.shape for one in arrays],
    }
    return json.dumps(head), b"".join(one.astype(_DOUBLES).tobytes() for one in arrays)


def _unpacked(text: str, doubles: bytes) -> Basis:
    head = json.loads(text)
    flat = np.split(np.frombuffer(doubles, _DOUBLES), np.cumsum([prod(shape) for shape in head["shapes"]])[:-1])
    values, published, estimated, outliers, bands = (
        one.reshape(shape) for one, shape in zip(flat, head["shapes"], strict=True)
    )
    lines = tuple(
        Line(name, depth, range(start, stop), is_sum, cost, ended, band=band)
        for (name, depth, start, stop, is_sum, cost, ended), band in zip(head["lines"], bands, strict=True)
    )
    known, timeline, way, reach = head["facts"]
    return Basis(lines, values, known, Timeline.from_json(timeline), way, published, estimated > 0, outliers, reach)
