"""The default limiter: sharper than `blend` at shocks, and out of the way elsewhere."""

import json
import random

import numpy as np
import pytest
from pytest import approx
from reference.riemann import Gas, Riemann

SWIRL = "5/(2*pi)*exp((1 - (x - t)^2 - (y - t)^2)/2)"
VORTEX = {
    "equation": "euler",
    "domain": {"x": [-8, 8], "y": [-8, 8]},
    "parameters": {"swirl": SWIRL, "density": "(1 - swirl^2/7)^2.5"},
    "initial": {"rho": "density", "v1": "1 - y*swirl", "v2": "1 + x*swirl", "p": "density^1.4"},
    "exact": {"rho": "density"},
    "boundary": "periodic",
    "time": {"end": 1.5},
    "output": {"frames": 1},
}


def tube(left, right, end, cells=100, **scheme):
    return {
        "equation": "euler",
        "domain": {"x": [-0.5, 0.5], "cells": cells},
        "initial": {
            k: f"x < 0 ? {a!r} : {b!r}" for k, a, b in zip(("rho", "v1", "p"), left, right)
        },
        "boundary": "outflow",
        "scheme": scheme,
        "time": {"end": end},
        "output": {"frames": 1},
    }


def densities(run_job, left, right, end, **options):
    frame = run_job(tube(left, right, end, **options)).frame()
    return frame, Riemann(left, right, gamma=1.4).sample(frame["x"], t=end)[0]


def random_tubes(count):
    rng = random.Random(7)
    speeds = np.linspace(-60, 60, 12001)
    for _ in range(count):
        left, right = (
            Gas(10 ** rng.uniform(-1, 1), rng.uniform(-1, 1), 10 ** rng.uniform(-1, 1.5))
            for _ in "lr"
        )
        changes = np.diff(Riemann(left, right, gamma=1.4).sample(speeds, t=1)[0]) != 0
        yield left, right, 0.42 / float(np.abs(speeds[1:][changes]).max())


@pytest.mark.parametrize("degree, cells", [(1, 200), (3, 100)])
def test_random_tubes_are_sharper_and_overshoot_no_more(run_job, degree, cells):
    errors, overshoots = {}, {}
    for limiter in "sharp", "blend":
        for left, right, end in random_tubes(10):
            options = {"cells": cells, "degree": degree, "limiter": limiter}
            frame, exact = densities(run_job, left, right, end, **options)
            near = np.lib.stride_tricks.sliding_window_view(np.pad(exact, 12, "edge"), 25)
            excess = np.maximum(frame["rho"] / near.max(1) - 1, 1 - frame["rho"] / near.min(1))
            overshoots.setdefault(limiter, []).append(excess.max())
            errors.setdefault(limiter, []).append(np.abs(frame["rho"] - exact).mean())
    assert np.median(np.divide(errors["sharp"], errors["blend"])) < 0.7
    assert np.percentile(overshoots["sharp"], 80) < np.percentile(overshoots["blend"], 80)


@pytest.mark.parametrize("speed, end", [(1, 0.43), (3, 0.37), (6, 0.28)])
def test_colliding_shocks_leave_the_gas_smooth(run_job, speed, end):
    frame, exact = densities(run_job, Gas(1, speed, 1), Gas(1, -speed, 1), end)
    behind = (np.abs(frame["x"]) > 0.08) & (np.abs(frame["x"]) < 0.3)
    assert frame["rho"][behind] == approx(exact[behind], rel=2.5e-3)


@pytest.mark.parametrize("degree", [1, 2, 3, 4])
def test_sod_hardly_overshoots(run_job, degree):
    frame, _ = densities(run_job, Gas(1, 0, 1), Gas(0.125, 0, 0.1), 0.2, degree=degree)
    assert (frame["rho"] - np.minimum.accumulate(frame["rho"])).max() < 0.015 * 0.875


