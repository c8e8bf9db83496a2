"""Diffusion against exact solutions, and against the errors of a separate implementation."""

import json

import numpy as np
import pytest
from conftest import overridden

SMOOTH = {"scheme": {"limiter": "none"}, "output": {"frames": 1, "formats": ["netcdf"]}}
STICKY = {"type": "wall", "no_slip": True}


def scalar(flux, speed, **more):
    return {"type": "custom", "variables": ["u"], "flux_x": [flux], "speed_x": speed, **more}


def following(solution, **job):
    return {**SMOOTH, "initial": solution, "exact": solution, **job}


def error(run, name):
    return run.summary["errors"][name]["l2"]


def drift(run, name):
    totals = run.summary["totals"]
    return abs(totals["final"][name] / totals["initial"][name] - 1)


TILTED = following(
    {"u": "exp(-0.072*pi^2*t)*sin(2*pi*(x + y - 2*t))"},
    equation=scalar("u", 1, flux_y=["u"], speed_y=1),
    domain={"x": [0, 1], "y": [0, 1], "cells": 12},
    boundary="periodic",
    diffusion={
        "flux_x": {"u": "0.008*grad_x(u) + 0.004*grad_y(u)"},
        "flux_y": {"u": "0.004*grad_x(u) + 0.002*grad_y(u)"},
    },
    time={"end": 0.25},
)
BURGERS = following(
    {"u": "(1 - tanh((x + 0.1 - t/2)/0.08))/2"},
    equation=scalar("u^2/2", "u"),
    domain={"x": [-1, 1], "cells": 40},
    boundary="outflow",
    diffusion={"flux_x": {"u": "0.02*grad_x(u)"}},
    time={"end": 0.4},
)
COUETTE = following(
    {"rho": "1/(1.4 - 0.4*x^2)", "v2": "2*x", "p": 1},
    equation="euler",
    domain={"x": [0, 1], "cells": 8},
    boundary={"left": STICKY, "right": {**STICKY, "velocity": [0, 2], "temperature": 1}},
    diffusion={"viscosity": 0.02, "conductivity": 0.1},
    time={"end": 2},
)
HEAT = following(
    {"u": "exp(-pi^2*t)*cos(pi*x)"},
    equation=scalar(0, 0),
    domain={"x": [0, 1], "cells": 16},
    boundary="outflow",
    diffusion={"flux_x": {"u": "grad_x(u)"}},
    time={"end": 0.2},
)


def becker():
    """Becker's Mach 2 shock. Its implicit profile is tabulated far more finely than the error."""
    v = 0.375 + 0.625 / (1 + np.exp(np.linspace(-26, 33, 19000)))
    place = 14 * 0.02 / 9 * (1.6 * np.log((1 - v) / 0.3125) - 0.6 * np.log((v - 0.375) / 0.3125))
    place, kept = np.unique(place, return_index=True)
    return following(
        {"rho": "1/v", "v1": "v + 0.2", "p": "(1.125 - v^2/2)/(3.5*v)"},
        equation="euler",
        domain={"x": [-1.25, 0.75], "cells": 40},
        tables={"profile": {"x": place.tolist(), "values": v[kept].tolist()}},
        parameters={"v": "profile(x - 0.2*t)"},
        boundary="outflow",
        diffusion={"viscosity": 0.02, "conductivity": "14*0.02/3"},
        time={"end": 0.25},
    )


@pytest.mark.parametrize(
    "job, degree, name, expected",
    [
        (TILTED, 2, "u", 5.639e-4),
        (BURGERS, 3, "u", 1.677e-5),
        (becker(), 3, "rho", 2.154e-4),
        (COUETTE, 3, "rho", 4.982e-7),
    ],
    ids=["tilted", "burgers", "becker", "couette"],
)
def test_smooth_errors(run_job, job, degree, name, expected):
    run = run_job(job, {"/scheme/degree": degree})
    assert error(run, name) == pytest.approx(expected, rel=0.01)


