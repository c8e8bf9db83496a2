"""Cancelling, resuming and deleting, and submissions that are repeated."""

import time

import pytest

from . import tokens
from .harness import PATIENCE_SECONDS, is_alive
from .steering import cancel, events, resume


def test_cancelling_keeps_what_exists_and_resuming_goes_on(daemon, endless, tiny):
    running, queued = daemon.submit(endless), daemon.submit(tiny())
    pid = daemon.worker_pid(running)
    for job in [running, queued]:
        daemon.delete(job["links"]["self"], 409)
        resume(daemon, job, status=409)
    early = cancel(daemon, queued)
    assert (early["state"], early["attempt"], early["started_at"]) == ("cancelled", 0, None)
    stopped = cancel(daemon, running)
    assert (stopped["state"], stopped["error"]) == ("cancelled", None)
    assert stopped["progress"]["steps"] > 0 and not is_alive(pid)
    assert {"frame-0000.nc", "checkpoint.nc"} <= {p.name for p in daemon.folder(running).iterdir()}
    assert cancel(daemon, running) == stopped

    done = resume(daemon, queued, wait=PATIENCE_SECONDS)
    assert done["state"] == "succeeded" and cancel(daemon, queued) == done
    assert "has succeeded" in resume(daemon, queued, status=409)["detail"]


def test_cancel_racing_with_completion_gives_one_ending(daemon, tiny):
    start = time.monotonic()
    daemon.run(tiny())
    duration = time.monotonic() - start
    endings = []
    for i in range(30):
        job = daemon.submit(tiny())
        watcher = daemon.send("GET", job["links"]["self"], wait=PATIENCE_SECONDS)
        time.sleep(duration * i / 25)
        ended = cancel(daemon, job)
        assert watcher.reply(200).json == ended
        assert ended["state"] == ("succeeded" if events(daemon, job, "succeeded") else "cancelled")
        endings.append(ended)
    assert [daemon.read(job) for job in endings] == endings


def test_a_job_out_of_wall_time_is_resumed_with_more(daemon, tiny):
    job = daemon.run(tiny(time={"end": 1, "step": 1e-4}, resources={"wall_seconds": 0.01}))
    assert (job["state"], job["error"]["code"]) == ("failed", "wall_time")
    for body, status, complaint in [
        ("{", 400, "line 1"),
        ("[]", 422, "object"),
        ({"time": {"end": 2}}, 422, "time"),
        ({"resources": 5}, 422, "/resources"),
        ({"resources": {"wall_second": 5}}, 422, "wall_seconds"),
        ({"resources": {"wall_seconds": -1}}, 422, "/resources/wall_seconds"),
    ]:
        assert complaint in resume(daemon, job, body, status)["detail"]
    assert daemon.read(job) == job
    done = resume(daemon, job, {"Resources": {"Wall_Seconds": "600"}}, wait=PATIENCE_SECONDS)
    assert (done["state"], done["attempt"], done["error"]) == ("succeeded", 2, None)
    assert done["spec"]["resources"] == {**job["spec"]["resources"], "wall_seconds": 600}


def test_deleting_removes_the_job_and_its_files_alone(daemon, tiny, tmp_path):
    kept, job = daemon.run(tiny()), daemon.run(tiny(name="gone", tags=["gone"]))
    (daemon.folder(job) / "plots").mkdir()
    (daemon.folder(job) / "plots" / "link").symlink_to(daemon.folder(kept))
    path = job["links"]["self"]
    daemon.delete(path)
    assert not daemon.folder(job).exists() and (daemon.folder(kept) / "summary.json").exists()
    daemon.get(path, 404)
    daemon.delete(path, 404)
    daemon.post(path + "/cancel", None, 404)
    resume(daemon, job, status=404)
    assert daemon.get("/v1/jobs", q="gone").json["jobs"] == []
    assert daemon.submit(tiny())["id"] == job["id"] + 1


def test_20_parallel_posts_with_one_key_make_one_job(daemon, tiny):
    key = {"Idempotency-Key": 'it\'s "mine"'}
    posts = [daemon.send("POST", "/v1/jobs", tiny(), key) for _ in range(20)]
    assert {post.reply(201).headers["Location"] for post in posts} == {"/v1/jobs/1"}
    daemon.kill()
    daemon.start("--max-output", "1")
    assert daemon.post("/v1/jobs", tiny(), 201, key).json["id"] == 1
    assert "job 1" in daemon.post("/v1/jobs", tiny(name="other"), 422, key).json["detail"]
    assert daemon.sql("SELECT count(*) FROM jobs") == [(1,)]


def test_a_job_and_a_key_belong_to_their_owner(daemon, tiny, endless):
    unowned = daemon.submit(endless)["links"]["self"]
    roles = {"one": "user", "other": "user", "root": "admin"}
    one, other, root = (tokens.add(daemon, name, role) for name, role in roles.items())
    key = {"Idempotency-Key": "a"}
    jobs = [daemon.post("/v1/jobs", tiny(), 201, {**who, **key}).json for who in [one, other, one]]
    assert [(job["id"], job["owner"]) for job in jobs] == [(2, "one"), (3, "other"), (2, "one")]
    daemon.post(unowned + "/cancel", None, 403, one)
    for path, stranger, allowed in [("/v1/jobs/2", other, one), ("/v1/jobs/3", one, root)]:
        for action in ["/cancel", "/resume", "/cancel"]:
            daemon.post(path + action, None, 403, stranger)
            daemon.post(path + action, None, 200, allowed)
        daemon.delete(path, 403, stranger)
        daemon.delete(path, 204, allowed)
    assert daemon.post("/v1/jobs", tiny(), 201, {**one, **key}).json["id"] == 4


@pytest.mark.parametrize("key", ["", "k" * 256])
def test_a_key_of_a_wrong_length_is_refused(shared, tiny, key):
    shared.post("/v1/jobs", tiny(), 400, {"Idempotency-Key": key})


def test_names_stay_text(shared, tiny):
    name = '\'); DROP TABLE jobs; -- "$(true)" <b>&amp;</b> %s\\\r\nLocation: /x ../é'
    job = shared.run(tiny(name=name, time={"end": 1e6}, resources={"wall_seconds": 0.01}))
    again = resume(shared, job, wait=PATIENCE_SECONDS)
    assert (again["name"], again["spec"]["name"]) == (name, name)
    assert again["error"]["code"] == "wall_time"
    assert [found["name"] for found in shared.get("/v1/jobs", q=name).json["jobs"]] == [name]
    shared.delete(job["links"]["self"])
