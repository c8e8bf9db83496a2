"""The first promise: from admissible data every point stays admissible, and nothing is clipped."""

import itertools
import math
import random

import numpy as np
import pytest

LIMITERS = ["blend", "blend", {"type": "blend", "subcells": "first_order"}, "tvb", "none"]
CONSERVED_AT_WALLS = {"euler": ["rho", "E"], "ten_moment": ["rho", "E11", "E22"]}


def random_state(rng, equation):
    """Density and pressure over 12 decades, Mach numbers to 40, and a pressure tensor whose
    eigenvalues differ by up to 8 decades."""
    rho, p = 10 ** rng.uniform(-6, 6), 10 ** rng.uniform(-6, 6)
    speed = rng.choice([0, 1, 40]) * rng.random() ** 0.5 * math.sqrt(1.4 * p / rho)
    heading, tilt = rng.uniform(0, 2 * math.pi), rng.uniform(0, math.pi)
    state = {"rho": rho, "v1": speed * math.cos(heading), "v2": speed * math.sin(heading)}
    if equation == "euler":
        return {**state, "p": p}
    least = p * 10 ** -rng.choice([rng.uniform(0, 1), rng.uniform(0, 8)])
    c, s = math.cos(tilt), math.sin(tilt)
    tensor = (p * c * c + least * s * s, (p - least) * c * s, p * s * s + least * c * c)
    return {**state, **dict(zip(("p11", "p12", "p22"), tensor))}


def sound_speed(state):
    return math.sqrt(3 * state.get("p", state.get("p11", 0) + state.get("p22", 0)) / state["rho"])


def random_source(rng, equation, states, end, planar):
    """A moving potential well, and heating or cooling. They act on the scale of the coldest gas,
    since the step must resolve what a force does to that."""
    energies = {"E": "p"} if equation == "euler" else {"E11": "p11", "E12": "p12", "E22": "p22"}
    depth = rng.uniform(-30, 30) * min(sound_speed(state) for state in states) ** 2
    rate = rng.uniform(-5, 2) / end
    distance = f"(x - 0.3*t/{end!r})^2" + (" + y^2" if planar else "")
    return {
        "potential": f"{depth!r} * exp(-30*({distance}))",
        "terms": {energy: f"{rate!r} * {pressure}" for energy, pressure in energies.items()},
    }


def random_riemann_problem(seed, dimensions, with_source):
    rng = random.Random(f"{seed} {dimensions} {with_source}")
    planar = dimensions == 2
    equation = rng.choice(["ten_moment", "ten_moment", "euler"])
    states = [random_state(rng, equation) for _ in range(2**dimensions)]
    x, y = (rng.choice([0, rng.uniform(-0.1, 0.1)]) for _ in range(2))
    pattern = f"x < {x!r} ? {{!r}} : {{!r}}"
    if planar:
        pattern = f"y < {y!r} ? ({pattern}) : ({pattern})"
    end = 0.25 / max(math.hypot(s["v1"], s["v2"]) + sound_speed(s) for s in states)
    job = {
        "equation": equation,
        "domain": {"x": [-0.5, 0.5], "cells": [9, 6] if planar else 30},
        "initial": {name: pattern.format(*(s[name] for s in states)) for name in states[0]},
        "boundary": rng.choice(["periodic", "wall", "outflow"]),
        "scheme": {"degree": rng.randint(1, 4), "limiter": rng.choice(LIMITERS)},
        "time": {"end": end},
        "output": {"frames": 2, "formats": ["netcdf"]},
    }
    if planar:
        job["domain"]["y"] = [-0.5, 0.5]
    if with_source:
        job["source"] = random_source(rng, equation, states, end, planar)
    return job


def assert_admissible(run):
    assert min(run.summary["minima"].values()) > 0
    for index in range(len(run.frame_paths)):
        frame = run.frame(index)
        assert all(np.isfinite(values).all() for values in frame.values())
        assert frame["rho"].min() > 0
        if "p" in frame:
            assert frame["p"].min() > 0
        else:
            assert frame["p11"].min() > 0
            assert (frame["p11"] * frame["p22"] > frame["p12"] ** 2).all()


def assert_conserved(job, summary):
    before, after = summary["totals"]["initial"], summary["totals"]["final"]
    energy = before.get("E", before.get("E11", 0) + before.get("E22", 0))
    size = {"r": before["rho"], "m": math.sqrt(before["rho"] * energy), "E": energy}
    names = list(before) if job["boundary"] == "periodic" else CONSERVED_AT_WALLS[job["equation"]]
    for name in ["rho"] if "source" in job else names:
        assert abs(after[name] - before[name]) < 1e-12 * size[name[0]], (name, before, after)


# In the last of these the predictor meets zero density, and its fluxes are finite but enormous.
PROBLEMS = [
    *itertools.product(range(25), [1, 2], [False, True]),
    *[(164, 1, False), (340, 1, False), (448, 1, True), (327, 2, False), (402, 2, False)],
]


