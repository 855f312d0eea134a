import io
import socket
import sys
import urllib.request
from contextlib import suppress
from urllib.parse import urlsplit

import openpyxl
import pytest
from plotly.io.json import to_json_plotly

from dashboard.data.limits import MAX_FILE_BYTES
from dashboard.settings import Settings
from dashboard.web.application import create_app
from dashboard.web.importing import flow
from tests.browser.harness import running, serve_command


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with running(serve_command, tmp_path_factory.mktemp("served")) as address:
        yield address


def test_lagwise_serve_answers_with_the_page(site):
    with urllib.request.urlopen(site) as page:
        assert b"<title>Lagwise</title>" in page.read()


def status_of(site, path, header, *parts):
    with socket.create_connection(("127.0.0.1", urlsplit(site).port)) as connection:
        head = f"POST {path} HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/octet-stream\r\n{header}\r\n\r\n"
        with suppress(OSError):  # the server may refuse before all is sent
            for part in (head.encode(), *parts):
                connection.sendall(part)
            connection.shutdown(socket.SHUT_WR)
        return int(connection.recv(100).split()[1])


@pytest.mark.parametrize(("path", "stored"), [("/upload", 200), ("/api/v1/datasets", 201)])
def test_an_upload_is_whole_or_refused(site, path, stored):
    table = b"Year,Sales\n" + b"".join(b"%d,%d\n" % (1900 + at, 100 + at) for at in range(100))
    declared, chunked = f"Content-Length: {len(table)}", "Transfer-Encoding: chunked"
    chunk, megabyte = (b"%x\r\n%s\r\n" % (len(part), part) for part in (table, table * 1200))
    assert status_of(site, path, declared, table) == status_of(site, path, chunked, chunk, b"0\r\n\r\n") == stored
    assert status_of(site, path, declared, table[:400]) == status_of(site, path, chunked, chunk) == 400
    assert status_of(site, path, chunked, *[megabyte] * 51, b"0\r\n\r\n") == 413


def test_only_the_bare_address_brings_a_still_forecast(server):
    first, linked, other = (server.test_client().get(path).text for path in ("/", "/?data=nile", "/saved"))
    assert "1961 averages 520.0" in first  # R's forecast from the airline model
    assert 'id="opening"' not in linked + other


def test_a_port_in_use_is_a_plain_message(refusal):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "--port" in refusal("serve", "--port", taken.getsockname()[1])


def test_the_server_checks_an_uploads_size_too(server):
    content = bytes(MAX_FILE_BYTES + 1)
    response = server.test_client().post("/upload", data=content, content_type="application/octet-stream")
    assert response.status_code == 413
    assert "50 MB" in response.json["error"]["message"]


def test_a_download_that_cannot_be_made_says_why(server):
    response = server.test_client().get("/download/forecast.csv?holdout=500")
    assert response.status_code == 422
    assert "holdout" in response.json["error"]["message"]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on memory")
def test_an_upload_that_aborts_its_parser_is_refused_and_the_next_is_read(tmp_path):
    """Its 29 million cells are within the limit, and at 32 bytes each beyond this server's cap."""
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["AB1048576"] = 1
    book.save(content := io.BytesIO())
    server = create_app(Settings(data_dir=tmp_path, read_megabytes=900)).server
    client = server.test_client()
    client.set_cookie("lagwise_visitor", "a" * 20)
    refused = client.post("/api/v1/datasets", data=content.getvalue())
    assert (refused.status_code, "more memory" in refused.json["error"]["message"]) == (422, True)
    file = client.post("/upload", data=content.getvalue(), content_type="application/octet-stream").json["file"]
    with server.test_request_context(headers={"Cookie": f"lagwise_visitor={'a' * 20}"}):
        assert "more memory" in to_json_plotly(flow._uploaded({"file": file, "adds": False}, "")[0])
    assert client.post("/api/v1/datasets", data=b"Year,Sales\n2021,1\n2022,2\n").json["series"][0]["values"] == [1, 2]
