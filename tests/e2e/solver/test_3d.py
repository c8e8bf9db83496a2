"""Three dimensions. Each equation, degree and limiter takes seconds to compile: few are used."""

import json
import math
import re

import numpy as np
import pytest
from pytest import approx
from reference.flows import AXES, box, density_wave
from reference.sedov import Sedov

SIDES = [("left", "right"), ("bottom", "top"), ("back", "front")]


@pytest.mark.parametrize("degree, cells", [(1, 10), (3, 5)])
def test_a_wave_converges_at_the_full_order(run_job, degree, cells):
    coarse, fine = (run_job(density_wave([n] * 3, degree)).summary for n in (cells, 2 * cells))
    order = math.log2(coarse["errors"]["rho"]["l2"] / fine["errors"]["rho"]["l2"])
    assert order > degree + 0.8
    assert fine["totals"]["final"] == approx(fine["totals"]["initial"], rel=1e-13, abs=0)


def in_plane(equation, scheme, axes, dimensions):
    """A job whose data vary along the first two of `axes`, with every kind of side and source."""
    a, b = (AXES[axis] for axis in axes[:2])
    i, j, k = (axis + 1 for axis in axes)
    pressure = f"{a} < 0.4 && {b} < 0.5 ? jump : 1"
    state = {
        "rho": f"1 + {a}*{b}/4",
        f"v{i}": 0.3,
        f"v{j}": f"(jump - 1)*(2 - {a})/20",
        f"v{k}": f"1 + {b}/9",
    }
    if equation == "euler":
        state["p"] = pressure
    else:
        state |= {f"p{i}{i}": pressure, f"p{j}{j}": 1.5, f"p{k}{k}": pressure}
        state |= {f"p{min(i, j)}{max(i, j)}": 0.2, f"p{min(j, k)}{max(j, k)}": -0.1}
    inflow = {"type": "state", "state": {**state, "rho": f"1 + ({a} + t/9)*{b}/4"}}
    kinds = [(inflow, "outflow"), ("wall", [{**inflow, "where": f"{a} > 0.6"}, "wall"])]
    kinds.append(("periodic", "periodic"))
    return {
        "equation": {"type": equation, "components": 3},
        "domain": box([[10, 6, 2][axes.index(axis)] for axis in range(dimensions)]),
        "initial": state,
        "boundary": {
            side: kind
            for axis in range(dimensions)
            for side, kind in zip(SIDES[axis], kinds[axes.index(axis)])
        },
        "source": {"potential": f"{a}*sin({b} + t)", "terms": {f"m{k}": f"-rho*{b}"}},
        "scheme": scheme,
        "time": {"end": 0.06, "step": 0.002},
        "output": {"frames": 1},
    }


def renamed(variable, axes):
    """What a variable of the 2-D job is called when its axes are those."""
    digits = sorted(str(axes[int(digit) - 1] + 1) for digit in variable if digit.isdigit())
    return variable.rstrip("123") + "".join(digits)


@pytest.mark.parametrize(
    "equation, scheme, jump, tolerance",
    [
        # Above degree 1, a face's flux and the element's own differ by the error of the step.
        ("euler", {"degree": 2, "limiter": "none"}, 1.001, 0.002**3),
        ("ten_moment", {"degree": 1, "limiter": "blend"}, 1.001, 1e-12),
        ("euler", {"degree": 1, "limiter": "tvb"}, 3, 1e-12),
        # Where alpha is between 0 and 1, the two schemes differ in their flux along the third axis.
        ("euler", {"degree": 2}, 3, 1e-4),
        ("ten_moment", {"degree": 1, "limiter": "blend"}, 3, 1e-4),
    ],
)
def test_data_in_any_plane_give_the_2d_run(run_job, equation, scheme, jump, tolerance):
    job = in_plane(equation, scheme, (0, 1, 2), 2)
    changes = {"/parameters/jump": jump}
    flat = run_job(job, changes)
    assert (flat.summary["limited"]["shock"] > 0) == (jump == 3)
    expected = flat.frame()
    for axes in (0, 1, 2), (2, 0, 1), (1, 2, 0):
        frame = run_job(in_plane(equation, scheme, axes, 3), changes).frame()
        for variable in job["initial"]:
            values = frame[renamed(variable, axes)].T.transpose(axes).T
            assert abs(values - expected[variable]).max() < tolerance, (axes, variable)


def along_z(job):
    """A 1-D job of a typed equation, turned to run along z on one cell across."""
    turned = json.loads(re.sub(r"(\b|(?<=grad_))x\b", "z", json.dumps(job)))
    for key, value in job["equation"].items():
        if key.endswith("_x"):
            across = [0] * len(value) if key == "flux_x" else 0
            turned["equation"] |= {key: across, key[:-1] + "y": across}
            turned["equation"][key[:-1] + "z"] = value
    turned["domain"] = box([1, 1, job["domain"]["cells"]])
    sides = turned["boundary"]
    turned["boundary"] = dict.fromkeys(SIDES[0] + SIDES[1], "periodic")
    turned["boundary"] |= {"back": sides["left"], "front": sides["right"]}
    return turned


