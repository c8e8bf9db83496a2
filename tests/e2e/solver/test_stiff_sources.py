"""Sources that are stiff or switch: implicit ones, collisions, friction, and the warnings."""

import cmath
import json
import math
import os

import numpy as np
import pytest
from pytest import approx

K = 2 * math.pi
RIEMANN_PROBLEMS = int(os.environ.get("LWFR_RIEMANN_PROBLEMS", 12))


def job(equation, cells, initial, end, boundary="outflow", **rest):
    return {
        "equation": equation,
        "domain": {"x": [0, 1], "cells": cells},
        "initial": initial,
        "boundary": boundary,
        "time": {"end": end},
        "output": {"frames": 1, "formats": ["netcdf"]},
        **rest,
    }


def colliding(nu, *arguments):
    return job("ten_moment", *arguments, parameters={"nu": nu}, source={"collisions": "nu"})


def either_side(left, right):
    return {key: f"x < 0.5 ? {float(left[key])!r} : {float(right[key])!r}" for key in left}


def anisotropy(frame):
    return abs(frame["p11"] / frame["p22"] - 1).max()


def shear_wave(nu, amplitude, v1, cells, end):
    """The slower of the two linear modes, which is viscous decay when nu is large."""
    sigma = -2 * K**2 / (nu + cmath.sqrt(nu**2 - 4 * K**2))
    phase = f"({K} * (x - {v1} * t) + {sigma.imag} * t)"
    size = f"{amplitude} * exp({sigma.real} * t)"
    stress = 1j * sigma / K
    exact = {
        "v2": f"{size} * sin({phase})",
        "p12": f"{size} * ({stress.real} * sin({phase}) + {stress.imag} * cos({phase}))",
    }
    initial = {"rho": 1, "v1": v1, "p11": 1, "p22": 1, **exact}
    return {**colliding(nu, cells, initial, end, "periodic"), "exact": exact}


@pytest.mark.parametrize(
    "stiffness, errors",
    [
        (0.01, (2.376e-6, 1.715e-7)),
        (1, (3.724e-6, 2.573e-7)),
        (100, (3.673e-6, 2.213e-7)),
        (1e6, (3.672e-6, 2.212e-7)),
    ],
)
def test_the_order_holds_at_any_rate(run_job, stiffness, errors):
    for cells, error in zip((16, 32), errors):
        step = 0.02 / cells
        run = run_job(shear_wave(stiffness / step, 1e-6, 1, cells, 0.1), {"/time/step": step})
        assert run.summary["errors"]["v2"]["l2"] / 1e-6 == approx(error, rel=0.01)


@pytest.mark.parametrize("nu", [1e3, 1e5, 1e7])
def test_the_viscosity_is_p_over_nu(run_job, nu):
    run = run_job(shear_wave(nu, 1e-3, 0, 16, 0.5))
    first, last = (
        (frame["v2"] * np.sin(K * frame["x"]) * frame["weight_x"]).sum()
        for frame in (run.frame(0), run.frame(-1))
    )
    assert math.log(first / last) / 0.5 == approx(K**2 / nu, rel=1e-4)
    assert run.summary["steps"] < 250 and run.summary["warnings"] == []


@pytest.mark.parametrize("p11", [1, 1.9])
def test_frequent_collisions_make_a_gas_with_gamma_2(run_job, p11):
    left = {"rho": 1, "p11": p11, "p22": 2 - p11}
    right = {"rho": 0.125, "p11": 0.1 * p11, "p22": 0.1 * (2 - p11)}
    run = run_job(colliding(1e8, 100, either_side(left, right), 0.15))
    frame = run.frame()
    # Between the rarefaction and the shock of Sod's tube, for gamma = 2.
    star = (frame["x"] > 0.5) & (frame["x"] < 0.76)
    assert frame["p11"][star] == approx(0.28598, rel=0.01)
    assert frame["v1"][star] == approx(0.76006, rel=0.01)
    assert anisotropy(frame) < 1e-5
    assert run.summary["rejected_steps"] == 0 and run.summary["warnings"] == []


