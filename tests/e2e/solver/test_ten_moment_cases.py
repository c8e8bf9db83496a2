"""The paper's experiments. Reference values are from an independent implementation."""

import numpy as np
import pytest
from reference.norms import evaluate, l1_error
from reference.ten_moment import (
    GAUSSIAN_RANGE,
    LASER_RANGE,
    PLATEAUS,
    SHU_OSHER_L1,
    SHU_OSHER_LIMITERS,
    SOD_L1,
    SOD_LIMITERS,
    VACUUM_CUT,
    VARIABLES,
    riemann_error,
)


@pytest.fixture(scope="module")
def solve(example, run_job):
    """Runs an example, and checks that it stayed admissible throughout."""

    def run(name, overrides=None):
        done = run_job(example(f"ten-moment-{name}", {"/output/formats": "netcdf"}), overrides)
        assert min(done.summary["minima"].values()) > 0
        assert done.summary["warnings"] == []
        return done

    return run


@pytest.mark.parametrize("name", PLATEAUS)
def test_plateaus(solve, name):
    frame = solve(name).frame()
    for x, state in PLATEAUS[name].items():
        # Shocks leave ripples a cell long behind them, so this averages over four cells.
        weights = frame["weight_x"] * (abs(frame["x"] - x) < 0.01)
        found = [np.average(frame[variable], weights=weights) for variable in VARIABLES]
        assert found == pytest.approx(state, abs=5e-3), x


@pytest.mark.parametrize("limiter", SOD_LIMITERS)
def test_sod_error_of_each_limiter(solve, limiter):
    scheme = {"degree": 3, "limiter": SOD_LIMITERS[limiter]}
    frame = solve("sod", {"/scheme": scheme, "/output/frames": 1}).frame()
    assert riemann_error("sod", frame) == pytest.approx(SOD_L1[limiter], abs=5e-6)


@pytest.mark.parametrize("name", ["sod", "near-vacuum"])
def test_error_falls_with_refinement(solve, name):
    errors = [
        riemann_error(name, solve(name, {"/domain/cells": cells}).frame())
        for cells in (100, 200, 400)
    ]
    assert errors[1] < 0.7 * errors[0] and errors[2] < 0.7 * errors[1]


@pytest.mark.long
def test_shu_osher_error_of_each_limiter(solve):
    fine = solve("shu-osher", {"/domain/cells": 1600, "/scheme/degree": 3}).frame()

    def error(name, safety=0.95):
        scheme = {"/scheme/limiter": SHU_OSHER_LIMITERS[name], "/scheme/cfl_safety": safety}
        frame = solve("shu-osher", {**scheme, "/output/frames": 1}).frame()
        return l1_error(frame, lambda x: evaluate(fine["x"], fine["rho"], 3, x), below=4.5)

    # The reference has two digits, and was measured against a fine run of its own.
    for name in "MUSCL-Hancock", "first order":
        assert error(name) == pytest.approx(SHU_OSHER_L1[name], rel=0.05)
    # TVB is chaotic here: rounding alone moves its error by 0.003 (one standard deviation). The
    # reference is one such draw, so it may be two of those from our mean, beside its last digit.
    mean = np.mean([error("TVB", 0.95 - k * 1e-14) for k in range(6)])
    assert mean == pytest.approx(SHU_OSHER_L1["TVB"], abs=2 * 0.003 + 0.005)


@pytest.mark.parametrize("limiter", ["MUSCL-Hancock", "first order"])
def test_shu_osher_inflow_does_not_drift_under_blending(solve, limiter):
    run = solve("shu-osher", {"/scheme/limiter": SHU_OSHER_LIMITERS[limiter]})
    for frame in map(run.frame, range(len(run.frame_paths))):
        assert evaluate(frame["x"], frame["rho"], 4, -5) == pytest.approx(3.857, abs=0.01)


def test_near_vacuum_2d(solve):
    run = solve("near-vacuum-2d", {"/output/frames": 1})
    least, greatest = run.summary["range"]["rho"]
    assert least == pytest.approx(3e-4, abs=5e-5)
    assert greatest == pytest.approx(0.886, abs=5e-4)
    frame = run.frame()
    cut = evaluate(frame["y"], frame["rho"].T, 2, 0)
    found = evaluate(frame["x"], cut, 2, list(VACUUM_CUT))
    assert found == pytest.approx(list(VACUUM_CUT.values()), abs=0.01)


@pytest.mark.parametrize("nu", LASER_RANGE)
def test_laser(solve, nu):
    run = solve("laser", {"/parameters/nu": nu, "/domain/cells": 40, "/output/frames": 1})
    assert run.summary["range"]["rho"] == pytest.approx(LASER_RANGE[nu], abs=3e-6)


def test_rarefactions_with_a_source(solve):
    summary = solve("rarefactions-source").summary
    least, greatest = summary["range"]["rho"]
    assert 0 < least < 0.005
    assert 1.08 < greatest < 1.13
    assert summary["steps"] < 1000


@pytest.mark.long
def test_gaussian_source(solve):
    run = solve("gaussian-source", {"/output/frames": 1})
    assert run.summary["range"]["rho"] == pytest.approx(GAUSSIAN_RANGE, abs=5e-4)
