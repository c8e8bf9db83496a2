"""Results on a file system that hangs, or loses them."""

import contextlib
import fcntl
import select
import shutil
import signal
import time

import pytest

from .harness import eventually


@contextlib.contextmanager
def hanging(paths):
    """Whoever opens one of these files waits, since this process holds a lease on it."""
    usual = signal.signal(signal.SIGIO, signal.SIG_IGN)
    with contextlib.ExitStack() as stack:
        stack.callback(signal.signal, signal.SIGIO, usual)
        files = []
        for path in paths:
            path.parent.mkdir(exist_ok=True)
            files.append(stack.enter_context(open(path, "ab")))
            fcntl.fcntl(files[-1], fcntl.F_SETLEASE, fcntl.F_WRLCK)
        # The kernel shows a lease that someone waits for as the kind that it must give way to.
        yield lambda: all(fcntl.fcntl(f, fcntl.F_GETLEASE) != fcntl.F_WRLCK for f in files)


def test_stuck_runs_and_downloads_hold_up_nothing_else(unstarted, tiny):
    daemon = unstarted.start(slots=7)
    ended = [daemon.run(tiny()) for _ in range(6)]
    paths = [daemon.folder(job) / "stuck.txt" for job in ended]
    paths += [daemon.folder({"id": id}) / "events.jsonl" for id in range(7, 13)]
    with hanging(paths) as all_are_waited_for:
        stuck = [daemon.submit(tiny()) for _ in range(6)]
        links = [job["links"]["files"] + "/stuck.txt" for job in ended]
        downloads = [daemon.send("GET", link) for link in links * 6]
        eventually(all_are_waited_for)
        healthy = daemon.run(tiny())
        assert healthy["state"] == "succeeded"
        daemon.get(healthy["links"]["files"] + "/summary.json")
        daemon.get(ended[0]["links"]["log"])
        daemon.get("/metrics")
        assert len(daemon.get("/v1/jobs", state="running").json["jobs"]) == len(stuck)
    for download in downloads:
        download.reply(200)
    assert {daemon.wait(job)["state"] for job in stuck} == {"succeeded"}


def test_stuck_frames_hold_up_no_other_job_s(daemon, tiny):
    stuck, healthy = daemon.run(tiny()), daemon.run(tiny())
    with hanging([daemon.folder(stuck) / "frame-0000.nc"]) as is_waited_for:
        requests = [daemon.send("GET", stuck["links"]["frames"] + "/0") for _ in range(3)]
        eventually(is_waited_for)
        daemon.get(healthy["links"]["frames"] + "/0")
        assert not select.select([each.connection.sock for each in requests], [], [], 0)[0]
    for request in requests:
        request.reply(200)


def test_requests_do_not_pile_up_behind_those_that_hang(daemon, tiny):
    job = daemon.run(tiny())
    with hanging([daemon.folder(job) / "log.txt"]):
        stuck = [daemon.send("GET", job["links"]["log"]) for _ in range(4)]
        daemon.get("/healthz")
        time.sleep(10.5)
        assert "does not answer" in daemon.get(job["links"]["log"], 503).json["detail"]
    for request in stuck:
        request.reply(200)
    daemon.get(job["links"]["log"])


@pytest.mark.parametrize("emptied", [False, True])
def test_a_job_whose_folder_has_vanished_says_so(shared, tiny, emptied):
    job = shared.run(tiny())
    shutil.rmtree(shared.folder(job))
    if emptied:
        shared.folder(job).mkdir()
    for part in ["archive.zip", "files", "files/summary.json", "log", "frames", "frames/0"]:
        assert "vanished" in shared.get(f"{job['links']['self']}/{part}", 410).json["detail"]
    assert shared.read(job) == job
    shared.delete(job["links"]["self"])


def test_a_large_study_is_deleted_at_once_and_its_files_later(daemon, tiny, endless):
    daemon.worker_pid(daemon.submit(endless))
    vary = {"/time/end": list(range(1, 301))}
    path = daemon.post("/v1/studies", {"job": tiny(), "vary": vary}, 201).json["links"]["self"]
    for row in daemon.post(path + "/cancel", None).json["rows"]:
        daemon.folder({"id": row["job"]}).mkdir()
    daemon.delete(path)
    daemon.get(path, 404)
    eventually(lambda: not daemon.sql("SELECT * FROM pending_removals"))
    assert [folder.name for folder in (daemon.data / "jobs").iterdir()] == ["1"]
