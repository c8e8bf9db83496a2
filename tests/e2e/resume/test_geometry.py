"""Threads and stops change nothing in 3-D, with uneven and solid cells, or about an axis."""

import json

import pytest
from reference.flows import obstacle_course

from .test_threads import agreed, outcome  # noqa: F401 (One is a fixture.)


@pytest.fixture(params=["3-D", "r and z"])
def job(request, example):
    if request.param == "3-D":
        return obstacle_course([9, 7, 6], 0.015)
    changes = {"/domain/cells": [19, 36], "/time/end": 0.4, "/output": {"frames": 1}}
    return example("ten-moment-laser-spot", changes)


def test_threads_and_a_resume_give_the_same_bits(agreed, lwfr, run_job, job):  # noqa: F811
    unbroken = agreed(job)
    broken = run_job(job, {"/resources/wall_seconds": 1e-9}, status=1)
    assert (broken.folder / "checkpoint.nc").exists() and unbroken.summary["steps"] > 2
    text = json.dumps({**job, "resources": {"threads": 4}})
    assert lwfr("run", "-", "--out", broken.folder, "--resume", input=text).returncode == 0
    assert outcome(broken) == outcome(unbroken)