@pytest.mark.parametrize("limiter", ["blend", "sharp"])
def test_collisions_hold_near_a_vacuum(run_job, limiter):
    """The streams part faster than gas can follow, so the true pressure between them is zero."""
    initial = {"rho": 1, "v1": "x < 0.5 ? -20 : 20", "p11": 2, "p12": 1.9, "p22": 2}
    frame = run_job(colliding(1e8, 100, initial, 0.015), {"/scheme/limiter": limiter}).frame()

    if limiter == "blend":
        assert [frame["rho"].min(), frame["p11"].min()] == approx([2.42e-3, 7.18e-3], rel=0.02)
        assert anisotropy(frame) < 2e-6
    else:
        # It heats the gas far less. Beside a pressure of 1e-7, the error of one step is large.
        assert 0 < frame["rho"].min() < 0.01 and frame["p11"].min() > 0
        assert frame["p22"] == approx(frame["p11"], rel=1e-4, abs=1e-8)


def extreme_state(chance):
    rho, p11, p22 = 10 ** chance.uniform(-6, 3, 3)
    v1, v2 = chance.uniform(-20, 20, 2) * math.sqrt(p11 / rho)
    p12 = chance.uniform(-0.99, 0.99) * math.sqrt(p11 * p22)
    return {"rho": rho, "v1": v1, "v2": v2, "p11": p11, "p12": p12, "p22": p22}


@pytest.mark.parametrize("seed", range(RIEMANN_PROBLEMS))
def test_extreme_riemann_problems_stay_admissible_and_conserve(run_job, seed):
    chance = np.random.default_rng(seed)
    sides = [extreme_state(chance) for _ in range(2)]
    speed = max(abs(s["v1"]) + math.sqrt(3 * (s["p11"] + s["p22"]) / s["rho"]) for s in sides)
    step = 0.08 / 16 / speed
    nu = 0 if seed % 12 == 0 else 10.0 ** (seed % 12 - 3) / step
    summary = run_job(colliding(nu, 16, either_side(*sides), 0.2 / speed, "periodic")).summary
    first, last = summary["totals"]["initial"], summary["totals"]["final"]
    assert min(summary["minima"].values()) > 0
    assert last["rho"] == approx(first["rho"], rel=1e-12)
    assert last["E11"] + last["E22"] == approx(first["E11"] + first["E22"], rel=1e-12)


def cooling(initial, end, drain=0):
    return job(
        {"type": "euler", "gamma": "5/3"},
        50,
        initial,
        end,
        parameters={"drain": drain},
        source={"terms": {"E": "-1.5e6*rho*max(p/rho - 1, 0) - drain"}, "implicit": True},
    )


def test_fast_cooling_makes_a_shock_isothermal(run_job):
    run = run_job(cooling({"rho": 1, "v1": "x < 0.5 ? 1.5 : -1.5", "p": 100}, 0.4))
    frame = run.frame()
    distance = abs(frame["x"] - 0.5)
    temperature = frame["p"] / frame["rho"]
    assert frame["rho"][(distance > 0.04) & (distance < 0.16)].mean() == approx(4, rel=0.01)
    assert 0.94 < temperature.min() and temperature.max() < 1.001
    assert run.summary["steps"] < 800 and run.summary["warnings"] == []


def test_a_solve_without_a_root_names_the_place_the_term_and_the_state(run_job):
    run = run_job(cooling({"rho": 1, "p": 1}, 1, drain=1e30), status=1)
    for words in ("term for E", "in the cell at x = 0.01", "rho = 1, v1 = "):
        assert words in run.process.stderr


def test_an_oscillation_is_followed_if_resolved_and_damped_if_not(run_job):
    equation = {
        "type": "custom",
        "variables": ["rho", "m", "E", "e"],
        "flux_x": ["m", "m^2/rho + p", "(E + p)*m/rho", 0],
        "speed_x": "abs(m/rho) + sqrt(5/3*p/rho)",
        "constraints": ["rho", "p"],
        "outputs": {"p": "p"},
    }
    plasma = job(equation, 1, {"rho": 1, "m": 0.1, "E": 1.505, "e": 0}, 1, "periodic")
    plasma["domain"]["x"] = [0, 1e6]
    plasma["parameters"] = {"p": "2/3*(E - m^2/rho/2)"}
    plasma["source"] = {"terms": {"m": "rho*e", "E": "m*e", "e": "-m"}, "implicit": True}
    frame = run_job(plasma, {"/time": {"end": 6.3, "step": 0.1}}).frame()
    assert frame["m"] == approx(0.09997277, abs=1e-8)
    assert np.hypot(frame["m"], frame["e"]) == approx(0.09998690, abs=1e-8)
    frame = run_job(plasma, {"/time": {"end": 6300, "step": 100}}).frame()
    assert np.hypot(frame["m"], frame["e"]).max() < 1e-8
    assert frame["p"] == approx(1.0033012, abs=1e-6)