@pytest.mark.parametrize("degree, cells", [(1, 48), (2, 24), (3, 16), (4, 10)])
def test_a_vortex_is_no_shock(run_job, degree, cells):
    limited, free = (
        run_job(VORTEX, {"/domain/cells": cells, "/scheme": {"degree": degree, "limiter": limiter}})
        for limiter in ("sharp", "none")
    )
    assert limited.summary["errors"]["rho"]["l2"] < 1.5 * free.summary["errors"]["rho"]["l2"]


@pytest.mark.parametrize("degree, cells", [(2, 32), (3, 24), (4, 16)])
def test_a_shock_elsewhere_costs_a_vortex_little(run_job, degree, cells):
    errors, steps = [], []
    for pressure in 1, 2, 5:
        domain = {"x": [-8, 24], "y": [-8, 8], "cells": [2 * cells, cells]}
        blast = f"density^1.4*(abs(x - 15) < 2 ? {pressure} : 1)"
        run = run_job(VORTEX, {"/domain": domain, "/initial/p": blast, "/scheme/degree": degree})
        frame = run.frame()
        x, y = np.meshgrid(frame["x"] - 1.5, frame["y"] - 1.5)
        exact = (1 - (2.5 / np.pi) ** 2 * np.exp(1 - x**2 - y**2) / 7) ** 2.5
        errors.append(np.linalg.norm((frame["rho"] - exact)[np.abs(x) < 4]))
        steps.append(run.summary["steps"])
    # Beside a weak shock the vortex has the fastest waves, and beside a strong one it does not.
    assert errors[1] < 1.6 * errors[0] and steps[1] < steps[0]
    assert errors[2] < errors[0]


@pytest.mark.parametrize("limiter", ["sharp", "blend"])
def test_a_plane_shock_stays_plane(run_job, limiter):
    job = tube(Gas(7.3756, 4.8611, 41.833), Gas(1.4, 0, 1), 1.4, degree=2, limiter=limiter)
    job["domain"] = {"x": [-0.5, 9.5], "y": [0, 0.2], "cells": [100, 2]}
    job["initial"]["rho"] = f"({job['initial']['rho']})*(1 + 1e-6*sin(1e4*x*y + 77*x))"
    assert np.ptp(run_job(job).frame()["rho"], axis=0).max() < 1e-3


@pytest.mark.parametrize("degree", [1, 2, 3, 4])
def test_an_explosion_keeps_its_symmetries(run_job, degree):
    inside = "x^2 + y^2 < 0.16"
    job = tube(Gas(1, 0, 1), Gas(1, 0, 1), 0.25, degree=degree)
    job["domain"] = {"x": [-1, 1], "y": [-1, 1], "cells": 18}
    job["initial"] = {"rho": f"{inside} ? 1 : 0.125", "p": f"{inside} ? 1 : 0.1"}
    rho = run_job(job).frame()["rho"]
    assert rho == approx(rho.T, abs=1e-10) and rho == approx(rho[::-1], abs=1e-10)


def test_a_source_keeps_its_accuracy_under_the_longer_step(run_job):
    """Sod's tube in free fall is the same tube, moved."""
    left, right = Gas(1, 0, 1), Gas(0.125, 0, 0.1)
    errors = []
    for force in 0, 2:
        frame = run_job({**tube(left, right, 0.2), "source": {"potential": f"{force}*x"}}).frame()
        exact = Riemann(left, right, gamma=1.4).sample(frame["x"] + force * 0.02, t=0.2)
        errors.append(np.average(np.abs(frame["p"] - exact[2]), weights=frame["weight_x"]))
        assert frame["v1"][0] == approx(-0.2 * force, abs=1e-9)
    assert errors[1] < 1.3 * errors[0]


def test_subcells_do_not_feed_an_oscillation(run_job):
    """The gas gyrates, and a contact keeps subcells on."""
    job = tube(Gas(1, 0.1, 1), Gas(5, 0.1, 1), 1)
    job["source"] = {"terms": {"m1": "50*m2", "m2": "-50*m1"}}
    run = run_job(job)
    frame = run.frame()
    assert run.summary["limited"]["shock"] > 100
    assert np.hypot(frame["v1"], frame["v2"]) == approx(0.1, rel=0.02)


