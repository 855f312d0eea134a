"""Who gets in. Callers' addresses are written into the request, so nothing here opens a socket."""

import logging
import re

import pytest

from dashboard.errors import InputError
from dashboard.settings import Settings
from dashboard.storage import long_settings, sign_ins
from dashboard.web import context
from dashboard.web.application import create_app

PASSWORD, TOKEN = "correct horse", "0123456789abcdef"
ELSEWHERE, PROXY = {"REMOTE_ADDR": "192.0.2.7"}, {"REMOTE_ADDR": "192.0.2.1"}
BROWSER, BEARER = {"Accept": "text/html"}, {"Authorization": f"Bearer {TOKEN}"}


def serving(folder, **settings):
    return create_app(Settings(data_dir=folder, **settings)).server


@pytest.fixture(scope="module")
def locked(tmp_path_factory):
    return serving(tmp_path_factory.mktemp("locked"), password=PASSWORD, api_token=TOKEN)


@pytest.fixture(scope="module")
def proxied(tmp_path_factory):
    return serving(tmp_path_factory.mktemp("proxied"), user_header="X-User", trusted_proxies="192.0.2.1")


def every_route(server):
    for rule in server.url_map.iter_rules():
        for method in rule.methods - {"OPTIONS"}:
            yield method, re.sub(r"<[^>]+>", "x", rule.rule)


def test_only_the_health_check_and_the_form_are_open(locked, proxied, server):
    for site, refusal, open_paths in (
        (locked, 401, {"/healthz", "/sign-in"}),
        (proxied, 401, {"/healthz"}),
        (server, 403, {"/healthz"}),
    ):
        routes = list(every_route(site))
        assert {"/_dash-update-component", "/download/forecast.x", "/api/v1/forecast"} <= {path for _, path in routes}
        answers = {(m, p): site.test_client().open(p, method=m, environ_base=ELSEWHERE).status_code for m, p in routes}
        assert {path for (_, path), status in answers.items() if status != refusal} == open_paths


@pytest.mark.parametrize("host", ["example.org", "localhost.example.org", "192.0.2.9:8050"])
def test_a_foreign_host_name_is_refused_at_a_desk(server, host):
    assert server.test_client().get("/", headers={"Host": host}).status_code == 400


@pytest.mark.parametrize("host", ["localhost:8050", "127.0.0.1:8050", "[::1]:8050"])
def test_loopback_names_are_served(server, host):
    assert server.test_client().get("/", headers={"Host": host}).status_code == 200


def test_a_local_proxy_does_not_open_a_desk_to_its_callers(server):
    assert server.test_client().get("/", headers={"X-Forwarded-For": "192.0.2.7"}).status_code == 403


def test_open_access_is_explicit_and_still_checks_the_host(tmp_path):
    client = serving(tmp_path, open_access=True, allowed_hosts="Plan.example.org").test_client()
    assert client.get("/", headers={"Host": "plan.example.org"}, environ_base=ELSEWHERE).status_code == 200
    assert client.get("/", headers={"Host": "other.example.org"}, environ_base=ELSEWHERE).status_code == 400


def test_listening_beyond_loopback_needs_a_way_in(refusal):
    assert "LAGWISE_PASSWORD" in refusal("serve", "--host", "0.0.0.0")


@pytest.mark.parametrize(
    "headers", [{"Origin": "https://example.org"}, {"Origin": "null"}, {"Sec-Fetch-Site": "same-site"}]
)
@pytest.mark.parametrize("path", ["/upload", "/_dash-update-component", "/api/v1/datasets"])
def test_another_site_cannot_write(server, path, headers):
    assert server.test_client().post(path, headers=headers).status_code == 403


def test_the_password_leads_back_to_the_link_and_can_be_given_up(locked):
    client = locked.test_client()
    form = client.get("/saved?q=a%26b", headers=BROWSER).location
    assert client.post(form, data={"password": "wrong"}).status_code == 401
    answer = client.post(form, data={"password": PASSWORD}, base_url="https://localhost")
    assert answer.location == "/saved?q=a%26b"
    assert all(flag in answer.headers["Set-Cookie"] for flag in ("HttpOnly", "Secure", "SameSite=Lax"))
    assert client.get("/download/forecast.csv").status_code == 200
    client.post("/sign-out")
    assert client.get("/download/forecast.csv").status_code == 401


@pytest.mark.parametrize("wanted", ["//example.org", "/\\example.org", "https://example.org", "/\t/example.org"])
def test_the_way_back_stays_on_the_site(locked, wanted):
    answer = locked.test_client().post("/sign-in", query_string={"next": wanted}, data={"password": PASSWORD})
    assert re.match(r"/[\w%]", answer.location)


