"""Beds, shores and dry land."""

import numpy as np
import pytest

WATER = {
    "equation": {"type": "shallow_water", "bed": "b"},
    "parameters": {"b": 0},
    "domain": {"x": [-10, 10], "cells": 100},
    "initial": {"h": "max(0, 0.5 - b)"},
    "boundary": "wall",
    "time": {"end": 1},
    "output": {"frames": 1},
}
RITTER = "x < -c*t ? 1 : x < 2*c*t ? (2*c - x/t)^2/(9*9.81) : 0"


def error(run, name="h"):
    return run.summary["errors"][name]["l1"]


def keeps_mass(run):
    totals = run.summary["totals"]
    return totals["final"]["h"] == pytest.approx(totals["initial"]["h"], rel=1e-13)


@pytest.mark.parametrize("limiter", ["sharp", "blend"])
@pytest.mark.parametrize("bed", ["0.8*exp(-x^2) + (x > 3.07 ? 0.3 : 0) + (x < -4 ? 2 : 0)"])
def test_a_lake_with_islands_and_steps_is_at_rest(run_job, bed, limiter):
    run = run_job(WATER, {"/parameters/b": bed, "/time/end": 20, "/scheme/limiter": limiter})
    first, last = run.frame(0), run.frame()
    assert (first["h"] == 0).any()
    assert abs(last["surface"] - first["surface"]).max() < 1e-12
    assert abs(last["surface"][last["h"] > 1e-9] - 0.5).max() < 1e-12
    assert abs(last["h"] * last["v1"]).max() < 1e-12


def test_a_lake_in_two_dimensions_is_at_rest(run_job):
    island = {
        "/domain": {"x": [-2, 2], "y": [-2, 2], "cells": 11},
        "/parameters/b": "0.8*exp(-x^2 - 2*y^2) + (x + y > 2 ? 0.2 : 0)",
        "/boundary": "outflow",
        "/time/end": 3,
    }
    last = run_job(WATER, island).frame()
    assert abs(last["surface"][last["h"] > 1e-9] - 0.5).max() < 1e-12


@pytest.mark.parametrize("degree", [1, 3, 4])
def test_a_dam_breaks_onto_a_dry_bed(run_job, degree):
    dam = {"/initial/h": "x < 0 ? 1 : 0", "/parameters/c": "sqrt(9.81)", "/exact/h": RITTER}
    coarse, fine = (
        run_job(WATER, dam | {"/domain/cells": cells // (degree + 1), "/scheme/degree": degree})
        for cells in (400, 1600)
    )
    assert error(coarse) < 2e-3 and error(fine) < error(coarse) / 3
    assert keeps_mass(fine) and fine.summary["minima"]["h"] == 0
    assert fine.summary["limited"]["dry"] > 0
    assert fine.summary["rejected_steps"] == 0 and fine.summary["warnings"] == []


@pytest.mark.parametrize("velocity", ["hu/h", "h > 1e-10 ? hu/h : 0", "hu*h/(h^2 + 1e-10)"])
def test_a_typed_dam_does_too(run_job, example, velocity):
    dam = {
        "/equation/flux_x": ["hu", "hu*w + g*h^2/2"],
        "/equation/speed_x": "abs(w) + sqrt(g*h)",
        "/parameters": {"g": 9.81, "c": "sqrt(g)", "w": velocity},
        "/domain": WATER["domain"],
        "/initial/h": "x < 0 ? 1 : 0",
        "/exact/h": RITTER,
    }
    run = run_job(example("custom-dam-break"), dam)
    assert error(run) < 2e-3 and keeps_mass(run) and run.summary["warnings"] == []


def test_thackers_bowl_in_one_dimension(run_job):
    surface = "max(0, 0.5*(1 - (x + 0.5*cos(w*t))^2))"
    bowl = {
        "/parameters": {"b": "0.5*x^2", "w": "sqrt(9.81)"},
        "/domain/x": [-2, 2],
        "/initial/h": surface,
        "/exact/h": surface,
        "/time/end": "4*pi/w",
    }
    coarse, fine = (run_job(WATER, bowl | {"/domain/cells": cells}) for cells in (50, 200))
    assert error(coarse) < 2e-3 and error(fine) < error(coarse) / 3 and keeps_mass(fine)


def test_thackers_bowl_in_two_dimensions(run_job, example):
    coarse, fine = (
        run_job(example("shallow-water-bowl"), {"/domain/cells": cells, "/output/frames": 1})
        for cells in (12, 24)
    )
    assert error(fine) < 1e-3 and error(fine) < error(coarse) / 2 and keeps_mass(fine)


def test_a_wave_over_a_smooth_bed_has_the_full_order(run_job):
    wave = {
        "/domain/x": [0, 1],
        "/parameters": {"b": "0.2*sin(2*pi*x)", "k": "2*pi", "H": "1 + 0.1*sin(k*(x - t))"},
        "/initial": {"h": "H", "v1": 1},
        "/exact": {"h": "H"},
        "/source/terms/m1": "9.81*H*grad_x(H + b)",
        "/boundary": "periodic",
        "/time/end": 0.3,
    }
    coarse, fine = (error(run_job(WATER, wave | {"/domain/cells": n})) for n in (10, 20))
    assert np.log2(coarse / fine) > 3.8


def test_water_runs_into_an_empty_channel(run_job):
    inlet = {"type": "state", "state": {"h": 0.1, "v1": 2}}
    run = run_job(WATER, {"/initial/h": 0, "/boundary": {"left": inlet, "right": "wall"}})
    assert run.summary["totals"]["final"]["h"] == pytest.approx(0.2, rel=0.01)


@pytest.mark.parametrize(
    "changes, cause",
    [
        ({"/scheme/limiter": "tvb"}, "stir a lake"),
        ({"/steady": "initial"}, "keeps every lake at rest"),
        ({"/domain": {"x": [0, 1], "y": [0, 1], "z": [0, 1], "cells": 2}}, "two dimensions"),
        ({"/parameters/b": "x*t"}, "not on the time"),
    ],
)
def test_what_cannot_go_with_a_bed_is_refused(check_job, changes, cause):
    assert cause in check_job(WATER, {"/parameters/b": "x/100"} | changes, status=2)
