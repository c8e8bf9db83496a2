"""Whatever worked with a release, or was stored by it, works today. Replies may gain keys."""

import csv
import io
import json
import os
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
from conftest import Run, overridden

from service import contract, steering, tokens
from service.conftest import certificate, shared, unstarted  # noqa: F401 (They are fixtures.)
from service.harness import contents, eventually

from . import release as recorded

RELEASES = [recorded.Release(path.parent) for path in Path(__file__).parent.glob("*/calls.json")]
ROUNDING = 1e-10
UNLIMITED = {"resources": {"wall_seconds": None}}


def each(names=None):
    """Runs a test for each release, and for each of `names(release)`."""
    if names is None:
        return pytest.mark.parametrize("release", RELEASES, ids=lambda item: item.folder.name)
    cases = [
        pytest.param(release, name, id=f"{release.folder.name}-{name}")
        for release in RELEASES
        for name in names(release)
    ]
    return pytest.mark.parametrize("release, name", cases)


def check_values(old, new, place, ignored=()):
    """`new` has all that `old` has, but for the values of the `ignored` keys."""
    if isinstance(old, dict):
        assert isinstance(new, dict) and not old.keys() - new.keys(), place
        for key in old.keys() - set(ignored):
            check_values(old[key], new[key], f"{place} /{key}", ignored)
    elif isinstance(old, list):
        assert isinstance(new, list) and len(new) == len(old), place
        for index, pair in enumerate(zip(old, new)):
            check_values(*pair, f"{place} /{index}", ignored)
    elif isinstance(old, float):
        assert new == pytest.approx(old, rel=ROUNDING, abs=ROUNDING), place
    else:
        assert new == old, place


def check_shape(old, new, place):
    """`new` has each key of `old`, with a value of the same type. Any value may be null."""
    if old is None or new is None:
        return
    if type(old) in (int, float):
        assert type(new) in (int, float), place
        return
    assert type(new) is type(old), place
    if isinstance(old, dict):
        assert not old.keys() - new.keys(), place
        for key in old:
            check_shape(old[key], new[key], f"{place} /{key}")
    elif isinstance(old, list) and old:
        assert new, place
        check_shape(old[0], new[0], f"{place} /0")


def columns(text):
    header, *rows = csv.reader(io.StringIO(text))
    return {name: [row[index] for row in rows] for index, name in enumerate(header)}


def check_reply(old, new, place, check):
    assert new["media_type"] == old["media_type"], place
    assert not set(old["headers"]) - set(new["headers"]), place
    if "json" in old:
        check(old["json"], new["json"], place)
    if "text" in old:
        check(columns(old["text"]), columns(new["text"]), place)


def check_answer(run, answer):
    assert {path.name for path in run.folder.iterdir()} >= set(answer["files"])
    frame = run.frame()
    for name, values in answer["frame"].items():
        scale = max(1, np.abs(values).max())
        np.testing.assert_allclose(np.ravel(frame[name]), values, 0, ROUNDING * scale, err_msg=name)
    timings = ("wall_seconds", "cpu_seconds", "ns_per_point_step")
    # A limiter that is on the verge of acting may be counted or not.
    ignored = (*timings, "simd", "version", "limited", "warnings")
    assert set(run.summary["warnings"]) >= set(answer["summary"]["warnings"])
    check_values(answer["summary"], run.summary, "the summary", ignored)


@pytest.fixture
def reopened(release, unstarted):  # noqa: F811
    """Today's daemon on the release's data. An endless job has its one slot."""
    release.unpack(unstarted.data)
    unstarted.token = recorded.TOKENS["admin"]
    return unstarted.start()


@each()
def test_its_data_opens_whole(release, reopened, tmp_path):
    def check(old, new, place):
        check_values(old, new, place, ignored=["waiting"])

    for target, old in release.stored.items():
        new = recorded.ask(reopened, {"method": "GET", "target": target, "status": 200})
        check_reply(old, new, target, check)

    original = release.unpack(tmp_path / "original")
    for job in reopened.get("/v1/jobs").json["jobs"]:
        files = contents(original / "jobs" / str(job["id"]))
        if files and job["name"] != "endless":
            with zipfile.ZipFile(io.BytesIO(reopened.get(job["links"]["archive"]).body)) as archive:
                assert {Path(name).name: archive.read(name) for name in archive.namelist()} == files
            assert reopened.get(job["links"]["log"]).body == files["log.txt"]


@each()
def test_its_tokens_and_keys_hold(release, reopened):
    reopened.client(recorded.REVOKED_TOKEN).get("/v1/jobs", 401)
    user = reopened.client(recorded.TOKENS["user"])
    check_values({"name": "lab", "role": "user"}, user.get("/v1/session").json, "the session")
    for path, body in ("/v1/jobs", release.calls["job"]), ("/v1/studies", release.calls["study"]):
        assert user.post(path, body, 201, recorded.IDEMPOTENCY_KEY).json["id"] == 1
        user.post(path, body + " ", 422, recorded.IDEMPOTENCY_KEY)
    newest = user.get("/v1/jobs").json["jobs"][0]
    assert user.submit(release.calls["job"])["id"] == newest["id"] + 1


@each()
def test_its_queue_goes_on(release, reopened):
    (endless,) = reopened.get("/v1/jobs", q="endless").json["jobs"]
    eventually(lambda: "from the checkpoint" in reopened.get(endless["links"]["log"]).text)
    assert steering.cancel(reopened, endless)["state"] == "cancelled"

    (queued,) = reopened.get("/v1/jobs", q="queued").json["jobs"]
    assert reopened.wait(queued)["state"] == "succeeded"
    for answer in release.answers.values():
        job = reopened.get(f"/v1/jobs/{answer['id']}").json
        if job["state"] in ("failed", "cancelled"):
            steering.resume(reopened, job, UNLIMITED)
        job = reopened.wait(job)
        assert job["state"] == "succeeded", job["error"]
        check_answer(Run(reopened.folder(job), None), answer)


