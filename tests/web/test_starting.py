import socket
from http.client import HTTPConnection

from dashboard.web.starting import holding_page


def ask(listener, path, **headers):
    connection = HTTPConnection(*listener.getsockname(), timeout=10)
    connection.request("GET", path, headers=headers)
    return connection


def test_a_browser_is_told_what_is_happening_and_a_program_waits_for_the_server():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        with holding_page(listener) as put_up:
            put_up()
            program = ask(listener, "/healthz?x=1")
            page = ask(listener, "/", Accept="text/html").getresponse()
            assert (page.status, page.getheader("Refresh")) == (503, "2")
            assert "compiles" in page.read().decode()
        answer = program.getresponse()
        assert (answer.status, answer.getheader("Location")) == (307, "/healthz?x=1")
        assert listener.gettimeout() is None


def test_an_ordinary_start_leaves_visitors_to_the_server():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        with holding_page(listener):
            visitor = ask(listener, "/", Accept="text/html")
        with listener.accept()[0] as connection:
            assert connection.recv(5) == b"GET /"
        visitor.close()
