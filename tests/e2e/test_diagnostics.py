"""`output.fields`, `output.integrals` and a frame's `formula`, against numpy on the frames."""

import json
import math

import numpy as np
import pytest
from conftest import overridden

JOB = {
    "equation": "ten_moment",
    "domain": {"x": [0, 1], "y": [-1, 1], "cells": [5, 3]},
    "parameters": {"T": "(p11 + p22)/(2*rho)", "S": "log(det_p/rho^4)"},
    "initial": {"rho": "2 + sin(2*pi*x)", "v1": 1, "p11": 2, "p12": "0.1*cos(pi*y)", "p22": 1},
    "exact": {"later": "x + t + 1"},
    "boundary": "periodic",
    "time": {"end": 0.02},
    "output": {
        "frames": 1,
        "formats": ["csv"],
        "fields": {"T": "T", "S": "S", "E11": "E11", "later": "x + t", "c": "sqrt(3*T)*later"},
        "integrals": {"mass": "rho", "heat": "rho*T", "moment": "y^2*c", "area": 1},
        "probes": {"here": [0.3, 0.1]},
    },
}


def frame_of(lwfr, run, *options):
    process = lwfr("frame", run.folder, "last", *options)
    assert process.returncode == 0, process.stderr
    return json.loads(process.stdout)


@pytest.fixture(scope="module")
def run(run_job):
    return run_job(JOB)


def test_fields_are_held_like_variables(run):
    f = run.frame()
    assert f["T"] == pytest.approx((f["p11"] + f["p22"]) / (2 * f["rho"]), rel=1e-14)
    assert f["S"] == pytest.approx(np.log((f["p11"] * f["p22"] - f["p12"] ** 2) / f["rho"] ** 4))
    assert f["E11"] == pytest.approx((f["p11"] + f["rho"] * f["v1"] ** 2) / 2, rel=1e-14)
    assert f["c"] == pytest.approx(np.sqrt(3 * f["T"]) * (f["x"] + 0.02), rel=1e-14)
    assert run.table("frame-0001.csv")["T"] == list(f["T"].flat)
    assert run.summary["range"]["T"] == [f["T"].min(), f["T"].max()]
    assert run.summary["probes"]["here"]["later"] == run.history["here.later"][-1] == 0.32
    assert run.summary["errors"]["later"]["linf"] == pytest.approx(1)


def test_integrals_are_the_frames_weighted_sums(run):
    for index in (0, -1):
        f = run.frame(index)
        weights = np.outer(f["weight_y"], f["weight_x"])
        expected = {"heat": f["rho"] * f["T"], "moment": f["y"][:, None] ** 2 * f["c"], "area": 1}
        for name, values in expected.items():
            found = run.history[f"integral_{name}"][index]
            assert found == pytest.approx((weights * values).sum(), rel=1e-14)
    assert run.history["integral_mass"] == pytest.approx(run.history["total_rho"], rel=1e-14)
    last = {name: run.history[f"integral_{name}"][-1] for name in JOB["output"]["integrals"]}
    assert run.summary["integrals"] == last


def test_threads_change_no_bit(run_job):
    changes = {"/domain/cells": [11, 59], "/time/end": 1e-3, "/output/formats": []}
    one, three = (run_job(JOB, {**changes, "/resources/threads": n}) for n in (1, 3))
    assert one.history == three.history
    assert np.array_equal(one.frame()["S"], three.frame()["S"])


def test_a_formula_is_evaluated_on_a_stored_frame(lwfr, run):
    fields = frame_of(lwfr, run, "--formula", "det_p*T + c", "--y", "0.2", "--points", "7")[
        "fields"
    ]
    f = {name: np.array(values) for name, values in fields.items()}
    assert f["formula"] == pytest.approx((f["p11"] * f["p22"] - f["p12"] ** 2) * f["T"] + f["c"])
    alone = frame_of(lwfr, run, "--formula=-x", "--fields", "formula", "--y", "0", "--points", "2")
    assert alone["fields"] == {"formula": [-0.25, -0.75]}


def test_a_wrong_formula_is_explained(lwfr, run):
    process = lwfr("frame", run.folder, "0", "--formula", "2*roh")
    assert process.returncode == 2
    assert process.stderr.startswith('lwfr: in the formula, unknown name "roh" at column 3; did')


def test_a_typed_equation_lends_its_outputs_and_constraints(lwfr, run_job):
    job = {
        "equation": {
            "type": "custom",
            "variables": ["u"],
            "flux_x": ["u"],
            "speed_x": 1,
            "constraints": ["u", "1 - u"],
            "outputs": {"formula": "2*u"},
        },
        "domain": {"x": [0, 1], "cells": 4},
        "initial": {"u": "x < 0.25"},
        "boundary": "periodic",
        "time": {"end": 0.01},
        "output": {"fields": {"room": "constraint_2"}, "integrals": {"twice": "formula"}},
    }
    run = run_job(job)
    assert run.frame()["room"] == pytest.approx(1 - run.frame()["u"], abs=1e-13)
    assert run.summary["integrals"] == {"twice": pytest.approx(0.5)}
    process = lwfr(
        "frame", run.folder, "0", "--formula", "formula + 1", "--points", "2", "--x=0,0.5"
    )
    assert process.stdout.count('"formula"') == 1
    assert json.loads(process.stdout)["fields"]["formula"] == pytest.approx([3, 1])


def test_an_integral_with_no_value_is_null_and_warns(run_job):
    run = run_job(JOB, {"/output/integrals": {"bad": "log(y)"}})
    assert run.summary["integrals"] == {"bad": None} and math.isnan(run.history["integral_bad"][0])
    assert "The integral bad is unknown" in run.summary["warnings"][0]


def test_a_job_without_them_is_filled_in_without_them(lwfr):
    job = overridden(JOB, {"/output": None, "/exact": None})
    filled = json.loads(lwfr("check", "-", input=json.dumps(job)).stdout)
    assert not {"fields", "integrals", "from", "start"} & {
        *filled,
        *filled["output"],
        *filled["time"],
    }


@pytest.mark.parametrize(
    "pointer, value, words",
    [
        ("/output/fields/rho", "rho", "hold"),
        ("/output/fields/alpha", 1, "results use that name"),
        ("/output/fields/T", "2*T", "means something else"),
        ("/output/fields/m1", "m2", "means something else"),
        ("/output/fields/a,b", 1, "cannot name a field"),
        ("/output/integrals/=a", 1, "cannot name an integral"),
        ("/output/integrals", {f"i{n}": n for n in range(33)}, "at most 32"),
        ("/output/integrals", {"slow": "+".join(f"mod(rho, {n})" for n in range(30))}, "too slow"),
        ("/source/terms/E11", "S", 'depends on "det_p"'),
    ],
)
def test_mistakes(lwfr, pointer, value, words):
    process = lwfr("check", "-", input=json.dumps(overridden(JOB, {pointer: value})))
    (line,) = process.stderr.splitlines()
    assert process.returncode == 2 and f"{pointer}: " in line and words in line
