"""Every route of the OpenAPI file against every role, and who may change whose job."""

import contextlib
import http.client
import re

import pytest

from . import contract, tokens
from .harness import PATIENCE_SECONDS, Reply, eventually

ROLES = ["anyone", "viewer", "user", "admin"]

# Otherwise reading takes a viewer and changing takes a user, unless the file asks for no security.
EXCEPTIONS = {
    ("POST", "/v1/validate"): "viewer",
    ("POST", "/v1/studies/validate"): "viewer",
    ("POST", "/v1/preview"): "viewer",
    ("POST", "/v1/session"): "viewer",
}

ROUTES = [
    (method.upper(), path)
    for path, operations in contract.OPENAPI["paths"].items()
    for method in operations
    if method != "parameters"
]
ROUTES += [("HEAD", path) for method, path in ROUTES if method == "GET"]


def least_role(method, path):
    method = method.replace("HEAD", "GET")
    if contract.OPENAPI["paths"][path][method.lower()].get("security") == []:
        return "anyone"
    return EXCEPTIONS.get((method, path), "viewer" if method == "GET" else "user")


def status_of(daemon, method, path, headers):
    """Of a request about nothing that exists. Only a refusal is read, as a stream has no end."""
    target = re.sub(r"\{\w+\}", "999999", path)
    with contextlib.closing(daemon.send(method, target, None, headers).connection) as connection:
        response = connection.getresponse()
        if response.status in (401, 403):
            contract.check(method, target, Reply(response))
        if response.status == 401:
            assert response.headers["WWW-Authenticate"].startswith("Bearer ")
        return response.status


@pytest.fixture(scope="module")
def callers(shared):
    known = {role: tokens.add(shared, role, role) for role in ROLES[1:]}
    return {"anyone": {}, "other": tokens.add(shared, "other", "user"), **known}


@pytest.fixture(scope="module")
def strangers(shared, callers):
    revoked = tokens.add(shared, "revoked", "admin")
    session = tokens.sign_in(shared, revoked)
    tokens.command(shared, "revoke", "revoked")
    return [revoked, session, tokens.bearer("x" * 40), tokens.bearer("")]


@pytest.mark.parametrize("method, path", ROUTES)
def test_every_route_against_every_role(shared, callers, strangers, method, path):
    least = ROLES.index(least_role(method, path))
    cases = [(role, callers[role]) for role in ROLES]
    cases += [("anyone", headers) for headers in strangers]
    if path != "/v1/session":
        cases += [("viewer", tokens.sign_in(shared, callers["viewer"]))]
    for role, headers in cases:
        status = status_of(shared, method, path, headers)
        if ROLES.index(role) >= least:
            assert status not in (401, 403, 405) and status < 500, role
        else:
            assert status == (401 if role == "anyone" else 403), role


def test_a_user_changes_only_their_own_jobs(shared, callers, endless):
    def ask(method, path, who, status=200, **query):
        return shared.send(method, path, None, callers[who], **query).reply(status)

    for who in ("user", "admin"):
        job = shared.post("/v1/jobs", endless, 201, callers["user"]).json
        assert job["owner"] == "user"
        path = job["links"]["self"]
        ask("POST", path + "/cancel", "other", 403)
        eventually(lambda: ask("GET", path, "other").json["state"] == "running")
        assert (
            ask("POST", path + "/cancel", who, wait=PATIENCE_SECONDS).json["state"] == "cancelled"
        )
        ask("POST", path + "/resume", "other", 403)
        ask("DELETE", path, "other", 403)
        assert ask("GET", path, "viewer").json["state"] == "cancelled"
        assert ask("POST", path + "/resume", who).json["owner"] == "user"
        ask("POST", path + "/cancel", who, wait=PATIENCE_SECONDS)
        ask("DELETE", path, who, 204)


def test_jobs_from_before_the_first_token_are_for_an_admin_to_change(daemon, tiny):
    job = daemon.run(tiny())
    assert job["owner"] is None
    for role, status in [("user", 403), ("admin", 204)]:
        headers = tokens.add(daemon, role, role)
        daemon.send("DELETE", job["links"]["self"], None, headers).reply(status)


def test_an_idempotency_key_belongs_to_its_user(shared, callers, tiny):
    for who in ("user", "other"):
        headers = {**callers[who], "Idempotency-Key": "one"}
        job = shared.post("/v1/jobs", tiny(), 201, headers, wait=PATIENCE_SECONDS).json
        assert job["owner"] == who


def test_with_a_token_any_host_will_do_and_the_scheme_has_any_case(shared, callers):
    value = callers["viewer"]["Authorization"].replace("Bearer ", "bearer  ")
    shared.get("/v1/jobs", 200, {"Authorization": value, "Host": "lab.example.invalid"})


def test_revoking_a_token_cuts_off_its_stream(shared, callers, tiny):
    headers = tokens.add(shared, "listener", "viewer")
    with contextlib.closing(shared.send("GET", "/v1/events", None, headers).connection) as client:
        stream = client.getresponse()
        assert stream.status == 200
        tokens.command(shared, "revoke", "listener")
        shared.post("/v1/jobs", tiny(), 201, callers["user"], wait=PATIENCE_SECONDS)
        with pytest.raises(http.client.IncompleteRead) as cut:
            stream.read()
        assert b"data:" not in cut.value.partial
