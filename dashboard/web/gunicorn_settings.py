"""gunicorn's settings from Lagwise's own: `gunicorn app:server --config python:dashboard.web.gunicorn_settings`."""

from dashboard.settings import Settings
from dashboard.web.serving.serve import gunicorn_options

globals().update(gunicorn_options(Settings.from_environment()))
