"""What the service says about itself, and what it refuses."""

import contextlib
import json
import re

import pytest

from . import contract
from .harness import Pending, eventually

LIMIT_BYTES = 16 << 20


def test_documents_are_served(shared, root):
    assert shared.get("/v1/openapi.json").json == contract.OPENAPI
    assert shared.get("/v1/schema/job.json").json == contract.JOB_SCHEMA
    assert shared.get("/healthz").json["version"] == contract.OPENAPI["info"]["version"]
    examples = shared.get(shared.get("/").json["links"]["examples"]).json["examples"]
    shipped = {path.stem: path.read_bytes() for path in root.glob("api/examples/*.json")}
    assert {entry["name"]: shared.get(entry["url"]).body for entry in examples} == shipped


def test_every_described_route_takes_its_described_parameters(shared):
    for pattern, operations in contract.OPENAPI["paths"].items():
        for method, operation in operations.items():
            parameters = map(contract.resolved, operation.get("parameters", []))
            names = [parameter["name"] for parameter in parameters if parameter["in"] == "query"]
            path = pattern.format(id=1, name="a")
            detail = shared.send(method.upper(), path, unheard_of=1).reply(400).json["detail"]
            assert detail.endswith(f"takes {', '.join(names) or 'none'}.")


def test_validate_fills_in_and_estimates_but_stores_nothing(daemon, tiny):
    answer = daemon.post("/v1/validate", tiny())
    assert '"cfl_safety": 0.95' in answer.text
    assert answer.json["estimate"]["points"] == 16
    assert daemon.get("/v1/jobs").json == {"jobs": [], "next": None}
    assert daemon.submit(tiny())["spec"] == answer.json["spec"]


@pytest.mark.parametrize("path", ["/v1/jobs", "/v1/validate"])
def test_bad_jobs_are_refused_with_their_places(shared, tiny, path):
    for body in [b"", b'{"name": "a",}', b"\xff\x00\xfe"]:
        assert shared.post(path, body, 400).json["errors"]
    problem = shared.post(path, tiny(scheme={"degree": 9}, boundary="perodic"), 422).json
    assert {error["pointer"] for error in problem["errors"]} == {"/scheme/degree", "/boundary"}
    assert "2 mistakes" in problem["detail"]
    too_wide = shared.post(path, tiny(resources={"threads": 2}), 422).json
    assert too_wide["errors"][0]["pointer"].startswith("/resources")


@pytest.mark.parametrize(
    "target, complaint",
    [
        ("/v1/jobs?status=failed", "status"),
        ("/v1/jobs?state=done", "succeeded"),
        ("/v1/jobs?limit=0", "1 to 200"),
        ("/v1/jobs?limit=201", "1 to 200"),
        ("/v1/jobs?cursor=abc", "cursor"),
        ("/v1/jobs?cursor=99999999999999999999", "cursor"),
        ("/v1/jobs?tag=a&tag=b", "twice"),
        ("/v1/jobs?q=%FF", "UTF-8"),
        ("/v1/jobs?q=a%00b", "UTF-8"),
        ("/v1/jobs?%FF=1", "Unknown"),
        pytest.param("/v1/jobs?q=" + "a" * 1025, "longer", id="long-q"),
        ("/v1/jobs/1?wait", "needs a value"),
        ("/v1/jobs/1?wait=-1", "wait"),
        ("/v1/jobs/1?wait=nan", "wait"),
        ("/v1/jobs/1?wait=5s", "wait"),
        ("/v1/jobs/1/log?follow=maybe", "follow"),
    ],
)
def test_bad_queries_are_refused(shared, target, complaint):
    assert complaint in shared.get(target, 400).json["detail"]


@pytest.mark.parametrize(
    "path",
    [
        *(f"/v1/jobs/999{rest}" for rest in ["", "?wait=60", "/log", "/files", "/files/log.txt"]),
        *(f"/v1/jobs/{id}" for id in ["0", "-1", "1x", "9" * 30]),
        "/v1/examples/nothing",
        "/v1",
    ],
)
def test_what_does_not_exist_is_not_found(shared, path):
    shared.get(path, 404)


def test_a_wrong_method_is_told_the_right_ones(shared):
    assert shared.send("PUT", "/v1/jobs", "{}").reply(405).headers["Allow"] == "POST, GET, HEAD"


