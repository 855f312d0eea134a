import json

import pytest

from dashboard.cli import main


@pytest.fixture(autouse=True)
def private_data_dir(tmp_path, monkeypatch):
    monkeypatch.setenv("LAGWISE_DATA_DIR", str(tmp_path / "lagwise"))


@pytest.fixture
def lagwise(capsys):
    """Run the command line and return its JSON."""

    def run(*arguments):
        status = main([*map(str, arguments), "--format", "json"])
        printed = capsys.readouterr()
        assert status == 0, printed.err
        return json.loads(printed.out, parse_constant=pytest.fail)

    return run


@pytest.fixture
def refusal(capsys):
    """Run the command line, expect status 2 with one message and no result, and return the message."""

    def run(*arguments):
        status = main([*map(str, arguments)])
        printed = capsys.readouterr()
        assert (status, printed.out, printed.err.count("\n")) == (2, "", 1)
        return printed.err

    return run


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """In a parallel run the browser tests stay together, to share one server and one browser."""
    for item in items:
        item.add_marker(pytest.mark.xdist_group("browser" if item.path.parent.name == "browser" else item.path.name))
