"""Uneven cells and solid ones."""

import math

import numpy as np
import pytest
from pytest import approx
from reference.flows import AXES, box, density_wave, obstacle_course, uneven


@pytest.mark.parametrize("cells, degree", [([32], 1), ([32], 2), ([16], 4), ([12, 12], 3)])
def test_a_wave_converges_at_the_full_order_on_uneven_cells(run_job, cells, degree):
    spacing = uneven(len(cells))
    coarse, fine = (
        run_job(density_wave([n * factor for n in cells], degree, spacing=spacing)).summary
        for factor in (1, 2)
    )
    order = math.log2(coarse["errors"]["rho"]["l2"] / fine["errors"]["rho"]["l2"])
    assert order > degree + 0.8
    assert fine["totals"]["initial"]["rho"] == approx(2, rel=1e-6)
    assert fine["totals"]["final"] == approx(fine["totals"]["initial"], rel=1e-13, abs=0)


@pytest.mark.parametrize("spacing", ["exp(4*@)", "@ < 0.4 ? 1 : 12", "1.1 + sin(40*@)"])
def test_a_uniform_flow_stays_uniform(run_job, spacing):
    """It runs along a solid plate."""
    flow = {"rho": 1.3, "v1": 0.7, "v2": 0, "v3": -2, "p": 0.9}
    domain = {"spacing": {axis: spacing.replace("@", axis) for axis in AXES}, "solid": "y > 0.5"}
    changes = {"/domain": box([9, 6, 5], **domain), "/initial": flow, "/source/potential": 0}
    run = run_job(obstacle_course([1, 1, 1], 0.02), changes)
    frame = run.frame()
    fluid = np.isfinite(frame["rho"])
    assert run.summary["steps"] >= 5 and 0 < fluid.mean() < 1
    for variable, value in flow.items():
        assert abs(frame[variable][fluid] - value).max() < 1e-13


def test_shocks_among_solids_conserve(run_job):
    run = run_job(obstacle_course([9, 7, 6], 0.1), {"/source/potential": 0})
    totals, frame = run.summary["totals"], run.frame()
    assert run.summary["limited"]["shock"] > 0
    for variable in "rho", "E":
        assert totals["final"][variable] == approx(totals["initial"][variable], rel=1e-13, abs=0)
    fluid = np.nan_to_num(frame["rho"])
    mass = np.einsum("kji,i,j,k", fluid, *(frame[f"weight_{axis}"] for axis in AXES))
    assert totals["final"]["rho"] == approx(mass, rel=1e-13)


@pytest.mark.parametrize(
    "equation, cells, limiter",
    [
        ("euler", [16], "sharp"),
        ("euler", [8, 4], "sharp"),
        ("euler", [8, 4], "tvb"),
        ("ten_moment", [8, 4], "blend"),
        ("euler", [8, 4, 4], "sharp"),
    ],
)
def test_a_box_of_solid_cells_is_that_box(run_job, equation, cells, limiter):
    """The data have no value in the solid, whose thickness shifts the fluid across the blocks."""
    axes = AXES[: len(cells)]
    outside = " || ".join(f"{axis} < 0 || {axis} > 1" for axis in axes)
    pressure = " && ".join(f"{axis} < 0.25" for axis in axes) + " ? 5 : 1"
    pressures = {"p": pressure} if equation == "euler" else {"p11": pressure, "p22": 2, "p12": 0.3}
    job = {
        "equation": equation,
        "domain": box(cells),
        "initial": {"rho": f"({outside}) ? sqrt(-1 - x^2) : 1 + x/5", "v1": 0.5, "v2": -0.3}
        | pressures,
        "boundary": "wall",
        "source": {"potential": f"sqrt(0.01 + {axes[-1]})/10"},
        "scheme": {"degree": 2, "limiter": limiter},
        "time": {"end": 0.2},
        "output": {"frames": 1},
    }
    padded = {axis: [-3 / n, 1 + 1 / n] for axis, n in zip(axes, cells)}
    padded |= {"cells": [n + 4 for n in cells], "solid": outside}
    walled, carved = run_job(job), run_job(job, {"/domain": padded, "/boundary": "periodic"})
    assert carved.summary["steps"] == walled.summary["steps"]
    assert carved.summary["totals"]["final"] == approx(walled.summary["totals"]["final"], abs=1e-11)
    inside = (slice(9, -3),) * len(cells)
    for variable in job["initial"]:
        assert abs(carved.frame()[variable][inside] - walled.frame()[variable]).max() < 1e-10


def test_the_bow_shock_stands_before_the_step(run_job, example):
    run = run_job(example("euler-forward-step", {"/domain/cells": [60, 20]}))
    frame = run.frame()
    assert run.summary["warnings"] == []
    # Woodward and Colella's is at x = 0.31, and Rayleigh's pitot pressure at Mach 3 is 12.06.
    assert frame["x"][frame["p"][0] > 5].min() == approx(0.31, abs=0.07)
    assert frame["p"][0][frame["x"] < 0.6][-1] == approx(12.06, rel=0.03)