def test_body_limit(shared, tiny):
    body = json.dumps(tiny()).encode().ljust(LIMIT_BYTES)
    shared.post("/v1/validate", body)
    shared.post("/v1/validate", iter([body, b" "]), 413)
    shared.post("/v1/validate", None, 413, {"Content-Length": str(LIMIT_BYTES + 1)})


def bytes_in_transit(daemon):
    """What the kernel holds of the daemon's connections, at either end."""
    port = f":{int(daemon.address.rpartition(':')[2]):04X}"
    with open("/proc/net/tcp") as table:
        rows = [line.split() for line in table][1:]
    ours = [row for row in rows if row[1].endswith(port) or row[2].endswith(port)]
    return sum(int(queue, 16) for row in ours for queue in row[4].split(":"))


def test_bodies_under_way_are_bounded_together(daemon, tiny):
    uploads = [daemon.connect() for _ in range(16)]
    for upload in uploads:
        upload.request(
            "POST", "/v1/validate", bytes(LIMIT_BYTES - 1), {"Content-Length": LIMIT_BYTES}
        )

    def status():
        with contextlib.closing(daemon.send("POST", "/v1/validate", tiny()).connection) as asking:
            return asking.getresponse().status

    # Asked any sooner, it would take the last room, and an upload would be the one refused.
    eventually(lambda: bytes_in_transit(daemon) == 0)
    eventually(lambda: status() == 503)
    for upload in uploads:
        upload.close()
    eventually(lambda: status() == 200)


def test_one_connection_serves_many_requests(shared, tiny):
    connection = shared.connect()
    connection.connect()
    first = connection.sock
    for path, status in [("/v1/validate", 200), ("/nothing", 404), ("/v1/jobs?wait=60", 201)]:
        connection.request("POST", path, json.dumps(tiny()))
        response = connection.getresponse()
        response.read()
        assert response.status == status
    connection.request("GET", "/healthz")
    assert connection.sock is first
    Pending(connection, "GET", "/healthz").reply(200)


@pytest.mark.parametrize(
    "headers, status",
    [
        ({"Host": "localhost:9000"}, 200),
        ({"Host": "[::1]:9000"}, 200),
        ({"Host": "LOCALHOST"}, 200),
        ({"Host": "localhost:9000", "Origin": "http://localhost:9000"}, 200),
        ({"Host": "example.invalid"}, 403),
        ({"Host": "localhost.example.invalid"}, 403),
        ({"Host": "127.0.0.1.example.invalid:80"}, 403),
        ({"Host": "example.invalid", "Origin": "http://example.invalid"}, 403),
        ({"Origin": "http://example.invalid"}, 403),
        ({"Origin": "null"}, 403),
        ({"Host": "localhost:9000", "Origin": "http://localhost:9001"}, 403),
    ],
)
def test_web_pages_cannot_drive_the_service(shared, tiny, headers, status):
    shared.get("/v1/jobs", status, headers)
    shared.post("/v1/validate", tiny(), status, headers)


def test_a_target_may_be_a_whole_url_whose_host_then_counts(shared):
    shared.get(f"{shared.url}/v1/jobs?limit=1", headers={"Host": "other.invalid"})
    shared.get("http://other.invalid/v1/jobs", 403, {"Host": shared.address})


@pytest.mark.parametrize("path", ["/v1/jobs%00", "/healthz%00/x", "/v1%2fjobs"])
def test_an_escape_neither_ends_nor_divides_a_path(shared, path):
    shared.get(path, 404)
    shared.get("/v1/jobs", q="a/b")


def test_the_equations_are_listed(shared):
    equations = {each["type"]: each for each in shared.get("/v1/equations").json["equations"]}
    assert equations["euler"]["settings"]["gamma"]["default"] == 1.4
    plasma = equations["two_fluid"]
    assert plasma["variant"] == "moments" and "E_e" in plasma["terms"]
    assert len(plasma["conserved"]) == 18 and len(plasma["variants"]["10"]["conserved"]) == 28


def test_every_reference_holds_both_on_disk_and_as_served(shared):
    for reference in set(re.findall(r'"\$ref": "(.*?)"', json.dumps(contract.OPENAPI))):
        name, _, pointer = reference.partition("#")
        document = contract.load(name or "openapi.json")
        assert not name or shared.get(f"/v1/{name}").json == document
        for key in pointer.split("/")[1:]:
            assert key in document, reference
            document = document[key]