def test_heat_front_stays_above_the_cold_value(run_job):
    front = {"u": "max(1e-6, max(0, 1 - (5*x/a)^2)^0.4/a)"}
    job = following(
        front,
        equation=scalar(0, 0, constraints=["u"]),
        domain={"x": [-1, 1], "cells": 40},
        parameters={"a": "(1 + 90*t)^(2/9)"},
        boundary="outflow",
        diffusion={"flux_x": {"u": "u^2.5*grad_x(u)"}},
        time={"end": 4, "step": 0.04},
    )
    run = run_job(job)
    assert run.summary["errors"]["u"]["l1"] < 1e-3
    assert run.summary["range"]["u"] == pytest.approx([1e-6, 0.26992], rel=2e-3)
    assert drift(run, "u") < 1e-13


@pytest.mark.long
def test_stiff_ablation(run_job):
    job = {
        "equation": "euler",
        "domain": {"x": [0, 1], "cells": 40},
        "initial": {"rho": "x < 0.5 ? 1 : 100", "p": "x < 0.5 ? 1 : 1e-4"},
        "boundary": {"left": {"type": "wall", "temperature": 1}, "right": "wall"},
        "diffusion": {"conductivity": "10*(p/rho)^2.5"},
        "scheme": {"limiter": "blend"},
        "time": {"end": 0.05},
        "output": {"frames": 1},
    }
    run = run_job(job)
    assert run.summary["totals"]["final"]["E"] == pytest.approx(1.46303, rel=3e-3)
    assert drift(run, "rho") < 1e-14
    assert run.summary["diffusion"]["stages"] < 4000


def test_heat_equation_takes_its_own_steps(run_job):
    run = run_job(HEAT)
    assert error(run, "u") < 1e-5
    assert 200 <= run.summary["steps"] < 1000
    assert run.summary["step_limited_by"]["diffusion"] >= 199


def test_source_and_diffusion_reach_their_balance(run_job):
    cold = {"type": "state", "state": {"u": 0}}
    changes = {"/initial/u": 0, "/exact/u": "4*x*(1 - x)", "/boundary": cold, "/time/end": 2}
    assert error(run_job(HEAT, {**changes, "/source/terms/u": 8}), "u") < 1e-3


def test_diffusivity_that_starts_from_zero(run_job):
    changes = {"/diffusion/flux_x/u": "10*t*grad_x(u)", "/time/step": 0.02}
    assert error(run_job(HEAT, {**changes, "/exact/u": "exp(-5*pi^2*t^2)*cos(pi*x)"}), "u") < 3e-4


def test_diffusivity_that_turns_negative_ends_the_run(run_job):
    run = run_job(HEAT, {"/diffusion/flux_x/u": "(1 - 10*t)*grad_x(u)"}, status=1)
    assert "has become negative" in run.summary["failure"]["message"]


def test_stretched_sphere_cools_at_the_right_rate(run_job):
    mode = {"u": "exp(-pi^2*t)*sin(pi*x)/x"}
    changes = {
        "/domain": {"x": [0, 1], "cells": 9, "geometry": "spherical", "spacing": {"x": "1 + x"}},
        "/equation/hoop": [0],
        "/equation/odd_x": [],
        "/boundary": {"left": "axis", "right": {"type": "state", "state": {"u": 0}}},
    }
    assert error(run_job(HEAT, {**changes, "/initial": mode, "/exact": mode}), "u") < 2e-5


@pytest.mark.long
def test_hoop_stresses(run_job):
    """A slow swirl in a cylinder decays like its Bessel mode."""
    job = following(
        {"v3": "1e-6*j1(3.8317059702*x)*cos(pi*y)*exp(-0.1*(3.8317059702^2 + pi^2)*t)"},
        equation={"type": "euler", "components": 3},
        domain={"x": [0, 1], "y": [0, 1], "cells": 6, "geometry": "cylindrical"},
        boundary={"left": "axis", "right": STICKY, "bottom": "wall", "top": "wall"},
        diffusion={"viscosity": 0.1},
        time={"end": 0.3},
    )
    assert error(run_job(job, {"/initial/rho": 1, "/initial/p": 1}), "v3") < 1e-10


