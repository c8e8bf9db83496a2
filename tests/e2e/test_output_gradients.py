"""Gradients of the solution in fields and integrals."""

import numpy as np
import pytest

JOB = {
    "equation": "euler",
    "domain": {"x": [0, 1], "y": [0, 2], "cells": [3, 5]},
    "parameters": {"curl": "grad_x(v2) - grad_y(v1)"},
    "initial": {"rho": "2 + x", "v1": "-x*y^2", "v2": "x^3", "p": "2 + x"},
    "exact": {"curl": "3*x^2 + 2*x*y"},
    "boundary": "outflow",
    "scheme": {"limiter": "none"},
    "time": {"end": 1e-12},
    "output": {
        "frames": 1,
        "fields": {"curl": "curl", "flat": "grad_x(p/rho) + grad_z(rho)", "twice": "2*curl"},
        "integrals": {"circulation": "curl", "moment": "grad_y(y*rho)"},
        "probes": {"a": [0.4, 0.7]},
    },
}


def test_gradients_reach_every_result(run_job):
    run = run_job(JOB)
    frame = run.frame(0)
    x, y = np.meshgrid(frame["x"], frame["y"])
    assert frame["curl"] == pytest.approx(3 * x**2 + 2 * x * y, abs=1e-9)
    assert frame["twice"] == pytest.approx(2 * frame["curl"])
    assert np.abs(frame["flat"]).max() < 1e-9
    assert run.summary["integrals"] == pytest.approx({"circulation": 4, "moment": 5})
    assert run.summary["probes"]["a"]["curl"] == pytest.approx(1.04)
    assert run.summary["errors"]["curl"]["linf"] < 1e-8


def test_too_many_gradients_are_refused(run_job):
    many = " + ".join(f"grad_x(rho + {n})" for n in range(17))
    run = run_job(JOB, {"/output/integrals/many": many}, status=2)
    assert "/output/integrals: " in run.process.stderr and "at most 16" in run.process.stderr
