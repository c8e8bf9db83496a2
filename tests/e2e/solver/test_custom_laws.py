"""Equations typed as formulas: against the built-in ones, exact solutions, and their bounds."""

import json
import math
import re

import numpy as np
import pytest
from pytest import approx
from reference import euler, laws, ten_moment
from reference.norms import evaluate, l1_error
from reference.typed import typed

ROUNDING = 1e-12


@pytest.fixture
def solve(example, run_job):
    def run(name, cells, changes=None):
        changes = {"/domain/cells": cells, "/output/frames": 1, **(changes or {})}
        return run_job(example(f"custom-{name}", changes))

    return run


def law(initial, end, cells=16, **equation):
    """A periodic job on the unit interval, or on the unit square if it has a flux_y."""
    return {
        "equation": {"type": "custom", "variables": list(initial), **equation},
        "domain": {"x": [0, 1], "cells": cells, **({"y": [0, 1]} if "flux_y" in equation else {})},
        "initial": initial,
        "boundary": "periodic",
        "time": {"end": end},
        "output": {"frames": 1},
    }


def error(name, run):
    variable, exact = laws.EXACT[name]
    frame = run.frame()
    misfit = np.abs(frame[variable] - exact(frame["x"], frame["time"]))
    return np.average(misfit, weights=frame["weight_x"])


def gain(run, variable):
    totals = run.summary["totals"]
    return totals["final"][variable] - totals["initial"][variable]


def assert_bounded(run):
    """Both bounds are touched, and neither is crossed at any step."""
    assert list(run.summary["minima"].values()) == approx([0, 0], abs=ROUNDING)
    assert run.summary["rejected_steps"] == 0


@pytest.mark.parametrize(
    "degree", [3, *(pytest.param(n, marks=pytest.mark.extra) for n in (1, 2, 4))]
)
@pytest.mark.parametrize("dimensions", [1, 2])
@pytest.mark.parametrize("equation", ["euler", "ten_moment"])
def test_typed_equations_match_the_built_in_ones(run_job, equation, dimensions, degree):
    wave = "sin(2*pi*x) * cos(2*pi*y + 1)" if dimensions == 2 else "sin(2*pi*x)"
    pressure = {"p": "2 + wave/3"}
    if equation == "ten_moment":
        pressure = {"p11": "2 + wave/3", "p12": "wave/5", "p22": "1 - wave/4"}
    job = {
        "equation": equation,
        "domain": {"x": [0, 1], "cells": 9, **({"y": [0, 1]} if dimensions == 2 else {})},
        "parameters": {"wave": wave},
        "initial": {"rho": "2 + wave/2", "v1": "0.5 + wave/5", "v2": "-wave/4", **pressure},
        "boundary": "periodic",
        "scheme": {"degree": degree, "limiter": "none"},
        "time": {"end": 0.03 / dimensions},
        "output": {"frames": 1},
    }
    built_in, formulas = run_job(job), run_job(typed(job))
    assert formulas.summary["steps"] == built_in.summary["steps"]
    expected, actual = built_in.frame(), formulas.frame()
    for name in job["initial"]:
        assert np.abs(actual[name] - expected[name]).max() < 1e-11


@pytest.mark.parametrize("limiter", ["blend", {"type": "tvb", "variables": "conserved"}], ids=str)
@pytest.mark.parametrize("equation", ["euler", "ten-moment"])
def test_typed_equations_have_the_same_error_on_sod(example, run_job, equation, limiter):
    changes = {"/domain/cells": 40, "/scheme/limiter": limiter, "/output/frames": 1}
    job = example(f"{equation}-sod", changes)
    exact = (euler if equation == "euler" else ten_moment).EXACT["sod"]
    built_in, formulas = (
        l1_error(run_job(each).frame(), lambda x: exact.density(x, job["time"]["end"]))
        for each in (job, typed(job))
    )
    assert formulas == approx(built_in, rel=0.01)


def test_typed_ten_moment_keeps_its_determinant_which_is_not_concave(example, run_job):
    job = example("ten-moment-near-vacuum", {"/domain/cells": 32, "/scheme/limiter": "blend"})
    summary = run_job(typed(job), {"/output/frames": 1}).summary
    assert summary["limited"]["scaling"] > 0
    assert min(summary["minima"].values()) > 0


