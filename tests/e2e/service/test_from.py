"""Jobs that start from another job's frame, and what else is derived from frames."""

import pytest

from .harness import PATIENCE_SECONDS, eventually
from .steering import cancel, resume

JOB = {
    "equation": "ten_moment",
    "domain": {"x": [0, 1], "cells": 6},
    "parameters": {"T": "p11/rho"},
    "initial": {"rho": "2 + sin(2*pi*x)", "v1": 1, "p11": 1, "p22": 3},
    "boundary": "periodic",
    "time": {"end": 0.02},
    "output": {"frames": 2, "fields": {"T": "T"}, "integrals": {"mass": "rho"}},
}


def following(source, **start):
    job = {key: value for key, value in JOB.items() if key != "initial"}
    finer = {"domain": {"x": [0, 1], "cells": 15}, "time": {"end": 0.03}}
    return {**job, **finer, "from": {"job": source["id"], **start}}


@pytest.fixture(scope="module")
def source(shared):
    return shared.run(JOB)


def test_a_job_goes_on_from_a_frame(shared, source):
    job = shared.run(following(source, frame=1))
    assert job["evaluated"]["time"] == {"start": 0.01, "end": 0.03}
    assert job["summary"]["integrals"]["mass"] == pytest.approx(2, rel=1e-13)
    listing = shared.get(job["links"]["frames"]).json
    assert [frame["time"] for frame in listing["frames"]] == pytest.approx([0.01, 0.02, 0.03])
    before = shared.get(f"{source['links']['frames']}/1", points=9).json["fields"]
    after = shared.get(listing["frames"][0]["url"], points=9).json["fields"]
    assert after["rho"] == pytest.approx(before["rho"], abs=1e-3)


def test_the_last_frame_is_pinned_and_previewed(shared, source):
    assert shared.post("/v1/validate", following(source)).json["spec"]["from"]["frame"] == 2
    preview = shared.post("/v1/preview", following(source, frame="last")).json
    assert preview["time"] == 0.02 and max(preview["fields"]["T"]) == pytest.approx(1, abs=0.02)


def test_deleting_the_old_job_does_no_harm_to_those_that_wait(daemon, endless, lwfrd, tmp_path):
    old = daemon.run(JOB)
    blocker = daemon.submit(endless)
    queued, cancelled = daemon.submit(following(old)), daemon.submit(following(old))
    vary = {"/domain/cells": [3, 9], "/from/frame": [0, 2]}
    study = daemon.post("/v1/studies", {"job": following(old), "vary": vary}, 201).json
    cancel(daemon, cancelled)
    daemon.delete(old["links"]["self"])
    eventually(lambda: not daemon.folder(old).exists())
    assert lwfrd("backup", tmp_path / "copy", "--data", daemon.data).returncode == 0
    assert (tmp_path / "copy/jobs" / str(queued["id"]) / "start-frame.nc").exists()
    cancel(daemon, blocker)
    assert daemon.wait(queued)["state"] == "succeeded"
    assert resume(daemon, cancelled, wait=PATIENCE_SECONDS)["state"] == "succeeded"
    assert daemon.wait(study)["state"] == "succeeded"


def test_a_path_is_refused_even_if_it_is_a_frame(shared, source):
    path = str(shared.folder(source) / "frame-0000.nc")
    for route in ("/v1/jobs", "/v1/validate", "/v1/preview"):
        (mistake,) = shared.post(route, {**JOB, "from": {"file": path}}, 422).json["errors"]
        assert mistake["pointer"] == "/from/file" and "cannot name a file" in mistake["message"]
    study = {"job": JOB, "vary": {"/from": [{"file": path}]}}
    assert "cannot name a file" in shared.post("/v1/studies", study, 422).text


@pytest.mark.parametrize(
    "start, words",
    [
        ({"job": 10**6}, "job 1000000 has no frames"),
        ({"frame": 3}, "has no frame 3: its last is 2"),
        ({"job": "../1"}, "expected a whole number"),
        ({"frame": "../job.json"}, 'expected "last"'),
    ],
)
def test_a_frame_that_is_not_there_is_named(shared, source, start, words):
    (mistake,) = shared.post("/v1/jobs", following(source, **start), 422).json["errors"]
    assert words in mistake["message"]


def test_a_frame_takes_a_formula_with_its_constraints(shared, source):
    frames = source["links"]["frames"]
    assert shared.get(frames).json["constraints"] == ["rho", "trace_p", "det_p"]
    values = shared.get(f"{frames}/0", formula="det_p + T*rho", fields="formula", points=2).json
    assert values["fields"] == {"formula": pytest.approx([4, 4])}
    detail = shared.get(f"{frames}/0", 400, formula="2*roh").json["detail"]
    assert 'unknown name "roh" at column 3' in detail and str(shared.data) not in detail
