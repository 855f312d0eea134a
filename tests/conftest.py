import json

import pytest

from dashboard.cli import main

_FIRST_HALF = ("test_accessibility", "test_handing_over", "test_hosting")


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
    """In a parallel run the browser tests make two halves of like length, each sharing a server and a browser."""
    for item in items:
        group = item.path.name
        if item.path.parent.name == "browser":
            group = "browser-1" if item.path.stem in _FIRST_HALF else "browser-2"
        item.add_marker(pytest.mark.xdist_group(group))