def test_sound_in_a_sphere_is_damped_at_the_right_rate(run_job):
    """The lowest mode, with k the first root of tan k = k, and a sound speed of 1."""
    job = {
        **SMOOTH,
        "equation": "euler",
        "domain": {"x": [0, 1], "cells": 10, "geometry": "spherical"},
        "parameters": {
            "k": 4.493409457909,
            "a": "2/3*0.05*k^2",
            "w": "sqrt(k^2 - a^2)",
            "v": "1e-6*(sin(k*x)/(k*x)^2 - cos(k*x)/(k*x))*exp(-a*t)*(cos(w*t) - a/w*sin(w*t))",
        },
        "initial": {"rho": 1, "v1": "v", "p": "1/1.4"},
        "exact": {"v1": "v"},
        "boundary": {"left": "axis", "right": "wall"},
        "diffusion": {"viscosity": 0.05},
        "time": {"end": 1.3},
    }
    assert error(run_job(job), "v1") < 3e-11


@pytest.mark.long
def test_ten_moment_conducts_a_tensor(run_job):
    """Its mode with p11 - p22 turns with the angle, and so decays like J2. The gas has no time to
    move meanwhile."""
    job = {
        **SMOOTH,
        "equation": "ten_moment",
        "domain": {"x": [0, 1], "cells": 10, "geometry": "cylindrical"},
        "parameters": {
            "k": 5.135622301841,
            "d": "0.1*(2*j1(k*x)/(k*x) - j0(k*x))*exp(-100*k^2*t)",
        },
        "initial": {"rho": 1, "p11": "1 + d", "p22": "1 - d"},
        "exact": {"p11": "1 + d"},
        "boundary": {"left": "axis", "right": {"type": "wall", "temperature": 1}},
        "diffusion": {"conductivity": 100},
        "time": {"end": 4e-4, "max_step": 4e-6},
    }
    assert error(run_job(job), "p11") < 2e-6


def test_solid_is_the_same_wall(run_job):
    wall = {**STICKY, "velocity": [0, 2], "temperature": 1}
    changes = {
        "/domain": {"x": [0, 1.375], "cells": 11, "solid": "x > 1"},
        "/boundary": {"left": STICKY, "right": "wall", "solid": wall},
    }
    frames = [run_job(COUETTE, each).frame() for each in ({}, changes)]
    assert frames[1]["rho"][:32] == pytest.approx(frames[0]["rho"], rel=1e-11)


def test_steady_state_is_kept_and_still_feels_a_warmer_wall(run_job):
    def warm(temperature):
        return {"type": "wall", "temperature": temperature}

    job = following(
        {"rho": "(2 - x)^2", "p": "(2 - x)^3/3"},
        equation="euler",
        domain={"x": [0, 1], "cells": 8},
        steady="initial",
        source={"potential": "x"},
        boundary={"left": warm("2/3"), "right": warm("1/3")},
        diffusion={"conductivity": 1},
        time={"end": 0.5},
    )
    assert np.abs(run_job(job).frame()["v1"]).max() < 1e-13
    frame = run_job(job, {"/boundary/left": warm(0.7)}).frame()
    assert frame["p"][0] / frame["rho"][0] == pytest.approx(0.7, abs=0.005)


@pytest.mark.parametrize(
    "geometry, state, terms, balanced",
    [
        ("cartesian", {"rho": "1/(1 + x)", "p": 1}, {}, True),
        ("cartesian", {"rho": "1/(1 + x^2)", "p": 1}, {}, False),
        ("cartesian", {"rho": "1/(1 + x^2)", "p": 1}, {"E": -2}, True),
        # Flow in a channel and in a pipe, which a force drives and which sheds its heat.
        ("cartesian", {"rho": 1, "v2": "1 - x^2", "p": 1}, {"m2": 0.2, "E": "0.2 - 0.6*x^2"}, True),
        (
            "cylindrical",
            {"rho": 1, "v2": "1 - x^2", "p": 1},
            {"m2": 0.4, "E": "0.4 - 0.8*x^2"},
            True,
        ),
        ("cylindrical", {"rho": 1, "v2": "1 - x^2", "p": 1}, {"m2": 0.2}, False),
    ],
)
def test_the_balance_of_a_steady_state_counts_diffusion(
    check_job, geometry, state, terms, balanced
):
    job = {
        "equation": "euler",
        "domain": {"geometry": geometry, "x": [0, 1], "y": [0, 1], "cells": 4},
        "initial": state,
        "steady": "initial",
        "boundary": {"left": "wall", "right": "outflow", "bottom": "periodic", "top": "periodic"},
        "source": {"terms": terms},
        "diffusion": {"viscosity": 0.1, "conductivity": 1},
        "time": {"end": 1},
    }
    assert ("not in balance" in check_job(job)) != balanced


