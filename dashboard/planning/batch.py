"""The same analysis for every series of a data set. One that fails is a result with its reason."""

import multiprocessing
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass

from dashboard.data.series import Dataset
from dashboard.errors import InputError
from dashboard.planning.analysis import Analysis, analyse
from dashboard.planning.spec import AnalysisSpec

# A new process takes some seconds to load the engine, which a few series would not repay.
_SERIES_WORTH_A_PROCESS = 30


@dataclass(frozen=True)
class Failure:
    name: str
    reason: str


_shared: dict[str, Dataset] = {}


def run_batch(dataset: Dataset, spec: AnalysisSpec, jobs: int = 1) -> Iterator[Analysis | Failure]:
    """Results in the data set's order, whatever the number of processes."""
    specs = [spec.changed(series=name) for name in batch_names(dataset, spec)]
    jobs = min(jobs, len(specs) // _SERIES_WORTH_A_PROCESS)
    if jobs < 2:
        yield from (attempt(dataset, one) for one in specs)
        return
    with ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _share, (dataset,)) as pool:
        yield from pool.map(_attempt_shared, specs, chunksize=4)


def batch_names(dataset: Dataset, spec: AnalysisSpec) -> list[str]:
    """Every series, or those whose names contain `spec.series`."""
    part = (spec.series or "").casefold()
    names = [series.name for series in dataset.series if part in series.name.casefold()]
    if not names:
        raise InputError(f"No series has “{spec.series}” in its name.")
    return names


def attempt(dataset: Dataset, spec: AnalysisSpec) -> Analysis | Failure:
    try:
        analysis = analyse(dataset, spec)
    except InputError as error:
        return Failure(str(spec.series), str(error))
    _ = analysis.diagnosis, analysis.yardstick  # worked out here, in parallel, rather than by whoever reports them
    return analysis


def _share(dataset: Dataset) -> None:
    _shared["dataset"] = dataset


def _attempt_shared(spec: AnalysisSpec) -> Analysis | Failure:
    return attempt(_shared["dataset"], spec)