@pytest.mark.parametrize("degree", [1, 2, 3, 4])
def test_advection_has_the_full_order(run_job, degree):
    job = law({"u": "sin(2*pi*x)"}, 0.5, flux_x=["u"], speed_x=1)
    job |= {"exact": {"u": "sin(2*pi*(x - t))"}, "scheme": {"degree": degree, "limiter": "none"}}
    coarse, fine = (run_job(job, {"/domain/cells": n}).summary["errors"]["u"] for n in (16, 32))
    assert math.log2(coarse["l2"] / fine["l2"]) == approx(degree + 1, abs=0.15)


@pytest.mark.parametrize("degree", [1, 2, 3, 4])
def test_smooth_burgers_has_the_full_order(solve, degree):
    changes = {"/time/end": 0.3, "/scheme": {"degree": degree, "limiter": "none"}}
    coarse, fine = (error("burgers", solve("burgers", n, changes)) for n in (64, 128))
    assert math.log2(coarse / fine) == approx(degree + 1, abs=0.25)


def test_a_flux_of_x_and_y_has_the_full_order(solve):
    hump = {"u": "exp(-30*((X - 0.2)^2 + Y^2))"}
    changes = {"/initial": hump, "/exact": hump, "/time/end": 0.2, "/equation/constraints": None}
    changes["/scheme"] = {"degree": 2, "limiter": "none"}
    coarse, fine = (solve("rotation", n, changes).summary["errors"]["u"]["l2"] for n in (16, 32))
    assert math.log2(coarse / fine) == approx(3, abs=0.25)


@pytest.mark.parametrize(
    "name, cells", [("burgers", 25), ("buckley-leverett", 20), ("dam-break", 40)]
)
def test_shocks_converge_to_the_exact_solution(solve, name, cells):
    coarse, fine = (error(name, solve(name, n)) for n in (cells, 8 * cells))
    # First order, give or take where the shock stands in its cell.
    assert fine < coarse / 5 and fine < 3e-3


@pytest.mark.parametrize("limiter", ["sharp", "blend", "tvb", "none"])
@pytest.mark.parametrize("degree", [1, 4])
def test_buckley_leverett_keeps_its_bounds(solve, degree, limiter):
    run = solve("buckley-leverett", 20, {"/scheme": {"degree": degree, "limiter": limiter}})
    assert_bounded(run)


@pytest.mark.parametrize("limiter", ["blend", "none"])
def test_rotation_keeps_its_bounds(solve, limiter):
    disc = {"u": "hypot(x - 0.2, y) < 0.6"}
    changes = {"/initial": disc, "/scheme/limiter": limiter, "/time/end": 0.5}
    assert_bounded(solve("rotation", 8, changes))


@pytest.mark.parametrize("limiter", ["blend", "none"])
def test_bounds_hold_over_many_steps(run_job, limiter):
    square = {"u": "abs(x - 0.5) < 0.3 ? 0.7 : -0.3"}
    job = law(square, 20, flux_x=["u"], speed_x=1, constraints=["u + 0.3", "0.7 - u"])
    run = run_job(job, {"/scheme/limiter": limiter})
    assert run.summary["steps"] > 3000
    assert_bounded(run)
    assert gain(run, "u") == approx(0, abs=ROUNDING)


def test_the_dam_break_stays_wet_and_keeps_its_water_after_it_hits_the_walls(solve):
    run = solve("dam-break", 32, {"/time/end": 3})
    assert min(run.summary["minima"].values()) > 0
    assert gain(run, "h") == approx(0, abs=ROUNDING)
    assert run.frame()["h"][-1] > 0.3


@pytest.mark.parametrize("degree", [1, 2, 3, 4])
def test_the_thin_front_of_a_dam_break_does_not_shorten_the_step(solve, degree):
    run = solve("dam-break", 32, {"/initial/h": "x < 0 ? 1 : 1e-8", "/scheme/degree": degree})
    assert run.summary["rejected_steps"] == 0 and run.summary["warnings"] == []
    # Water runs onto a dry bed at twice the speed of its waves.
    assert run.summary["range"]["u"][1] < 2 * math.sqrt(9.81)


