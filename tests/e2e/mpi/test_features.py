"""Steady states, materials, dry beds, products and inlets keep their bits however a run is cut."""

import json

import pytest

from .test_ranks import results

BASE = {
    "domain": {"x": [0, 1], "y": [0, 1], "cells": [9, 7]},
    "boundary": "wall",
    "scheme": {"degree": 1},
    "time": {"end": 0.1},
    "output": {"frames": 1},
}
OUTLET = {"type": "state", "state": {"h": "0.3 + 0.1*x", "v1": "v1", "v2": "v2"}}
CASES = {
    "a steady state, with products": {
        "equation": "mhd",
        "initial": {"rho": "exp(-y)", "p": "exp(-y) + (hypot(x - 0.3, y - 0.3) < 0.2)", "Bx": 1},
        "steady": {"rho": "exp(-y)", "p": "exp(-y)", "Bx": 1},
        "source": {"terms": {"m2": "-rho", "E": "-m2"}},
        "boundary": {"left": "periodic", "right": "periodic", "bottom": "wall", "top": "outflow"},
    },
    "a dry bed, with an outlet": {
        "equation": {"type": "shallow_water", "bed": "x > 0.7 ? 0.5 : 0.2*sin(5*y)"},
        "initial": {"h": "y > 0.4 ? 0.3 : 0"},
        "boundary": {"left": "wall", "right": "wall", "bottom": "outflow", "top": OUTLET},
    },
    "materials": {
        "equation": {
            "type": "custom",
            "variables": ["e", "m"],
            "flux_x": ["e", "m"],
            "flux_y": ["m/Z", "Z*e"],
            "speed_x": 1,
            "speed_y": 1,
        },
        "parameters": {"Z": "x + 2*y < 1.4 ? 1 : 30"},
        "initial": {"e": "sin(7*x + 3*y)/Z", "m": 0},
        "boundary": "periodic",
    },
}


@pytest.mark.parametrize("name", CASES)
def test_ranks_threads_and_a_resume_change_nothing(launch, lwfr, run_job, monkeypatch, name):
    monkeypatch.setenv("LWFR_SANITIZE_KERNELS", "1")
    job = BASE | CASES[name]
    alone = results(run_job(job).folder)
    assert results(launch(job, 3).finish().folder) == alone

    folder = run_job(job, {"/resources": {"wall_seconds": 1e-9, "threads": 2}}, status=1).folder
    assert lwfr("run", "-", "--out", folder, "--resume", input=json.dumps(job)).returncode == 0
    # The first frame names the resources of the first start.
    assert results(folder) | {"frame-0000.nc": None} == alone | {"frame-0000.nc": None}
