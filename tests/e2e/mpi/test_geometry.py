"""Frames, probes, integrals and norms of a 3-D run that ranks share in two directions."""

from .test_ranks import results

JOB = {
    "equation": "euler",
    "domain": {"x": [0, 1], "y": [0, 1], "z": [0, 1], "cells": [3, 5, 4], "solid": "x + y + z < 1"},
    "initial": {"rho": "2 + sin(x + 3*y - 5*z)", "v3": 1, "p": 1},
    "exact": {"rho": 2},
    "boundary": "wall",
    "scheme": {"degree": 2},
    "time": {"end": 0.01},
    "output": {
        "frames": 1,
        "formats": ["csv", "vtk"],
        "integrals": {"moment": "rho*z"},
        "probes": {"two": [1, 0.4, 0.5], "three": [1, 0.6, 0.5]},
    },
}


def test_ranks_change_nothing(launch, run_job):
    assert results(launch(JOB, 4).finish().folder) == results(run_job(JOB).folder)
