"""Assemble the Dash application."""

import base64
import hashlib
from pathlib import Path
from typing import Any
from urllib.parse import quote

import dash
import flask

from dashboard.data.limits import MAX_FILE_BYTES
from dashboard.logs import start_logging
from dashboard.modelling.warm_up import warm_up
from dashboard.settings import Settings
from dashboard.storage.database import Database
from dashboard.web import context, downloads, faults, long_addresses
from dashboard.web.access import guard, headers, password
from dashboard.web.access.proxy import behind_proxy
from dashboard.web.api.routes import api
from dashboard.web.serving import expiry, static, turns
from dashboard.web.serving.dash_internals import without_unused_scripts
from dashboard.web.serving.routes import routes
from dashboard.web.serving.whole_bodies import WholeRequest
from dashboard.web.sharing import links as sharing
from dashboard.web.shell import frame
from dashboard.web.workbench import beside
from dashboard.web.workbench.opening import opening

_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="ICON" type="image/svg+xml">
<script>SCHEME</script>{%css%}</head>
<body>{%app_entry%}<footer>{%config%}{%scripts%}{%renderer%}</footer></body>
</html>"""
# Mantine applies the chosen scheme only once its script has loaded, and a dark page would be white until then.
_SCHEME = (
    '{ let kept; try { kept = localStorage["mantine-color-scheme-value"] } catch {} '
    'document.documentElement.dataset.mantineColorScheme = kept && kept !== "auto" ? kept '
    ': matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light" }'
)


class _Dash(dash.Dash):
    def interpolate_index(self, *arguments: Any, **parts: Any) -> str:
        """The bare address brings the opening picture."""
        if flask.request.path == "/" and not flask.request.query_string:
            parts["app_entry"] = opening() + parts["app_entry"]
        return without_unused_scripts(super().interpolate_index(*arguments, **parts))


def _assets() -> Path:
    """At the top of a checkout; a wheel carries them inside the package."""
    here = Path(__file__).parent
    return here / "assets" if (here / "assets").is_dir() else here.parents[1] / "assets"


def create_app(settings: Settings | None = None) -> dash.Dash:
    settings = settings or Settings.from_environment()
    start_logging()
    server = _server(settings, Database.open(settings.data_dir))
    warm_up()
    app = _Dash(
        __name__,
        server=server,  # type: ignore[arg-type]
        title="Lagwise",
        update_title="",
        assets_folder=str(_assets()),
        external_scripts=[{"src": settings.path_prefix + static.PLOTLY, "async": "async"}],
        suppress_callback_exceptions=True,
        routes_pathname_prefix="/",
        requests_pathname_prefix=f"{settings.path_prefix}/",
    )
    # Written in, since a browser asks for an icon again at each change of address.
    icon = quote((_assets() / "icons" / "lagwise.svg").read_text().strip())
    app.index_string = _INDEX.replace("SCHEME", _SCHEME).replace("ICON", f"data:image/svg+xml,{icon}")
    frame.install(app)
    scheme_hash = base64.b64encode(hashlib.sha256(_SCHEME.encode()).digest()).decode()
    headers.install(server, [*app.csp_hashes(), f"'sha256-{scheme_hash}'"])
    # Dash finishes setting itself up in its first request, which must not be several threads at once.
    server.test_client().get("/healthz")
    return app


def _server(settings: Settings, database: Database) -> flask.Flask:
    server = flask.Flask(__name__, static_folder=None)
    server.request_class = WholeRequest
    server.debug = False  # whatever FLASK_DEBUG says
    server.config["MAX_CONTENT_LENGTH"] = MAX_FILE_BYTES + (1 << 20)
    server.json.sort_keys = False  # type: ignore[attr-defined]
    server.wsgi_app = behind_proxy(server.wsgi_app, settings)  # type: ignore[method-assign, assignment]
    context.attach(server, settings, database)
    server.before_request(guard.admit)
    faults.install(server)
    turns.install(server)
    static.install(server)
    expiry.install(server)
    if settings.password:
        password.install(server, settings, database)
    for blueprint in (routes, downloads.routes, long_addresses.routes, sharing.routes, beside.routes, api):
        server.register_blueprint(blueprint)
    return server
