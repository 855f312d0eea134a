"""What the address answers while the kernels compile, on a first start."""

import json
import re
import socket
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from dashboard.web.serving.plain_page import plain_html

_PAGE = plain_html(
    "Getting ready",
    '<div role="status"><strong>Getting ready…</strong><br>On its first start Lagwise compiles its numerical routines '
    "for this computer, which takes up to a minute. The workbench will open here by itself.</div>",
).encode()
_STARTING = "Lagwise is compiling its numerical routines, as it does on its first start. Ask again in a few seconds."
_ERROR = json.dumps({"error": {"status": 503, "message": _STARTING}}).encode()
_FROM_A_BROWSER = re.compile(rb"(?im)^accept:.*text/html")
_GLANCE, _PATIENCE = 0.1, 2.0


@contextmanager
def holding_page(listener: socket.socket) -> Iterator[Callable[[], None]]:
    """Gives a function that puts the page up. A program gets the API's kind of error, and is told when to ask again."""
    ready = threading.Event()

    def serve() -> None:
        listener.settimeout(_GLANCE)
        while not ready.is_set():
            with suppress(OSError), listener.accept()[0] as visitor:
                _answer(visitor)
        listener.settimeout(None)

    thread = threading.Thread(target=serve, daemon=True)
    try:
        yield thread.start
    finally:
        ready.set()
        if thread.is_alive():
            thread.join()  # the server goes on to fork


def _answer(visitor: socket.socket) -> None:
    visitor.settimeout(_PATIENCE)
    if _FROM_A_BROWSER.search(visitor.recv(1 << 16).partition(b"\r\n\r\n")[0]):
        head, body = b"Refresh: 2\r\nContent-Type: text/html; charset=utf-8", _PAGE
    else:
        head, body = b"Content-Type: application/json", _ERROR
    visitor.sendall(
        b"HTTP/1.1 503 Service Unavailable\r\nRetry-After: 5\r\nCache-Control: no-store\r\nConnection: close\r\n"
        b"%b\r\nContent-Length: %d\r\n\r\n%b" % (head, len(body), body)
    )
    # Closing with an upload unread would reset the connection, and the caller would lose the answer.
    visitor.shutdown(socket.SHUT_WR)
    deadline = time.monotonic() + _PATIENCE
    while time.monotonic() < deadline and visitor.recv(1 << 20):
        pass
