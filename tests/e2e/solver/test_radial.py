"""Cylinders and spheres. The pinned figures are those of an independent implementation."""

import math

import numpy as np
import pytest
from pytest import approx
from reference.sedov import Sedov

GEOMETRY = {1: "cylindrical", 2: "spherical"}
BLENDED = {"degree": 2, "limiter": "blend"}
SEDOV_ENERGY = {1: 0.311357, 2: 0.851072}


def smooth(equation, domain, state, degree, end, **parameters):
    """A job whose outer sides hold its exact solution."""
    sides = ["right", "bottom", "top"] if "y" in domain else ["right"]
    return {
        "equation": equation,
        "domain": domain,
        "parameters": parameters,
        "initial": state,
        "exact": state,
        "boundary": {"left": "axis", **dict.fromkeys(sides, {"type": "state", "state": state})},
        "scheme": {"degree": degree, "limiter": "none"},
        "time": {"end": end},
        "output": {"frames": 1},
    }


def cloud(k, degree, equation="euler"):
    """A Gaussian cloud that expands into vacuum."""
    pressures = ["p"] if equation == "euler" else ["p11", "p22"]
    return smooth(
        {"type": "euler", "gamma": 1 + 2 / (k + 1)} if equation == "euler" else equation,
        {"geometry": GEOMETRY[k], "x": [0, 2], "cells": 16},
        {"rho": "n", "v1": "x*t/a", **dict.fromkeys(pressures, "n/a")},
        degree,
        0.3,
        a="1 + t^2",
        n=f"exp(-x^2/(2*a))/a^{(k + 1) / 2}",
    )


RZ = {"geometry": "cylindrical", "x": [0, 2], "y": [-1, 1], "cells": 8}


def round_cloud(degree):
    state = {"rho": "n", "v1": "x*t/a", "v2": "y*t/a", "p": "n/a"}
    gas = {"type": "euler", "gamma": 5 / 3}
    return smooth(gas, RZ, state, degree, 0.1, a="1 + t^2", n="exp(-(x^2 + y^2)/(2*a))/a^1.5")


def swirling_cloud(degree):
    velocity = {"v1": "1.25*x*t/a", "v2": "2*y*t/b", "v3": "x/(2*a)"}
    return smooth(
        {"type": "ten_moment", "components": 3},
        RZ,
        {"rho": "n", **velocity, "p11": "n/a", "p22": "2*n/b", "p33": "n/a"},
        degree,
        0.1,
        a="1 + 1.25*t^2",
        b="1 + 2*t^2",
        n="exp(-x^2/(2*a) - y^2/(2*b))/(a*sqrt(b))",
    )


def error(run, variable="rho"):
    return run.summary["errors"][variable]["l2"]


@pytest.mark.parametrize(
    "k, degree, expected, order",
    [
        (1, 1, 2.9237e-4, 2.0),
        (1, 2, 9.0691e-6, 2.5),
        (1, 3, 6.9682e-8, 4.0),
        (1, 4, 2.1105e-9, 4.4),
        (2, 1, 2.9761e-4, 2.0),
        (2, 2, 9.0722e-6, 2.8),
        (2, 3, 8.0193e-8, 4.2),
        (2, 4, 4.4426e-9, 4.9),
    ],
)
def test_a_cloud_expands(run_job, k, degree, expected, order):
    coarse, fine = (error(run_job(cloud(k, degree), {"/domain/cells": n})) for n in (16, 32))
    assert coarse == approx(expected, rel=0.01)
    assert math.log2(coarse / fine) == approx(order, abs=0.1)


@pytest.mark.parametrize("k, expected", [(1, 7.3148e-8), (2, 9.9300e-8)])
def test_a_ten_moment_cloud_expands(run_job, k, expected):
    assert error(run_job(cloud(k, 3, "ten_moment"))) == approx(expected, rel=0.01)


@pytest.mark.parametrize(
    "make, degree, expected",
    [
        (round_cloud, 1, 1.5847e-3),
        (round_cloud, 2, 6.0163e-5),
        (round_cloud, 3, 1.5077e-6),
        (round_cloud, 4, 4.5273e-8),
        (swirling_cloud, 1, 1.5923e-3),
        (swirling_cloud, 2, 7.2870e-5),
        (swirling_cloud, 3, 1.6398e-6),
        (swirling_cloud, 4, 5.0279e-8),
    ],
)
def test_a_cloud_expands_in_r_and_z(run_job, make, degree, expected):
    coarse, fine = (error(run_job(make(degree), {"/domain/cells": n})) for n in (4, 8))
    assert fine == approx(expected, rel=0.01)
    assert math.log2(coarse / fine) == approx(degree + 1, abs=0.2)


@pytest.mark.parametrize(
    "degree, expected", [(1, 9.9114e-4), (2, 1.0196e-5), (3, 2.5193e-7), (4, 1.7534e-9)]
)
def test_sound_rings_in_a_typed_sphere(run_job, degree, expected):
    sound = {"flux_x": ["v", "p"], "hoop": [0, "p"], "speed_x": 1, "odd_x": ["v"]}
    job = smooth(
        {"type": "custom", "variables": ["p", "v"], **sound},
        {"geometry": "spherical", "x": [0, 1], "cells": 16},
        {"p": "sin(s)/s*cos(w*t)", "v": "(sin(s)/s - cos(s))/s*sin(w*t)"},
        degree,
        0.5,
        w=4.493409457909064,
        s="w*x",
    )
    assert error(run_job(job, {"/boundary/right": "wall"}), "p") == approx(expected, rel=0.01)


