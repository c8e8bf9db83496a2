"""Stopping, crashing and starting again lose no job."""

import fcntl
import os
import signal

from .harness import eventually, is_alive


def test_sigterm_answers_waiting_clients_and_leaves_no_strays(daemon, endless, tiny):
    idle = daemon.socket_count
    job = daemon.submit(endless)
    pid = daemon.worker_pid(job)
    reading = daemon.send("GET", job["links"]["self"], wait=86400)
    posting = daemon.send("POST", "/v1/jobs", tiny(), wait=86400)
    stalled = daemon.send("POST", "/v1/jobs", "{", {"Content-Length": "100"})
    eventually(
        lambda: daemon.socket_count == idle + 5 and len(daemon.sql("SELECT * FROM jobs")) == 2
    )
    daemon.stop()
    stalled.hang_up()
    assert not is_alive(pid)
    assert reading.reply(200).json["finished_at"] is None
    assert posting.reply(201).json["state"] == "queued"
    assert daemon.sql("SELECT state, attempt FROM jobs") == [("queued", 1), ("queued", 0)]


def test_a_crash_ends_the_worker_and_the_job_runs_again_in_a_clean_folder(daemon, endless):
    job = daemon.submit(endless)
    pid = daemon.worker_pid(job)
    daemon.kill()
    eventually(lambda: not is_alive(pid))
    leftover = daemon.folder(job) / "frame-0007.nc"
    leftover.touch()
    daemon.start()
    assert daemon.worker_pid(job) != pid
    assert daemon.read(job)["attempt"] == 2
    assert not leftover.exists()


def test_a_locked_folder_is_left_alone(daemon, endless):
    job = daemon.submit(endless)
    daemon.worker_pid(job)
    daemon.kill()
    lock = os.open(daemon.folder(job), os.O_RDONLY)
    fcntl.flock(lock, fcntl.LOCK_EX)
    events = (daemon.folder(job) / "events.jsonl").read_bytes()
    assert daemon.start().read(job, wait=0.3)["attempt"] == 1
    daemon.stop()
    assert (daemon.folder(job) / "events.jsonl").read_bytes() == events
    daemon.start()
    os.close(lock)
    eventually(lambda: daemon.read(job)["attempt"] == 2)


def test_a_run_that_ended_unrecorded_is_not_repeated(daemon, tiny):
    job = daemon.run(tiny())
    daemon.stop()
    daemon.sql("UPDATE jobs SET state = 'running', finished_at = NULL, summary = NULL")
    again = daemon.start().wait(job)
    assert (again["state"], again["attempt"], again["summary"]) == ("succeeded", 1, job["summary"])


def test_accepted_jobs_survive_a_crash(daemon, tiny):
    posts = [daemon.send("POST", "/v1/jobs", tiny(name=str(i))) for i in range(12)]
    jobs = [post.reply(201).json for post in posts]
    daemon.kill()
    daemon.start(slots=2)
    assert len({job["id"] for job in jobs}) == len(jobs)
    ended = [daemon.wait(job) for job in jobs]
    assert [(job["name"], job["state"]) for job in ended] == [
        (str(i), "succeeded") for i in range(12)
    ]


def test_a_failed_write_spoils_no_other(daemon, endless, tiny):
    pid = daemon.worker_pid(daemon.submit(endless))
    daemon.sql(
        "CREATE TRIGGER fault BEFORE INSERT ON job_tags BEGIN SELECT RAISE(FAIL, 'no room'); END"
    )
    posts = [daemon.send("POST", "/v1/jobs", tiny(tags=["a"] * (i % 2))) for i in range(10)]
    replies = [post.reply(503 if i % 2 else 201).json for i, post in enumerate(posts)]
    assert "no room" in replies[1]["detail"]
    assert len(daemon.get("/v1/jobs").json["jobs"]) == 6
    os.kill(pid, signal.SIGKILL)
    assert all(daemon.wait(job)["state"] == "succeeded" for job in replies[::2])


def test_ids_are_not_reused_even_if_the_database_is_lost(daemon, tiny):
    first = daemon.run(tiny())
    daemon.stop()
    (daemon.data / "lwfr.db").unlink()
    assert daemon.start().run(tiny())["id"] == first["id"] + 1