@pytest.mark.parametrize("width", ["baseline", "avx2"])
@each(lambda release: release.answers)
def test_its_runs_resume_on_narrower_vectors(release, name, width, lwfr, tmp_path):
    if width == "avx2" and " avx2 " not in Path("/proc/cpuinfo").read_text():
        pytest.skip("this processor has no AVX2")
    answer = release.answers[name]
    folder = release.unpack(tmp_path) / "jobs" / str(answer["id"])
    job = overridden(json.loads((folder / "job.json").read_text()), {"/resources": None})
    before = Run(folder, None).events
    process = lwfr(
        "run", "-", "--out", folder, "--resume", input=json.dumps(job), env={"LWFR_SIMD": width}
    )
    assert process.returncode == 0, process.stderr
    run = Run(folder, process)
    assert run.summary["simd"] == width
    assert "from the checkpoint" in run.log.rpartition("start ")[2]
    assert run.events[: len(before)] == before
    check_answer(run, answer)


@each()
def test_its_requests_are_answered(release, unstarted):  # noqa: F811
    unstarted.token = recorded.TOKENS["admin"]
    tokens.command(unstarted, "add", "ops", "--role", "admin", "--stdin", given=unstarted.token)
    unstarted.start()
    for request in release.calls["requests"]:
        place = f"{request['method']} {request['target']}"
        check_reply(request["reply"], recorded.ask(unstarted, request), place, check_shape)
    assert not set(release.interface["metrics"]) - set(recorded.metrics(unstarted))


@each()
def test_its_commands_run(release, build, tmp_path):
    release.unpack(tmp_path / "data")
    for line in release.calls["commands"]:
        recorded.command(build, line.split(), tmp_path)


@each()
def test_its_names_are_still_documented(release, build):
    assert not set(release.interface["routes"]) - set(recorded.routes(contract.OPENAPI))
    assert not set(release.interface["flags"]) - set(recorded.flags(build))
    assert not set(release.interface["keys"]) - set(recorded.schema_keys(contract.JOB_SCHEMA))


@pytest.mark.parametrize("by_variables", [False, True], ids=["flags", "variables"])
@each()
def test_its_settings_are_taken(release, by_variables, unstarted, certificate, tmp_path):  # noqa
    settings = {
        "executor": "slurm",
        "slurm-partition": "compute",
        "slurm-account": "plasma",
        "slurm-options": "--qos=long",
        "slurm-jobs": "5",
        "public-url": "https://localhost/lwfr",
        "retention": "90d",
        "max-memory": "1.5G",
        "max-output": "500M",
        "max-queue": "7",
        "max-connections": "50",
        "idle-seconds": "30",
        "stall-seconds": "30",
    }
    by_harness = {"listen", "data", "slots", "tls-cert", "tls-key"}
    variables = {
        name: "LWFRD_" + name.upper().replace("-", "_") for name in {*settings, *by_harness}
    }
    released = {flag.split()[1] for flag in release.interface["flags"] if " LWFRD_" in flag}
    assert released <= set(variables.values())

    # With no job to hand over, the daemon only looks for these.
    for program in ("sbatch", "squeue", "scancel"):
        (tmp_path / program).symlink_to(sys.executable)
    env = {"PATH": f"{tmp_path}:{os.environ['PATH']}"}
    flags = [f"--{name}={value}" for name, value in settings.items() if not by_variables]
    env |= {variables[name]: value for name, value in settings.items() if by_variables}
    unstarted.start(*flags, env=env, tls=certificate, prefix="/lwfr")
    assert "\nlwfr_queue_limit 7\n" in unstarted.get("/lwfr/metrics").text


def check_filled(job, old, new):
    """A job that names no limiter gets today's default."""
    if "limiter" not in job.get("scheme", {}):
        old = overridden(old, {"/scheme/limiter": None})
    check_values(old, new, job.get("name", "the job"), ignored=["name", "resources"])


@each()
def test_its_keys_keep_their_meaning(release, shared):  # noqa: F811
    used = set()
    for name, job in release.calls["stopped"].items():
        old = release.stored[f"/v1/jobs/{release.answers[name]['id']}"]["json"]["spec"]
        check_filled(job, old, shared.post("/v1/validate", job).json["spec"])
        used.update(recorded.keys([job, old]))
    assert not set(release.interface["keys"]) - used


@each(lambda release: release.calls["filled_examples"])
def test_its_examples_run(release, name, shared, run_job):  # noqa: F811
    job = json.loads((release.folder / "examples" / f"{name}.json").read_text(encoding="utf-8"))
    shared.get(f"/v1/examples/{name}")
    filled = shared.post("/v1/validate", job).json["spec"]
    check_filled(job, release.calls["filled_examples"][name], filled)
    end = f"({job['time']['end']})/50"
    brief = {"/domain/cells": 8, "/time/end": end, "/output/times": None, "/output/frames": 1}
    assert run_job(job, brief).summary["steps"] > 0


@each(lambda release: sorted(path.stem for path in (release.folder / "studies").iterdir()))
def test_its_studies_are_accepted(release, name, shared):  # noqa: F811
    study = json.loads((release.folder / "studies" / f"{name}.json").read_text(encoding="utf-8"))
    shared.get(f"/v1/study-examples/{name}")
    members = np.prod([len(values) for values in study["vary"].values()])
    assert shared.post("/v1/studies/validate", study).json["jobs"] == members
