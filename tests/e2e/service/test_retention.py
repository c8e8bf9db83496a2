"""--retention. Jobs are aged by changing their times in the database."""

import os

import pytest

from .harness import eventually
from .steering import cancel

HOUR_MILLISECONDS = 3600 * 1000


def age(daemon, job, hours):
    daemon.sql(
        "UPDATE jobs SET created_at = created_at - ?1, started_at = started_at - ?1,"
        " finished_at = finished_at - ?1 WHERE id = ?2",
        hours * HOUR_MILLISECONDS,
        job["id"],
    )


def ids(daemon):
    return [job["id"] for job in reversed(daemon.get("/v1/jobs").json["jobs"])]


@pytest.mark.parametrize("period", ["2d", "48h"])
def test_only_jobs_that_ended_before_the_period_go(daemon, tiny, endless, period):
    old, recent = daemon.run(tiny()), daemon.run(tiny())
    running, queued, cancelled = (daemon.submit(endless) for _ in range(3))
    cancel(daemon, cancelled)
    daemon.stop()
    for job in old, running, queued, cancelled:
        age(daemon, job, 49)
    age(daemon, recent, 47)
    daemon.start("--retention", period)
    eventually(lambda: not daemon.folder(old).exists())
    assert ids(daemon) == [recent["id"], running["id"], queued["id"]]
    assert (daemon.folder(recent) / "summary.json").exists()


def test_a_job_goes_while_the_service_runs(unstarted, tiny):
    daemon = unstarted.start(env={"LWFRD_RETENTION": "1s"})
    daemon.submit(tiny())
    eventually(lambda: not ids(daemon) and not os.listdir(daemon.data / "jobs"))


def test_a_study_goes_as_a_whole_once_its_last_job_has_ended(unstarted, tiny):
    daemon = unstarted.start("--retention", "1s")
    study = {"job": tiny(), "vary": {"/time/end": [0.01, 1e6]}}
    study = daemon.post("/v1/studies", study, 201).json
    eventually(lambda: daemon.get("/v1/jobs", state="succeeded").json["jobs"])
    members = ids(daemon)
    # A job that ends later and is gone shows that the first member's own period is over.
    cancel(daemon, daemon.submit(tiny()))
    eventually(lambda: ids(daemon) == members)
    assert len(members) == 2
    cancel(daemon, study)
    eventually(lambda: not ids(daemon) and not os.listdir(daemon.data / "jobs"))
    daemon.get(study["links"]["self"], 404)


def test_a_backlog_goes_at_once(daemon):
    daemon.stop()
    daemon.sql(
        "WITH n(i) AS (SELECT 1 UNION SELECT i + 1 FROM n WHERE i < 1000)"
        " INSERT INTO jobs (name, tags, priority, cores, state, created_at, finished_at)"
        " SELECT '', '[]', 0, 1, 'cancelled', i, i FROM n"
    )
    daemon.start("--retention", "90d")
    eventually(lambda: not ids(daemon))


@pytest.mark.parametrize("period", ["30", "6m", "0d", "-1d", "1.5d"])
def test_a_period_that_could_be_misread_is_refused(lwfrd, period):
    process = lwfrd("--retention", period)
    assert process.returncode == 2 and "such as 90d" in process.stderr
