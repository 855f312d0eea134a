"""Starting on hosts that are less kind than a desk."""

import os
import re
import sqlite3
import stat
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from dashboard.modelling.methods.compiled import cache_folder
from dashboard.settings import Settings, usable_cores
from dashboard.storage.database import FILE_NAME, Database
from dashboard.storage.upkeep import back_up, restore
from dashboard.web.serving.serve import gunicorn_options

ROOT = Path(__file__).parents[1]


def test_kernels_fall_back_to_the_data_folder_and_then_a_private_one_under_their_fingerprint(tmp_path, monkeypatch):
    (blocked := tmp_path / "file").touch()  # nothing can be made under a file, even by root
    (tmp_path / "one.py").write_text("@kernel")
    name = cache_folder(tmp_path, "").name
    assert cache_folder(tmp_path, str(blocked)) == tmp_path / "lagwise" / "kernels" / name
    monkeypatch.setenv("LAGWISE_DATA_DIR", str(blocked / "data"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    private = cache_folder(tmp_path, str(blocked / "other"))
    assert (private.name, stat.S_IMODE(private.parent.stat().st_mode)) == (name, 0o700)
    private.parent.chmod(0o777)
    assert cache_folder(tmp_path, str(blocked / "third")).parent != private.parent


def test_no_statement_needs_an_sqlite_newer_than_3_34():
    sources = [*(ROOT / "dashboard").rglob("*.py"), *(ROOT / "dashboard").rglob("*.sql")]
    newer = re.compile(r"RETURNING|DROP COLUMN|\) STRICT|->>|unixepoch|RIGHT JOIN|FULL JOIN|MATERIALIZED")
    assert [path.name for path in sources if newer.search(path.read_text())] == []


def test_a_restored_database_is_private_in_a_new_folder_and_in_an_open_one(tmp_path):
    Database.open(tmp_path / "old")
    back_up(tmp_path / "old", tmp_path / "backup")
    (tmp_path / "open").mkdir(mode=0o755)
    before = os.umask(0o022)
    try:
        for name in ("new", "open"):
            restore(tmp_path / "backup", tmp_path / name)
    finally:
        os.umask(before)
    paths = (tmp_path / "new", tmp_path / "new" / FILE_NAME, tmp_path / "open" / FILE_NAME)
    assert [stat.S_IMODE(path.stat().st_mode) for path in paths] == [0o700, 0o600, 0o600]


def test_the_switch_to_a_log_waits_for_another_workers_lock(tmp_path):
    database = Database.open(tmp_path)
    with closing(sqlite3.connect(database.path, isolation_level=None, check_same_thread=False)) as other:
        other.execute("PRAGMA journal_mode = DELETE")
        other.execute("BEGIN IMMEDIATE")
        (release := threading.Timer(0.2, other.commit)).start()
        database._use_a_log()
        release.join()
    with database.reading() as connection:
        assert connection.execute("PRAGMA journal_mode").fetchone()[0] == "wal"


def test_several_workers_can_start_at_once(tmp_path):
    with ThreadPoolExecutor(6) as pool:
        opened = list(pool.map(Database.open, [tmp_path / str(at // 6) for at in range(60)]))
    assert len(set(opened)) == 10


@pytest.mark.parametrize(
    ("files", "most"),
    [
        ({"cpu.max": "50000 100000"}, 1),
        ({"cpu.max": "max 100000"}, 999),
        ({"cpu/cpu.cfs_quota_us": "100000", "cpu/cpu.cfs_period_us": "100000"}, 1),
    ],
)
def test_the_count_of_cores_keeps_to_a_containers_limit(tmp_path, files, most):
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert usable_cores(tmp_path) == min(most, len(os.sched_getaffinity(0)))


def test_the_images_server_follows_the_settings(monkeypatch):
    monkeypatch.setenv("LAGWISE_WORKERS", "5")
    monkeypatch.setenv("LAGWISE_PORT", "9001")
    options = gunicorn_options(Settings.from_environment())
    assert (options["workers"], options["bind"]) == (5, "127.0.0.1:9001")
    assert "python:dashboard.web.gunicorn_settings" in (ROOT / "Dockerfile").read_text()
