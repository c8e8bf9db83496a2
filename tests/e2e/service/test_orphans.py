"""Workers that hang, and so outlive a daemon that is killed."""

import contextlib
import fcntl
import json
import os
import signal
import subprocess

import pytest

from .harness import eventually, is_alive
from .steering import cancel, events


@contextlib.contextmanager
def running(*command, **options):
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.fixture
def orphaned(daemon, endless):
    """A job and the pid of its worker, which is suspended and has lost its daemon."""
    job = daemon.submit(endless)
    pid = daemon.worker_pid(job)
    pidfd = os.pidfd_open(pid)
    # The kernel wakes a suspended group once no member has a parent outside it.
    with running("sleep", "600", process_group=pid) as neighbour:
        os.kill(pid, signal.SIGSTOP)
        eventually(lambda: ") T " in open(f"/proc/{pid}/stat").read())
        daemon.kill()
        yield job, pid
        assert neighbour.poll() is None
    with contextlib.suppress(ProcessLookupError):
        signal.pidfd_send_signal(pidfd, signal.SIGKILL)
    os.close(pidfd)


def test_the_next_daemon_ends_a_hung_worker_and_the_job_goes_on(daemon, orphaned):
    job, pid = orphaned
    daemon.start("--stall-seconds", "1")
    eventually(lambda: len(events(daemon, job, "started")) > 1)
    assert not is_alive(pid) and not events(daemon, job, "stopped")
    assert daemon.sql("SELECT crashes FROM jobs")[0][0] >= 1
    cancel(daemon, job)


def test_a_worker_that_is_only_slow_to_stop_keeps_its_checkpoint(daemon, orphaned):
    job, pid = orphaned
    daemon.start()
    eventually(lambda: "anon_inode:[pidfd]" in daemon.descriptors)
    os.kill(pid, signal.SIGCONT)
    eventually(lambda: "resumed from the checkpoint" in daemon.get(job["links"]["log"]).text)
    assert daemon.sql("SELECT crashes FROM jobs") == [(0,)]
    assert cancel(daemon, job)["attempt"] == 2


def test_a_process_that_has_taken_the_workers_pid_is_spared(daemon, build, endless, tmp_path):
    """It is even an lwfr, in another folder. And what holds the job's folder is not a worker."""
    job = daemon.submit(endless)
    pid = daemon.worker_pid(job)
    daemon.kill()
    eventually(lambda: not is_alive(pid))
    folder, elsewhere = daemon.folder(job), tmp_path / "elsewhere"
    lock = os.open(folder, os.O_RDONLY)
    fcntl.flock(lock, fcntl.LOCK_EX)
    with running(build / "lwfr", "run", folder / "job.json", "--out", elsewhere) as other:
        eventually((elsewhere / "frame-0000.nc").exists)
        started = {**events(daemon, job, "started")[0], "pid": other.pid}
        (folder / "events.jsonl").write_text(json.dumps(started) + "\n")
        daemon.start("--stall-seconds", "1")
        eventually(lambda: daemon.read(job)["stalled"])
        assert "anon_inode:[pidfd]" not in daemon.descriptors
        daemon.post(job["links"]["self"] + "/cancel", None)
        os.close(lock)
        assert daemon.wait(job)["state"] == "cancelled"
        assert other.poll() is None
