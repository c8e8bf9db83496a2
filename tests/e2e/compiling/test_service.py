"""Compiling, as the service's users see it."""

import time

from service.harness import eventually, is_alive
from service.steering import cancel, resume
from .machine import JOB


def test_a_job_says_that_it_is_compiling_and_does_not_stall(machine, unstarted):
    machine.compiler.hold()
    daemon = unstarted.start("--stall-seconds", "1", env=machine.env)
    job = daemon.submit(JOB)
    eventually(lambda: "compiling" in (daemon.read(job)["waiting"] or ""))
    assert "compiling the kernel" in daemon.get(job["links"]["log"]).text
    # A silent worker would have been ended after two seconds.
    time.sleep(3)
    machine.compiler.release()
    job = daemon.wait(job)
    assert (job["state"], job["attempt"], job["waiting"]) == ("succeeded", 1, None)

    assert daemon.run({**JOB, "parameters": {"a": 0.4}})["state"] == "succeeded"
    assert machine.compiler.calls == len(list(daemon.data.glob("kernels/*.so"))) == 1
    assert not machine.cache.exists()


def test_a_job_can_be_cancelled_while_it_compiles(machine, unstarted):
    machine.compiler.hold()
    daemon = unstarted.start(env=machine.env)
    job = daemon.submit(JOB)
    compiler = machine.compiler.held_pid()
    assert cancel(daemon, job)["state"] == "cancelled"
    eventually(lambda: not is_alive(compiler))
    machine.compiler.release()
    resume(daemon, job)
    assert daemon.wait(job)["state"] == "succeeded"


def test_a_job_that_found_no_compiler_is_resumed_once_there_is_one(machine, unstarted):
    machine.compiler.path.unlink()
    daemon = unstarted.start(env=machine.env)
    job = daemon.run(JOB)
    assert (job["state"], job["attempt"], job["error"]["code"]) == ("failed", 1, "compiler")
    assert "apt install gcc" in job["error"]["message"]
    machine.compiler.install()
    resume(daemon, job)
    assert daemon.wait(job)["state"] == "succeeded"