WATER = {"flux_x": ["m", "m^2/h"], "speed_x": "abs(m/h) + 1.2*sqrt(h)", "constraints": ["h"]}
FEATURES = {
    "materials": {
        "equation": {"flux_x": ["m/Z", "Z*h"], "speed_x": 1},
        "parameters": {"Z": "x < 0.5 ? 1 : 30"},
    },
    "products and an outlet": {
        "equation": WATER,
        "source": {"terms": {"m": "-h*grad_x(h)"}},
        "boundary": {"left": "outflow", "right": {"type": "state", "state": {"h": 1, "m": "m"}}},
    },
    "a dry bed": {
        "equation": WATER,
        "source": {"terms": {"m": "-h*grad_x(h + x/4)"}},
        "initial": {"h": "x < 0.5 ? 1 : 0", "m": 0},
    },
    "steady": {"equation": WATER | {"flux_x": ["m", "m^2/h + h^2/9"]}, "steady": {"h": 1, "m": 0}},
    "a flux of time, with diffusion": {
        "equation": {"flux_x": ["m*cos(t)", "h"], "speed_x": 1},
        "diffusion": {"flux_AXIS": {"m": "grad_x(m)/100"}},
    },
}


def line_job(*names):
    job = {
        "domain": {"x": [0, 1], "cells": 12},
        "initial": {"h": "1 + sin(3*x)/9", "m": "x/9"},
        "boundary": {"left": "outflow", "right": "outflow"},
        "scheme": {"degree": 1},
        "time": {"end": 0.1, "step": 0.005},
        "output": {"frames": 1},
    }
    for name in names:
        job |= FEATURES[name]
    return job | {"equation": {"type": "custom", "variables": ["h", "m"], **job["equation"]}}


@pytest.mark.long
@pytest.mark.parametrize("name", FEATURES)
def test_a_feature_acts_along_z_as_along_x(run_job, name):
    job = line_job(name)
    line, column = (
        run_job(json.loads(json.dumps(each).replace("AXIS", axis))).frame()
        for each, axis in ((job, "x"), (along_z(job), "z"))
    )
    assert abs(line["m"]).max() > 0.01
    # Between materials the waves are found by differences, which amplify rounding.
    assert column["m"][:, 0, 0] == approx(line["m"], abs=1e-8 if name == "materials" else 1e-12)


@pytest.mark.long
@pytest.mark.parametrize(
    "limiter, names",
    [
        ("sharp", ["products and an outlet", "a flux of time, with diffusion", "materials"]),
        ("blend", ["a dry bed"]),
        ("sharp", ["products and an outlet", "steady"]),
    ],
)
def test_features_compile_together(run_job, limiter, names):
    """Each with an implicit source, uneven cells and a solid."""
    job = line_job(*names) | {"boundary": {"left": "wall", "right": "wall"}}

    if "materials" in names:
        job["equation"] |= {"flux_x": ["m*cos(t)/Z", "Z*h"], "speed_x": 2}
    job = json.loads(json.dumps(along_z(job)).replace("AXIS", "z"))
    job["equation"] |= {"odd_x": [], "odd_y": [], "odd_z": ["m"]}
    job["source"] = {"terms": {"m": job["source"]["terms"]["m"] + " - 9*m"}, "implicit": True}
    job["domain"] |= {"spacing": {"z": "2 + z"}, "solid": "z > 0.9"}
    totals = run_job(job, {"/scheme/limiter": limiter}).summary["totals"]
    assert totals["final"]["h"] == approx(totals["initial"]["h"], rel=1e-13)


def test_a_blast_is_a_sphere(run_job, example):
    run = run_job(example("euler-sedov-3d", {"/domain/cells": 8, "/boundary": "wall"}))
    frame, totals = run.frame(), run.summary["totals"]
    assert totals["initial"]["E"] == approx(Sedov(2).energy / 8, rel=1e-4)
    assert totals["final"]["E"] == approx(totals["initial"]["E"], rel=1e-13)
    x, rho = frame["x"], frame["rho"]
    assert abs(rho - rho.transpose(1, 2, 0)).max() < 1e-8
    for radii, cut in (x, rho[0, 0]), (math.sqrt(3) * x, np.einsum("iii->i", rho)):
        assert radii[cut.argmax()] == approx(1, abs=0.1)


def test_bad_data_are_refused_with_their_place(run_job):
    job = density_wave([4, 4, 4], 1)
    run = run_job(job, {"/initial/p": "z - 0.5"}, status=2)
    assert "not admissible at x = 0.0528312, y = 0.0528312, z = 0.0528312" in run.process.stderr
