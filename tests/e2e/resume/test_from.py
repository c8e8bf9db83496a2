"""Fields, integrals and a start from a frame come through a stop unchanged."""

from .worker import EVERY_STEP

JOB = {
    "equation": "euler",
    "domain": {"x": [0, 1], "cells": 12},
    "initial": {"rho": "x < 0.5 ? 1 : 0.1", "p": "x < 0.5 ? 1 : 0.1"},
    "boundary": "wall",
    "time": {"start": -1, "end": -0.97},
}


def test_a_stopped_run_ends_as_an_unbroken_one(assert_resumes, run_job):
    job = {
        **JOB,
        "from": {"file": str(run_job(JOB).frame_paths[-1])},
        "domain": {"x": [0, 1], "cells": 17},
        "initial": {"v2": "rho"},
        "time": {"end": -0.95},
        "output": {
            "frames": 2,
            "checkpoint_seconds": EVERY_STEP,
            "fields": {"T": "p/rho"},
            "integrals": {"entropy": "rho*log(T) + t"},
        },
    }
    assert_resumes(job)
