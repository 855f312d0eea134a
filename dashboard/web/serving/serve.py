"""Run the application under a production server: gunicorn, or waitress on Windows."""

import os
import socket
import sys
from pathlib import Path
from typing import Any

import flask

from dashboard.errors import InputError
from dashboard.modelling.warm_up import announcing_compilation
from dashboard.settings import Settings
from dashboard.web.access.guard import HOW_TO_OPEN, is_loopback
from dashboard.web.application import create_app
from dashboard.web.serving.starting import holding_page

_THREADS = 48
"""Heavy requests hold one each while they wait their turn, and there must be some left for the light ones."""


def serve(settings: Settings, server: flask.Flask | None = None) -> None:
    _refuse_if_unguarded(settings)
    listener = _listen(settings.host, settings.port)
    host = _in_an_address(settings.host)
    print(
        f"Lagwise is at http://{host}:{listener.getsockname()[1]}{settings.path_prefix}/ (Ctrl+C stops it)",
        file=sys.stderr,
        flush=True,
    )
    with holding_page(listener) as put_up, announcing_compilation(put_up):
        server = server or create_app(settings).server
    if sys.platform == "win32":
        import waitress

        # The application decides for itself which proxies' headers to believe. Reading ahead shows who has left.
        threads = _THREADS * settings.workers
        options = {"clear_untrusted_proxy_headers": False, "channel_request_lookahead": 1}
        waitress.serve(server, sockets=[listener], threads=threads, **options)
    else:
        _gunicorn(server, listener, settings)


def _refuse_if_unguarded(settings: Settings) -> None:
    if not (is_loopback(settings.host) or settings.for_a_team or settings.api_token):
        raise InputError(f"Listening on {settings.host} would let others in without signing in. {HOW_TO_OPEN}")


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        reason = (error.strerror or "").split(" (")[0]
        raise InputError(
            f"Cannot listen on {host}, port {port}: {reason}. Choose another with --host or --port."
        ) from None


def gunicorn_options(settings: Settings) -> dict[str, Any]:
    # Each worker needs a file to show that it is alive, and the usual temporary folder may be read-only.
    scratch = next((str(one) for one in (Path("/dev/shm"), settings.data_dir) if os.access(one, os.W_OK)), None)
    return {
        "bind": f"{_in_an_address(settings.host)}:{settings.port}",
        "workers": settings.workers,
        "threads": _THREADS,
        "preload_app": True,
        "post_worker_init": lambda worker: worker.wsgi.extensions["lagwise.sandbox"].prepare(),
        "worker_tmp_dir": scratch,
        "timeout": 120,
        "graceful_timeout": 5,
        "limit_request_line": 8190,
        "control_socket_disable": True,
        "loglevel": "warning",
    }


def _in_an_address(host: str) -> str:
    return f"[{host}]" if ":" in host else host


def _gunicorn(server: flask.Flask, listener: socket.socket, settings: Settings) -> None:
    from gunicorn.app.base import BaseApplication

    options = gunicorn_options(settings) | {"bind": f"fd://{listener.detach()}"}

    class Application(BaseApplication):
        def load_config(self) -> None:
            for name, value in options.items():
                self.cfg.set(name, value)

        def load(self) -> flask.Flask:
            return server

    Application().run()
