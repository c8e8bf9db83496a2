"""A typed equation's scales come from its job, so stops and threads leave its results alone."""

from .test_threads import outcome
from .worker import EVERY_STEP

JOB = {
    "equation": {
        "type": "custom",
        "variables": ["steps", "Steps"],
        "flux_x": ["(1 + y)*steps", "Steps^2/2"],
        "flux_y": ["steps", 0],
        "speed_x": "max(1 + y, abs(Steps))",
        "speed_y": 1,
        "constraints": ["steps", "1 - steps"],
        "outputs": {"both": "steps*Steps + t"},
    },
    "domain": {"x": [0, 1], "y": [0, 1], "cells": [5, 3]},
    "initial": {"steps": "sin(9*x + 40*y) > 0", "Steps": 0},
    "exact": {"both": 0},
    "boundary": "periodic",
    "source": {"terms": {"Steps": "steps*cos(t)"}},
    "scheme": {"degree": 2},
    "time": {"end": 0.1},
    "output": {"frames": 1, "probes": {"middle": [0.5, 0.5]}},
}


def test_a_stopped_run_ends_as_an_unbroken_one(assert_resumes):
    job = {**JOB, "output": {**JOB["output"], "checkpoint_seconds": EVERY_STEP}}
    assert_resumes(job)


def test_threads_change_nothing(run_job):
    changes = {"/domain/cells": [11, 259], "/time/end": 1e-3}
    one, three = (run_job(JOB, {**changes, "/resources/threads": n}) for n in (1, 3))
    assert outcome(one) == outcome(three)
