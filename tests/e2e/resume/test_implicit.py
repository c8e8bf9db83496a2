"""A run with an implicit source resumes bit for bit."""

from .worker import EVERY_STEP

JOB = {
    "equation": "ten_moment",
    "domain": {"x": [0, 1], "cells": 19},
    "initial": {"rho": "x < 0.5 ? 1 : 0.1", "p11": "x < 0.5 ? 2 : 0.1", "p22": 0.5},
    "boundary": "outflow",
    "parameters": {"nu": 1e4},
    "source": {"collisions": "nu"},
    "time": {"end": 1e-4},
    "output": {"frames": 2, "checkpoint_seconds": EVERY_STEP},
}


def test_a_stopped_run_ends_as_an_unbroken_one(assert_resumes):
    assert_resumes(JOB)
