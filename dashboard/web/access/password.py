"""Signing in with the team's password."""

import hashlib
from datetime import timedelta
from hmac import compare_digest
from urllib.parse import quote, urlencode

import flask
from flask.sessions import SecureCookieSessionInterface
from werkzeug.exceptions import Unauthorized
from werkzeug.wrappers import Response

from dashboard.settings import Settings
from dashboard.storage import sign_ins
from dashboard.storage.database import Database
from dashboard.web import context
from dashboard.web.serving.plain_page import plain_page

routes = flask.Blueprint("password", __name__)
_LONGEST_ESCAPED, _THEN = 2000, "&then&"
_FORM = """<form method="post"><label for="password">The team's password</label>
<input id="password" name="password" type="password" autocomplete="current-password" required autofocus>
<button>Sign in</button></form>"""


class _Sessions(SecureCookieSessionInterface):
    digest_method = staticmethod(hashlib.sha256)

    def get_cookie_secure(self, app: flask.Flask) -> bool:
        return flask.request.is_secure


def install(server: flask.Flask, settings: Settings, database: Database) -> None:
    """The password is part of the key, so changing it signs everyone out."""
    salt = sign_ins.cookie_key(database).encode()
    server.secret_key = hashlib.pbkdf2_hmac("sha256", (settings.password or "").encode(), salt, 200_000)
    server.session_interface = _Sessions()
    server.config |= {
        "SESSION_COOKIE_NAME": "lagwise_session",
        "SESSION_COOKIE_SAMESITE": "Lax",
        "SESSION_COOKIE_PATH": settings.path_prefix or "/",
        "SESSION_REFRESH_EACH_REQUEST": False,
        "PERMANENT_SESSION_LIFETIME": timedelta(days=14),
    }
    server.register_blueprint(routes)


def demand() -> Response | None:
    """Nothing for someone who has signed in. A person is sent to the form, and comes back to the same link."""
    request = flask.request
    if request.endpoint == "password.sign_in" or flask.session.get("signed_in"):
        return None
    if request.method == "GET" and "text/html" in request.headers.get("Accept", "") and not context.from_script():
        return flask.redirect(f"{request.script_root}/sign-in?{_way_back()}")
    raise Unauthorized("Sign in first. A script needs the API token, as “Authorization: Bearer TOKEN”.")


def _way_back() -> str:
    """Escaping can make a query three times as long, so a long one follows as it came."""
    path, query = quote(flask.request.path), flask.request.query_string.decode(errors="replace")
    escaped = urlencode({"next": f"{path}?{query}".removesuffix("?")})
    return escaped if len(escaped) <= _LONGEST_ESCAPED else f"{urlencode({'next': path})}{_THEN}{query}"


@routes.route("/sign-in", methods=["GET", "POST"])
def sign_in() -> Response:
    request, database = flask.request, context.database()
    if request.method != "POST":
        return plain_page("Sign in", form=_FORM)
    request.max_content_length = 4096
    address = request.remote_addr or ""
    if not sign_ins.may_try(database, address):
        response = plain_page("Sign in", "Too many wrong passwords. Wait five minutes and try again.", 429, _FORM)
        response.headers["Retry-After"] = str(sign_ins.WINDOW_SECONDS)
        return response
    if not compare_digest(request.form.get("password", "").encode(), (context.settings().password or "").encode()):
        return plain_page("Sign in", "That is not the password.", 401, _FORM)
    sign_ins.succeeded(database, address)
    flask.session.permanent, flask.session["signed_in"] = True, True
    wanted = request.args.get("next", "")
    if query := request.query_string.decode(errors="replace").partition(_THEN)[2]:
        wanted += f"?{query}"
    # One slash and nothing that a browser would take for a second, so that the way back stays on this site.
    wanted = quote(wanted.lstrip("/"), safe="/?&=%+,:")
    return flask.redirect(f"{request.script_root}/{wanted}", 303)


@routes.post("/sign-out")
def sign_out() -> Response:
    flask.session.clear()
    return flask.redirect(f"{flask.request.script_root}/sign-in", 303)
