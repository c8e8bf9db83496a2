"""What the words of sbatch mean. A cluster of one node without accounting cannot be made to say
these, so scripts stand in for its commands."""

import os

import pytest

from service.harness import eventually
from .cluster import write_script

POLICY = "Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)"
REFUSAL = ("QOSMaxWallDurationPerJobLimit", POLICY)
MAX_REFUSALS = 3


@pytest.fixture
def submit(unstarted, tiny, tmp_path):
    """submit(*complaints) has sbatch fail with each in turn. The call after those hangs."""

    def call(*complaints):
        for number, (reason, error) in enumerate(complaints, 1):
            lines = [reason] * bool(reason) + [f"Batch job submission failed: {error}"]
            text = "".join(f"sbatch: error: {line}\n" for line in lines)
            (tmp_path / f"complaint-{number}").write_text(text)
        script = f'cd {tmp_path}; echo >>calls; cat "complaint-$(wc -l <calls)" >&2 && exit 1'
        write_script(tmp_path / "bin/sbatch", f"{script}; touch exhausted; exec sleep 600")
        for quiet in ("squeue", "scancel"):
            write_script(tmp_path / "bin" / quiet, "")
        env = {"PATH": f"{tmp_path}/bin:{os.environ['PATH']}"}
        return unstarted.start("--executor", "slurm", env=env).submit(tiny())

    return call


def test_a_job_waits_out_passing_states(submit, unstarted, tmp_path):
    passing = [
        ("MaxSubmitJobsPerAccount", POLICY),
        ("QOSMaxSubmitJobPerUserLimit", POLICY),
        (None, "Rate limit exceeded, please retry momentarily"),
        (None, "System submissions disabled"),
        (None, "MaxJobCount limit reached"),
    ]
    # After these, one more refusal would fail it.
    job = submit(*[REFUSAL] * (MAX_REFUSALS - 1), *passing)
    eventually(lambda: (tmp_path / "exhausted").exists() or unstarted.read(job)["error"])
    job = unstarted.read(job)
    assert job["state"] == "running" and "MaxJobCount limit reached" in job["waiting"]


def test_a_limit_on_the_job_itself_fails_it(submit, unstarted):
    error = unstarted.wait(submit(*[REFUSAL] * MAX_REFUSALS))["error"]
    assert error["code"] == "invalid_input" and REFUSAL[0] in error["message"]