def test_brio_wu_is_admissible_and_conservative(solve):
    run = solve("brio-wu", 100)
    assert min(run.summary["minima"].values()) > 0
    # No wave reaches the ends, where only the pressure and the field's tension act.
    pushed = {"mx": 0.1 * (1 - 0.1), "my": 0.1 * -2 * 0.75}
    for name in run.summary["totals"]["final"]:
        assert gain(run, name) == approx(pushed.get(name, 0), abs=1e-9)
    # Brio and Wu's plateaus, on either side of the contact and ahead of the slow shock.
    frame = run.frame()
    assert evaluate(frame["x"], frame["rho"], 3, [0.52, 0.6, 0.72]) == approx(
        [0.697, 0.235, 0.117], rel=0.03
    )


def test_sixteen_variables_each_go_their_own_way(run_job):
    speeds = {f"q{k}": (k - 7) / 8 for k in range(16)}
    waves = {name: f"sin(2*pi*(x - ({a})*t + y + t/2))" for name, a in speeds.items()}
    fluxes = {
        "flux_x": [f"{a}*{name}" for name, a in speeds.items()],
        "flux_y": [f"-{name}/2" for name in speeds],
    }
    job = law(waves, 0.05, cells=6, **fluxes, speed_x=1, speed_y=0.5)
    errors = run_job(job, {"/exact": waves, "/scheme/degree": 4}).summary["errors"]
    assert list(errors) == list(speeds)
    assert max(norms["l2"] for norms in errors.values()) < 1e-4


def test_a_constraint_that_is_not_concave_keeps_a_vector_in_its_disc(run_job):
    start = {"a": "x < 0.3 ? 0.99 : x < 0.6 ? 0 : -0.7", "b": "x < 0.3 ? 0 : x < 0.6 ? 0.99 : -0.7"}
    job = law(start, 0.3, flux_x=["a", "b"], speed_x=1) | {"scheme": {"limiter": "none"}}
    bell = {"/equation/constraints": ["exp(-4*(a^2 + b^2)) - exp(-4)"]}
    free, kept = (run_job(job, changes).frame() for changes in ({}, bell))
    assert np.hypot(free["a"], free["b"]).max() > 1.02
    assert np.hypot(kept["a"], kept["b"]).max() < 1


def test_an_axis_without_waves_changes_nothing(run_job):
    keys = {"flux_x": ["u"], "speed_x": 1, "constraints": ["u", "1 - u"]}
    square = {"u": "abs(x - 0.5) < 0.25"}
    run = run_job(law(square, 0.25, [16, 2], **keys, flux_y=[0], speed_y=0))
    assert_bounded(run)
    frame = run.frame()
    assert np.ptp(frame["u"], axis=0).max() < 1e-9
    assert evaluate(frame["x"], frame["u"][0], 3, [0.25, 0.75]) == approx([0, 1], abs=0.01)


def test_a_state_without_waves_is_set_going_by_its_source(run_job):
    job = law({"u": 0}, 1, flux_x=["u^2/2"], speed_x="abs(u)")
    assert run_job(job).summary["range"]["u"] == [0, 0]
    # The source is that of u = t sin(2 pi x).
    source = {"terms": {"u": "sin(2*pi*x) * (1 + 2*pi*t^2*cos(2*pi*x))"}}
    run = run_job(job, {"/source": source, "/exact": {"u": "t*sin(2*pi*x)"}, "/time/end": 0.5})
    assert run.summary["errors"]["u"]["l2"] < 1e-4


def test_the_job_of_the_guide_runs(root, run_job):
    guide = (root / "docs/using/equations.md").read_text()
    run = run_job(json.loads(re.search(r"```json\n(.*?)```", guide, re.DOTALL)[1]))
    assert run.summary["warnings"] == []
    assert min(run.summary["minima"].values()) > 0
    assert gain(run, "h") == approx(0, abs=ROUNDING)
    assert np.abs(run.frame()["u"]).max() > 0.1
