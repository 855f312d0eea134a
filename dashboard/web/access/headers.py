"""What every answer tells the browser: run our scripts alone, fetch nothing from elsewhere, and keep no data."""

from collections.abc import Sequence

import flask


def install(server: flask.Flask, script_hashes: Sequence[str]) -> None:
    # Plotly and the controls style themselves inline, and a chart is downloaded through a blob.
    policy = (
        f"default-src 'self'; script-src 'self' {' '.join(script_hashes)}; style-src 'self' 'unsafe-inline'; "
        "img-src 'self' data: blob:; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'self'"
    )

    @server.after_request
    def add(response: flask.Response) -> flask.Response:
        response.headers["Content-Security-Policy"] = policy
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers["Referrer-Policy"] = "same-origin"
        response.headers.setdefault("Cache-Control", "no-store")
        return response
