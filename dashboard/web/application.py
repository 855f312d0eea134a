"""Assemble the Dash application."""

from pathlib import Path

import dash
import flask
import plotly
from flask_compress import Compress

from dashboard.data.limits import MAX_FILE_BYTES
from dashboard.modelling.warm_up import warm_up
from dashboard.settings import Settings
from dashboard.storage.database import Database
from dashboard.web import context, shell
from dashboard.web.routes import routes

_A_DAY = 24 * 3600
_PLOTLY = f"/plotly-{plotly.__version__}.min.js"
_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="ICON" type="image/svg+xml">{%css%}</head>
<body>{%app_entry%}<footer>{%config%}{%scripts%}{%renderer%}</footer></body>
</html>"""


def _assets() -> Path:
    """At the top of a checkout; a wheel carries them inside the package."""
    here = Path(__file__).parent
    return here / "assets" if (here / "assets").is_dir() else here.parents[1] / "assets"


def create_app(settings: Settings | None = None) -> dash.Dash:
    database = Database.open((settings or Settings.from_environment()).data_dir)
    warm_up()
    server = flask.Flask(__name__, static_folder=None)
    server.config |= {"MAX_CONTENT_LENGTH": 2 * MAX_FILE_BYTES, "COMPRESS_ALGORITHM": ["zstd", "gzip"]}
    server.config["SEND_FILE_MAX_AGE_DEFAULT"] = _A_DAY  # Dash puts a file's date in its address, so none goes stale
    Compress(server)
    context.attach(server, database)
    server.register_blueprint(routes)
    server.add_url_rule(_PLOTLY, view_func=_plotly_script)
    app = dash.Dash(
        __name__,
        server=server,  # type: ignore[arg-type]
        title="Lagwise",
        update_title="",
        assets_folder=str(_assets()),
        external_scripts=[_PLOTLY],
        suppress_callback_exceptions=True,
    )
    app.index_string = _INDEX.replace("ICON", app.get_asset_url("icons/lagwise.svg"))
    shell.install(app)
    # Dash finishes setting itself up in its first request, which must not be several threads at once.
    server.test_client().get("/")
    return app


def _plotly_script() -> flask.Response:
    script = Path(plotly.__file__).parent / "package_data" / "plotly.min.js"
    return flask.send_file(script, "text/javascript", max_age=365 * _A_DAY)
