"""Small cases for the faults that let a run succeed with a wrong answer."""

import numpy as np
import pytest
from reference.norms import l1_error
from reference.riemann import Gas, Riemann

DEGREES = [1, 2, 3, 4]
LIMITERS = ["none", "tvb", "sharp", "blend", {"type": "blend", "subcells": "first_order"}]

UNIFORM = {
    "equation": "ten_moment",
    "domain": {"x": [0, 1], "cells": 4},
    "initial": {"rho": 1, "p11": 1, "p22": 1},
    "boundary": "periodic",
    "time": {"end": 0.1},
    "output": {"frames": 1},
}

COOLING_PULSE = {
    "/parameters": {"rate": "-200*exp(-((t - 0.05)/0.004)^2)"},
    "/source": {"terms": {"E11": "rate*p11", "E12": "rate*p12", "E22": "rate*p22"}},
}

SOD = {
    "equation": "euler",
    "domain": {"x": [0, 1], "cells": 10},
    "parameters": {"scale": 1},
    "initial": {"rho": "scale * (x < 0.5 ? 1 : 0.125)", "p": "scale * (x < 0.5 ? 1 : 0.1)"},
    "boundary": "outflow",
    "time": {"end": 0.2},
    "output": {"frames": 1},
}


def everywhere(run, variable, value, **tolerance):
    return run.summary["range"][variable] == pytest.approx([value, value], **tolerance)


@pytest.mark.parametrize("degree", DEGREES)
def test_source_is_taken_at_the_right_times(run_job, degree):
    changes = {"/source": {"potential": "x*t"}, "/time/end": 0.2, "/scheme/degree": degree}
    assert everywhere(run_job(UNIFORM, changes), "v1", -0.01, abs=1e-7)


@pytest.mark.parametrize("degree", DEGREES)
def test_force_that_switches_on(run_job, degree):
    changes = {"/source": {"potential": "t > 0.033 ? 10*x : 0"}, "/scheme/degree": degree}
    assert everywhere(run_job(UNIFORM, changes), "v1", -0.335, abs=0.001)


@pytest.mark.parametrize("degree", DEGREES)
def test_pulse_is_not_stepped_over(run_job, degree):
    run = run_job(UNIFORM, {**COOLING_PULSE, "/scheme/degree": degree})
    assert everywhere(run, "p11", 0.0587, rel=0.01)
    assert run.summary["step_limited_by"]["source_pulse"] > 0


def test_source_limiter_holds_a_pulse_under_a_fixed_step(run_job):
    summary = run_job(UNIFORM, {**COOLING_PULSE, "/time/step": 0.01}).summary
    assert summary["limited"]["source"] > 0
    assert min(summary["minima"].values()) > 0


def test_strong_force_leaves_a_cold_gas_cold(run_job):
    cold = {"rho": 1, "p11": 1e-4, "p22": 1e-4}
    run = run_job(UNIFORM, {"/initial": cold, "/source": {"potential": "200*x"}, "/time/end": 0.05})
    assert everywhere(run, "v1", -5, rel=1e-12)
    assert everywhere(run, "p11", 1e-4, rel=1e-6)
    assert run.summary["step_limited_by"]["source_admissibility"] > 0


def test_stiff_relaxation_gives_the_euler_solution(run_job):
    changes = {
        "/domain": {"x": [-0.5, 0.5], "cells": 40},
        "/parameters": {"tau": 1e-4, "p0": "x < 0 ? 1 : 0.1", "gap": "(p11 - p22)/2"},
        "/initial": {"rho": "x < 0 ? 1 : 0.125", "p11": "p0", "p22": "p0"},
        "/boundary": "outflow",
        "/source/terms": {"E11": "-gap/(2*tau)", "E12": "-p12/(2*tau)", "E22": "gap/(2*tau)"},
    }
    run = run_job(UNIFORM, changes)
    exact = Riemann(Gas(1, 0, 1), Gas(0.125, 0, 0.1), gamma=2)
    assert l1_error(run.frame(), lambda x: exact.density(x, 0.1)) < 0.01
    assert run.summary["step_limited_by"]["source_stiffness"] > 0


@pytest.mark.parametrize("degree", DEGREES)
def test_source_with_no_value_before_the_start(run_job, degree):
    changes = {"/source": {"potential": "3*x*sqrt(t)"}, "/time/end": 1, "/scheme/degree": degree}
    assert everywhere(run_job(UNIFORM, changes), "v1", -1, abs=1e-3)


@pytest.mark.parametrize("step, end, steps", [(0.005, 2, 400), (1e-4, 10, 100000)])
def test_fixed_steps_end_exactly(run_job, step, end, steps):
    summary = run_job(UNIFORM, {"/time": {"step": step, "end": end}, "/scheme/degree": 1}).summary
    assert (summary["steps"], summary["time"]) == (steps, end)
    assert summary["step_limited_by"]["fixed"] == steps


