"""Set-ups that users of other solvers know, each against an exact or published answer."""

import numpy as np
import pytest


def typed(variables, flux, speed, **more):
    return {"type": "custom", "variables": variables, "flux_x": flux, "speed_x": speed, **more}


def state(**values):
    return {"type": "state", "state": values}


def job(equation, domain, initial, exact, boundary, end, **more):
    keys = ("equation", "domain", "initial", "exact", "boundary")
    given = dict(zip(keys, (equation, domain, initial, exact, boundary)))
    return given | {"time": {"end": end}, "output": {"frames": 1}, **more}


def line(lower, upper, cells, **more):
    return {"x": [lower, upper], "cells": cells, **more}


def square(lower, upper, cells):
    return line(lower, upper, cells, y=[lower, upper])


def newton(start, update, rounds=12):
    """Parameters that iterate on `@`, and end in `root`."""
    names = [f"root{i}" for i in range(rounds)] + ["root"]
    return {names[0]: start} | {b: update.replace("@", a) for a, b in zip(names, names[1:])}


WATER = {"type": "shallow_water", "bed": "b"}
BUMP = "max(0, 0.2 - 0.05*(x - 10)^2)"
SNELL = {
    "c": "x < 0 ? 1 : 0.5",
    "K": "x < 0 ? 1 : 5",
    "r": "K/c^2",
    "k": "2*pi",
    "w": "k*sqrt(2)",
    "k2": "k*sqrt(7)",
    "R": "(k - k2/20)/(k + k2/20)",
    "go": "cos(k*(x + y) - w*t)",
    "back": "R*cos(k*(y - x) - w*t)",
    "on": "(1 + R)*cos(k2*x + k*y - w*t)",
    "P": "x < 0 ? go + back : on",
}
SNELL_STATE = {"e": "P/K", "m": "(x < 0 ? k*(go - back) : k2*on)/w", "n": "k*P/w"}
SOUND = typed(["e", "m", "n"], ["m/r", "K*e", 0], "c", flux_y=["n/r", 0, "K*e"], speed_y="c")
NOZZLE_STATE = {"d": "A*root", "m": 0.2, "E": "A*(root^1.4/0.4 + (0.2/A)^2/root/2)"}
PARKER_STATE = {"rho": "1/(root*x^2)", "m": "1/x^2"}

