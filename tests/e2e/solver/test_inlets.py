"""Boundary states that use the state just inside."""

import numpy as np
import pytest
from pytest import approx

PIPE = {
    "equation": "euler",
    "domain": {"x": [0, 1], "cells": 20},
    "initial": {"rho": 1, "v1": 0.3, "p": 1},
    "boundary": {
        "left": {"type": "state", "state": {"rho": 1, "v1": 0.3, "p": "p"}},
        "right": {"type": "state", "state": {"rho": "rho", "v1": "v1", "p": 1}},
    },
    "time": {"end": 20},
    "output": {"frames": 1},
}


def test_a_flow_that_meets_both_conditions_stays(run_job):
    frame = run_job(PIPE).frame()
    assert frame["v1"] == approx(0.3, abs=1e-12) and frame["p"] == approx(1, abs=1e-12)


def test_an_outlet_that_yields_lets_the_flow_settle(run_job):
    yielding = {"/boundary/right/state/p": "p + 0.005*(1 - p)", "/initial/v1": 0, "/time/end": 60}
    frame = run_job(PIPE, yielding).frame()
    assert frame["v1"] == approx(0.3, abs=1e-4) and frame["p"] == approx(1, abs=1e-4)


def test_a_pipe_with_an_open_end_rings_at_the_full_order(run_job):
    mode = {
        "/parameters": {"c": "sqrt(1.4)", "a": "1e-7*cos(pi*x/2)*cos(pi*c*t/2)"},
        "/initial": {"rho": "1 + a/c^2", "p": "1 + a"},
        "/exact": {"p": "1 + a"},
        "/boundary/left": "wall",
        "/scheme/degree": 2,
        "/time/end": 2.5,
    }
    coarse, fine = (
        run_job(PIPE, mode | {"/domain/cells": cells}).summary["errors"]["p"]["l1"]
        for cells in (4, 8)
    )
    assert coarse < 1e-7 / 500 and np.log2(coarse / fine) > 2.8


def test_a_mirrored_state_is_a_wall(run_job):
    mirror = {"type": "state", "state": {"rho": "rho", "v1": "v1", "v2": "-m2/rho", "p": "p"}}
    box = {
        "/domain": {"x": [0, 1], "y": [0, 1], "cells": [9, 8]},
        "/initial": {"rho": 1, "p": "1 + 0.1*exp(-10*((x - 0.4)^2 + (y - 0.7)^2))"},
        "/boundary": "wall",
        "/time/end": 0.5,
    }
    pieces = [mirror | {"where": "x < 0.6"}, "wall"]
    sides = {"left": "wall", "right": "wall", "bottom": mirror, "top": pieces}
    mirrored = run_job(PIPE, box | {"/boundary": sides}).frame()
    assert mirrored["p"] == approx(run_job(PIPE, box).frame()["p"], abs=1e-8)


@pytest.mark.parametrize("v1", [0.3, -0.3])
def test_a_state_that_copies_everything_is_as_stable_as_an_outflow(run_job, v1):
    copy = {"type": "state", "state": {"rho": "rho", "v1": "v1", "p": "p"}}
    rough = {"rho": "1 + 0.01*sin(40*x)", "v1": v1, "p": "1 + 0.01*sin(30*x)"}
    frame = run_job(PIPE, {"/boundary": copy, "/initial": rough}).frame()
    assert frame["rho"] == approx(1, abs=0.03) and frame["p"] == approx(1, abs=0.03)


def test_a_state_that_turns_unphysical_names_the_boundary(run_job):
    draining = {"/boundary/right/state/p": "t < 0.1 ? p : -p"}
    assert "boundary's formulas" in run_job(PIPE, draining, status=1).process.stderr
