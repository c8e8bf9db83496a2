"""Terms that are linear in a gradient of the solution."""

import numpy as np
import pytest
from pytest import approx

WATER = {
    "equation": {
        "type": "custom",
        "variables": ["h", "hu"],
        "flux_x": ["hu", "hu^2/h + g*h^2/2"],
        "speed_x": "abs(hu/h) + sqrt(g*h)",
        "constraints": ["h"],
        "odd_x": ["hu"],
    },
    "parameters": {"g": 9.81, "edge": 0, "b": "x > edge ? 1 : 0"},
    "domain": {"x": [-10, 10], "cells": 100},
    "initial": {"h": "2 - b", "hu": 0},
    "source": {"terms": {"hu": "-g*h*grad_x(b)"}},
    "boundary": "wall",
    "time": {"end": 1},
    "output": {"frames": 1},
}
AS_PRODUCT = {"/equation/flux_x": ["hu", "hu^2/h"], "/source/terms/hu": "-g*h*grad_x(h)"}


@pytest.mark.parametrize("edge", [0, 0.07])
def test_a_lake_rests_over_a_step(run_job, edge):
    assert abs(run_job(WATER, {"/parameters/edge": edge}).frame()["hu"]).max() < 1e-12


def test_a_dam_breaks_over_a_step(run_job):
    frame = run_job(WATER, {"/initial/h": "x < 0 ? 4 : 1"}).frame()
    assert np.interp([-1, 2], frame["x"], frame["h"]) == approx([3.086, 1.904], abs=0.01)


def test_a_pressure_as_a_product_gives_the_same_shock(run_job):
    dam = {"/initial/h": "x < 0 ? 1 : 0.1", "/domain/cells": 400}
    flux = run_job(WATER, dam | {"/source": None})
    product = run_job(WATER, dam | AS_PRODUCT)
    assert abs(flux.frame()["h"] - product.frame()["h"]).mean() < 1e-4
    assert product.summary["totals"]["final"] == approx(flux.summary["totals"]["final"], rel=1e-4)


@pytest.mark.parametrize("degree", [1, 2, 4])
def test_advection_at_a_varying_speed_has_the_full_order(run_job, degree):
    job = {
        "equation": {"type": "custom", "variables": ["u"], "flux_x": [0], "speed_x": "1 + x"},
        "parameters": {"U": "sin(5*(1 + x)*exp(-t))"},
        "domain": {"x": [0, 1]},
        "initial": {"u": "U"},
        "exact": {"u": "U"},
        "source": {"terms": {"u": "-(1 + x)*grad_x(u)"}},
        "boundary": {"type": "state", "state": {"u": "U"}},
        "scheme": {"degree": degree, "limiter": "none"},
        "time": {"end": 0.5},
    }
    coarse, fine = (
        run_job(job, {"/domain/cells": cells}).summary["errors"]["u"]["l1"] for cells in (8, 16)
    )
    assert np.log2(coarse / fine) > degree + 0.7


def test_a_gas_may_have_products_of_its_primitive_variables(run_job):
    """These move the whole flow along y, as a change of frame would."""
    job = {
        "equation": "euler",
        "domain": {"x": [0, 1], "y": [0, 1], "cells": [3, 10]},
        "initial": {"rho": "1 + 0.2*sin(2*pi*y)", "p": 1},
        "exact": {"rho": "1 + 0.2*sin(2*pi*(y - 0.1*t))"},
        "source": {"terms": {"rho": "-0.1*grad_y(rho*p)"}},
        "boundary": "periodic",
        "time": {"end": 1},
    }
    assert run_job(job).summary["errors"]["rho"]["l1"] < 2e-5


def test_two_layers_rest_and_exchange(run_job, example):
    job = example("custom-two-layer", {"/output/frames": 1})
    totals = run_job(job).summary["totals"]
    assert [totals["final"][h] for h in ("h1", "h2")] == approx(
        [totals["initial"][h] for h in ("h1", "h2")], rel=1e-13
    )
    assert abs(run_job(job, {"/parameters/lift": 0}).frame()["q2"]).max() < 1e-6


@pytest.mark.parametrize(
    "changes, cause",
    [
        ({"/source/terms/hu": "grad_x(h)^2"}, "must be linear"),
        ({"/source/terms/hu": "grad_x(h)*grad_x(hu)"}, "must be linear"),
        ({"/source/terms/hu": "grad_x(grad_x(h))"}, "slope of the solution"),
        ({"/equation/flux_x": ["hu", "grad_x(h)"]}, "gradient of the solution"),
        ({"/source/terms/hu": "-9*g*h*grad_x(h)"}, "has a wave of speed"),
    ],
)
def test_other_uses_are_refused(check_job, changes, cause):
    assert cause in check_job(WATER, changes, status=2)


def test_a_bed_as_a_variable_warns(check_job):
    equation = WATER["equation"] | {"variables": ["h", "hu", "B"]}
    changes = {
        "/equation": equation | {"flux_x": [*equation["flux_x"], 0]},
        "/initial/B": "b",
        "/source/terms/hu": "-g*h*grad_x(B)",
    }
    assert "make it a parameter" in check_job(WATER, changes)
