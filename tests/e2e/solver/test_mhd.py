"""The library's magnetohydrodynamics."""

import numpy as np
import pytest
from pytest import approx

SQUARE = {"equation": "mhd", "boundary": "periodic", "output": {"frames": 1}}


@pytest.mark.parametrize("degree", [2, 3])
def test_the_circularly_polarised_alfven_wave_has_the_full_order(run_job, degree):
    state = {"rho": 1, "p": 0.1, "v1": "-a*s", "v2": "a*c", "v3": "b"}
    state |= {"Bx": "c - a*s", "By": "s + a*c", "Bz": "b"}
    job = SQUARE | {
        "parameters": {
            "c": "2/sqrt(5)",
            "s": "1/sqrt(5)",
            "a": "0.1*sin(2*pi*(c*x + s*y + t))",
            "b": "0.1*cos(2*pi*(c*x + s*y + t))",
        },
        "domain": {"x": [0, "1/c"], "y": [0, "1/s"]},
        "initial": state,
        "exact": {"By": state["By"], "Bz": "b"},
        "scheme": {"degree": degree},
        "time": {"end": 0.5},
    }
    coarse, fine = (run_job(job, {"/domain/cells": n}).summary["errors"] for n in (8, 16))
    for name in ("By", "Bz"):
        assert np.log2(coarse[name]["l1"] / fine[name]["l1"]) > degree + 0.7


def test_brio_and_wus_tube_is_that_of_the_typed_equation(run_job, example):
    typed = run_job(example("custom-brio-wu"), {"/domain/cells": 400, "/output/frames": 1})
    job = example("custom-brio-wu")
    middle = sum(job["domain"]["x"]) / 2
    tube = SQUARE | {
        "equation": {"type": "mhd", "gamma": 2},
        "parameters": {"left": f"x < {middle}"},
        "domain": job["domain"] | {"cells": 400},
        "initial": {"rho": "left ? 1 : 0.125", "p": "left ? 1 : 0.1", "By": "left ? 1 : -1"},
        "boundary": "outflow",
        "time": job["time"],
    }
    frame = run_job(tube, {"/initial/Bx": 0.75}).frame()
    assert abs(frame["rho"] - typed.frame()["rho"]).mean() < 1e-3
    assert abs(frame["Bx"] - 0.75).max() < 1e-12


def test_orszag_and_tangs_vortex_keeps_its_symmetry_and_totals(run_job, example):
    run = run_job(example("mhd-orszag-tang"), {"/domain/cells": 24, "/output/frames": 1})
    rho, totals = run.frame()["rho"], run.summary["totals"]
    assert abs(rho - rho[::-1, ::-1]).max() < 1e-6
    assert totals["final"]["rho"] == approx(totals["initial"]["rho"], rel=1e-13)
    assert totals["final"]["E"] == approx(totals["initial"]["E"], rel=2e-3)
    assert run.summary["rejected_steps"] == 0


def test_a_blast_at_low_beta_ends(run_job):
    blast = SQUARE | {
        "equation": {"type": "mhd", "gamma": 1.4},
        "domain": {"x": [-0.5, 0.5], "y": [-0.5, 0.5], "cells": 20},
        "initial": {"rho": 1, "Bx": "100/sqrt(4*pi)", "p": "hypot(x, y) < 0.1 ? 1000 : 0.1"},
        "time": {"end": 0.01},
    }
    summary = run_job(blast).summary
    assert summary["rejected_steps"] <= 5 and summary["warnings"] == []
    assert summary["totals"]["final"]["E"] == approx(summary["totals"]["initial"]["E"], rel=2e-3)


def test_a_divergence_is_cleaned_away(run_job):
    job = SQUARE | {
        "domain": {"x": [0, 1], "cells": 16},
        "initial": {"rho": 1, "p": 1, "Bx": "1 + 0.05*sin(2*pi*x)"},
        "time": {"end": 3},
    }
    assert np.ptp(run_job(job).frame()["Bx"]) < 1e-4


def test_radial_symmetry_is_refused(check_job):
    job = SQUARE | {
        "domain": {"geometry": "cylindrical", "x": [1, 2], "cells": 4},
        "initial": {"rho": 1, "p": 1},
        "boundary": "wall",
        "time": {"end": 1},
    }
    assert "radial symmetry" in check_job(job, status=2)