def test_a_steep_atmosphere_is_no_shock(run_job):
    job = tube(Gas(1, 0, 1), Gas(1, 0, 1), 100)
    job.update(domain={"x": [0, 25], "cells": 50}, boundary="wall", source={"potential": "x"})
    job["initial"] = {"rho": "exp(-x)", "p": "exp(-x)"}
    assert np.abs(run_job(job).frame()["v1"]).max() < 0.02


@pytest.mark.parametrize("degree", [1, 2, 3, 4])
@pytest.mark.parametrize("limiter", ["none", "sharp"])
def test_a_gas_at_rest_is_stable_at_the_full_step(run_job, degree, limiter):
    """Under `sharp`, a contact at rest keeps the longer step on."""
    contact = "(abs(x) < 0.1 ? 3 : 1)" if limiter == "sharp" else "1"
    job = tube(Gas(1, 0, 1), Gas(1, 0, 1), 5, 20, degree=degree, limiter=limiter, cfl_safety=1)
    job.update(boundary="periodic", initial={"rho": contact, "p": "1 + 1e-10*sin(1e5*x*x)"})
    assert np.abs(run_job(job).frame()["p"] - 1).max() < 1e-9


@pytest.mark.parametrize("equation", ["euler", "ten_moment"])
def test_tvb_is_stable_in_supersonic_flow(run_job, equation):
    job = tube(Gas(1, 12**0.5, 1.005), Gas(1, 12**0.5, 1), 0.1, 200, degree=2, limiter="tvb")
    job["equation"] = {"type": "euler", "gamma": 3} if equation == "euler" else equation
    name = "p" if equation == "euler" else "p11"
    job["initial"][name] = job["initial"].pop("p")
    job["initial"].update({} if equation == "euler" else {"p22": 1})
    pressure = run_job(job).frame()[name]
    assert pressure.min() > 1 - 1e-9 and pressure.max() < 1.005 + 1e-9
    conserved = run_job(job, {"/scheme/limiter": {"type": "tvb", "variables": "conserved"}})
    assert np.ptp(conserved.frame()[name]) > 0.1


def test_a_typed_system_is_warned_of_tvb(lwfr, example):
    job = example("custom-dam-break", {"/scheme/limiter": "tvb"})
    process = lwfr("check", "-", input=json.dumps(job))
    assert process.returncode == 0 and "each variable of a typed system" in process.stderr


def test_a_key_of_blend_means_blend(lwfr):
    job = tube(Gas(1, 0, 1), Gas(1, 0, 1), 1, limiter={"alpha_max": 0.5})
    filled = json.loads(lwfr("check", "-", input=json.dumps(job)).stdout)
    assert filled["scheme"]["limiter"]["type"] == "blend"


@pytest.mark.parametrize(
    "flux, function, left, right, speed",
    [
        (
            "u^2/(u^2 + 0.05*(1 - u)^2)",
            lambda u: u**2 / (u**2 + 0.05 * (1 - u) ** 2),
            1,
            0,
            3.9,
        ),
        ("sin(u)", np.sin, np.pi / 4, 3.5 * np.pi, 1),
        ("u^3", lambda u: u**3, 1, -1, 3),
    ],
)
def test_a_nonconvex_flux_converges_to_the_entropy_solution(
    run_job, flux, function, left, right, speed
):
    end = 0.45 / speed
    job = tube(Gas(1, 0, 1), Gas(1, 0, 1), end)
    job["equation"] = {"type": "custom", "variables": ["u"], "flux_x": [flux], "speed_x": speed}
    job["initial"] = {"u": f"x < 0 ? {left} : {right}"}
    states = np.linspace(left, right, 10001)
    errors = []
    for cells in 100, 800:
        frame = run_job(job, {"/domain/cells": cells}).frame()
        # Osher's formula.
        gain = np.sign(right - left) * (function(states) - np.outer(frame["x"] / end, states))
        misfit = np.abs(frame["u"] - states[gain.argmin(1)])
        errors.append(np.average(misfit, weights=frame["weight_x"]))
    assert errors[1] < errors[0] / 4 and errors[1] < 1e-3 * abs(left - right)
