"""Neither threads nor a resume change a bit of a run with diffusion."""

import json

from conftest import Run, overridden

from .test_threads import outcome

# Rough and stiff, with rows that are longer than a box of the sweep and end within a block.
JOB = {
    "equation": "euler",
    "domain": {"x": [0, 1], "y": [0, 0.3], "cells": [139, 41]},
    "parameters": {"s": "sin(2*pi*x + 20*y)"},
    "initial": {"rho": "s > 0.3 ? 1 : 0.1", "v1": "s", "p": "s > 0.3 ? 1 : 0.01"},
    "boundary": "periodic",
    "diffusion": {"viscosity": 0.001, "conductivity": 0.01},
    "scheme": {"degree": 1},
    "time": {"end": 0.003},
    "output": {"frames": 2},
}


def test_threads_and_resuming_change_nothing(lwfr, run_job, tmp_path):
    whole = run_job(JOB)
    totals = whole.summary["totals"]
    assert abs(totals["final"]["E"] / totals["initial"]["E"] - 1) < 1e-13
    assert outcome(run_job(JOB, {"/resources/threads": 3})) == outcome(whole)
    hurried = json.dumps(overridden(JOB, {"/resources/wall_seconds": 1e-9}))
    assert lwfr("run", "-", "--out", tmp_path, input=hurried).returncode != 0
    process = lwfr("run", "-", "--out", tmp_path, "--resume", input=json.dumps(JOB))
    assert process.returncode == 0, process.stderr
    assert outcome(Run(tmp_path, process)) == outcome(whole)
