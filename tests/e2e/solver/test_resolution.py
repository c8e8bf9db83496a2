"""Data that fall between the solution points, and growth that nothing explains."""

import pytest
from pytest import approx

BLAST = {
    "equation": "euler",
    "domain": {"x": [-1, 1], "y": [-1, 1], "cells": 15},
    "parameters": {"r": 0.03, "deposit": "hypot(x, y) < r ? 1/(pi*r^2) : 0"},
    "initial": {"rho": 1, "p": "1e-9 + 0.4*deposit"},
    "boundary": "wall",
    "time": {"end": 1e-5},
    "output": {"frames": 1},
}


@pytest.mark.parametrize("limiter", ["sharp", "blend"])
@pytest.mark.parametrize("cells", [4, 15, 16, 41])
@pytest.mark.parametrize("deposit", [None, "exp(-(x^2 + y^2)/r^2)/(pi*r^2)"])
def test_a_small_deposit_has_its_energy(run_job, deposit, cells, limiter):
    changes = {"/parameters/deposit": deposit} if deposit else {}
    summary = run_job(BLAST, changes | {"/domain/cells": cells, "/scheme/limiter": limiter}).summary
    assert summary["totals"]["initial"]["E"] == approx(1, rel=0.02)
    assert summary["warnings"] == []


def test_a_source_that_the_points_miss_warns_with_both_figures(check_job):
    heated = {"/initial/p": 1, "/source/terms/E": "rho*deposit"}
    warning = check_job(BLAST, heated)
    assert "its integral is 1" in warning or "its integral is 0.99" in warning
    assert "hold 0." in warning
    assert check_job(BLAST, heated | {"/parameters/deposit": "exp(-9*x^2)"}) == ""


def test_data_that_cannot_be_averaged_warn(check_job):
    drop = {
        "/equation": {"type": "shallow_water", "bed": "x/10"},
        "/initial": {"h": "deposit"},
    }
    assert "does not resolve the initial data" in check_job(BLAST, drop)


def test_growth_without_a_source_warns(run_job):
    """These equations are elliptic."""
    job = {
        "equation": {"type": "custom", "variables": ["u", "v"], "flux_x": ["v", "-u"]},
        "domain": {"x": [0, 1], "cells": 10},
        "initial": {"u": "sin(2*pi*x)", "v": 0},
        "boundary": "periodic",
        "time": {"end": 2},
    }
    warnings = run_job(job, {"/equation/speed_x": 1}).summary["warnings"]
    assert any("no source to drive it" in warning for warning in warnings)


def test_a_step_that_falls_tenfold_for_good_warns(run_job):
    job = {
        "equation": "euler",
        "domain": {"x": [0, 1], "cells": 10},
        "initial": {"rho": 1, "p": 1},
        "source": {"terms": {"E": "t > 0.2 ? 10*(1000 - E) : 0"}},
        "boundary": "periodic",
        "time": {"end": 2},
    }
    assert any("time step" in warning for warning in run_job(job).summary["warnings"])
