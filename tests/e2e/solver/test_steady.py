"""Steady states stay so, small waves on them are resolved, and forces without one warn."""

import numpy as np
import pytest

AIR = {
    "equation": "euler",
    "domain": {"x": [0, 1], "cells": 20},
    "parameters": {"a": "exp(-3*x)", "pulse": 0},
    "initial": {"rho": "a", "p": "a + pulse"},
    "steady": {"rho": "a", "p": "a"},
    "boundary": "wall",
    "source": {"potential": "3*x"},
    "time": {"end": 0.2},
    "output": {"frames": 1},
}
PULSE = {"/parameters/pulse": "1e-6*exp(-100*(x - 0.5)^2)"}
PROBES = {"/output/probes": {f"p{i}": (i + 0.37) / 50 for i in range(50)}}
FLUX = "hu^2/h + g*h^2/2"
LAKE = {
    "equation": {
        "type": "custom",
        "variables": ["h", "hu"],
        "flux_x": ["hu", FLUX],
        "speed_x": "abs(hu/h) + sqrt(g*h)",
        "constraints": ["h"],
        "odd_x": ["hu"],
    },
    "domain": {"x": [0, 25], "cells": 64},
    "parameters": {"g": 9.81, "b": "max(0, 0.2 - 0.05*(x - 10)^2)"},
    "initial": {"h": "0.5 - b + 1e-13*sin(x)", "hu": 0},
    "steady": {"h": "0.5 - b", "hu": 0},
    "boundary": "wall",
    "source": {"terms": {"hu": "-g*h*grad_x(b)"}},
    "time": {"end": 20},
    "output": {"frames": 1},
}


def test_a_deep_atmosphere_stays_at_rest(run_job):
    deep = {"/domain/x": [0, 25 / 3], "/domain/cells": 50, "/time/end": 30, "/steady": "initial"}
    run = run_job(AIR, deep)
    assert abs(run.frame()["v1"]).max() < 1e-12
    assert run.summary["warnings"] == []


@pytest.mark.parametrize(
    "top", ["wall", "outflow", {"type": "state", "state": {"rho": "a", "p": "a"}}], ids=str
)
def test_a_ripple_stays_one_at_every_boundary(run_job, top):
    changes = {"/boundary": {"left": "wall", "right": top}, "/time/end": 20}
    run = run_job(AIR, changes | {"/parameters/pulse": "1e-13*sin(9*x)"})
    assert 0 < abs(run.frame()["v1"]).max() < 1e-11


def test_a_typed_lake_stays_flat(run_job):
    run = run_job(LAKE)
    assert abs(run.frame()["hu"]).max() < 1e-12
    assert run.summary["warnings"] == []


@pytest.mark.parametrize("degree, limiter, most", [(1, "sharp", 0.04), (3, "blend", 3e-4)])
def test_a_small_pulse_is_resolved(run_job, degree, limiter, most):
    def pressures(changes):
        probes = run_job(AIR, PULSE | PROBES | changes).summary["probes"]
        return np.array([probes[f"p{i}"]["p"] for i in range(50)])

    def pulse(changes):
        return (pressures(changes) - pressures(changes | {"/parameters/pulse": 0})) / 1e-6

    coarse = pulse({"/scheme": {"degree": degree, "limiter": limiter}})
    fine = pulse({"/scheme": {"degree": 3, "limiter": "blend"}, "/domain/cells": 80})
    assert abs(fine).max() > 0.3
    assert abs(coarse - fine).max() < most


@pytest.mark.parametrize("change", [{"/parameters/a0": "x > 0.5 ? 1e-6 : 1"}, {}])
def test_flows_far_from_the_steady_state_conserve_mass(run_job, change):
    violent = {"/initial": {"rho": "a*a0", "p": "a*a0*(abs(x - 0.25) < 0.05 ? 1e4 : 1)"}}
    run = run_job(AIR, violent | {"/parameters/a0": 1, "/time/end": 0.01} | change)
    totals = run.summary["totals"]
    assert totals["final"]["rho"] == pytest.approx(totals["initial"]["rho"], rel=1e-13)


def test_a_tilted_atmosphere_in_two_dimensions(run_job):
    tilted = {
        "/domain": {"x": [0, 1], "y": [0, 1], "cells": [7, 6], "solid": "x > 0.7 && y < 0.3"},
        "/parameters": {"a": "exp(-x - 2*y)", "pulse": "1e-13*sin(9*x*y)"},
        "/source/potential": "x + 2*y",
        "/scheme/degree": 2,
        "/time/end": 3,
    }
    frame = run_job(AIR, tilted).frame()
    assert np.hypot(frame["v1"], frame["v2"])[frame["rho"] < 2].max() < 1e-11


def test_a_rotating_disc_is_kept(run_job):
    disc = {
        "/equation": {"type": "euler", "components": 3},
        "/domain": {"geometry": "cylindrical", "x": [1, 3], "cells": 8},
        "/initial": {"rho": 1, "v3": "1/sqrt(x)", "p": "0.01 + 1e-14*x"},
        "/steady": {"rho": 1, "v3": "1/sqrt(x)", "p": 0.01},
        "/source/potential": "-1/x",
        "/time/end": 10,
    }
    run = run_job(AIR, disc)
    assert abs(run.frame()["v1"]).max() < 1e-11
    assert run.summary["warnings"] == []


@pytest.mark.parametrize(
    "changes",
    [
        {"/source/potential": "3.3*x"},
        {"/source": None},
        {"/source": None, "/initial": {"rho": 1, "p": "x < 0.5 ? 1 : 0.1"}, "/steady": "initial"},
    ],
)
def test_a_state_out_of_balance_warns(check_job, changes):
    assert "not in balance" in check_job(AIR, changes)


def test_layers_in_balance_do_not_warn(check_job):
    layers = {"rho": "x < 0.5 ? 2 : 1", "p": "x < 0.5 ? 5 - 6*x : 3.5 - 3*x"}
    assert check_job(AIR, {"/initial": layers, "/steady": "initial"}) == ""


def test_a_force_across_an_open_side_warns(check_job):
    open_top = {"/boundary": {"left": "wall", "right": "outflow"}}
    assert check_job(AIR, open_top) == ""
    assert '"steady"' in check_job(AIR, open_top | {"/steady": None})
    friction = {"/source": {"terms": {"m1": "-m1"}}, "/initial/v1": 0.1, "/steady": None}
    assert check_job(AIR, open_top | friction) == ""


def test_a_step_in_the_potential_warns(check_job):
    assert "step" in check_job(AIR, {"/steady": None, "/source/potential": "x < 0.4 ? 0 : 1"})
    assert check_job(AIR, {"/steady": None, "/source/potential": "x < 0.4 ? 0.4 : x"}) == ""


@pytest.mark.parametrize(
    "changes, cause",
    [
        ({"/scheme/limiter": "tvb"}, "would flatten it"),
        ({"/steady/p": "a - 0.5"}, "the steady state"),
        ({"/steady": "first"}, "initial"),
        ({"/boundary": {"type": "state", "state": {"rho": "rho", "p": 1}}}, "uses the inside"),
    ],
)
def test_what_cannot_be_kept_is_refused(check_job, changes, cause):
    assert cause in check_job(AIR, changes, status=2)
