"""Limits on memory, output and the queue, and a disk that is full."""

import shlex
import subprocess
from pathlib import Path

import pytest

from .harness import Daemon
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
def cramped(build, tmp_path):
    """A daemon whose data folder is a file system of 16 MiB that only it and its workers see."""
    data, program = tmp_path / "data", tmp_path / "lwfrd"
    data.mkdir()
    mount = f"mount -t tmpfs -o size=16M lwfr {shlex.quote(str(data))}"
    if subprocess.run(["unshare", "-Urm", "sh", "-c", mount], capture_output=True).returncode:
        pytest.skip("user namespaces are not allowed here")
    inside = f'{mount} && exec "$0" "$@"'
    command = shlex.join(["unshare", "-Urm", "sh", "-c", inside, str(build / "lwfrd")])
    program.write_text(f'#!/bin/sh\nexec {command} "$@"\n')
    program.chmod(0o755)
    daemon = Daemon(program, data).start()
    yield daemon
    daemon.stop()


def test_results_that_fill_the_disk_fail_their_job_and_can_be_deleted(cramped, tiny):
    job = cramped.run(tiny(domain={**tiny()["domain"], "cells": 200}, output={"frames": 500}))
    assert job["error"]["code"] == "storage" and "No space" in job["error"]["message"]
    cramped.delete(job["links"]["self"])
    assert cramped.run(tiny())["state"] == "succeeded"


def test_a_disk_without_a_free_byte_leaves_the_daemon_serving(cramped, tiny):
    old = cramped.run(tiny())
    filler = Path(f"/proc/{cramped.process.pid}/root{cramped.data}/filler")
    with pytest.raises(OSError, match="No space"):
        filler.write_bytes(bytes(16 << 20))
    job = cramped.run(tiny(domain={**tiny()["domain"], "cells": 2000}))
    assert (job["error"]["code"], job["attempt"]) == ("storage", 1)
    cramped.delete(old["links"]["self"])
    filler.unlink()
    resume(cramped, job)
    assert cramped.wait(job)["state"] == "succeeded"
