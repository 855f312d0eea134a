import sqlite3
from contextlib import closing

import numpy as np
import pytest

from dashboard.data.reader import read
from dashboard.data.reading import ReadOptions
from dashboard.errors import InputError
from dashboard.storage import datasets
from dashboard.storage.database import Database
from dashboard.storage.datasets import Origin

LONG = b"Region,Year,Sales\nNorth,2020,1.5\nNorth,2022,2.25\nNorth,2023,3\nSouth,2020,4\nSouth,2021,5\nSouth,2021,6\n"


def test_a_data_set_comes_back_whole(database):
    origin = Origin(datasets.store_file(database, "sales.csv", LONG, "ann"))
    stored, original = (
        datasets.load_dataset(database, datasets.import_file(database, origin, "ann")),
        read(LONG, "sales.csv"),
    )
    assert (stored.name, stored.notes, stored.reading) == (original.name, original.notes, original.reading)
    for back, series in zip(stored.series, original.series, strict=True):
        assert np.array_equal(back.values, series.values, equal_nan=True)
        assert vars(back) | {"values": None} == vars(series) | {"values": None}


def test_a_correction_replaces_the_listing_but_old_links_still_open(database):
    file_id = datasets.store_file(database, "sales.csv", LONG, "ann")
    first = datasets.import_file(database, Origin(file_id), "ann")
    corrected = Origin(file_id, ReadOptions(duplicates="sum"))
    second = datasets.import_file(database, corrected, "ann")
    assert (list(datasets.list_datasets(database, "ann")), datasets.list_datasets(database, "bob")) == ([second], {})
    assert datasets.origin_of(database, second, "ann") == corrected
    assert datasets.load_dataset(database, first).series[1].problem
    assert datasets.load_dataset(database, second).series[1].values.tolist() == [4, 11]


def test_a_newer_format_is_refused_and_left_alone(database):
    with closing(sqlite3.connect(database.path)) as connection:
        connection.execute("PRAGMA user_version = 999")
    before = database.path.read_bytes()
    with pytest.raises(InputError, match="newer Lagwise"):
        Database.open(database.path.parent)
    assert database.path.read_bytes() == before


def test_a_full_disk_is_a_plain_message_and_loses_nothing(database):
    kept = datasets.store_file(database, "sales.csv", LONG, "ann")
    with pytest.raises(InputError, match="disk is full"), database.writing() as connection:
        connection.execute("PRAGMA max_page_count = 1")
        connection.execute(
            "INSERT INTO files (id, name, content, created) VALUES ('big', 'big', zeroblob(1000000), '')"
        )
    assert datasets.load_file(database, kept, "ann") == (LONG, "sales.csv")