# Each has a job, and the greatest mean error of what `exact` names.
CASES = {
    "refraction at an interface": (
        job(
            SOUND,
            line(-1, 1, [32, 8], y=[0, 1]),
            SNELL_STATE,
            {"e": "P/K"},
            dict.fromkeys(("left", "right"), state(**SNELL_STATE))
            | dict.fromkeys(("bottom", "top"), "periodic"),
            1,
            parameters=SNELL,
        ),
        2e-4,
    ),
    "sound in a graded medium": (
        job(
            typed(["e", "m"], ["m*x", "e*x"], "x"),
            line(1, 3, 16),
            {"e": "W", "m": "W"},
            {"e": "W"},
            state(e="W", m="W"),
            2,
            parameters={"W": "sin(6*(log(x) - t))/x"},
        ),
        2e-5,
    ),
    "a green light": (
        job(
            typed(["q"], ["q*(1 - q)"], "abs(1 - 2*q)", constraints=["q", "1 - q"]),
            line(-1, 1, 100),
            {"q": "x < 0"},
            {"q": "min(1, max(0, (1 - x/t)/2))"},
            "outflow",
            0.5,
        ),
        1.5e-3,
    ),
    "light at a sheet of glass": (
        job(
            typed(["D", "B"], ["B", "D/eps"], "1/sqrt(eps)"),
            line(-2, 2, 100),
            dict.fromkeys("DB", "exp(-50*(x + 1)^2)"),
            {"B": "x < 0 ? exp(-50*(x + 1)^2)/3 : 4/3*exp(-50*(2*x - 1)^2)"},
            "outflow",
            2,
            parameters={"eps": "x < 0 ? 1 : 4"},
        ),
        5e-5,
    ),
    "a river over a bump": (
        job(
            WATER,
            line(0, 25, 50),
            {"h": "root", "v1": "4.42/root"},
            {"h": "root"},
            {"left": state(h="h", v1="4.42/h"), "right": state(h=2, v1="v1")},
            30,
            parameters={"b": BUMP, "k": "4.42^2/(2*9.81)"}
            | newton(2, "@ - (k/@^2 + @ + b - k/4 - 2)/(1 - 2*k/@^3)"),
        ),
        1e-5,
    ),
    "Stoker's dam break": (
        job(
            "shallow_water",
            line(0, 10, 100),
            {"h": "x < 5 ? 0.005 : 0.001"},
            {"h": "s < -c ? 0.005 : s < 2*c - 3*m ? (2*c - s)^2/(9*9.81) : s < shock ? H : 0.001"},
            "wall",
            6,
            parameters={
                "s": "(x - 5)/t",
                "c": "sqrt(0.005*9.81)",
                "m": 0.1578324867,
                "H": "m^2/9.81",
                "shock": "2*H*(c - m)/(H - 0.001)",
            },
        ),
        1e-5,
    ),
    "a dam break down a dry slope": (
        job(
            WATER,
            line(-10, 10, 200),
            {"h": "x < 0"},
            {"h": "s < -c ? 1 : max(0, 2*c - s)^2/(9*9.81)"},
            {"left": state(h=1, v1="0.981*t"), "right": "wall"},
            1,
            parameters={"b": "-x/10", "c": "sqrt(9.81)", "s": "x/t - 0.981*t/2"},
        ),
        1.5e-3,
    ),
    "a pool that breathes in a round bowl": (
        job(
            WATER,
            line(0, 2, 100, geometry="cylindrical"),
            {"h": "H"},
            {"h": "H"},
            {"left": "axis", "right": "wall"},
            "2*pi/w",
            parameters={
                "b": "0.1*x^2",
                "w": "sqrt(0.8*9.81)",
                "f": "sqrt(1 - 0.2^2)/(1 - 0.2*cos(w*t))",
                "H": "max(0, 0.1*(f - (f*x)^2))",
            },
        ),
        1e-4,
    ),
    "a geostrophic jet": (
        job(
            "shallow_water",
            line(-5, 5, 40),
            {"h": "1 + 0.1*tanh(x)", "v2": "0.981/cosh(x)^2"},
            {"h": "1 + 0.1*tanh(x)"},
            "wall",
            20,
            source={"terms": {"m1": "m2", "m2": "-m1"}},
        ),
        1e-6,
    ),
    "a nozzle": (
        job(
            typed(
                ["d", "m", "E"],
                ["m", "m^2/d + A*p", "m/d*(E + A*p)"],
                "abs(m/d) + sqrt(1.4*A*p/d)",
                constraints=["d", "E - m^2/d/2"],
            ),
            line(-1, 1, 30),
            NOZZLE_STATE,
            {"d": "A*root"},
            state(**NOZZLE_STATE),
            10,
            parameters={"A": "1 - 0.5*exp(-9*x^2)", "p": "0.4*(E - m^2/d/2)/A"}
            | newton(1, "(1 - (0.2/A/@)^2/7)^2.5", 20),
            source={"terms": {"m": "p*grad_x(A)"}},
        ),
        1e-5,
    ),
    "an interface between two gases": (
        job(
            typed(
                ["rho", "m", "E", "G"],
                ["m", "m*v + P", "v*(E + P)", 0],
                "abs(v) + sqrt((1 + 1/G)*P/rho)",
                constraints=["rho", "G", "P"],
                primitive={"rho": "rho", "v": "m/rho", "P": "(E - m^2/rho/2)/G", "G": "G"},
                conserved={"m": "rho*v", "E": "G*P + rho*v^2/2"},
            ),
            line(0, 1, 50),
            {"rho": "inside ? 0.14 : 1", "v": 1, "P": 1, "G": "inside ? 1.5 : 2.5"},
            {"P": 1},
            "periodic",
            1,
            parameters={"inside": "abs(x - 0.5) < 0.2"},
            source={"terms": {"G": "-v*grad_x(G)"}},
        ),
        1e-5,
    ),
    "Parker's wind": (
        job(
            typed(["rho", "m"], ["m", "m^2/rho + rho"], "abs(m/rho) + 1", hoop=[0, "rho"]),
            line(0.5, 3, 20, geometry="spherical"),
            PARKER_STATE,
            {"m": "1/x^2"},
            {"left": state(**PARKER_STATE), "right": state(rho="rho", m="m")},
            10,
            parameters={"C": "4*log(x) + 4/x - 3"}
            | newton("x^1.2", "@ - (@^2 - 2*log(@) - C)/(2*@ - 2/@)", 20),
            source={"terms": {"m": "-2*rho/x^2"}},
        ),
        5e-4,
    ),
    "Gresho's vortex": (
        job(
            "euler",
            square(-0.5, 0.5, 16),
            {"rho": 1, "v1": "-y*w", "v2": "x*w", "p": "5 + (r < 0.2 ? 12.5*r^2 : ring)"},
            {"v2": "x*w"},
            "periodic",
            1,
            parameters={
                "r": "hypot(x, y)",
                "w": "r < 0.2 ? 5 : max(0, 2/r - 5)",
                "R": "min(r, 0.4)",
                "ring": "12.5*R^2 + 4*(1 - 5*R + log(5*R))",
            },
        ),
        3e-3,
    ),
    "a Keplerian disc": (
        job(
            {"type": "euler", "components": 3},
            line(1, 3, 32, geometry="cylindrical"),
            {"rho": 1, "v3": "1/sqrt(x)", "p": 0.01},
            {"rho": 1},
            {"left": "wall", "right": "wall"},
            20,
            source={"potential": "-1/x"},
        ),
        1e-5,
    ),
    "a star that holds itself up": (
        job(
            {"type": "euler", "gamma": 2},
            line(0, 3, 20, geometry="spherical"),
            {"rho": "sin(x)/x", "p": "(sin(x)/x)^2"},
            {"v1": 0},
            {"left": "axis", "right": "outflow"},
            20,
            steady={"rho": "sin(x)/x", "p": "(sin(x)/x)^2"},
            source={"potential": "-2*sin(x)/x"},
        ),
        1e-13,
    ),
    "Noh's wall": (
        job(
            {"type": "euler", "gamma": "5/3"},
            line(0, 1, 100),
            {"rho": 1, "v1": -1, "p": 1e-6},
            {"rho": "x < t/3 ? 4 : 1"},
            {"left": "wall", "right": state(rho=1, v1=-1, p=1e-6)},
            0.6,
        ),
        2e-2,
    ),
    "a gas that expands into a vacuum": (
        job(
            typed(
                ["rho", "m"], ["m", "m^2/rho + rho^3/3"], "abs(m/rho) + rho", constraints=["rho"]
            ),
            line(-2, 2, 100),
            {"rho": "x < 0", "m": 0},
            {"rho": "min(1, max(0, (1 - x/t)/2))"},
            "outflow",
            1,
        ),
        3e-3,
    ),
    "a fast magnetosonic wave": (
        job(
            "mhd",
            line(0, 1, 8),
            {"rho": "1 + a", "v1": "sqrt(2)*a", "p": "0.6 + a", "By": "1 + a"},
            {"By": "1 + a"},
            "periodic",
            2,
            parameters={"a": "1e-6*sin(2*pi*(x - sqrt(2)*t))"},
        ),
        2e-10,
    ),
    "an Alfven wave between conducting plates": (
        job(
            "mhd",
            line(0, 1, 8),
            {"rho": 1, "p": 1, "Bx": 1, "By": "1e-6*cos(pi*x)"},
            {"By": "1e-6*cos(pi*x)*cos(pi*t)"},
            state(rho="rho", v1="-v1", v2="-v2", p="p", Bx=1, By="By"),
            3,
        ),
        2e-11,
    ),
    "a field loop carried across the mesh": (
        job(
            "mhd",
            square(-0.5, 0.5, 12),
            {"rho": 1, "p": 1, "v1": 2, "v2": 1, "v3": 1, "Bx": "grad_y(A)", "By": "-grad_x(A)"},
            {"Bx": "grad_y(A)", "Bz": 0},
            "periodic",
            1,
            parameters={"A": "1e-3*max(0, 0.3 - hypot(x, y))"},
        ),
        4e-5,
    ),
}


