"""Slots, priorities, waits, and workers that die."""

import os
import signal

from .harness import eventually, is_alive
from .steering import cancel, live_worker, resume, signal_and_outlive


def test_progress_is_shown_while_a_job_runs(daemon, endless):
    job = daemon.submit(endless)
    daemon.worker_pid(job)
    first = daemon.read(job)
    assert first["state"] == "running" and first["finished_at"] is None
    assert first["progress"]["eta_seconds"] > 0
    eventually(lambda: daemon.read(job)["progress"]["time"] > first["progress"]["time"])
    assert daemon.get("/v1/jobs").json["jobs"][0]["progress"]["steps"] > 0


def test_slots_bound_what_runs_and_a_queued_job_has_no_folder(unstarted, endless, tiny):
    daemon = unstarted.start(slots=2)
    running = [daemon.submit(endless) for _ in range(2)]
    daemon.worker_pid(running[1])
    job = daemon.submit(tiny(), wait=0.2)
    assert (job["state"], job["attempt"], job["started_at"]) == ("queued", 0, None)
    assert not daemon.folder(job).exists()
    assert daemon.get(job["links"]["log"]).text == ""
    assert daemon.get(job["links"]["files"]).json == {"files": []}
    assert daemon.read(job)["waiting"] == "All 2 slots are in use."
    assert daemon.read(running[0])["waiting"] is None
    cancel(daemon, running[0])
    assert daemon.wait(job)["state"] == "succeeded"


def test_priority_goes_first_and_then_age(daemon, endless, tiny):
    first = daemon.submit(endless)
    daemon.worker_pid(first)
    jobs = [daemon.submit(tiny(priority=priority)) for priority in [0, -1, 5, 0, 5]]
    cancel(daemon, first)
    starts = [daemon.wait(job)["started_at"] for job in jobs]
    assert sorted(range(5), key=starts.__getitem__) == [2, 4, 0, 3, 1]


def test_narrow_jobs_do_not_overtake_a_wide_one(unstarted, endless, tiny):
    daemon = unstarted.start(slots=2)
    running = [daemon.submit(endless) for _ in range(2)]
    daemon.worker_pid(running[1])
    wide, narrow = daemon.submit(tiny()), daemon.submit(tiny())
    # Wider even than the slots, as after a restart with fewer. It then takes them all.
    daemon.sql("UPDATE jobs SET cores = 3 WHERE id = ?", wide["id"])
    cancel(daemon, running[0])
    eventually(lambda: "needs 2 slots, with 1 free" in daemon.read(wide)["waiting"])
    assert daemon.read(narrow)["waiting"] == "Job 3 is ahead of it, and waits for 2 slots."
    cancel(daemon, running[1])
    assert daemon.wait(wide)["finished_at"] <= daemon.wait(narrow)["started_at"]


def test_the_third_crash_fails_a_job_and_wakes_all_who_wait(daemon, endless):
    job = daemon.submit(endless)
    daemon.worker_pid(job)
    waits = [daemon.send("GET", job["links"]["self"], wait=86400) for _ in range(20)]
    # A worker that stops in good order has not crashed.
    for number in [signal.SIGKILL, signal.SIGTERM, signal.SIGKILL, signal.SIGKILL]:
        signal_and_outlive(daemon, job, number)
    for wait in waits:
        ended = wait.reply(200).json
        assert (ended["state"], ended["error"]["code"]) == ("failed", "worker_lost")
    assert "signal 9" in ended["error"]["message"]
    assert ended["attempt"] == 4 and ended["progress"]["steps"] > 0

    assert resume(daemon, job)["error"] is None
    signal_and_outlive(daemon, job, signal.SIGKILL)
    live_worker(daemon, job)
    assert daemon.read(job)["attempt"] == 6


def test_a_silent_worker_is_shown_as_stalled_and_then_ended(unstarted, endless):
    daemon = unstarted.start("--stall-seconds", "2")
    job = daemon.submit(endless)
    pid = daemon.worker_pid(job)
    daemon.sql("UPDATE jobs SET crashes = 2")
    os.kill(pid, signal.SIGSTOP)
    eventually(lambda: daemon.read(job)["stalled"])
    ended = daemon.wait(job)
    assert (ended["error"]["code"], ended["stalled"]) == ("worker_lost", False)
    assert "stalled" in ended["error"]["message"] and not is_alive(pid)


def test_a_folder_that_cannot_be_made_fails_only_its_job(daemon, tiny):
    (daemon.data / "jobs" / "1").touch()
    assert daemon.run(tiny())["error"]["code"] == "storage"
    assert daemon.run(tiny())["state"] == "succeeded"


def test_clients_that_hang_up_leave_nothing_behind(daemon, endless):
    idle = daemon.socket_count
    job = daemon.submit(endless)
    waits = [daemon.send("GET", job["links"]["self"], wait=86400) for _ in range(10)]
    eventually(lambda: daemon.socket_count == idle + 2 * len(waits))
    for wait in waits:
        wait.hang_up()
    eventually(lambda: daemon.socket_count == idle)
