"""The cookie that a browser gets for a token."""

import pytest

from . import tokens


@pytest.fixture(scope="module")
def token(shared):
    return tokens.add(shared, "browser", "user")


def test_a_session_stands_for_its_token_until_it_is_ended(shared, token):
    first, second = tokens.sign_in(shared, token), tokens.sign_in(shared, token)
    assert shared.get("/v1/session", 200, first).json == {"name": "browser", "role": "user"}
    farewell = shared.send("DELETE", "/v1/session", None, first).reply(204)
    assert farewell.headers["Set-Cookie"].startswith("lwfr_session=; Max-Age=0;")
    shared.get("/v1/session", 401, first)
    shared.get("/v1/session", 200, second)
    shared.get("/v1/session", 200, token)


def test_the_cookie_is_kept_from_scripts_and_other_sites(shared, token):
    def attributes(headers):
        return set(shared.post("/v1/session", None, 200, headers).headers["Set-Cookie"].split("; "))

    assert attributes(token) & {"HttpOnly", "SameSite=Strict", "Secure"} == {
        "HttpOnly",
        "SameSite=Strict",
    }
    assert "Secure" in attributes({**token, "Origin": "https://lab.example.invalid"})


@pytest.mark.parametrize(
    "other",
    ['a={"b":0}', "a=b c", "a=1,2", 'a="b', "alone", "", "a=\\", "a=é", "not_lwfr_session=1"],
)
def test_another_programs_cookie_does_not_hide_ours(shared, token, other):
    ours = tokens.sign_in(shared, token)["Cookie"]
    for line in (f"{other}; {ours}", f"{ours}; {other}", f"{other};{ours} ;{other}"):
        assert shared.get("/v1/session", 200, {"Cookie": line}).json["name"] == "browser"
    shared.get("/v1/session", 401, {"Cookie": f"a={ours}"})
    shared.delete("/v1/session", 204, {"Cookie": f"{other}; {ours}", "Origin": shared.url})
    shared.get("/v1/session", 401, {"Cookie": ours})


def test_cookies_may_come_in_several_lines(shared, token):
    ours = tokens.sign_in(shared, token)["Cookie"]
    shared.get("/v1/session", 200, {"Cookie": "a=1", "cookie": ours})


def test_a_cookie_is_no_token_and_a_token_no_cookie(shared, token):
    session = tokens.sign_in(shared, token)
    shared.post("/v1/session", None, 401, session)
    shared.get("/v1/jobs", 401, tokens.bearer(session["Cookie"].partition("=")[2]))
    shared.get("/v1/jobs", 401, {"Cookie": "lwfr_session=" + token["Authorization"].split()[1]})
    shared.get("/v1/jobs", 401, {**session, **tokens.bearer("wrong")})


@pytest.mark.parametrize(
    "headers, status",
    [
        ({"Origin": "http://lab.invalid:8080"}, 200),
        ({"Origin": "https://lab.invalid:8080"}, 200),
        ({"Origin": "https://proxy.invalid", "Sec-Fetch-Site": "same-origin"}, 200),
        ({}, 403),
        ({"Origin": "null"}, 403),
        ({"Origin": "http://lab.invalid:8081"}, 403),
        ({"Origin": "http://other.invalid"}, 403),
        ({"Origin": "http://lab.invalid:8080", "Sec-Fetch-Site": "cross-site"}, 403),
        ({"Sec-Fetch-Site": "same-site"}, 403),
    ],
)
def test_a_cookie_posts_only_from_the_services_own_pages(shared, token, tiny, headers, status):
    cookie = tokens.sign_in(shared, token)["Cookie"]
    headers = {"Host": "lab.invalid:8080", "Cookie": f"theme=dark; {cookie}", **headers}
    shared.post("/v1/validate", tiny(), status, headers)
    if status == 403:
        shared.send("DELETE", "/v1/session", None, headers).reply(403)
    shared.get("/v1/jobs", 200, {"Cookie": cookie})


def test_sessions_outlast_a_restart_but_not_their_time_or_their_token(daemon):
    token = tokens.add(daemon, "browser", "viewer")
    expired = {"Cookie": tokens.sign_in(daemon, token)["Cookie"]}
    lasting = {"Cookie": tokens.sign_in(daemon, token)["Cookie"]}
    daemon.stop()
    daemon.sql("UPDATE sessions SET expires_at = expires_at - 30 * 86400000 WHERE id = 1")
    daemon.start().get("/v1/jobs", 401, expired)
    daemon.get("/v1/jobs", 200, lasting)
    tokens.command(daemon, "revoke", "browser")
    tokens.add(daemon, "browser", "admin")
    daemon.get("/v1/jobs", 401, lasting)


def test_a_token_keeps_its_newest_hundred_sessions(shared, token):
    others = tokens.sign_in(shared, token)
    busy = tokens.add(shared, "busy", "viewer")
    sessions = [tokens.sign_in(shared, busy) for _ in range(101)]
    shared.get("/v1/session", 401, sessions[0])
    shared.get("/v1/session", 200, sessions[1])
    shared.get("/v1/session", 200, others)


def test_an_open_service_gives_no_cookie(daemon):
    reply = daemon.post("/v1/session", None)
    assert reply.json == {"name": None, "role": "admin"} and "Set-Cookie" not in reply.headers
    daemon.send("DELETE", "/v1/session").reply(204)


def test_over_https_the_cookie_is_secure_and_only_that_origin_is_the_services(
    unstarted, certificate, tiny
):
    daemon = unstarted.start(tls=certificate)
    plain = {"Origin": f"http://{daemon.address}"}
    daemon.get("/v1/jobs", 200, {"Origin": daemon.url})
    daemon.get("/v1/jobs", 403, plain)
    token = tokens.add(daemon, "browser", "viewer")
    assert daemon.post("/v1/session", None, 200, token).headers["Set-Cookie"].endswith("; Secure")
    session = tokens.sign_in(daemon, token)
    daemon.post("/v1/validate", tiny(), 200, session)
    daemon.post("/v1/validate", tiny(), 403, {**session, **plain})
