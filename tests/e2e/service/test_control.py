"""Cancelling, resuming and deleting, and submissions that are repeated."""

import time

import pytest

from .harness import PATIENCE_SECONDS, is_alive
from .steering import cancel, events, resume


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


@pytest.mark.parametrize("key", ["", "k" * 256])
def test_a_key_of_a_wrong_length_is_refused(shared, tiny, key):
    shared.post("/v1/jobs", tiny(), 400, {"Idempotency-Key": key})
