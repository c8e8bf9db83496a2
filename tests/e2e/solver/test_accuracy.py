"""Smooth solutions: the reference errors, and the order of the scheme."""

import math

import pytest

from reference.ten_moment import CONVERGENCE

DEGREES = [1, 2, 3, 4]

# The L2 error of rho and the number of steps, from an independent implementation of the method.
WAVE_2D = {
    (1, 8): (2.6190e-2, 106),
    (1, 16): (5.6258e-3, 217),
    (2, 8): (2.2614e-3, 160),
    (2, 16): (3.2269e-4, 326),
    (3, 8): (6.3861e-5, 263),
    (3, 16): (3.8954e-6, 536),
    (4, 8): (3.9917e-6, 397),
    (4, 16): (1.4370e-7, 808),
}


def l2(run, variable="rho"):
    return run.summary["errors"][variable]["l2"]


def observed_order(run_job, job, degree, cells):
    coarse, fine = (
        l2(run_job(job, {"/scheme/degree": degree, "/domain/cells": n})) for n in (cells, 2 * cells)
    )
    return math.log2(coarse / fine)


@pytest.mark.parametrize("degree, cells", CONVERGENCE)
def test_convergence_table(example, run_job, degree, cells):
    job = example("ten-moment-convergence", {"/scheme/degree": degree, "/domain/cells": cells})
    run = run_job(job)
    assert (l2(run), l2(run, "p11")) == pytest.approx(CONVERGENCE[degree, cells], rel=1e-3, abs=0)


@pytest.mark.parametrize("degree, cells", WAVE_2D)
def test_wave_2d_table(example, run_job, degree, cells):
    run = run_job(example("ten-moment-wave-2d", {"/scheme/degree": degree, "/domain/cells": cells}))
    error, steps = WAVE_2D[degree, cells]
    assert l2(run) == pytest.approx(error, rel=1e-3)
    assert run.summary["steps"] == steps


@pytest.mark.long
def test_vortex_after_one_period(example, run_job):
    run = run_job(example("euler-vortex"))
    assert l2(run) == pytest.approx(3.3949e-5, rel=1e-3)
    assert run.summary["steps"] == 4776


def balanced_wave(equation, dimensions):
    """A drifting density wave, with a pressure that balances a potential which drifts with it.

    The drift is supersonic. Where a wave is much slower than the fastest, the Rusanov flux damps it
    too much, and the even degrees reach their order only on far finer meshes."""
    wave = "sin(2*pi*(x - 5*t))" + (" * sin(2*pi*(y - 8*t))" if dimensions == 2 else "")
    state = {"rho": "2 + W", "v1": 5, "v2": 8}
    if equation == "euler":
        state["p"] = "4 - (2*W + W^2/2)"
    else:
        state["p11"] = state["p22"] = "2 - (2*W + W^2/2)/2"
    return {
        "equation": equation,
        "domain": {"x": [0, 1], **({"y": [0, 1]} if dimensions == 2 else {}), "cells": 8},
        "parameters": {"W": wave},
        "initial": state,
        "exact": state,
        "boundary": "periodic",
        "source": {"potential": "W"},
        "scheme": {"limiter": "none"},
        "time": {"end": 0.025 if dimensions == 2 else 0.25},
        "output": {"frames": 1},
    }


@pytest.mark.parametrize("degree", DEGREES)
@pytest.mark.parametrize("equation", ["ten_moment", "euler"])
def test_order_with_a_potential_that_varies_in_x_y_and_t(run_job, equation, degree):
    assert observed_order(run_job, balanced_wave(equation, 2), degree, 16) > degree + 0.75


@pytest.mark.parametrize("degree", DEGREES)
@pytest.mark.parametrize("equation, dimensions", [("ten_moment", 1), ("euler", 1), ("euler", 2)])
def test_order_with_a_time_dependent_state_boundary(run_job, equation, dimensions, degree):
    job = balanced_wave(equation, dimensions)
    job["domain"]["x"] = [0.1, 0.8]
    job["boundary"] = {"type": "state", "state": job["exact"]}
    assert observed_order(run_job, job, degree, 32 if dimensions == 1 else 16) > degree + 0.75


@pytest.mark.parametrize("degree", DEGREES)
def test_order_with_terms_of_state_space_and_time(run_job, degree):
    """Mass grows at a rate that varies, and carries its momentum and kinetic energy along."""
    state = {"rho": "(2 + sin(2*pi*(x - t))) * exp(sin(3*t) * cos(2*pi*(x - t)))", "v1": 1, "p": 1}
    job = balanced_wave("euler", 1)
    job["parameters"] = {"rate": "3*cos(3*t) * cos(2*pi*(x - t))"}
    job["initial"] = job["exact"] = state
    job["source"] = {"terms": {"rho": "rate*rho", "m1": "rate*m1", "E": "rate*rho*v1^2/2"}}
    assert observed_order(run_job, job, degree, 64) > degree + 0.75


@pytest.mark.parametrize("degree", DEGREES)
def test_default_limiter_keeps_the_order_once_resolved(example, run_job, degree):
    cells = {1: 256, 2: 64}.get(degree, 64)
    job = example("ten-moment-convergence", {"/scheme/limiter": None, "/time/end": 0.1})
    assert observed_order(run_job, job, degree, cells) > degree + 0.5
    job = example("ten-moment-wave-2d", {"/scheme/limiter": None, "/time/end": 0.02})
    assert observed_order(run_job, job, degree, cells // 4) > degree + 0.5
