"""`gunicorn app:server`, or `python app.py`."""

from dashboard.settings import Settings
from dashboard.web.application import create_app
from dashboard.web.serving.serve import serve

app = create_app()
server = app.server

if __name__ == "__main__":
    serve(Settings.from_environment(), server)
