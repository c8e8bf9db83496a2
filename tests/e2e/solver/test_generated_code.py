"""What compiling a job's formulas allows, and what it must not change."""

import json

import numpy as np
import pytest
from pytest import approx

GAS = {
    "type": "custom",
    "variables": ["rho", "m", "E"],
    "primitive": {"rho": "rho", "v1": "m/rho", "p": "(g - 1)*(E - rho*v1^2/2)"},
    "conserved": {"m": "rho*v1", "E": "p/(g - 1) + rho*v1^2/2"},
    "flux_x": ["m", "m*v1 + p", "(E + p)*v1"],
    "speed_x": "abs(v1) + sqrt(g*p/rho)",
    "constraints": ["rho", "p"],
    "odd_x": ["m"],
}
PULSE = {
    "domain": {"x": [0, 1], "cells": 24},
    "parameters": {"g": 1.4},
    "initial": {"rho": "1 + exp(-99*(x - 0.5)^2)/5", "v1": 0.3, "p": 1},
    "boundary": {
        "left": {"type": "state", "state": {"rho": 1, "v1": 0.3, "p": "1 + t^3"}},
        "right": "outflow",
    },
    "source": {"terms": {"E": "-p*v1"}},
    "scheme": {"limiter": "none"},
    "time": {"end": 0.2},
}


def advection(speed, exact, **changes):
    return {
        "equation": {"type": "custom", "variables": ["u"], "flux_x": ["a*u"], "speed_x": "a"},
        "parameters": {"a": speed},
        "domain": {"x": [0, 1], "cells": 16},
        "initial": {"u": "sin(2*pi*x)"},
        "exact": {"u": f"sin(2*pi*(x - ({exact})))"},
        "boundary": "periodic",
        "time": {"end": 1},
        "output": {"frames": 1},
        **changes,
    }


def kernels(folder):
    return len(list(folder.rglob("*.so")))


def test_data_and_results_are_in_the_primitive_variables(run_job):
    found = run_job({**PULSE, "equation": GAS})
    expected = run_job({**PULSE, "equation": "euler"}).frame()
    for name in "rho", "v1", "p":
        assert found.frame()[name] == approx(expected[name], abs=1e-12)
    assert list(found.summary["totals"]["final"]) == ["rho", "m", "E"]


@pytest.mark.parametrize(
    "changes, pointer, cause",
    [
        ({"conserved": {"m": "rho*v1", "E": "p"}}, "/conserved/E", "must undo"),
        ({"conserved": {"m": "rho*v1", "E": "p/(g - 1) + m*v1/2"}}, "/conserved/E", 'on "m"'),
        ({"conserved": {"m": "rho*v1"}}, "/conserved/E", "required"),
        ({"conserved": None}, "/conserved", "required"),
        ({"primitive": {"v1": "m/rho", "p": "E"}}, "/primitive", "2 primitive variables for 3"),
        ({"primitive": {"rho": "rho", "v1": "p", "p": "v1"}}, "/primitive/v1", "each other"),
        ({"primitive": {"rho": "2*rho", "v1": "m", "p": "E"}}, "/primitive/rho", "another name"),
        ({"primitive": {"rho": "rho", "v1": "m*x", "p": "E"}}, "/primitive/v1", "only on the"),
    ],
)
def test_a_wrong_conversion_is_refused(lwfr, changes, pointer, cause):
    process = lwfr("check", "-", input=json.dumps({**PULSE, "equation": {**GAS, **changes}}))
    assert process.returncode == 2
    assert f"/equation{pointer}" in process.stderr and cause in process.stderr


def test_a_flux_of_time_converges_at_full_order(run_job):
    job = advection("1 + sin(5*t)", "t + (1 - cos(5*t))/5")
    coarse, fine = (run_job(job, {"/domain/cells": n}).summary["errors"]["u"] for n in (16, 32))
    assert np.log2(coarse["l2"] / fine["l2"]) > 3.8


@pytest.mark.parametrize(
    "speed, travelled",
    [
        ("sin(pi*t)", "(1 - cos(pi*t))/pi"),
        ("9*exp(-(50*(t - 0.6))^2)", "0.09*sqrt(pi)*(1 + erf(50*(t - 0.6)))"),
        ("cos(300*t)", "sin(300*t)/300"),
    ],
)
def test_the_step_follows_a_flux_that_changes(run_job, speed, travelled):
    assert run_job(advection(speed, travelled)).summary["errors"]["u"]["l2"] < 2e-4


