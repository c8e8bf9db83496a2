"""Sources of some shapes take shortcuts, which must change nothing beyond rounding."""

import numpy as np
import pytest

JOB = {
    "equation": "ten_moment",
    "domain": {"x": [0, 1], "y": [0, 1], "cells": [5, 3]},
    "initial": {"rho": "2 + sin(2*pi*(x + y))", "v1": 0.5, "v2": -0.3, "p11": 1, "p22": 2},
    "boundary": "periodic",
    "time": {"end": 0.05},
    "output": {"frames": 1},
}


def assert_same(run_job, degree, plain, disguised):
    runs = [
        run_job(JOB, {"/scheme/degree": degree, "/source": s}) for s in (plain, disguised, None)
    ]
    first, second, unforced = (run.frame() for run in runs)
    assert runs[0].summary["steps"] == runs[1].summary["steps"]
    assert np.abs(first["v1"] - unforced["v1"]).max() > 1e-3
    for name in "rho", "v1", "v2", "p11", "p12", "p22":
        assert np.abs(first[name] - second[name]).max() < 1e-12, name


@pytest.mark.parametrize("degree", [1, 2, 3, 4])
def test_a_steady_linear_source(run_job, degree):
    def source(rho):
        terms = {"E11": f"{rho}*(2 + sin(2*pi*x))", "m1": f"(y < 0.4 ? m2 : -{rho})/3"}
        return {"potential": "cos(2*pi*x)*sin(2*pi*y)", "terms": terms}

    assert_same(run_job, degree, source("rho"), source("abs(rho)"))


@pytest.mark.parametrize("term", ["rho + 1", "rho*m1", "1/rho", "rho > 2 ? rho : 0", "rho*t", "v1"])
def test_other_sources_are_not_taken_for_linear(run_job, term):
    disguised = f"max({term}, -1e9)"
    assert_same(run_job, 3, {"terms": {"m1": f"3*({term})"}}, {"terms": {"m1": f"3*{disguised}"}})


@pytest.mark.parametrize(
    "degree, potential",
    [
        (1, "sin(2*pi*(x - 3*T))"),
        (2, "cos(2*pi*x)*sin(2*pi*y)*(1 + sin(40*T))"),
        (3, "sin(2*pi*x)*sqrt(T)"),
        (3, "T > 0.004 ? 3*sin(2*pi*x) : 0"),
        (4, "sin(2*pi*x)/(1 + 9*T) + cos(2*pi*y)"),
        (3, "sin(2*pi*x)*T + x*(1 + T)"),
        (3, "sin(T + sin(2*pi*x)*T)"),
    ],
)
def test_a_potential_that_may_be_separable(run_job, degree, potential):
    plain, disguised = ({"potential": potential.replace("T", t)} for t in ("t", "min(t, 9 + x)"))
    assert_same(run_job, degree, plain, disguised)


@pytest.mark.parametrize("wave", ["sin", "cos", "(1 + x*y)*sin"])
@pytest.mark.parametrize("phase", ["2*pi*(x - 3*t)", "-(t^2 - (x + y)*4*pi)/2", "x*t + x"])
def test_a_travelling_wave(run_job, wave, phase):
    plain, disguised = ({"potential": f"{wave}({p})"} for p in (phase, f"max({phase}, -1e9)"))
    assert_same(run_job, 3, plain, disguised)
