"""A run that starts at another time than 0."""

import json
import re

import pytest
from conftest import overridden

ADVECTION = {"type": "custom", "variables": ["u"], "flux_x": ["(1 + t)*u"], "speed_x": "1 + t"}
JOBS = {
    "euler": {
        "equation": "euler",
        "initial": {"rho": "2 + sin(x - t)", "v1": 1, "p": 1},
        "exact": {"rho": "2 + sin(x - t)"},
        "source": {"terms": {"E": "exp(-((t - 0.2)/0.003)^2)"}},
    },
    "typed": {
        "equation": ADVECTION,
        "initial": {"u": "sin(x - t - t^2/2)"},
        "exact": {"u": "sin(x - t - t^2/2)"},
    },
}


def shifted(name, start):
    """The job, with `start` in the place of the time 0."""
    job = {**JOBS[name], "boundary": {"type": "state", "state": JOBS[name]["initial"]}}
    job = json.loads(re.sub(r"\bt\b", "tau", json.dumps(job)))
    return {
        **job,
        "parameters": {"tau": "t - t0", "t0": start},
        "domain": {"x": [0, 2], "cells": 8},
        "time": {"start": "t0", "end": "t0 + 0.5"},
        "output": {"frames": 2},
    }


@pytest.mark.parametrize("name", JOBS)
@pytest.mark.parametrize("start", [100, -0.5, -8])
def test_shifting_the_time_changes_nothing_else(run_job, name, start):
    run, expected = run_job(shifted(name, start)), run_job(shifted(name, 0))
    assert [run.frame(i)["time"] for i in range(3)] == [start, start + 0.25, start + 0.5]
    assert [t - start for t in run.history["t"]] == pytest.approx(expected.history["t"], abs=1e-11)
    for variable in JOBS[name]["initial"]:
        assert run.frame()[variable] == pytest.approx(expected.frame()[variable], abs=1e-10)
    for variable, norms in expected.summary["errors"].items():
        assert run.summary["errors"][variable] == pytest.approx(norms, abs=1e-10)
    assert run.summary["warnings"] == []


def test_the_example_follows_its_similarity_solution(example, run_job):
    run = run_job(example("custom-triangular-wave"))
    assert run.summary["errors"]["u"]["l1"] < 2e-3
    assert run.history["integral_energy"][0] == pytest.approx(1 / 6)
    assert run.summary["integrals"]["energy"] == pytest.approx(1 / 12, rel=0.01)


def test_progress_counts_from_the_start(run_job):
    changes = {"/resources/wall_seconds": 1e-30}
    run = run_job(shifted("euler", 100), changes, status=1)
    reached = [event for event in run.events if event["event"] == "progress"][-1]
    assert reached["fraction"] == pytest.approx((reached["time"] - 100) / 0.5)


def test_output_times_lie_between_start_and_end(run_job):
    run = run_job(shifted("euler", -0.25), {"/output": {"times": [0, -0.25, -0.1, 0.25]}})
    assert [run.frame(i)["time"] for i in range(4)] == [-0.25, -0.1, 0, 0.25]
    assert len(run.frame_paths) == 4


@pytest.mark.parametrize(
    "changes, words",
    [
        ({"/time/end": 0.5}, '/time/end: "end" must be after the start, 100'),
        ({"/output": {"times": [50]}}, "/output/times/0: the time 50 is before the start"),
        ({"/parameters/t0": 1e15}, "/time: steps of about"),
        ({"/initial/rho": "100 - t"}, "t = 100"),
    ],
)
def test_mistakes(lwfr, changes, words):
    process = lwfr("check", "-", input=json.dumps(overridden(shifted("euler", 100), changes)))
    assert process.returncode == 2 and words in process.stderr
