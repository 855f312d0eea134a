"""What the address answers while the kernels compile, on a first start."""

import re
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from dashboard.web.plain_page import plain_html

_PAGE = plain_html(
    "Getting ready",
    '<div role="status"><strong>Getting ready…</strong><br>On its first start Lagwise compiles its numerical routines '
    "for this computer, which takes up to a minute. The workbench will open here by itself.</div>",
).encode()
_TARGET = re.compile(rb"[A-Z]+ (/(?![/\\])\S*) HTTP/")
_GLANCE, _PATIENCE, _MOST_WAITING = 0.1, 1.0, 100


@contextmanager
def holding_page(listener: socket.socket) -> Iterator[Callable[[], None]]:
    """Gives a function that puts the page up. A program is kept waiting instead, and then sent to ask again."""
    ready = threading.Event()
    waiting: list[tuple[socket.socket, bytes]] = []

    def receive(visitor: socket.socket) -> None:
        visitor.settimeout(_PATIENCE)
        request = visitor.recv(1 << 16)
        if b"text/html" not in request and (target := _TARGET.match(request)):
            waiting.append((visitor.dup(), target[1]))
        else:
            _answer(visitor, b"503 Service Unavailable\r\nRefresh: 2\r\nContent-Type: text/html; charset=utf-8", _PAGE)

    def serve() -> None:
        listener.settimeout(_GLANCE)
        while not ready.is_set() and len(waiting) < _MOST_WAITING:
            with suppress(OSError), listener.accept()[0] as visitor:
                receive(visitor)
        listener.settimeout(None)

    thread = threading.Thread(target=serve, daemon=True)
    try:
        yield thread.start
    finally:
        ready.set()
        if thread.is_alive():
            thread.join()  # the server goes on to fork
        for visitor, target in waiting:
            with suppress(OSError), visitor:
                _answer(visitor, b"307 Temporary Redirect\r\nLocation: " + target)


def _answer(visitor: socket.socket, head: bytes, body: bytes = b"") -> None:
    closing = b"Cache-Control: no-store\r\nConnection: close\r\nContent-Length: %d" % len(body)
    visitor.sendall(b"HTTP/1.1 %b\r\n%b\r\n\r\n%b" % (head, closing, body))
