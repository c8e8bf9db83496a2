"""Limits on memory, output and the queue, and a machine that is unfit to run jobs."""

import contextlib
import os
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from . import contract
from .harness import Daemon, Reply, eventually
from .steering import cancel, resume


def test_a_job_over_a_limit_is_refused_and_the_worker_is_told_them(unstarted, tiny, endless):
    daemon = unstarted.start("--max-memory", "1G", "--max-output", "100M")
    large = tiny(domain={**tiny()["domain"], "cells": 5_000_000})
    for path in ["/v1/jobs", "/v1/validate"]:
        errors = daemon.post(path, large, 422).json["errors"]
        assert [error["pointer"] for error in errors] == ["/domain/cells", "/output"]
        assert "--max-memory" in errors[0]["message"] and "--max-output" in errors[1]["message"]
    words = Path(f"/proc/{daemon.worker_pid(daemon.submit(endless))}/cmdline").read_text()
    assert f"--max-memory {1 << 30} --max-output {100 << 20}" in words.replace("\0", " ")


def test_a_full_queue_takes_no_more(unstarted, tiny, endless):
    daemon = unstarted.start("--max-queue", "2")
    daemon.worker_pid(daemon.submit(endless))
    cancelled = cancel(daemon, daemon.submit(tiny()))
    key = {"Idempotency-Key": "a"}
    first, second = daemon.post("/v1/jobs", tiny(), 201, key).json, daemon.submit(tiny())
    assert "--max-queue" in daemon.post("/v1/jobs", tiny(), 429).json["detail"]
    resume(daemon, cancelled, status=429)
    assert daemon.post("/v1/jobs", tiny(), 201, key).json["id"] == first["id"]
    cancel(daemon, second)
    assert resume(daemon, cancelled)["state"] == "queued"


@pytest.fixture
def wrapped(build, tmp_path):
    """wrapped(setup) is a daemon that starts after those commands, with mounts of its own."""
    daemon = Daemon(tmp_path / "lwfrd", tmp_path / "data")
    daemon.data.mkdir()

    def make(setup):
        if subprocess.run(["unshare", "-Urm", "sh", "-c", setup], capture_output=True).returncode:
            pytest.skip("user namespaces are not allowed here")
        inside = f'{setup} && exec "$0" "$@"'
        command = shlex.join(["unshare", "-Urm", "sh", "-c", inside, str(build / "lwfrd")])
        daemon.program.write_text(f'#!/bin/sh\nexec {command} "$@"\n')
        daemon.program.chmod(0o755)
        return daemon

    yield make
    daemon.stop()


@pytest.fixture
def cramped(wrapped, tmp_path):
    """A daemon with two slots, whose data folder is a file system of 32 MiB."""
    data = shlex.quote(str(tmp_path / "data"))
    return wrapped(f"mount -t tmpfs -o size=32M lwfr {data}").start(slots=2)


def fill(daemon, leaving=0):
    """Takes all but that many bytes of the disk, and returns the file that holds them."""
    folder = Path(f"/proc/{daemon.process.pid}/root{daemon.data}")
    with open(folder / "filler", "wb", buffering=0) as file, contextlib.suppress(OSError):
        while shutil.disk_usage(folder).free > leaving:
            file.write(bytes(1 << 16))
    return folder / "filler"


def readiness(daemon):
    """Why jobs cannot start, or an empty text."""
    with contextlib.closing(daemon.send("GET", "/readyz").connection) as connection:
        reply = Reply(connection.getresponse())
    contract.check("GET", "/readyz", reply)
    return "" if reply.status == 200 else reply.json["detail"]


@pytest.fixture
def sized(tiny):
    """sized(mebibytes) is a job whose estimate is about that much."""

    def make(mebibytes, **keys):
        output = {"frames": int(4.7 * mebibytes), "formats": ["netcdf"]}
        return tiny(domain={**tiny()["domain"], "cells": 1000}, output=output, **keys)

    return make


def test_a_job_or_study_that_is_larger_than_the_disk_is_refused(cramped, sized, tiny):
    for path in ["/v1/jobs", "/v1/validate"]:
        [error] = cramped.post(path, sized(40), 422).json["errors"]
        assert error["pointer"] == "/output" and "the disk has" in error["message"]
    study = {"job": sized(15), "vary": {"/scheme/cfl_safety": [0.7, 0.8, 0.9]}}
    [error] = cramped.post("/v1/studies", study, 422).json["errors"]
    assert error["pointer"] == "/vary" and "the study would write" in error["message"]
    assert cramped.run(tiny())["state"] == "succeeded"


