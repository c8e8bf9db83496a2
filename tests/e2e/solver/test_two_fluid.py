"""Electrons and ions with Maxwell's equations, against linear theory and at shocks."""

import json
import math

import numpy as np
import pytest
from pytest import approx

MASS = 1 / 1836.2


def plasma(charge, initial, end, cells):
    return {
        "equation": {"type": "two_fluid", "charge": [-charge, charge], "mass": [MASS, 1]},
        "domain": {"x": [0, 1], "cells": cells},
        "initial": initial,
        "boundary": "periodic",
        "time": {"end": end},
        "output": {"frames": 1, "formats": ["netcdf"]},
    }


AT_REST = {"rho_e": MASS, "rho_i": 1, "p_e": 5e-5, "p_i": 5e-5}


def test_the_plasma_oscillates_at_its_frequency(run_job):
    """After three and a quarter periods, where the field is most sensitive to the phase."""
    frequency = math.sqrt(1 / MASS + 1)
    phase = 6.5 * math.pi
    frame = run_job(plasma(1, {**AT_REST, "Ex": 1e-3}, phase / frequency, 64)).frame()
    current = frame["rho_i"] * frame["v1_i"] - frame["rho_e"] * frame["v1_e"] / MASS
    assert frame["Ex"] == approx(0, abs=1e-6)
    assert current == approx(1e-3 * frequency, rel=1e-3)


def test_weibels_instability_grows_at_the_linear_rate(run_job):
    """The rate solves (G^2 + k^2 + 1)(G^2 + k^2 Tx) = k^2 Ty. Heavy ions stand still."""
    electrons = {"rho_e": 1, "p11_e": 0.01, "p22_e": 0.04, "p33_e": 0.01}
    ions = {"rho_i": 1e12, "p11_i": 0.01, "p22_i": 0.01, "p33_i": 0.01}
    job = plasma(1, {**electrons, **ions, "Bz": "1e-9*cos(x)"}, 130, 8)
    job["equation"].update(moments=10, mass=[1, 1e12])
    job["domain"]["x"] = [0, 2 * math.pi]
    job["output"] = {"times": [110], "formats": ["netcdf"]}
    run = run_job(job)
    early, late = (
        (frame["Bz"] * np.cos(frame["x"]) * frame["weight_x"]).sum()
        for frame in (run.frame(-2), run.frame(-1))
    )
    assert math.log(late / early) / 20 == approx(0.0995061, rel=1e-3)
    assert run.summary["limited"]["shock"] == 0 and run.summary["warnings"] == []


@pytest.mark.parametrize("charge", [1, 10, 100])
def test_brio_wu_runs_at_the_step_of_light(example, run_job, charge):
    changes = {"/parameters/q": charge, "/domain/cells": 64, "/output": {"frames": 1}}
    run = run_job(example("two-fluid-brio-wu", changes))
    summary, frame = run.summary, run.frame()
    assert summary["steps"] < 1.02 * 10 * 64 / (0.8 * 0.95 * 0.103)
    assert summary["minima"]["p_e"] > 1e-6 and summary["warnings"] == []
    assert 0.05 < frame["rho_i"].min() and frame["rho_i"].max() < 1.2
    # The stronger the charge, the more closely the electrons follow the ions.
    assert abs(frame["rho_e"] / MASS - frame["rho_i"]).mean() < 0.1 / charge


@pytest.mark.long
def test_gem_reconnects_as_gkeyll_does(example, lwfr, run_job):
    """Gkeyll's reconnected flux, on 256 x 128 cells, grows from 0.02 to 0.0304 by this time."""
    changes = {"/domain/cells": 8, "/time/end": 100, "/output": {"frames": 1}}
    run = run_job(example("two-fluid-gem", changes))
    cut = json.loads(lwfr("frame", run.folder, "last", "--y", "0", "--points", "512").stdout)
    assert abs(np.array(cut["fields"]["By"])).mean() * 25.6 / 2 == approx(0.0304, rel=0.02)
    assert run.summary["warnings"] == []


def test_a_wall_conducts(run_job):
    """Light in a cavity, with hardly any charge, has turned over after half a period."""
    job = plasma(1e-9, {**AT_REST, "Ey": "1e-3*sin(pi*x)"}, 1, 8)
    frame = run_job(job, {"/boundary": "wall"}).frame()
    assert frame["Ey"] == approx(-1e-3 * np.sin(math.pi * frame["x"]), abs=1e-7)


@pytest.mark.parametrize(
    "settings, words",
    [
        ({"moments": 7}, "5 or 10"),
        ({"k0": 5}, "/equation/k0"),
        ({"charge": 1}, "a list of two numbers"),
        ({"mass": [0, 1]}, "/equation/mass/0"),
    ],
)
def test_a_wrong_setting_is_refused(lwfr, settings, words):
    job = plasma(1, AT_REST, 1, 4)
    job["equation"].update(settings)
    process = lwfr("check", "-", input=json.dumps(job))
    assert process.returncode == 2 and words in process.stderr


def test_gausss_law_is_cleaned_only_in_a_closed_domain(lwfr):
    job = plasma(1, AT_REST, 1, 4)
    job["equation"]["chi"] = 1
    assert lwfr("check", "-", input=json.dumps(job)).returncode == 0
    process = lwfr("check", "-", input=json.dumps({**job, "boundary": "outflow"}))
    assert process.returncode == 2 and "chi > 0" in process.stderr
