import os
import signal
import time
from contextlib import suppress

import pytest

from dashboard.storage.database import Database
from dashboard.storage.datasets import store_dataset
from tests.planning.portfolio.cases import forecast, table, walks


@pytest.fixture(scope="session")
def shops():
    return table({f"Shop {number}": values for number, values in enumerate(walks(24, 72))})


@pytest.fixture(scope="session")
def expected(shops):
    """The portfolio with its total, worked out in this process with no job or executor."""
    return forecast(shops, total=True, backtests=2)


@pytest.fixture
def database(tmp_path):
    return Database.open(tmp_path)


@pytest.fixture
def data(database, shops):
    return store_dataset(database, shops, "ann")


@pytest.fixture
def runner_pid(database):
    def find():
        with database.reading() as connection:
            row = connection.execute("SELECT pid FROM runner_lease").fetchone()
        return row and row["pid"]

    yield find
    if (pid := find()) and pid != os.getpid():
        with suppress(ProcessLookupError):
            os.kill(pid, signal.SIGTERM)


@pytest.fixture
def until():
    def wait(condition):
        deadline = time.monotonic() + 240
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.02)

    return wait
