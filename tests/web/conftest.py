import pytest

from dashboard.settings import Settings
from dashboard.web.application import create_app


@pytest.fixture(scope="package")
def server(tmp_path_factory):
    return create_app(Settings(data_dir=tmp_path_factory.mktemp("web"))).server


@pytest.fixture
def in_request(server):
    with server.test_request_context():
        yield