def rough_job(seed):
    random = np.random.default_rng(seed)
    left, right = 10 ** random.uniform(-3, 3, (2, 2))
    hottest = max(left[1] / left[0], right[1] / right[0])
    lightest = min(left[0], right[0])
    return {
        "equation": "euler",
        "domain": {"x": [0, 1], "cells": 21},
        "parameters": {
            "edge": random.uniform(0.3, 0.7),
            "k": 10 ** random.uniform(-3, 0) * lightest * hottest**0.5,
            "T": hottest,
            "n": [0, 0.7, 2.5][seed % 3],
            **dict(zip(["rho_l", "p_l", "rho_r", "p_r"], [*left, *right])),
        },
        "initial": {"rho": "x < edge ? rho_l : rho_r", "p": "x < edge ? p_l : p_r"},
        "boundary": "wall",
        "diffusion": {"conductivity": "k*(p/rho/T)^n"},
        "time": {"end": 0.05 / hottest**0.5},
        "output": {"frames": 1, "formats": ["netcdf"]},
    }


@pytest.mark.parametrize("seed", range(18))
def test_extreme_conduction_stays_admissible_and_conservative(run_job, seed):
    run = run_job(rough_job(seed))
    assert min(run.summary["minima"].values()) > 0
    assert drift(run, "rho") < 1e-12 and drift(run, "E") < 1e-12


@pytest.mark.parametrize(
    "job, pointer, value, place, words",
    [
        (COUETTE, "/diffusion/viscosity", "x - 0.5", "/diffusion/viscosity", "not negative"),
        (COUETTE, "/diffusion/conductivity", -1, "/diffusion/conductivity", "not negative"),
        (COUETTE, "/diffusion/flux_y", {}, "/diffusion/flux_y", "1-D"),
        (COUETTE, "/boundary/right/velocity", [1], "/boundary/right/velocity/0", "slide"),
        (COUETTE, "/boundary/right/temperature", 0, "/boundary/right/temperature", "positive"),
        (COUETTE, "/boundary/left/type", "outflow", "/boundary/left/no_slip", "only with"),
        (COUETTE, "/initial/p", "grad_x(rho)", "/initial/p", "not available"),
        (HEAT, "/diffusion/viscosity", 1, "/diffusion/viscosity", "only for"),
        (HEAT, "/diffusion/flux_x/u", "-grad_x(u)", "/diffusion/flux_x", "negative"),
        (HEAT, "/diffusion/flux_x/u", "grad_x(u) - u", "/diffusion/flux_x/u", "vanish"),
        (HEAT, "/diffusion/flux_x/u", "u", "/diffusion", "nothing diffuses"),
        (HEAT, "/diffusion/flux_x/u", "grad_x(grad_x(u))", "/diffusion/flux_x/u", "slope"),
        (HEAT, "/equation/flux_x", ["grad_x(u)"], "/equation/flux_x/0", "only diffusion"),
        (TILTED, "/diffusion/flux_x/u", "0.008*grad_x(u) + grad_y(u)", "/diffusion", "negative"),
        (
            COUETTE,
            "/diffusion",
            {"flux_x": {"m1": "grad_x(m2)", "m2": "-grad_x(m1)"}},
            "/diffusion/flux_x",
            "Hall",
        ),
    ],
)
def test_refusals(lwfr, job, pointer, value, place, words):
    process = lwfr("check", "-", input=json.dumps(overridden(job, {pointer: value})))
    assert process.returncode == 2
    assert f"{place}: " in process.stderr and words in process.stderr


def test_wall_that_nothing_feels_is_warned_of(lwfr):
    process = lwfr("check", "-", input=json.dumps(overridden(COUETTE, {"/diffusion": None})))
    assert process.returncode == 0
    assert "slips" in process.stderr and "no heat passes" in process.stderr
