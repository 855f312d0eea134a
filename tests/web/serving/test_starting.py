import json
import socket
from http.client import HTTPConnection

import pytest

from dashboard.web.serving.starting import holding_page


def ask(listener, path, body=None, **headers):
    connection = HTTPConnection(*listener.getsockname(), timeout=10)
    connection.request("POST" if body else "GET", path, body, headers)
    return connection


def test_a_browser_is_told_what_is_happening():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        with holding_page(listener) as put_up:
            put_up()
            page = ask(listener, "/", Accept="text/html").getresponse()
            assert (page.status, page.getheader("Refresh")) == (503, "2")
            assert "compiles" in page.read().decode()
        assert listener.gettimeout() is None


@pytest.mark.parametrize("body", [None, b"Content-Type: text/html\r\n" + bytes(20 << 20)], ids=["get", "upload"])
def test_a_script_is_told_to_ask_again(body):
    with socket.create_server(("127.0.0.1", 0)) as listener, holding_page(listener) as put_up:
        put_up()
        answer = ask(listener, "/api/v1/datasets", body).getresponse()
        assert (answer.status, answer.getheader("Retry-After")) == (503, "5")
        assert "Ask again" in json.load(answer)["error"]["message"]


def test_an_ordinary_start_leaves_visitors_to_the_server():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        with holding_page(listener):
            visitor = ask(listener, "/", Accept="text/html")
        with listener.accept()[0] as connection:
            assert connection.recv(5) == b"GET /"
        visitor.close()