@pytest.mark.extra
@pytest.mark.parametrize("name", CASES)
def test_it_gives_the_known_answer(run_job, name):
    given, most = CASES[name]
    summary = run_job(given).summary
    assert summary["warnings"] == []
    assert max(summary["errors"][variable]["l1"] for variable in given["exact"]) < most


def test_all_seven_waves_of_a_magnetic_tube(run_job):
    """The densities are those of Ryu and Jones (1995), figure 2a."""
    sides = {"rho": (1.08, 1), "v1": (1.2, 0), "v2": (0.01, 0), "v3": (0.5, 0), "p": (0.95, 1)}
    sides |= {"Bx": ("2*B", "2*B"), "By": ("3.6*B", "4*B"), "Bz": ("2*B", "2*B")}
    initial = {name: f"x < 0 ? {left} : {right}" for name, (left, right) in sides.items()}
    tube = job("mhd", line(-0.5, 0.5, 200), initial, {}, "outflow", 0.2)
    frame = run_job(tube, {"/parameters/B": "1/sqrt(4*pi)"}).frame()
    found = np.interp([-0.1, 0.085, 0.15, 0.3], frame["x"], frame["rho"])
    assert found == pytest.approx([1.4903, 1.6343, 1.4735, 1.3090], rel=4e-3)
