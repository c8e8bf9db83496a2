"""Probes, against the frames' polynomials as numpy evaluates them."""

import json

import numpy as np
import pytest
from conftest import overridden
from numpy.polynomial import Polynomial

GAMMA = 1.4
VARIABLES = ("rho", "v1", "v2", "p")
JOB = {
    "equation": "euler",
    "domain": {"x": [0, 1], "y": [-1, 2], "cells": [10, 3]},
    "initial": {"rho": "2 + sin(7*x + y)", "v1": "x*y", "v2": 0.3, "p": "2 + cos(3*y)*x"},
    "boundary": {"left": "periodic", "right": "periodic", "bottom": "wall", "top": "outflow"},
    "scheme": {"degree": 2},
    "time": {"end": 0.01},
    "output": {"frames": 2},
}
LINE = {
    "equation": "euler",
    "domain": {"x": [0, 1], "cells": 4},
    "initial": {"rho": "1 + x", "p": 1},
    "boundary": "outflow",
    "time": {"end": 0.05},
}
# Each point, and where it lies along x and along y, as (cell, fraction of the cell).
PLACES = {
    "inside": ([0.42, 0.25], [(4, 0.2)], [(1, 0.25)]),
    "face": ([0.3, 0.25], [(2, 1), (3, 0)], [(1, 0.25)]),
    "corner": (["7*dx", 1], [(6, 1), (7, 0)], [(1, 1), (2, 0)]),
    "seam": ([0, -1], [(9, 1), (0, 0)], [(0, 0)]),
    "Seam": ([1, "2 + 4e-16"], [(9, 1), (0, 0)], [(2, 1)]),
    "Zündung <b> 0.5": ([0.95, 2], [(9, 0.5)], [(2, 1)]),
}


def evaluate(frame, along_x, along_y):
    nodes = (np.polynomial.legendre.leggauss(3)[0] + 1) / 2
    basis = [Polynomial.fit(nodes, unit, 2) for unit in np.eye(3)]
    (i, xi), (j, eta) = along_x, along_y
    rho, v1, v2, p = (frame[name][3 * j : 3 * j + 3, 3 * i : 3 * i + 3] for name in VARIABLES)
    conserved = np.array([rho, rho * v1, rho * v2, p / (GAMMA - 1) + rho * (v1**2 + v2**2) / 2])
    rho, m1, m2, energy = conserved @ [b(xi) for b in basis] @ [b(eta) for b in basis]
    return [rho, m1 / rho, m2 / rho, (GAMMA - 1) * (energy - (m1**2 + m2**2) / (2 * rho))]


def test_probes_follow_the_polynomials(run_job):
    run = run_job(JOB, {"/output/probes": {name: place[0] for name, place in PLACES.items()}})
    history = run.history
    for index in range(3):
        frame = run.frame(index)
        row = history["t"].index(frame["time"])
        for name, (_, xs, ys) in PLACES.items():
            expected = np.mean([evaluate(frame, x, y) for x in xs for y in ys], axis=0)
            found = [history[f"{name}.{variable}"][row] for variable in VARIABLES]
            assert found == pytest.approx(expected, abs=1e-12), name
    assert run.summary["probes"] == {
        name: {variable: history[f"{name}.{variable}"][-1] for variable in VARIABLES}
        for name in PLACES
    }


def test_the_most_probes_stay_physical_beside_a_jump(run_job):
    probes = {f"{i:063}": i / 63 for i in range(64)}
    jump = {"/initial/rho": "x < 0.4 ? 1 : 1e-6", "/initial/p": "x < 0.4 ? 1 : 1e-9"}
    history = run_job(LINE, {**jump, "/output/probes": probes}).history
    assert min(min(history[f"{name}.{key}"]) for name in probes for key in ("rho", "p")) > 0
    assert history[f"{0:063}.rho"][0] == pytest.approx(1)
    assert history[f"{63:063}.rho"][0] == pytest.approx(1e-6)


def test_probes_carry_on_across_a_resume(lwfr, run_job, tmp_path):
    job = overridden(LINE, {"/output/probes": {"a": [0.6]}})
    unbroken = run_job(job)
    for resources, status in (({"wall_seconds": 1e-30}, 1), ({}, 0)):
        text = json.dumps({**job, "resources": resources})
        assert lwfr("run", "-", "--out", tmp_path, "--resume", input=text).returncode == status
    assert (tmp_path / "history.csv").read_text() == (unbroken.folder / "history.csv").read_text()
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert summary["probes"] == unbroken.summary["probes"]


def test_every_wrong_probe_is_named(lwfr):
    wrong = {
        "far": ([0.5, 2.001], "outside the domain: y = 2.001 is not between -1 and 2"),
        "short": ([0.5], "the domain is 2-D"),
        "comma": ([0, 5, 1], "decimal comma"),
        "moving": (["t", 0], "must be a constant"),
        "object": ({"x": 0, "y": 0}, "expected a point [x, y]"),
        "=1+1": ([0, 0], "cannot name a probe"),
        "a,b": ([0, 0], "cannot name a probe"),
        "n" * 64: ([0, 0], "at most 63 bytes"),
    }
    job = overridden(JOB, {"/output/probes": {name: case[0] for name, case in wrong.items()}})
    process = lwfr("check", "-", input=json.dumps(job))
    assert process.returncode == 2
    for name, (_, words) in wrong.items():
        lines = [line for line in process.stderr.splitlines() if f"/output/probes/{name}" in line]
        assert len(lines) == 1 and words in lines[0]


def test_probes_are_not_blamed_for_a_wrong_domain(lwfr):
    job = overridden(LINE, {"/domain/x": [0, "L"], "/output/probes": {"a": [5]}})
    report = lwfr("check", "-", input=json.dumps(job)).stderr
    assert "/domain/x/1" in report and "probe" not in report