def test_max_step_bounds_the_step(run_job):
    summary = run_job(UNIFORM, {"/time/max_step": 0.001}).summary
    assert summary["steps"] == summary["step_limited_by"]["max_step"] == 100


def test_close_output_times_are_each_written_once(run_job):
    times = [0.1, 0.1000001, 0.1999999]
    run = run_job(UNIFORM, {"/output": {"times": times}, "/time/end": 0.2})
    assert [run.frame(i)["time"] for i in range(len(run.frame_paths))] == [0, *times, 0.2]


def test_jump_on_a_face_gives_the_exact_mass(run_job):
    assert run_job(SOD).summary["totals"]["initial"]["rho"] == pytest.approx(0.5625, rel=1e-15)


def test_inadmissible_initial_data_is_refused(run_job):
    message = run_job(UNIFORM, {"/initial/p12": 2}, status=2).process.stderr
    assert "det_p" in message and "at x = 0.01" in message


def test_pulse_leaves_through_outflow(run_job):
    pulse = "1 + 0.1*exp(-100*x^2)"
    changes = {
        "/domain": {"x": [-0.5, 0.5], "cells": 30},
        "/initial": {"rho": pulse, "v1": 0.3, "p": pulse},
        "/time/end": 4,
    }
    assert everywhere(run_job(SOD, changes), "rho", 1, abs=1e-3)


@pytest.mark.parametrize("limiter", LIMITERS, ids=str)
@pytest.mark.parametrize("power", [-60, 60])
@pytest.mark.parametrize("equation", ["euler", "ten_moment"])
def test_units_of_mass_do_not_matter(run_job, equation, power, limiter):
    job = {**SOD, "scheme": {"limiter": limiter}}
    if equation == "ten_moment":
        rho, p = SOD["initial"].values()
        job |= {
            "equation": equation,
            "initial": {"rho": rho, "p11": p, "p12": "scale/20", "p22": p},
        }
    plain = run_job(job).frame()
    scaled = run_job(job, {"/parameters/scale": 2.0**power}).frame()
    for name in [*job["initial"], "v1", "alpha"]:
        factor = 2.0 ** power if name in job["initial"] else 1
        np.testing.assert_array_equal(scaled[name], plain[name] * factor)


def test_units_of_length_and_time_do_not_matter(run_job):
    def rescaled(length, time):
        return {
            **UNIFORM,
            "domain": {"x": [0, length], "cells": 12},
            "parameters": {"L": length, "T": time, "P": "(x < L/2 ? 1 : 1e-4) * (L/T)^2"},
            "initial": {"rho": "x < L/2 ? 1 : 0.01", "p11": "P", "p22": "P"},
            "source": {
                "potential": "(L/T)^2 * sin(2*pi*(x/L)) * cos(40*(t/T))",
                "terms": {"E22": "-50*p22/T"},
            },
            "time": {"end": time / 8},
        }

    plain, scaled = run_job(rescaled(1, 1)), run_job(rescaled(2.0**-20, 2.0**-40))
    assert plain.summary["step_limited_by"] == scaled.summary["step_limited_by"]
    np.testing.assert_array_equal(plain.frame()["rho"], scaled.frame()["rho"])


def tube(along):
    """A Ten Moment shock tube under a force, between a wall and an outflow, along x or y."""
    a, b = ("1", "2") if along == "x" else ("2", "1")
    states = {
        "rho": (1, 0.125),
        f"v{a}": (0.3, 0),
        f"v{b}": (-0.2, 0.4),
        f"p{a}{a}": (2, 0.2),
        "p12": (0.05, 0.1),
        f"p{b}{b}": (0.6, 0.2),
    }
    sides = ["left", "right", "bottom", "top"][:: 1 if along == "x" else -1]
    ends = ["wall", "outflow"][:: 1 if along == "x" else -1]
    return {
        "equation": "ten_moment",
        "domain": {"x": [0, 1], "y": [0, 1], "cells": [20, 2] if along == "x" else [2, 20]},
        "initial": {name: f"{along} < 0.5 ? {lo} : {hi}" for name, (lo, hi) in states.items()},
        "boundary": dict(zip(sides, [*ends, "periodic", "periodic"])),
        "source": {"potential": f"sin(3*{along} - t)"},
        "time": {"end": 0.2, "step": 5e-4},
        "output": {"frames": 1},
    }


@pytest.mark.parametrize("limiter", LIMITERS, ids=str)
@pytest.mark.parametrize("degree", DEGREES)
def test_tube_along_x_is_the_tube_along_y(run_job, degree, limiter):
    scheme = {"degree": degree, "limiter": limiter}
    jobs = [{**tube(along), "scheme": scheme} for along in "xy"]
    frames = [run_job(job).frame() for job in jobs]
    for in_x, in_y in zip(jobs[0]["initial"], jobs[1]["initial"]):
        np.testing.assert_allclose(frames[0][in_x], frames[1][in_y].T, rtol=0, atol=1e-10)
