"""Some series of a data set as a data set of their own, so that a link to them gives nothing else away."""

import hashlib
import json
from collections.abc import Sequence

from dashboard.data.samples import SAMPLES
from dashboard.data.series import Dataset, Series
from dashboard.storage.database import Database
from dashboard.storage.datasets import insert_dataset


def may_see_all(database: Database, dataset_id: str, visitor: str) -> bool:
    """Of a sample, one's own, one that is listed for the team, or an extract."""
    with database.reading() as connection:
        query = "SELECT 1 FROM datasets WHERE id = ? AND (owner IN (?, '') OR shared)"
        return dataset_id in SAMPLES or bool(connection.execute(query, (dataset_id, visitor)).fetchone())


def extract(database: Database, dataset_id: str, name: str, series: Sequence[Series]) -> str:
    """Its id, from which the whole's cannot be worked out. It is no one's, and expires like any upload."""
    own = {one.name: one for one in series}
    key = hashlib.sha256(json.dumps([dataset_id, list(own)]).encode()).hexdigest()[:20]
    exists = "SELECT 1 FROM datasets WHERE id = ?"
    with database.reading() as connection:
        if connection.execute(exists, (key,)).fetchone():
            return key
    with database.writing() as connection:
        if not connection.execute(exists, (key,)).fetchone():
            insert_dataset(
                connection, Dataset(name, tuple(own.values())), id=key, owner="", base_id=dataset_id, listed=0
            )
    return key
