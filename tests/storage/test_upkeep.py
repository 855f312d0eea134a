import sqlite3
from concurrent.futures import ThreadPoolExecutor

import pytest

from dashboard.cli import main
from dashboard.errors import DiskFullError
from dashboard.storage import catalogue, saved
from dashboard.storage.database import Database
from dashboard.storage.datasets import Origin, import_file, list_datasets, load_dataset, store_file
from dashboard.storage.upkeep import expire

TABLE = b"Year,Sales\n2001,3\n2002,4\n2003,6\n"


def upload(database):
    return import_file(database, Origin(store_file(database, "sales.csv", TABLE, "ann")), "ann")


def save(database, data="airline", document="{}"):
    return saved.save(database, "Plan", "ann", saved.Version(dataset_id=data, query="", summary=""), document)


def test_only_what_is_old_unused_unsaved_and_unshared_expires(database):
    _, opened, kept, shared = (upload(database) for _ in range(4))
    store_file(database, "refused.pdf", b"%PDF", "ann")
    save(database, kept)
    catalogue.share(database, shared, "ann", shared=True)
    with database.writing() as connection:
        connection.execute("UPDATE datasets SET used = '2001-01-01', created = '2001-01-01'")
        connection.execute("UPDATE files SET created = '2001-01-01'")
    load_dataset(database, opened)
    new = upload(database)
    expire(database, 30)
    assert set(list_datasets(database, "ann")) == {opened, kept, shared, new}
    with database.reading() as connection:
        assert connection.execute("SELECT count(*) FROM files").fetchone()[0] == 4


def test_a_backup_taken_during_saves_is_restored(database, tmp_path):
    data = upload(database)
    item, _ = save(database, data)
    with ThreadPoolExecutor(1) as pool:
        writing = pool.submit(lambda: [save(database, data) for _ in range(60)])
        assert main(["backup", str(tmp_path / "copy.sqlite")]) == 0
        writing.result()
    saved.delete(database, item, "ann")
    later = upload(database)
    assert main(["restore", str(tmp_path / "copy.sqlite")]) == 0
    numbers = [one.number for one in saved.load(database, item).versions]
    assert numbers == list(range(1, len(numbers) + 1))
    assert load_dataset(database, data).series[0].values.tolist() == [3, 4, 6]
    (replaced,) = database.path.parent.glob("before-restore-*.sqlite")
    assert later in list_datasets(Database(replaced), "ann")
    assert later not in list_datasets(database, "ann")


def test_a_damaged_database_can_be_restored_over(database, tmp_path):
    item, _ = save(database)
    assert main(["backup", str(tmp_path)]) == 0
    database.path.write_bytes(b"damaged" * 1000)
    assert main(["restore", str(*tmp_path.glob("lagwise-*.sqlite"))]) == 0
    assert saved.load(database, item).name == "Plan"


def test_nothing_is_overwritten_by_mistake(database, tmp_path, refusal):
    item, _ = save(database)
    (tmp_path / "notes.txt").write_text("Not a database")
    assert "exists already" in refusal("backup", tmp_path / "notes.txt")
    assert "failed" in refusal("backup", tmp_path / "absent" / "copy.sqlite")
    assert "Nothing was changed" in refusal("restore", tmp_path / "notes.txt")
    assert "Nothing was changed" in refusal("restore", tmp_path / "absent.sqlite")
    assert saved.load(database, item).name == "Plan"


def test_a_full_disk_is_named_and_loses_nothing(database, monkeypatch):
    item, _ = save(database)
    connect = sqlite3.connect

    def cramped(*arguments, **options):
        connection = connect(*arguments, **options)
        connection.execute("PRAGMA max_page_count = 1")  # which SQLite takes as no more than it has
        return connection

    monkeypatch.setattr(sqlite3, "connect", cramped)
    with pytest.raises(DiskFullError, match="disk is full"):
        save(database, document="x" * 100_000)
    assert len(saved.load(database, item).versions) == 1
