"""Jobs in a real Slurm."""

import os
import re
import signal

import pytest

from service.harness import PATIENCE_SECONDS, eventually, is_alive
from service.steering import cancel, events, live_worker, resume
from .cluster import CORES, write_script


def waits_for(daemon, job, words):
    eventually(lambda: words in (daemon.read(job)["waiting"] or ""))


def worker(daemon, job, start):
    """Waits for that start of the job's worker, and returns its pid."""
    eventually(lambda: len(events(daemon, job, "started")) == start)
    return live_worker(daemon, job)


def test_a_job_gets_what_it_asks_for_and_its_text_stays_out(start, cluster, tiny, tmp_path):
    shared = tmp_path / "shared 'files' $HOME"
    shared.mkdir()
    (tmp_path / "data").mkdir()
    (tmp_path / "data/jobs").symlink_to(shared)
    site = ("--slurm-partition", "short", "--slurm-account", "lab")
    daemon = start(*site, "--slurm-options", " --comment=ours  --nice=1")
    job = daemon.run(tiny(name="my $(name)", resources={"threads": 3, "wall_seconds": 90}))

    assert (job["state"], job["attempt"], job["waiting"]) == ("succeeded", 1, None)
    assert "succeeded" in daemon.get(job["links"]["log"]).text
    [(number, *asked)] = cluster.jobs(shared, "%i", "%P", "%a", "%k", "%C", "%l", "%m")
    assert asked == ["short", "lab", "ours", "3", "5:00", "86M"]
    for view in (["show", "job", number], ["write", "batch_script", number, "-"]):
        assert "(name)" not in cluster.run("scontrol", *view)


@pytest.mark.parametrize(
    "inherited",
    [
        {"SLURM_MEM_PER_NODE": "4096"},
        {"SLURM_JOB_ID": "999", "SLURM_MEM_PER_GPU": "1", "SLURM_CPU_BIND": "mask_cpu:0x100000"}
        | {"SLURM_NTASKS_PER_NODE": "64", "SLURM_GPUS": "2"},
    ],
    ids=["memory", "an allocation"],
)
def test_the_daemons_own_slurm_variables_do_not_reach_srun(start, tiny, inherited):
    job = start(env=inherited).run(tiny())
    assert (job["state"], job["attempt"]) == ("succeeded", 1), job["error"]


def test_a_pending_job_says_why_and_can_be_cancelled(start, cluster, tiny, tmp_path):
    daemon = start("--slurm-options", "--hold", "--slurm-jobs", "1")
    held, behind = daemon.submit(tiny()), daemon.submit(tiny())
    waits_for(daemon, held, "pending: JobHeldUser")
    waits_for(daemon, behind, "as many jobs as this service may hand it (1)")
    assert cancel(daemon, behind)["attempt"] == 0
    assert cancel(daemon, held)["state"] == "cancelled"
    assert cluster.jobs(tmp_path, "%T") == [("CANCELLED",)]


def test_a_job_outlives_daemons_and_a_cancel_reaches_it(start, cluster, endless, tmp_path):
    daemon = start()
    job = daemon.submit(endless)
    pid = worker(daemon, job, 1)
    for end in (daemon.stop, daemon.kill):
        end()
        start()
    eventually(lambda: (now := daemon.read(job))["progress"]["steps"] > 0 and not now["waiting"])
    assert is_alive(pid) and len(events(daemon, job, "started")) == 1

    job = cancel(daemon, job)
    assert (job["state"], job["attempt"]) == ("cancelled", 1)
    assert cluster.jobs(tmp_path, "%T") == [("CANCELLED",)]
    assert events(daemon, job, "stopped") and (daemon.folder(job) / "checkpoint.nc").exists()


def test_a_job_that_is_killed_behind_our_back_gets_three_tries(start, cluster, endless, tmp_path):
    daemon = start()
    job = daemon.submit(endless)
    for attempt in (1, 2):
        os.kill(worker(daemon, job, attempt), signal.SIGKILL)
    worker(daemon, job, 3)
    cluster.run("scancel", *cluster.live_jobs(tmp_path))
    job = daemon.wait(job)
    assert (job["attempt"], job["error"]["code"]) == (3, "worker_lost")
    assert "ended as CANCELLED" in job["error"]["message"]


@pytest.mark.whole_cluster
def test_a_preempted_job_checkpoints_and_goes_on(start, cluster, endless, tmp_path):
    daemon = start()
    job = daemon.submit(endless)
    worker(daemon, job, 1)
    urgent = ["--partition=urgent", f"--ntasks={CORES}", "--mem=1", "--output=/dev/null"]
    cluster.run("sbatch", *urgent, "--chdir=/", "--wrap=true")
    eventually(lambda: "resumed from the checkpoint" in daemon.get(job["links"]["log"]).text)
    assert cluster.jobs(tmp_path, "%T") == [("PREEMPTED",), ("RUNNING",)]
    assert daemon.sql("SELECT crashes FROM jobs") == [(0,)]


