"""Typed fluxes whose coefficients jump with the place."""

import numpy as np
import pytest

LAYERS = {
    "equation": {
        "type": "custom",
        "variables": ["e", "m"],
        "flux_x": ["-m/Z", "-Z*e"],
        "speed_x": 1,
        "outputs": {"s": "Z*e"},
    },
    "parameters": {"ratio": 20, "Z": "x < 0 ? 1 : ratio", "g": "exp(-((abs(x) - 0.5)/0.08)^2)"},
    "domain": {"x": [-1, 1], "cells": 100},
    "initial": {"e": "exp(-((x + 0.5)/0.08)^2)", "m": "-exp(-((x + 0.5)/0.08)^2)"},
    "exact": {"s": "(x < 0 ? ratio - 1 : 2*ratio)/(ratio + 1)*g"},
    "boundary": "outflow",
    "time": {"end": 1},
    "output": {"frames": 1},
}


def error(run, name):
    return run.summary["errors"][name]["l1"]


@pytest.mark.parametrize("ratio", [1 / 4000, 4, 20, 4000])
def test_a_jump_on_a_face_keeps_the_order(run_job, ratio):
    coarse, fine = (
        run_job(LAYERS, {"/parameters/ratio": ratio, "/domain/cells": cells})
        for cells in (100, 200)
    )
    assert error(coarse, "s") < 2e-5
    assert np.log2(error(coarse, "s") / error(fine, "s")) > 3.8
    assert fine.summary["warnings"] == []


@pytest.mark.parametrize("ratio", [20, 4000])
def test_a_jump_within_a_cell_converges(run_job, ratio):
    coarse, fine = (
        error(run_job(LAYERS, {"/parameters/ratio": ratio, "/domain/cells": cells}), "s")
        for cells in (101, 201)
    )
    assert coarse < 5e-3 and fine < coarse / 2


def test_the_periodic_seam_is_a_jump_too(run_job):
    """Energy cannot grow, though the only jump is between the domain's ends."""
    ramp = {
        "/parameters/Z": "1 + 20*(x + 1)",
        "/initial": {"e": "exp(-(x/0.1)^2)", "m": 0},
        "/boundary": "periodic",
        "/exact": None,
        "/time/end": 6,
        "/output/integrals": {"energy": "Z*e^2 + m^2/Z"},
    }
    energy = run_job(LAYERS, ramp).history["integral_energy"]
    assert 0.98 * energy[0] < energy[-1] <= energy[0]


def test_an_inclusion_in_two_dimensions_loses_energy_only(run_job):
    job = {
        "equation": {
            "type": "custom",
            "variables": ["e", "m", "n"],
            "flux_x": ["-m/Z", "-Z*e", 0],
            "flux_y": ["-n/Z", 0, "-Z*e"],
            "speed_x": 1,
            "speed_y": 1,
        },
        "parameters": {"Z": "hypot(x - 0.2, y) < 0.3 || y > 0.5 ? 1000 : 1"},
        "domain": {"x": [-1, 1], "y": [-1, 1], "cells": 16},
        "initial": {"e": "exp(-((x + 0.6)^2 + (y + 0.4)^2)/0.02)/Z", "m": 0, "n": 0},
        "boundary": "periodic",
        "scheme": {"degree": 2},
        "time": {"end": 3},
        "output": {"frames": 1, "integrals": {"energy": "Z*e^2 + (m^2 + n^2)/Z"}},
    }
    energy = np.array(run_job(job).history["integral_energy"])
    assert energy.max() <= 1.01 * energy[0] and energy[-1] > 0.2 * energy[0]


def test_traffic_queues_before_a_lower_speed_limit(run_job):
    job = {
        "equation": {
            "type": "custom",
            "variables": ["q"],
            "flux_x": ["limit*q*(1 - q)"],
            "speed_x": "limit*abs(1 - 2*q)",
        },
        "parameters": {"limit": "x < 0 ? 2 : 1", "queue": "(1 + sqrt(0.5))/2"},
        "domain": {"x": [-1, 1], "cells": 100},
        "initial": {"q": "x < 0 ? 0.2 : 0.1"},
        "exact": {
            "q": "x < 2*(0.8 - queue)*t ? 0.2 : x < 0 ? queue : max(0.1, (1 - x/t)/2)",
        },
        "boundary": "outflow",
        "time": {"end": 1},
    }
    coarse, fine = (error(run_job(job, {"/domain/cells": n}), "q") for n in (100, 400))
    assert coarse < 3e-3 and fine < coarse / 2.5


def test_a_jump_that_moves_warns(check_job):
    assert "moves" in check_job(LAYERS, {"/parameters/Z": "x < t/2 ? 1 : 2"})
