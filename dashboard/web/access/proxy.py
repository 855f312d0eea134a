"""Serving behind a reverse proxy: the path prefix, and the headers of the proxies that are trusted."""

from collections.abc import Iterable
from ipaddress import IPv4Address, IPv6Address, ip_address
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.middleware.proxy_fix import ProxyFix

from dashboard.settings import Settings

THROUGH_PROXY = "lagwise.through_proxy"


def parse_address(text: str) -> IPv4Address | IPv6Address | None:
    try:
        address = ip_address(text.strip().strip("[]"))
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address


def behind_proxy(application: WSGIApplication, settings: Settings) -> WSGIApplication:
    """The proxy may pass the prefix on or take it off. X-Forwarded-Host is never used: a client could write it."""
    forwarded, prefix = ProxyFix(application, x_for=1, x_proto=1), settings.path_prefix

    def answer(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        if prefix and f"{path}/".startswith(f"{prefix}/"):
            environ["PATH_INFO"] = path.removeprefix(prefix)
        environ["SCRIPT_NAME"] = prefix
        peer = parse_address(environ.get("REMOTE_ADDR", ""))
        environ[THROUGH_PROXY] = peer is not None and any(peer in network for network in settings.trusted_proxies)
        return (forwarded if environ[THROUGH_PROXY] else application)(environ, start_response)

    return answer
