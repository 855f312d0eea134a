import socket
import urllib.request

from dashboard.data.limits import MAX_FILE_BYTES
from tests.browser.harness import running, serve_command


def test_lagwise_serve_answers_with_the_page(tmp_path):
    with running(serve_command, tmp_path) as site, urllib.request.urlopen(site) as page:
        assert b"<title>Lagwise</title>" in page.read()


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
