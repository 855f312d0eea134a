"""Some series of a data set as a data set of their own, so that a link to them gives nothing else away."""

import hashlib
import json
from collections.abc import Sequence

from dashboard.data.samples import SAMPLES
from dashboard.data.series import Dataset, Series
from dashboard.storage.database import Database, now
from dashboard.storage.datasets import NAME_FOR_OTHERS, insert_dataset


def extract(database: Database, dataset_id: str, series: Sequence[Series]) -> str:
    """Its id, from which the whole's cannot be worked out. It is no one's, and expires like any upload.

    A sample needs none. An extract of an extract goes, like the first, when the upload is deleted.
    """
    if dataset_id in SAMPLES:
        return dataset_id
    own = {one.name: one for one in series}
    contents = [(one.name, one.keys, *([] if one.context is None else [one.context])) for one in own.values()]
    with database.writing() as connection:
        source = connection.execute("SELECT base_id FROM datasets WHERE id = ? AND owner = ''", (dataset_id,))
        (upload,) = source.fetchone() or (dataset_id,)
        key = hashlib.sha256(json.dumps([upload, contents]).encode()).hexdigest()[:20]
        if not connection.execute("UPDATE datasets SET used = ? WHERE id = ?", (now(), key)).rowcount:
            dataset = Dataset(NAME_FOR_OTHERS, tuple(own.values()))
            insert_dataset(connection, dataset, id=key, owner="", base_id=upload, listed=0)
    return key
