import pytest

from dashboard.storage.database import Database


@pytest.fixture
def database(tmp_path):
    """The one that the command line uses too."""
    return Database.open(tmp_path / "lagwise")
