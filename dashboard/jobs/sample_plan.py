"""A simulated plan with half a year of versions, to show what changed and what adjusting did."""

from datetime import datetime

import numpy as np

from dashboard.data.frequency import MONTHLY
from dashboard.data.series import Dataset, Series
from dashboard.data.timeline import Timeline
from dashboard.exports.subjects.portfolio.record import conclude, outline
from dashboard.jobs.updating import Updating, plan_of, proposed, version_query
from dashboard.jobs.work import perform
from dashboard.planning.portfolio.review.scores import Score
from dashboard.planning.portfolio.run.preparation import Portfolio, plan
from dashboard.planning.portfolio.spec import PortfolioSpec, ReviewSettings
from dashboard.planning.versions.intake import take_in
from dashboard.queries import from_query
from dashboard.storage import jobs, saved, updates
from dashboard.storage.database import Database, new_id
from dashboard.storage.datasets import load_dataset, store_dataset

NAME = "Sample plan (simulated)"
_TIMELINE = Timeline(MONTHLY, datetime(2021, 1, 1))
_FIRST, _LAST = 52, 58  # months of actuals: to April 2025, and to October
_REGIONS = {"North": 1.0, "South": 0.7, "West": 1.4}
_PRODUCTS = {"Coffee": (5200, 0.10, 0), "Tea": (2600, 0.18, 0), "Juice": (3400, 0.25, 6)}  # level, swing, peak month
_PROMOTED = {("West", "Juice", 54): 1.3, ("North", "Coffee", 56): 1.22, ("South", "Tea", 55): 0.75}
_SPEC = PortfolioSpec(method="theta", total=True, by=("Region",), holdout=0, backtests=1)
# By the months of actuals that the plan then had. The planner knows of three real events, and is otherwise hopeful.
_ADJUSTMENTS = {
    52: ("North@2025-05:+4%:Sales target", "South@2025-05:+3%:Sales target"),
    53: ("West · Juice@2025-07:+25%:Promotion", "West@2025-06:+4%:Sales target"),
    54: ("South · Tea@2025-08:-20%:Supply problem", "North@2025-07:+5%:Sales target"),
    55: ("North · Coffee@2025-09:+20%:Promotion", "West@2025-08:+3%:Sales target"),
    56: ("South@2025-09:+4%:Sales target", "North@2025-10:+3%:Sales target"),
    58: ("South · Coffee@2026-01..2026-12:+8%:New contract",),
}


def add_sample_plan(database: Database, owner: str) -> str:
    """Its runs are small, so they are done here and now."""
    first = plan(_sales(_FIRST), _SPEC)
    run_id, dataset_id = _run(database, first, owner, None)
    start = _version(
        database, saved.Version(dataset_id=dataset_id, query="way=bottom-up", summary="", run_id=run_id), _FIRST
    )
    saved_id = saved.create(database, NAME, owner, [(start, None)])
    for months in range(_FIRST + 1, _LAST + 1):
        item = saved.load(database, saved_id)
        portfolio, update = proposed(
            database, item, take_in(load_dataset(database, item.latest.dataset_id), _sales(months))
        )
        _run(database, portfolio, owner, update)
        if months in _ADJUSTMENTS:
            latest = saved.load(database, saved_id).latest
            saved.add_version(database, saved_id, owner, _version(database, latest, months), None, after=latest.number)
    return saved_id


def _version(database: Database, base: saved.Version, months: int) -> saved.Version:
    settings, run_id = from_query(ReviewSettings, base.query), base.run_id or ""
    settings = settings.model_copy(update={"change": (*settings.change, *_ADJUSTMENTS[months])})
    made = plan_of(database, run_id, settings)
    assert made is not None
    return saved.Version(
        dataset_id=base.dataset_id,
        query=version_query(run_id, settings),
        summary=made.summary,
        note=f"Adjusted at the review of {_TIMELINE.label(months - 1)}. All figures are simulated.",
        run_id=run_id,
    )


def _run(database: Database, portfolio: Portfolio, owner: str, update: updates.Update | None) -> tuple[str, str]:
    work = Updating.of(database, update, portfolio) if update else None
    pieces = dict(enumerate(map(perform, work.tasks if work else portfolio.tasks)))
    workings = {position: piece["working"] for position, piece in pieces.items() if "working" in piece}
    conclusions = conclude(portfolio, [Score(**one["score"]) for one in pieces.values() if "score" in one], workings)
    dataset_id, job_id = store_dataset(database, portfolio.dataset, owner, listed=False), new_id()
    closing = work.closing(job_id, dataset_id, owner, conclusions, workings) if work else None
    jobs.add_finished(
        database, job_id, dataset_id, portfolio.spec, outline(portfolio), pieces, conclusions, update, closing
    )
    return job_id, dataset_id


def _sales(months: int) -> Dataset:
    """West's coffee takes off in the last month, and that month's file revises the one before."""
    rng, time, series = np.random.default_rng(7), np.arange(_LAST), []
    for region, size in _REGIONS.items():
        for product, (level, swing, peak) in _PRODUCTS.items():
            logs = 0.003 * time + swing * np.cos((time - peak) * np.pi / 6) + rng.normal(0, 0.012, _LAST).cumsum()
            values = size * level * np.exp(logs + rng.normal(0, 0.02, _LAST))
            values *= [_PROMOTED.get((region, product, month), 1) for month in time.tolist()]
            if (region, product, months) == ("West", "Coffee", _LAST):
                values[-2:] *= (1.04, 1.16)
            keys = {"Region": region, "Product": product}
            series.append(Series(f"{region} · {product}", values[:months].round(), _TIMELINE, keys))
    return Dataset("Simulated drinks sales", tuple(series), credit="Simulated by Lagwise")
