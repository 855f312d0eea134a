"""Scripts and styles: compressed, and kept by the browser."""

import gzip
from functools import cache
from pathlib import Path

import flask
import plotly
from flask_compress import Compress

PLOTLY = f"/plotly-{plotly.__version__}.min.js"
_A_YEAR = 365 * 24 * 3600


def install(server: flask.Flask) -> None:
    server.config["COMPRESS_ALGORITHM"] = ["zstd", "gzip"]
    server.config["COMPRESS_STREAMS"] = False
    server.config["SEND_FILE_MAX_AGE_DEFAULT"] = 24 * 3600  # Dash puts a file's date in its address
    Compress(server)
    server.after_request(_read_asset)
    server.add_url_rule(PLOTLY, view_func=_plotly_script)
    _plotly(packed=True)


def _read_asset(response: flask.Response) -> flask.Response:
    """A file is sent as a stream, and a stream cannot be gzipped."""
    if flask.request.path.startswith("/assets/") and response.status_code == 200:
        response.direct_passthrough = False
        response.make_sequence()
    return response


@cache
def _plotly(*, packed: bool) -> bytes:
    """It is 5 MB, so it is compressed once and not for each visitor."""
    script = (Path(plotly.__file__).parent / "package_data" / "plotly.min.js").read_bytes()
    return gzip.compress(script, 6) if packed else script


def _plotly_script() -> flask.Response:
    packed = flask.request.accept_encodings["gzip"] > 0
    headers = {"Cache-Control": f"public, max-age={_A_YEAR}, immutable"}
    if packed:
        headers["Content-Encoding"] = "gzip"
    return flask.Response(_plotly(packed=packed), mimetype="text/javascript", headers=headers)