def test_a_sphere_relaxes_in_three_directions_and_keeps_its_balance(run_job):
    """With a force, a steady state, stretched cells and the paper's limiter."""
    star = job("ten_moment", 12, {"rho": "p", "p11": "p", "p22": "p"}, 0.2, "wall")
    star["domain"].update(geometry="spherical", spacing={"x": "1 + x"})
    star["parameters"] = {"p": "exp(-x^2/2)"}
    star.update(steady=dict(star["initial"]), scheme={"degree": 2, "limiter": "blend"})
    star["source"] = {"potential": "x^2", "collisions": "1e6*rho"}
    assert abs(run_job(star).frame()["v1"]).max() < 1e-12
    run = run_job(star, {"/initial/p11": "2*p", "/initial/p22": "p/2", "/time/end": 1e-4})
    frame = run.frame()
    assert frame["p11"] == approx(frame["rho"], rel=0.01) and anisotropy(frame) < 0.01


def test_collisions_in_three_dimensions_around_a_solid_on_any_threads(run_job):
    initial = {"rho": 1, "p11": 3, "p22": "1 + x*y", "p33": "1 + z", "p13": 0.5}
    box = colliding(1e8, [9, 4, 4], initial, 0.01, "wall")
    box["domain"].update(y=[0, 1], z=[0, 1], solid="x + y + z < 0.6")
    box["scheme"] = {"degree": 1}
    one, two = (run_job(box, {"/resources/threads": threads}) for threads in (1, 2))
    frame = one.frame()
    fluid = (frame["rho"] > 0) & (frame["rho"] < 10)
    first, last = (
        sum(one.summary["totals"][when][key] for key in ("E11", "E22", "E33"))
        for when in ("initial", "final")
    )
    assert last == approx(first, rel=1e-13)
    assert frame["p33"][fluid] == approx(frame["p11"][fluid], rel=1e-6)
    assert abs(frame["p13"][fluid]).max() < 1e-6
    assert np.array_equal(frame["p11"], two.frame()["p11"], equal_nan=True)


def test_drag_acts_alike_on_both_sides_of_a_material(run_job):
    """With the same damping of both variables, a pulse only shrinks by exp(-rate t)."""
    sound = {"type": "custom", "variables": ["e", "m"], "flux_x": ["m/Z", "Z*e"], "speed_x": 1}
    pulse = job(sound, 40, {"e": "exp(-200*(x - 0.3)^2)", "m": 0}, 0.4, "periodic")
    pulse["parameters"] = {"Z": "x < 0.5 ? 1 : 30"}
    free = run_job(pulse).frame()
    damped = run_job(pulse, {"/source": {"terms": {"e": "-5*e", "m": "-5*m"}, "implicit": True}})
    assert damped.frame()["e"] * math.exp(2) == approx(free["e"], abs=1e-3)


def test_the_laser_makes_the_pressure_anisotropic_and_collisions_undo_it(example, run_job):
    """Along the line through the spot."""
    changes = {"/domain": {"x": [0, 100], "cells": 40}, "/parameters/r2": "(x - 50)^2"}
    run = run_job(example("ten-moment-laser-collisions", changes))
    history = run.history["integral_anisotropy"]
    # What is left is the viscous stress of the expansion.
    assert history[0] == 0 and max(history) > 1 and history[-1] < 0.25 * max(history)
    assert run.summary["warnings"] == []


def river(initial, end, manning, slope):
    equation = {"type": "shallow_water", "manning": "n", "bed": "-slope*x"}
    return job(equation, 40, initial, end, "wall", parameters={"n": manning, "slope": slope})