def vessel(k, initial, radius=1.2, cells=30, end=1):
    return {
        "equation": "euler",
        "domain": {"geometry": GEOMETRY[k], "x": [0, radius], "cells": cells},
        "initial": initial,
        "boundary": {"left": "axis", "right": "wall"},
        "scheme": BLENDED,
        "time": {"end": end},
        "output": {"frames": 1},
    }


def assert_conserved(run):
    totals = run.summary["totals"]
    for variable in "rho", "E":
        assert totals["final"][variable] == approx(totals["initial"][variable], rel=1e-13, abs=0)


@pytest.mark.parametrize("inner", [0, 0.5])
@pytest.mark.parametrize("k", GEOMETRY)
def test_a_gas_at_rest_stays_so_and_fills_the_true_volume(run_job, k, inner):
    job = vessel(k, {"rho": 1, "p": 1}, cells=10, end=0.2)
    run = run_job(job, {"/domain/x": [inner, 1.2], "/boundary": "wall"})
    frame = run.frame()
    assert run.summary["steps"] >= 25
    assert max(abs(frame["rho"] - 1).max(), abs(frame["v1"]).max()) < 1e-14
    volume = 2 * k * math.pi * (1.2 ** (k + 1) - inner ** (k + 1)) / (k + 1)
    assert run.summary["totals"]["final"]["rho"] == approx(volume, rel=1e-14)
    assert frame["weight_x"].sum() == approx(volume, rel=1e-14)


@pytest.mark.parametrize("k", GEOMETRY)
def test_a_charge_smaller_than_a_cell_has_its_energy(run_job, k):
    charge = {"rho": 1, "p": "x < 0.013 ? 1e6 : 1e-6"}
    run = run_job(vessel(k, charge, end=1e-5))
    energy = 2.5e6 * 2 * k * math.pi * 0.013 ** (k + 1) / (k + 1)
    assert run.summary["totals"]["initial"]["E"] == approx(energy, rel=1e-3)
    assert abs(run.frame(0)["rho"] - 1).max() < 1e-14


@pytest.mark.parametrize("k, plateau", [(1, 15.78), (2, 61.58)])
def test_noh_compresses(run_job, k, plateau):
    stream = {"rho": f"(1 + t/x)^{k}", "v1": -1, "p": 1e-6}
    changes = {
        "/equation": {"type": "euler", "gamma": 5 / 3},
        "/boundary/right": {"type": "state", "state": stream},
    }
    frame = run_job(vessel(k, {**stream, "rho": 1}, 0.4, 40, 0.6), changes).frame()
    inside = (frame["x"] > 0.1) & (frame["x"] < 0.17)
    assert frame["rho"][inside].mean() == approx(plateau, rel=0.01)


@pytest.mark.parametrize(
    "k, peak, radius, steps", [(1, 3.633, 0.740, 868), (2, 3.570, 0.995, 4555)]
)
def test_sedov_blasts(run_job, k, peak, radius, steps):
    pressure = 0.4 * SEDOV_ENERGY[k] * (k + 1) / (2 * k * math.pi)
    run = run_job(vessel(k, {"rho": 1, "p": f"x < dx ? {pressure}/dx^{k + 1} : 1e-10"}))
    frame = run.frame()
    assert run.summary["totals"]["initial"]["E"] == approx(SEDOV_ENERGY[k], rel=1e-7)
    assert frame["rho"].max() == approx(peak, rel=0.01)
    assert run.summary["steps"] == approx(steps, rel=0.01)
    assert frame["x"][frame["rho"].argmax()] == approx(radius, abs=1e-3)
    assert run.summary["rejected_steps"] == 0
    assert_conserved(run)


def test_a_spherical_blast_is_round_in_r_and_z(run_job):
    pressure = 800 * SEDOV_ENERGY[2] / (4 * math.pi)
    job = vessel(1, {"rho": 1, "p": f"x < dx && y < dy ? {pressure} : 1e-10"}, cells=12)
    run = run_job(job, {"/domain/y": [0, 1.2], "/boundary": "wall"})
    frame = run.frame()
    for cut, peak, radius in (frame["rho"][:, 0], 2.48, 0.99), (frame["rho"][0], 2.56, 1.01):
        assert cut.max() == approx(peak, rel=0.03)
        assert frame["x"][cut.argmax()] == approx(radius, abs=0.005)
    assert run.summary["rejected_steps"] == 0
    assert_conserved(run)


def test_the_sedov_example_converges_to_the_exact_solution(run_job, example):
    exact = Sedov(2)
    assert exact.energy == approx(SEDOV_ENERGY[2], rel=1e-4)
    errors = []
    for cells in 20, 60:
        frame = run_job(example("euler-sedov-sphere", {"/domain/cells": cells})).frame()
        miss = abs(frame["rho"] - exact.density(frame["x"]))
        errors.append(np.average(miss, weights=frame["weight_x"]))
    assert errors[1] < min(errors[0] / 2, 0.1)
