"""Stopping, crashing and starting again lose no job."""

import contextlib
import fcntl
import http.client
import os
import random
import signal
import threading
import time
from pathlib import Path

from .harness import eventually, is_alive
from .steering import cancel, events, live_worker, resume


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


def test_a_crash_stops_the_worker_and_the_job_goes_on(daemon, endless):
    job = daemon.submit(endless)
    pid = daemon.worker_pid(job)
    daemon.kill()
    eventually(lambda: not is_alive(pid))
    assert len(events(daemon, job, "stopped")) == 1
    assert (daemon.folder(job) / "checkpoint.nc").exists()
    assert live_worker(daemon.start(), job) != pid
    assert daemon.read(job)["attempt"] == 2


def test_results_after_every_kind_of_break_equal_an_unbroken_run(daemon, tiny):
    spec = tiny(time={"end": 6, "step": 1e-5}, output={"frames": 20})
    unbroken = daemon.run(spec)
    job = daemon.submit(spec)

    def stop_daemon():
        daemon.stop()
        daemon.start()

    def kill_daemon():
        daemon.kill()
        daemon.start()

    def kill_worker():
        with contextlib.suppress(ProcessLookupError):
            os.kill(events(daemon, job, "started")[-1]["pid"], signal.SIGKILL)

    def cancel_and_resume():
        if cancel(daemon, job)["state"] == "cancelled":
            resume(daemon, job)

    # On a very busy machine the job may succeed before the last of these.
    for count, upset in enumerate([stop_daemon, kill_daemon, kill_worker, cancel_and_resume]):
        eventually(
            lambda: events(daemon, job, "started")[count:] or events(daemon, job, "succeeded")
        )
        time.sleep(0.06)
        upset()
    ended = daemon.wait(job)
    assert ended["state"] == "succeeded" and ended["attempt"] > 1
    assert [event["index"] for event in events(daemon, job, "frame")] == list(range(21))
    for name in ["history.csv", *(f"frame-{index:04}.csv" for index in range(21))]:
        assert (daemon.folder(job) / name).read_bytes() == (
            daemon.folder(unbroken) / name
        ).read_bytes()


def children_of(pid):
    return [int(child) for child in Path(f"/proc/{pid}/task/{pid}/children").read_text().split()]


def test_200_submissions_among_random_kills_each_end_once(unstarted, tiny):
    daemon = unstarted.start(slots=2)
    daemon.sql("CREATE TABLE endings (job INTEGER)")
    daemon.sql(
        "CREATE TRIGGER ending AFTER UPDATE OF state ON jobs WHEN new.finished_at IS NOT NULL"
        " BEGIN INSERT INTO endings VALUES (new.id); END"
    )
    accepted, workers, chance = {}, set(), random.Random(4)

    def submit(names):
        for name in names:
            job, key = tiny(name=name, output={"frames": 1}), {"Idempotency-Key": name}
            try:
                accepted[name] = daemon.post("/v1/jobs", job, 201, key).json["id"]
            except (OSError, http.client.HTTPException):
                return
            except AssertionError as refusal:
                # The process that checks jobs is among those that are killed.
                assert "Nothing was stored" in str(refusal)

    names = [f"job {i}" for i in range(200)]
    while missing := [name for name in names if name not in accepted]:
        clients = [threading.Thread(target=submit, args=[missing[i:24:3]]) for i in range(3)]
        goal = len(accepted) + chance.randint(1, min(len(missing), 20))
        for client in clients:
            client.start()
        eventually(lambda: len(accepted) >= goal)
        for _ in range(3):
            time.sleep(chance.uniform(0, 0.02))
            for pid in children_of(daemon.process.pid):
                workers.add(pid)
                if chance.random() < 0.4:
                    with contextlib.suppress(ProcessLookupError):
                        os.kill(pid, signal.SIGKILL)
        daemon.kill()
        for client in clients:
            client.join()
        daemon.start(slots=2)

    for name, number in accepted.items():
        job = daemon.wait({"links": {"self": f"/v1/jobs/{number}"}})
        assert job["name"] == name
        if job["state"] == "succeeded":
            assert [event["index"] for event in events(daemon, job, "frame")] == [0, 1]
        else:
            assert job["error"]["code"] == "worker_lost" and job["attempt"] >= 3, job["error"]
    assert daemon.sql("SELECT job FROM endings ORDER BY job") == [(i,) for i in range(1, 201)]
    assert daemon.sql(
        "SELECT state, count FROM job_counts WHERE count ORDER BY state"
    ) == daemon.sql("SELECT state, count(*) FROM jobs GROUP BY state ORDER BY state")
    assert workers and not any(map(is_alive, workers))


def test_a_cancel_and_a_deletion_that_a_crash_cut_short_are_finished(daemon, tiny, endless):
    deleted, job = daemon.run(tiny()), daemon.submit(endless)
    daemon.worker_pid(job)
    daemon.kill()
    daemon.sql("UPDATE jobs SET cancelling = 1 WHERE id = 2")
    daemon.sql("DELETE FROM jobs WHERE id = 1")
    daemon.sql("INSERT INTO pending_removals VALUES (1)")
    ended = daemon.start().wait(job)
    assert (ended["state"], ended["attempt"]) == ("cancelled", 1)
    eventually(lambda: not daemon.sql("SELECT * FROM pending_removals"))
    assert not daemon.folder(deleted).exists()


def test_an_old_failure_is_not_taken_for_that_of_a_resumed_job(daemon, endless):
    job = daemon.run({**endless, "resources": {"wall_seconds": 0.1}})
    daemon.stop()
    # As if the daemon had died after resuming the job, and before starting its worker.
    daemon.sql("UPDATE jobs SET state = 'running', finished_at = NULL, error_code = NULL")
    assert daemon.start().wait(job)["attempt"] == 2


def test_damage_inside_the_database_is_refused(daemon, lwfrd, tiny):
    daemon.run(tiny())
    daemon.stop()
    [(page,)] = daemon.sql("SELECT rootpage FROM sqlite_schema WHERE name = 'job_specs'")
    [(size,)] = daemon.sql("PRAGMA page_size")
    with open(daemon.data / "lwfr.db", "r+b") as file:
        file.seek((page - 1) * size)
        file.write(b"\xff" * size)
    process = lwfrd("--data", daemon.data)
    assert process.returncode == 1 and "damaged" in process.stderr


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
    first = daemon.submit(endless)
    daemon.worker_pid(first)
    daemon.sql(
        "CREATE TRIGGER fault BEFORE INSERT ON job_tags BEGIN SELECT RAISE(FAIL, 'no room'); END"
    )
    posts = [daemon.send("POST", "/v1/jobs", tiny(tags=["a"] * (i % 2))) for i in range(10)]
    replies = [post.reply(503 if i % 2 else 201).json for i, post in enumerate(posts)]
    assert "no room" in replies[1]["detail"]
    assert len(daemon.get("/v1/jobs").json["jobs"]) == 6
    cancel(daemon, first)
    assert all(daemon.wait(job)["state"] == "succeeded" for job in replies[::2])


def test_ids_are_not_reused_even_if_the_database_is_lost(daemon, tiny):
    first = daemon.run(tiny())
    daemon.stop()
    (daemon.data / "lwfr.db").unlink()
    assert daemon.start().run(tiny())["id"] == first["id"] + 1
