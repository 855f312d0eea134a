"""The one gate that every request passes: pages, callbacks, assets, downloads and the API."""

from hmac import compare_digest
from urllib.parse import urlsplit

import flask
from werkzeug.exceptions import BadRequest, Forbidden, Unauthorized
from werkzeug.wrappers import Response

from dashboard.settings import Settings
from dashboard.web import context
from dashboard.web.access import password
from dashboard.web.access.proxy import THROUGH_PROXY, parse_address

HOW_TO_OPEN = "Set LAGWISE_PASSWORD or LAGWISE_USER_HEADER, or to allow it all the same, LAGWISE_OPEN_ACCESS=true."


def is_loopback(host: str) -> bool:
    address = parse_address(host)
    return address.is_loopback if address else host.lower() == "localhost"


def admit() -> Response | None:
    request, settings = flask.request, context.settings()
    if request.path == "/healthz":  # it tells nothing, and a load balancer cannot sign in
        return None
    _check_host(settings)
    if request.method not in ("GET", "HEAD"):
        _check_origin(settings)
    if context.from_script() and settings.api_token and _has_token(settings.api_token):
        flask.g.visitor = context.SCRIPT
    elif settings.user_header:
        flask.g.visitor = f"user:{_proxys_user(settings.user_header)}"
    elif settings.password:
        return password.demand()
    elif context.from_script() and settings.api_token:
        raise Unauthorized("Send the API token, as “Authorization: Bearer TOKEN”.")
    elif not settings.open_access and not _from_this_computer():
        raise Forbidden(f"This Lagwise answers only the computer that it runs on. {HOW_TO_OPEN}")
    return None


def _host_of(url: str) -> str:
    try:
        return urlsplit(url).hostname or ""
    except ValueError:
        return ""


def _check_host(settings: Settings) -> None:
    """Another site could point its own name at this address and read it through a visitor's browser.

    That cannot be done with a bare address, and gains nothing where a password's cookie would stay behind.
    """
    host = _host_of(f"//{flask.request.host}")
    if is_loopback(host) or host in (*settings.allowed_hosts, settings.host.lower()):
        return
    if parse_address(host) and (settings.for_a_team or settings.api_token):
        return
    if not settings.password or settings.allowed_hosts:
        raise BadRequest("This server does not answer to that host name. Add it to LAGWISE_ALLOWED_HOSTS.")


def _check_origin(settings: Settings) -> None:
    """Browsers say where a write comes from. A script says nothing, and carries no one's cookies unasked."""
    request = flask.request
    site, origin = request.headers.get("Sec-Fetch-Site"), request.headers.get("Origin")
    if site is not None:
        ours = site in ("same-origin", "none")
    else:
        ours = (
            origin is None or origin.partition("://")[2] == request.host or _host_of(origin) in settings.allowed_hosts
        )
    if not ours:
        raise Forbidden("A page on another site may not change anything here.")


def _has_token(token: str) -> bool:
    scheme, _, given = flask.request.headers.get("Authorization", "").partition(" ")
    return scheme.lower() == "bearer" and compare_digest(given.strip().encode(), token.encode())


def _proxys_user(header: str) -> str:
    name = flask.request.headers.get(header, "").strip()
    if not name or not flask.request.environ.get(THROUGH_PROXY):
        raise Unauthorized("Open Lagwise through your organisation's sign-in. A script needs the API token.")
    return name


def _from_this_computer() -> bool:
    """A proxy on this computer does not make its callers local."""
    request = flask.request
    hops = [request.remote_addr or "", *request.headers.get("X-Forwarded-For", "").split(",")]
    return all(is_loopback(hop) for hop in (*hops, request.headers.get("X-Real-IP", "")) if hop.strip())