def test_friction_balances_the_slope_at_mannings_speed(run_job):
    changes = {"/domain/x": [0, 5000], "/domain/cells": 200, "/boundary": "outflow"}
    frame = run_job(river({"h": 0.01}, 200, 0.05, 1e-3), changes).frame()
    middle = abs(frame["x"] - 2500) < 500
    assert frame["v1"][middle] == approx(0.01 ** (2 / 3) * math.sqrt(1e-3) / 0.05, rel=1e-10)


def test_friction_holds_back_a_flood_over_a_dry_bed(run_job):
    reaches = []
    for manning in (1e-6, 0.1):
        run = run_job(river({"h": "x < 0.3 ? 0.1 : 0"}, 0.25, manning, 0.01))
        frame, totals = run.frame(), run.summary["totals"]
        assert frame["h"].min() >= 0 and run.summary["steps"] < 400
        assert totals["final"]["h"] == approx(totals["initial"]["h"], rel=1e-12)
        assert run.summary["warnings"] == []
        reaches.append(frame["x"][frame["h"] > 1e-3].max())
    assert 0.35 < reaches[1] < reaches[0] - 0.1


def test_a_lake_with_friction_stays_at_rest(run_job):
    frame = run_job(river({"h": "max(0.1*x - 0.03, 0)"}, 0.5, 0.03, 0.1)).frame()
    assert abs(frame["h"] * frame["v1"]).max() < 1e-13


def cutoff(temperature, end):
    """Interstellar gas in cgs units, whose cooling stops at 10,000 K."""
    gas = job({"type": "euler", "gamma": "5/3"}, 20, {"rho": "mp"}, end, "periodic")
    gas["domain"]["x"] = [0, 3.086e20]
    gas["initial"]["p"] = f"kB*{temperature}"
    gas["parameters"] = {"mp": 1.67e-24, "kB": 1.38e-16, "n": "rho/mp", "T": "p/(n*kB)"}
    gas["source"] = {"terms": {"E": "T > 1e4 ? -n^2*1e-22*(T/1e6)^(-0.7) : 0"}}
    return gas


@pytest.mark.parametrize("temperature, end", [(1e6, 3.15e13), (3e4, 3.15e13), (1e4, 3e10)])
def test_a_source_that_switches_off_neither_overshoots_nor_stalls(run_job, temperature, end):
    run = run_job(cutoff(temperature, end))
    assert run.frame()["p"] / 1.38e-16 == approx(1e4, rel=0.01)
    assert run.summary["steps"] < 300 and run.summary["warnings"] == []


def test_a_stiff_explicit_source_names_the_remedy(run_job):
    drag = job("euler", 4, {"rho": 1, "v1": 1, "p": 1}, 2, source={"terms": {"m1": "-1000*m1"}})
    (warning,) = run_job(drag).summary["warnings"]
    assert "source.implicit" in warning


@pytest.mark.parametrize("rate, warns", [(100, False), (3e3, True), (3e6, True)])
def test_an_unresolved_reaction_front_warns(run_job, rate, warns):
    """The model of LeVeque and Yee, whose front moves at speed 1."""
    equation = {"type": "custom", "variables": ["u"], "flux_x": ["u"], "speed_x": 1}
    front = job(equation, 80, {"u": "x < 0.3 ? 1 : 0"}, 0.3, parameters={"rate": rate})
    front["source"] = {"terms": {"u": "-rate*u*(u - 1)*(u - 0.5)"}, "implicit": True}
    summary = run_job(front).summary
    assert any("front" in warning for warning in summary["warnings"]) == warns
    assert warns or summary["totals"]["final"]["u"] == approx(0.6, abs=0.005)


@pytest.mark.parametrize(
    "changes, words",
    [
        ({"equation": "euler", "initial": {"rho": 1, "p": 1}}, "/source/collisions"),
        ({"source": {"collisions": -1}}, "at least 0"),
        ({"source": {"implicit": 3}}, "true or false"),
        (
            {"equation": {"type": "shallow_water", "manning": -1}, "initial": {"h": 1}},
            "/equation/manning",
        ),
    ],
)
def test_a_wrong_source_is_refused(lwfr, changes, words):
    sound = colliding(1, 4, {"rho": 1, "p11": 1, "p22": 1}, 1)
    process = lwfr("check", "-", input=json.dumps({**sound, **changes}))
    assert process.returncode == 2 and words in process.stderr