def test_guesses_are_limited_for_each_address_and_for_a_time(locked, monkeypatch):
    def attempt(password, **where):
        return locked.test_client().post("/sign-in", data={"password": password}, **where).status_code

    guesser = {"REMOTE_ADDR": "192.0.2.66"}
    assert [attempt("guess", environ_base=guesser) for _ in range(6)] == [401] * 5 + [429]
    assert attempt(PASSWORD, environ_base=guesser, headers={"X-Forwarded-For": "192.0.2.8"}) == 429
    assert attempt(PASSWORD) == 303
    monkeypatch.setattr(sign_ins, "WINDOW_SECONDS", -1)
    assert attempt(PASSWORD, environ_base=guesser) == 303


def test_a_new_password_signs_everyone_out(tmp_path):
    before = serving(tmp_path, password=PASSWORD).test_client()
    before.post("/sign-in", data={"password": PASSWORD})
    for password, status in ((PASSWORD, 200), ("another password", 401)):
        after = serving(tmp_path, password=password).test_client()
        after.set_cookie("lagwise_session", before.get_cookie("lagwise_session").value)
        assert after.get("/").status_code == status


def test_the_token_opens_the_api_and_nothing_else(locked):
    client = locked.test_client()
    assert client.get("/api/v1/saved", headers=BEARER).status_code == 200
    assert client.get("/api/v1/saved", headers={"Authorization": "Bearer é"}).json["error"]["status"] == 401
    assert client.get("/", headers=BEARER).status_code == 401


def test_a_user_name_is_believed_only_from_the_proxy(proxied, server):
    def listed(user, origin=PROXY, **more):
        return proxied.test_client().get("/api/v1/saved", headers={"X-User": user, **more}, environ_base=origin)

    body = {"data": "nile", "name": "Flow", "method": "naive"}
    proxied.test_client().post("/api/v1/saved", json=body, headers={"X-User": "a"}, environ_base=PROXY)
    assert [len(listed(user).json["saved"]) for user in "ab"] == [1, 0]
    assert listed("a", ELSEWHERE, **{"X-Forwarded-For": "192.0.2.1"}).status_code == 401
    assert listed("").status_code == 401


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"user_header": "X-User"}, "LAGWISE_TRUSTED_PROXIES"),
        ({"password": "short"}, "at least 8"),
        ({"trusted_proxies": "proxy"}, "LAGWISE_TRUSTED_PROXIES"),
        ({"path_prefix": "/a/../b"}, "plain path"),
    ],
)
def test_unsafe_settings_are_refused(settings, cause):
    with pytest.raises(InputError, match=cause):
        Settings.from_environment(**settings)


def test_the_page_carries_a_policy_and_a_safe_cookie(server):
    headers = server.test_client().get("/").headers
    scripts = re.search(r"script-src ([^;]+)", headers["Content-Security-Policy"])[1]
    assert "unsafe" not in scripts
    assert all(flag in headers["Set-Cookie"] for flag in ("HttpOnly", "SameSite=Lax"))


def test_a_fault_is_logged_without_its_data_and_debug_stays_off(tmp_path, monkeypatch):
    monkeypatch.setenv("FLASK_DEBUG", "1")
    site, secret, lines = serving(tmp_path), "Payroll" + " 41250", []
    monkeypatch.setattr("dashboard.web.context.dataset", lambda _: {}[secret])
    handler = logging.getLogger("dashboard").handlers[0]
    monkeypatch.setattr(handler, "emit", lambda record: lines.append(handler.format(record)))
    answer = site.test_client().get("/download/forecast.csv", query_string={"series": secret})
    assert answer.json["error"]["status"] == 500
    assert "KeyError" in lines[0]
    assert "41250" not in "".join(lines) + answer.text


@pytest.mark.parametrize(
    "query", ["data=nile&more=KEY", "data=nile" + "&adjust=1971:%2B1:%D0%A6" * 330], ids=["stored", "long"]
)
def test_signing_in_tells_nothing_of_a_link_and_leads_back_to_it(locked, query):
    with locked.test_request_context():
        query = query.replace("KEY", long_settings.store(context.database(), "adjust=1971:%2B1:Redundancies&" * 60))
    client = locked.test_client()
    form = client.get(f"/?{query}", headers={"Accept": "text/html"}).location
    assert "Redundancies" not in form
    assert len(form) < len(query) + 40
    assert client.post(form, data={"password": PASSWORD}).location == f"/?{query}"


def test_a_colleague_without_a_cookie_does_not_pass_for_the_tokens_script(locked):
    table = b"Year,Sales,Redundancies\n2021,1,no\n2022,2,no\n2023,4,no\n"
    uploaded = locked.test_client().post("/api/v1/datasets", data=table, headers=BEARER)
    colleague = locked.test_client()
    colleague.post("/sign-in", data={"password": PASSWORD})
    assert "Redundancies" in uploaded.text
    assert colleague.get(uploaded.location).json["notes"] == []
