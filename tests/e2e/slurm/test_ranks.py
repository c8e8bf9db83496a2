"""Jobs of several ranks under srun."""

import pytest
from service.steering import cancel, events, live_worker

TWO = {"ranks": 2}


@pytest.fixture(autouse=True)
def needs_mpi(build):
    if not (build / "lwfr-mpi").exists():
        pytest.skip("lwfr-mpi was not built")


def test_two_ranks_in_slurm_give_the_fields_of_one(start, cluster, tiny, run_job, tmp_path):
    daemon = start()
    job = daemon.run(tiny(resources=TWO))
    assert (job["state"], job["attempt"]) == ("succeeded", 1), job["error"]
    assert cluster.jobs(tmp_path, "%C") == [("2",)]
    last = "frame-0001.csv"
    assert (daemon.folder(job) / last).read_text() == (run_job(tiny()).folder / last).read_text()


def test_two_ranks_in_slurm_checkpoint_when_cancelled(start, endless):
    daemon = start()
    job = daemon.submit({**endless, "resources": TWO})
    live_worker(daemon, job)
    assert cancel(daemon, job)["state"] == "cancelled"
    assert events(daemon, job, "stopped") and (daemon.folder(job) / "checkpoint.nc").exists()