@pytest.mark.parametrize("sharp", [False, True])
@pytest.mark.parametrize("seed, dimensions, with_source", PROBLEMS)
def test_random_riemann_problem(run_job, seed, dimensions, with_source, sharp):
    job = random_riemann_problem(seed, dimensions, with_source)
    if sharp:
        job["scheme"]["limiter"] = "sharp"
    run = run_job(job)
    assert run.summary["time"] == job["time"]["end"]
    assert_admissible(run)
    if job["boundary"] != "outflow":
        assert_conserved(job, run.summary)


NEAR_VACUUM = {
    "equation": "ten_moment",
    "domain": {"x": [-0.5, 0.5], "cells": 50},
    "initial": {"rho": 1, "v1": "5*sign(x)", "p11": 2, "p22": 2},
    "boundary": "outflow",
    "time": {"end": 0.05},
    "output": {"frames": 1},
}

UNIFORM = {
    **NEAR_VACUUM,
    "domain": {"x": [0, 1], "cells": 4},
    "initial": {"rho": 1, "p11": 1, "p22": 1},
    "boundary": "periodic",
}


@pytest.mark.parametrize("limiter", ["none", "tvb"])
def test_means_turn_inadmissible_without_the_flux_limiter(run_job, limiter):
    """A step is rejected just when it leaves a mean inadmissible."""
    jump = {"rho": "x < 0 ? 1 : 1e-6", "p11": "x < 0 ? 1 : 1e-9", "p22": "x < 0 ? 1 : 1e-9"}
    job = {**NEAR_VACUUM, "initial": jump, "scheme": {"limiter": limiter}}
    with_it = run_job(job).summary
    assert with_it["limited"]["flux"] > 0 and with_it["rejected_steps"] == 0
    without = run_job(job, {"/scheme/limit_flux": False}).summary
    assert without["limited"]["flux"] == 0 and without["rejected_steps"] > 0


def test_means_turn_inadmissible_without_the_source_limiter(run_job):
    job = {
        **UNIFORM,
        "source": {"terms": {"E22": "-200*p22*exp(-((t - 0.05)/0.004)^2)"}},
        "time": {"end": 0.05, "step": 0.01},
    }
    with_it = run_job(job).summary
    assert with_it["limited"]["source"] > 0 and with_it["rejected_steps"] == 0
    without = run_job(job, {"/scheme/limit_source": False})
    assert without.summary["limited"]["source"] == 0 and without.summary["rejected_steps"] > 0
    assert without.summary["step_limited_by"]["rejection"] > 0
    assert_admissible(without)


def test_a_fixed_step_far_too_long_is_shortened_and_warned_of(run_job):
    run = run_job(NEAR_VACUUM, {"/time/step": 0.01})
    assert_admissible(run)
    assert run.summary["rejected_steps"] > 0
    assert any("stable" in warning for warning in run.summary["warnings"])


@pytest.mark.parametrize("time", [{"end": 1}, {"end": 1, "step": 0.01}], ids=["rules", "fixed"])
def test_a_source_that_empties_a_cell_fails_with_place_time_and_constraint(run_job, time):
    drain = {"terms": {"E22": -2}}
    run = run_job(UNIFORM, {"/source": drain, "/time": time}, status=1)
    failure = run.summary["failure"]
    assert failure["code"] == "no_admissible_step"
    assert "(det_p)" in failure["message"] and "x = 0.125, t = 0.2" in failure["message"]
    assert run.frame()["time"] == run.summary["time"] == pytest.approx(0.25, abs=1e-3)
    assert_admissible(run)


@pytest.mark.parametrize("time", [{"end": 1}, {"end": 1, "step": 0.01}], ids=["rules", "fixed"])
def test_a_source_with_no_value_is_never_a_success(run_job, time):
    changes = {"/source": {"terms": {"E11": "sqrt(0.5 - t)"}}, "/time": time}
    run = run_job(UNIFORM, changes, status=1)
    assert "finite" in run.summary["failure"]["message"]
    assert_admissible(run)


def test_a_boundary_state_that_turns_inadmissible_is_named(run_job):
    state = {"type": "state", "state": {"rho": 1, "p11": 1, "p22": "1 - 2*t"}}
    changes = {"/boundary": {"left": "outflow", "right": state}, "/time/end": 1}
    message = run_job(UNIFORM, changes, status=2).summary["failure"]["message"]
    assert "right boundary" in message and "x = 1, t = 0.5" in message and "det_p" in message


def test_a_cold_gas_that_is_heated_does_not_outrun_its_step(run_job):
    """At the start nothing limits the step: the waves are slow, and the source is zero."""
    job = {
        **UNIFORM,
        "domain": {"x": [0, 1], "cells": 16},
        "initial": {"rho": 1, "p11": 1e-8, "p22": 1e-8},
        "source": {"terms": {"E11": "t*(2 + sin(2*pi*x))"}},
        "time": {"end": 0.5},
    }
    chosen, tiny = run_job(job).frame(), run_job(job, {"/time/step": 5e-4}).frame()
    np.testing.assert_allclose(chosen["rho"], tiny["rho"], rtol=1e-5)
