"""From a submission to its results."""

import json
import subprocess

import pytest

from .harness import PATIENCE_SECONDS


@pytest.fixture(scope="module")
def done(shared):
    """The paper's convergence test, fetched from the service and run by it."""
    return shared.run(shared.get("/v1/examples/ten-moment-convergence").json)


def test_convergence_test_gives_the_reference_errors(done):
    assert (done["state"], done["error"], done["attempt"]) == ("succeeded", None, 1)
    errors = done["summary"]["errors"]
    assert errors["rho"]["l2"] == pytest.approx(3.3511e-7, rel=1e-3)
    assert errors["p11"]["l2"] == pytest.approx(5.4993e-7, rel=1e-3)
    steps = done["summary"]["steps"]
    assert done["progress"] == {"fraction": 1, "time": 0.5, "steps": steps, "eta_seconds": None}
    assert done["created_at"] <= done["started_at"] <= done["finished_at"]


def test_xarray_opens_a_downloaded_frame(shared, done, tmp_path):
    import numpy
    import xarray

    path = tmp_path / "last.nc"
    last = done["spec"]["output"]["frames"]
    path.write_bytes(shared.get(f"{done['links']['files']}/frame-{last:04}.nc").body)
    with xarray.open_dataset(path) as frame:
        exact = 2 + numpy.sin(2 * numpy.pi * (frame.x - 0.5))
        assert frame.rho.shape == (1, 32 * 4)
        assert abs(frame.rho - exact).max() < 1e-5


def test_every_listed_file_downloads_whole(shared, done):
    files = shared.get(done["links"]["files"]).json["files"]
    names = [file["name"] for file in files]
    assert names == sorted(path.name for path in shared.folder(done).glob("[!.]*"))
    assert {"job.json", "summary.json", "log.txt", "history.csv", "frame-0000.csv"} <= set(names)
    for file in files:
        body = shared.get(file["url"]).body
        assert body == (shared.folder(done) / file["name"]).read_bytes()
        head = shared.send("HEAD", file["url"]).reply(200)
        assert int(head.headers["Content-Length"]) == len(body) == file["size"]


def test_replies_agree_with_the_folder_and_the_command(shared, done, lwfr):
    files = done["links"]["files"]
    assert shared.get(files + "/summary.json").json == done["summary"]
    assert (
        shared.get(files + "/job.json").text
        == lwfr("check", "-", input=json.dumps(done["spec"])).stdout
    )
    assert shared.read(done) == done


@pytest.mark.parametrize(
    "name", ["nothing.nc", "..", ".stderr", "..%2F..%2Flwfr.db", "%2e%2e", "a%0Ab", "%FF", "link"]
)
def test_only_the_jobs_own_files_are_served(shared, tiny, name):
    job = shared.run(tiny())
    (shared.folder(job) / "link").symlink_to(shared.data / "lwfr.db")
    shared.get(f"{job['links']['files']}/{name}", 404)
    assert "link" not in [file["name"] for file in shared.get(job["links"]["files"]).json["files"]]


def test_log_and_its_parts(shared, tiny):
    job = shared.run(tiny())
    log = job["links"]["log"]
    assert "succeeded" in shared.get(log).text
    lines = [f"line {i} {'.' * (i % 50)}\n" for i in range(1000)]
    whole = "".join(lines)
    (shared.folder(job) / "log.txt").write_text(whole)
    for count in [0, 1, 2, 600, 1000, 1001]:
        assert shared.get(log, tail=count).text == "".join(lines[max(0, 1000 - count) :])
    for offset in [0, 7, len(whole), len(whole) + 1]:
        assert shared.get(log, offset=offset).text == whole[offset:]
    assert shared.get(log, tail=5, offset=len(whole) - 3).text == whole[-3:]


def test_curl_needs_no_content_type(shared, tiny):
    url = f"{shared.url}/v1/jobs?wait={PATIENCE_SECONDS}"
    command = ["curl", "-sS", "--noproxy", "*", "-d", json.dumps(tiny()), url]
    assert json.loads(subprocess.check_output(command))["state"] == "succeeded"


def test_submission_says_where_the_job_is(shared, tiny):
    reply = shared.post("/v1/jobs", tiny(), 201)
    assert reply.headers["Location"] == reply.json["links"]["self"]
    assert shared.wait(reply.json)["state"] == "succeeded"


def test_a_failed_run_gives_the_workers_reason(shared, tiny):
    job = shared.run(tiny(time={"end": 1}, source={"terms": {"rho": "t > 0.01 ? sqrt(-t) : 0"}}))
    assert job["state"] == "failed"
    assert job["error"]["code"] == "no_admissible_step"
    assert job["error"]["message"] in shared.get(job["links"]["log"]).text


def test_times_and_negative_numbers_are_written_in_full(shared, tiny):
    job = shared.run(tiny(priority=-1000000))
    shared.sql("UPDATE jobs SET created_at = 981173106007 WHERE id = ?", job["id"])
    job = shared.read(job)
    assert (job["created_at"], job["priority"]) == ("2001-02-03T04:05:06.007Z", -1000000)