def test_64_variables_and_16_constraints(run_job):
    names = [f"u{i}" for i in range(64)]
    speeds = np.linspace(-1, 1, 64)
    job = advection(1, "t")
    job["equation"] = {
        "type": "custom",
        "variables": names,
        "primitive": {f"w{i}": f"u{i}/2" for i in range(64)},
        "conserved": {f"u{i}": f"2*w{i}" for i in range(64)},
        "flux_x": [f"{2 * speed}*w{i}" for i, speed in enumerate(speeds)],
        "speed_x": "a",
        "constraints": names[-16:],
    }
    job["initial"] = {f"w{i}": f"2 + sin(2*pi*x + {i})" for i in range(64)}
    job["source"] = {"terms": {"u63": "-2*w63"}}
    job["exact"] = {f"w{i}": f"2 + sin(2*pi*(x - ({a})*t) + {i})" for i, a in enumerate(speeds)}
    job["exact"]["w63"] = f"({job['exact']['w63']})*exp(-t)"
    summary = run_job(job).summary
    assert max(error["l2"] for error in summary["errors"].values()) < 2e-5
    assert len(summary["errors"]) == 64 and len(summary["minima"]) == 16


@pytest.mark.parametrize("terms", [40, 3000])
def test_large_formulas_run(run_job, terms):
    """Those of 40 terms are not inlined, and those of 3,000 not compiled."""
    job = advection(1, "t", time={"end": 0.05})
    job["equation"]["flux_x"] = ["+".join(f"(u + {i - terms // 2})/{terms}" for i in range(terms))]
    assert run_job(job).summary["errors"]["u"]["l2"] < 2e-5


def test_the_values_of_parameters_do_not_shape_the_kernel(run_job, tmp_path):
    job = advection(1, "t", scheme={"degree": 1}, time={"end": 0.01})
    job["equation"].update(flux_x=["a*abs(u)^n/b + 2*c*u + dx*u"], speed_x="50 + a")
    for cells, values in enumerate([(1, 2, 2, 0), (0, 1, 1, 1), (2, 1.5, 0.3, 2), (-1, 2.2, 4, 4)]):
        changes = {"/parameters": dict(zip("anbc", values)), "/domain/cells": 8 + cells}
        run_job(job, changes, env={"LWFR_CACHE": str(tmp_path)})
    assert kernels(tmp_path) == 1


def test_a_long_run_compiles_its_source_to_the_same_bits(run_job, example, tmp_path):
    heating = "+".join(f"E/({i} + rho)" for i in range(1, 200))
    job = example("euler-sod", {"/source": {"terms": {"E": f"({heating})/100"}}})
    compiled = run_job(job, env={"LWFR_CACHE": str(tmp_path / "a")})
    interpreted = run_job(job, env={"LWFR_CACHE": str(tmp_path / "b"), "LWFR_CC": "false"})
    assert (kernels(tmp_path / "a"), kernels(tmp_path / "b")) == (1, 0)
    assert np.array_equal(compiled.frame()["p"], interpreted.frame()["p"])


def test_a_library_equation_keeps_its_names_to_itself(run_job, example):
    """The file has a parameter called pressure."""
    custom = example("custom-dam-break", {"/initial/h": "1 + exp(-x^2)/9", "/parameters/g": 4})
    library = {
        **custom,
        "equation": {"type": "shallow_water", "g": "pressure"},
        "parameters": {"pressure": 4},
        "initial": {"h": custom["initial"]["h"]},
    }
    assert run_job(library).frame()["v1"] == approx(run_job(custom).frame()["u"], abs=1e-11)


@pytest.mark.parametrize(
    "changes, cause",
    [
        ({"equation": {"type": "shallow_water", "g": 0}}, "greater than 0"),
        ({"equation": {"type": "shallow_water", "gamma": 2}}, "unknown key"),
        ({"parameters": {"g": 1}}, "does not set the equation's g"),
        ({"initial": {"v1": 1}}, '"h" is required'),
    ],
)
def test_a_wrong_setting_is_refused(lwfr, changes, cause):
    job = {**advection(1, 0), "equation": "shallow_water", "initial": {"h": 1}, "exact": None}
    process = lwfr("check", "-", input=json.dumps({**job, **changes}))
    assert process.returncode == 2 and cause in process.stderr