@pytest.mark.whole_cluster
def test_a_controller_that_is_away_fails_nothing(start, cluster, tiny, endless):
    daemon = start()
    early = daemon.submit(endless)
    pid = worker(daemon, early, 1)
    # This only saves processor time.
    os.kill(pid, signal.SIGSTOP)
    cluster.stop_server("slurmctld")
    late = daemon.submit(tiny())
    waits_for(daemon, early, "Slurm cannot be reached")
    cluster.start_server("slurmctld")
    late = daemon.wait(late)
    assert (late["state"], late["attempt"]) == ("succeeded", 1)
    early = daemon.read(early)
    assert (early["state"], early["attempt"], early["waiting"]) == ("running", 1, None)
    assert is_alive(pid)


def intercept_first_sbatch(cluster, tmp_path, script):
    """`real` in the script is the call that the daemon meant."""
    text = f'rm "$0"; real() {{ {cluster.clients}/sbatch "$@"; }}; {script}'
    write_script(tmp_path / "bin/sbatch", text)


def submit_and_die(daemon, job):
    """The script waits for `go`, so that the reply comes before the daemon is killed."""
    job = daemon.submit(job)
    (daemon.data / "go").touch()
    eventually(lambda: not is_alive(daemon.process.pid))
    daemon.kill()
    return job


def once(path):
    """A line of shell that waits for a file, but does not outlast the test by much."""
    return f"timeout {PATIENCE_SECONDS} sh -c 'until [ -e {path} ]; do sleep 0.05; done'"


def test_a_crash_just_after_sbatch_runs_the_job_once(start, cluster, tiny, tmp_path):
    script = f'{once(tmp_path / "data/go")}; real "$@"; kill -KILL $PPID'
    intercept_first_sbatch(cluster, tmp_path, script)
    job = submit_and_die(start(), tiny())
    job = start().wait(job)
    assert (job["state"], job["attempt"]) == ("succeeded", 1)
    assert cluster.jobs(tmp_path, "%T") == [("COMPLETED",)]


def test_the_sbatch_of_a_dead_daemon_starts_no_worker(start, cluster, tiny, tmp_path):
    script = f'{once(tmp_path / "data/go")}; kill -KILL $PPID; {once(tmp_path / "late")}; real "$@"'
    intercept_first_sbatch(cluster, tmp_path, script)
    job = submit_and_die(start(), tiny())
    daemon = start("--slurm-options", "--hold")
    waits_for(daemon, job, "JobHeldUser")
    (tmp_path / "late").touch()
    eventually(lambda: cluster.jobs(tmp_path, "%T") == [("PENDING",), ("FAILED",)])
    assert not events(daemon, job, "started") and daemon.read(job)["attempt"] == 2


def test_a_lost_answer_of_sbatch_runs_the_job_once(start, cluster, tiny, tmp_path):
    script = 'real "$@"; echo "Socket timed out on send/recv operation" >&2; exit 1'
    intercept_first_sbatch(cluster, tmp_path, script)
    job = start().run(tiny())
    assert (job["state"], job["attempt"]) == ("succeeded", 1)
    assert cluster.jobs(tmp_path, "%T") == [("COMPLETED",)]


def test_a_job_waits_for_a_partition_that_is_down(start, cluster, tiny):
    daemon = start("--slurm-partition", "closed")
    job = daemon.submit(tiny())
    waits_for(daemon, job, "pending: PartitionDown")
    cluster.run("scontrol", "update", "PartitionName=closed", "State=UP")
    job = daemon.wait(job)
    assert (job["state"], job["attempt"]) == ("succeeded", 1)


def test_a_job_that_can_never_run_fails_with_the_reason(start, cluster, tiny, tmp_path):
    daemon = start("--slurm-partition", "short")
    # Slurm 22.05 queues such a job, and 24.11 refuses it.
    too_wide = "PartitionConfig|CPU count per node can not be satisfied"
    cases = {
        too_wide: tiny(resources={"threads": CORES + 1}),
        # This one is PartitionConfig at first, and PartitionTimeLimit a moment later.
        r"can never run the job \(Partition": tiny(resources={"wall_seconds": 3600}),
        "Memory specification can not be satisfied": tiny(domain={"x": [0, 1], "cells": 10**7}),
    }
    jobs = {reason: daemon.submit(job) for reason, job in cases.items()}
    for reason, job in jobs.items():
        error = daemon.wait(job)["error"]
        assert error["code"] == "invalid_input" and re.search(reason, error["message"])
    assert not cluster.live_jobs(tmp_path)
    smaller = {"resources": {"threads": 1}}
    job = resume(daemon, jobs[too_wide], smaller, wait=PATIENCE_SECONDS)
    assert job["state"] == "succeeded"