def test_the_queue_waits_while_the_disk_is_short(cramped, tiny):
    filler = fill(cramped, leaving=1 << 20)
    job = cramped.submit(tiny())
    eventually(lambda: "the disk has under 2 MiB" in readiness(cramped))
    waiting = cramped.read(job)
    assert (waiting["waiting"], waiting["attempt"]) == (readiness(cramped), 0)
    cramped.get("/healthz")
    filler.unlink()
    assert cramped.wait(job)["state"] == "succeeded" and readiness(cramped) == ""


def test_a_job_waits_for_room_that_another_may_fill_and_is_passed_over_without_any(
    cramped, sized, tiny
):
    first = cramped.submit(sized(15, time={"end": 1e6}))
    second = cramped.submit(sized(15))
    eventually(lambda: "running jobs may yet fill" in cramped.read(second)["waiting"])
    filler = fill(cramped, leaving=8 << 20)
    cancel(cramped, first)
    assert cramped.run(tiny())["state"] == "succeeded"
    eventually(lambda: "needs more room" in readiness(cramped))
    assert "It needs about" in cramped.read(second)["waiting"]
    filler.unlink()
    assert cramped.wait(second)["state"] == "succeeded"


def test_a_disk_that_fills_up_fails_the_running_job_and_leaves_the_daemon_serving(
    cramped, tiny, endless
):
    old = cramped.run(tiny())
    job = cramped.submit({**endless, "output": {"checkpoint_seconds": 0.05}})
    eventually(lambda: cramped.read(job)["progress"]["steps"] > 0)
    filler = fill(cramped)
    job = cramped.wait(job)
    assert (job["error"]["code"], job["attempt"]) == ("storage", 1)
    cramped.delete(old["links"]["self"])
    filler.unlink()
    resume(cramped, job)
    eventually(lambda: cramped.read(job)["progress"]["steps"] > job["progress"]["steps"])


def test_the_queue_waits_while_the_worker_is_missing(build, tmp_path, tiny, capfd):
    shutil.copy(build / "lwfrd", tmp_path)
    worker = tmp_path / "lwfr"
    worker.symlink_to(build / "lwfr")
    daemon = Daemon(tmp_path / "lwfrd", tmp_path / "data").start()
    try:
        worker.unlink()
        # As in an upgrade, the daemon's own file goes too. It can still check a job.
        daemon.program.unlink()
        job = daemon.submit(tiny())
        eventually(lambda: "worker program" in readiness(daemon))
        assert daemon.read(job)["waiting"] == readiness(daemon)
        worker.symlink_to(build / "lwfr")
        ended = daemon.wait(job)
        assert (ended["state"], ended["attempt"]) == ("succeeded", 1)
    finally:
        daemon.stop()
    log = capfd.readouterr().err
    assert log.count("worker program") == log.count("Jobs can start again") == 1


@pytest.mark.parametrize(
    "quota, slots", [("50000 100000", 1), ("max 100000", len(os.sched_getaffinity(0)))]
)
def test_the_limits_of_a_cgroup_are_the_defaults(wrapped, tiny, quota, slots):
    """The files stand in for the kernel's, at the top of whichever group the test runs in."""
    if "0::" not in Path("/proc/self/cgroup").read_text():
        pytest.skip("there is no cgroup v2 here")
    top = "/sys/fs/cgroup"
    setup = f"mount -t tmpfs lwfr {top} && echo {quota} >{top}/cpu.max"
    daemon = wrapped(f"{setup} && echo {300 << 20} >{top}/memory.max").start(slots=None)
    assert f"\nlwfr_slots {slots}\n" in daemon.get("/metrics").text
    large = tiny(domain={**tiny()["domain"], "cells": 5_000_000})
    assert "allows 300 MiB" in daemon.post("/v1/validate", large, 422).json["detail"]


def test_too_low_a_limit_on_open_files_is_refused(build, tmp_path):
    command = ["sh", "-c", 'ulimit -n 40 && exec "$0" --listen 127.0.0.1:0', build / "lwfrd"]
    ended = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert ended.returncode == 1 and "open files is 40" in ended.stderr
    assert not list(tmp_path.iterdir())
