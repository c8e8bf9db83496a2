"""Following a log, and the events."""

import http.client
import json
import time

import pytest

from . import contract
from .harness import PATIENCE_SECONDS


def events_of(response):
    """Yields (name, data), and skips comments as a browser does."""
    fields = {}
    for line in response:
        name, _, value = line.decode().rstrip("\n").partition(": ")
        fields[name] = value
        if line == b"\n":
            if "event" in fields:
                yield fields["event"], json.loads(fields["data"])
            fields = {}


def listen(daemon, **query):
    return events_of(daemon.send("GET", "/v1/events", **query).stream())


def cancel(daemon, job):
    daemon.post(job["links"]["self"] + "/cancel", None, wait=60)


def test_a_log_is_followed_from_the_queue_to_the_end(daemon, tiny, endless):
    blocker = daemon.submit(endless)
    job = daemon.submit(tiny())
    response = daemon.send("GET", job["links"]["log"], follow=1).stream()
    cancel(daemon, blocker)
    followed = response.read()
    assert daemon.read(job)["state"] == "succeeded"
    assert b"succeeded" in followed and followed == daemon.get(job["links"]["log"]).body


def test_a_followed_log_comes_while_the_job_runs(daemon, endless):
    job = daemon.submit(endless)
    line = daemon.send("GET", job["links"]["log"], follow="true").stream().readline()
    assert line.endswith(b"\n") and daemon.get(job["links"]["log"]).body.startswith(line)
    assert daemon.read(job)["state"] == "running"


def test_following_an_ended_job_gives_the_same_parts(shared, tiny):
    job = shared.run(tiny())
    log = job["links"]["log"]
    (shared.folder(job) / "log.txt").write_text("".join(f"line {i}\n" for i in range(50_000)))
    for query in [{}, {"tail": 0}, {"tail": 2}, {"offset": 9}, {"offset": 10**9}]:
        assert shared.get(log, follow=1, **query).body == shared.get(log, **query).body


def test_events_tell_a_jobs_life(daemon, endless):
    events = listen(daemon)
    name = 'a"\n\nevent: deleted\ndata: <b>'
    job = daemon.submit({**endless, "name": name})
    kind, first = next(events)
    assert (kind, first["id"], first["name"]) == ("state", job["id"], name)
    contract.validate(first, {"$ref": "#/components/schemas/Job"})
    assert any(kind == "progress" and data["progress"]["steps"] > 0 for kind, data in events)
    cancel(daemon, job)
    assert ("state", "cancelled") in ((kind, data["state"]) for kind, data in events)
    daemon.delete(job["links"]["self"])
    assert ("deleted", {"id": job["id"]}) in events


def test_events_of_one_job(daemon, tiny, endless):
    blocker = daemon.submit(endless)
    job = daemon.submit(tiny())
    events = listen(daemon, job=job["id"])
    cancel(daemon, blocker)
    for _, data in events:
        assert data["id"] == job["id"]
        if data["state"] == "succeeded":
            break
    assert data == daemon.get("/v1/jobs").json["jobs"][0]
    daemon.get("/v1/events", 404, job=999)


def test_a_late_reader_learns_of_every_job(daemon, tiny, endless):
    daemon.submit(endless)
    events = listen(daemon)
    posts = [daemon.send("POST", "/v1/jobs", tiny()) for _ in range(150)]
    untold = {json.load(post.connection.getresponse())["id"] for post in posts}
    while untold:
        untold.discard(next(events)[1]["id"])


def test_revoking_a_token_ends_its_stream(unstarted, lwfrd):
    def token(*arguments):
        ended = lwfrd("token", *arguments, "--data", unstarted.data)
        assert ended.returncode == 0, ended.stderr
        return ended.stdout.strip()

    token("add", "keeper", "--role", "admin")
    secret = token("add", "guest", "--role", "viewer")
    guest = unstarted.start("--idle-seconds", "2").client(secret)
    response = guest.send("GET", "/v1/events").stream()
    assert response.readline() == b"retry: 1000\n"
    token("revoke", "guest")
    deadline = time.monotonic() + PATIENCE_SECONDS
    with pytest.raises(http.client.IncompleteRead):
        while time.monotonic() < deadline:
            response.read(1)


def test_a_quiet_stream_is_kept_alive_beyond_the_idle_time(unstarted):
    response = unstarted.start("--idle-seconds", "2").send("GET", "/v1/events").stream()
    lines = [response.readline() for _ in range(8)]
    assert lines[::2] == [b"retry: 1000\n", *[b": keep-alive\n"] * 3]
