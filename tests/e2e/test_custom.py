"""A typed equation from the job to its results: names, mistakes, defaults and outputs."""

import json
import math

import numpy as np
import pytest
from conftest import overridden, strict_json

WATER = {
    "equation": {
        "type": "custom",
        "variables": ["h", "hu"],
        "flux_x": ["hu", "hu^2/h + g*h^2/2"],
        "speed_x": "abs(hu/h) + sqrt(g*h)",
        "constraints": ["h"],
        "odd_x": ["hu"],
        "outputs": {"u": "hu/h"},
    },
    "parameters": {"g": 4},
    "domain": {"x": [0, 1], "cells": 16},
    "initial": {"h": "x < 0.5 ? 1 : 0.25", "hu": 0},
    "boundary": "wall",
    "time": {"end": 0.05},
    "output": {"frames": 1},
}
ADVECTION = {
    "equation": {"type": "custom", "variables": ["u"], "flux_x": ["u"], "speed_x": 1},
    "domain": {"x": [0, 1], "cells": 32},
    "initial": {"u": "sin(2*pi*x)"},
    "boundary": "periodic",
    "time": {"end": 0.1},
    "output": {"frames": 1},
}
SOUND = overridden(
    ADVECTION,
    {"/equation/variables": ["u", "w"], "/equation/flux_x": ["w", "u"], "/initial/w": 0},
)
PLANE = {"/domain/y": [0, 1], "/equation/flux_y": [0, 0], "/equation/speed_y": 0}
SQUARE = "abs(x - 0.4) < 0.21"


@pytest.fixture
def check(lwfr):
    return lambda job, changes: lwfr("check", "-", input=json.dumps(overridden(job, changes)))


def named(name):
    return {"/equation/variables": ["h", name]}


@pytest.mark.parametrize(
    ("changes", "pointer", "words"),
    [
        ({"/equation": "custom"}, "/equation", "needs its formulas"),
        ({"/equation/variables": []}, "/equation/variables", "at least one"),
        ({"/equation/variables": [f"u{i}" for i in range(65)]}, "/variables", "at most 64"),
        (named("h"), "/variables/1", '"h" is used twice'),
        (named("t"), "/variables/1", "built-in name"),
        (named("sin"), "/variables/1", "built-in name"),
        (named("alpha"), "/variables/1", "the results use that name"),
        (named("a,b"), "/variables/1", "ASCII letters"),
        (named("_FillValue"), "/variables/1", "a letter first"),
        (named(2), "/variables/1", "a variable's name"),
        ({"/parameters/h": 1}, "/parameters/h", "is a variable of the equation"),
        ({"/equation/flux_x": ["hu"]}, "/flux_x", "1 flux for 2 variables"),
        ({"/equation/sensor": "h*t"}, "/sensor", "only on the variables"),
        ({"/equation/flux_x": ["hu", "h/hu"]}, "/flux_x/1", "flux of hu is not finite at x = "),
        ({"/equation/speed_x": None}, "/speed_x", "is required"),
        ({"/equation/speed_x": "sqrt(h - 0.5)"}, "/speed_x", "where h = 0.25, hu = 0"),
        ({"/equation/speed_x": "sqrt(h)"}, "/speed_x", "is 1, but the flux has a wave of speed 2 "),
        ({"/equation/flux_y": ["hu", "h"]}, "/flux_y", "the domain is 1-D"),
        ({**PLANE, "/equation/odd_y": [], "/equation/flux_y": None}, "/flux_y", "is required"),
        ({"/equation/odd_x": None}, "/odd_x", "a wall reverses"),
        (PLANE, "/odd_y", "a wall reverses"),
        ({"/equation/odd_x": ["hv"]}, "/odd_x/0", 'unknown value "hv"'),
        ({"/equation/constraints": ["h - x"]}, "/constraints/0", "only on the variables"),
        ({"/equation/constraints": ["h > 0"]}, "/constraints/0", "not a condition"),
        ({"/equation/constraints": ["h", "h"]}, "/constraints/1", "listed twice"),
        ({"/equation/constraints": [1]}, "/constraints/0", "depend on the variables"),
        ({"/equation/constraints": ["h - 0.5"]}, "/initial", 'constraint "h - 0.5" is -0.25,'),
        ({"/equation/sensor": "h*t"}, "/sensor", "only on the variables"),
        ({"/equation/outputs": {"h": "2*h"}}, "/outputs/h", "it is a variable too"),
        ({"/equation/outputs": {"g": "2*h"}}, "/outputs/g", "a parameter with another value"),
        ({"/equation/outputs": {"time": "t"}}, "/outputs/time", "the results use that name"),
        ({"/equation/sensor": "u"}, "/sensor", '"u" is an output'),
        ({"/equation/constraints": ["sqrt(-h)"]}, "/initial", "is not a number"),
        ({"/initial/hu": None}, "/initial/hu", "is required"),
        ({"/source/potential": "x"}, "/source/potential", "only on a built-in equation"),
    ],
)
def test_a_mistake_is_reported_once_at_its_place(check, changes, pointer, words):
    process = check(WATER, changes)
    assert process.returncode == 2
    (line,) = [line for line in process.stderr.splitlines() if " /" in line]
    assert f"{pointer}:" in line and words in line


@pytest.mark.parametrize(
    ("fluxes", "speed", "status"),
    [
        (["w", "w^2/u"], "abs(w/u)", 0),  # Defective: gas without pressure.
        (["1e6*w", 0], 0, 0),  # Nilpotent.
        (["0.3*u - 0.9*w", "0.1*u - 0.3*w"], 0, 0),  # Nilpotent but for rounding.
        (["3*u - 4*w", "4*u + 3*w"], 5, 0),  # Complex.
        (["3*u - 4*w", "4*u + 3*w"], 4, 2),
        (["1e9*w", "1e-9*u"], -1, 0),
        (["1e9*w", "1e-9*u"], 0.9, 2),
        (["(1 + x)*u", "w"], "1 + x", 0),
        (["(1 + x)*u", "w"], 1.5, 2),
    ],
)
def test_only_a_speed_that_is_too_low_is_refused(check, fluxes, speed, status):
    changes = {"/equation/flux_x": fluxes, "/equation/speed_x": speed}
    process = check(SOUND, {**changes, "/initial": {"u": "1.1 + sin(9*x)", "w": "cos(7*x)"}})
    assert process.returncode == status, process.stderr
    assert ("flux Jacobian" in process.stderr) == (status == 2)


def test_a_speed_that_misses_the_states_within_a_jump_is_refused(check):
    changes = {"/equation/flux_x": ["3*u^2 - 2*u^3"], "/equation/speed_x": "6*u*(1 - u)"}
    message = check(ADVECTION, {**changes, "/initial/u": SQUARE}).stderr
    assert "/speed_x: the speed is at most 0 on the data, but a jump from 0 moves at 1 " in message
    assert check(ADVECTION, {**changes, "/initial/u": "sin(pi*x)^2"}).returncode == 0


def test_the_filled_in_job_fits_the_schema_and_reads_the_same(check, root):
    import jsonschema

    changes = {"/equation/odd_x": "HU", "/equation/constraints": "h", "/exact/u": 0}
    filled = check(WATER, changes).stdout
    assert json.loads(filled)["equation"] == WATER["equation"]
    assert check(json.loads(filled), {}).stdout == filled
    jsonschema.validate(json.loads(filled), json.loads((root / "api/job.schema.json").read_text()))


@pytest.mark.parametrize("sensor", [None, "u"])
@pytest.mark.parametrize("job", [ADVECTION, SOUND], ids=["scalar", "system"])
@pytest.mark.parametrize(
    ("data", "is_shock"),
    [("1e9*sin(2*pi*x)", False), ("exp(-200*(x - 0.5)^2)", False), (f"1e-9*({SQUARE})", True)],
)
def test_only_jumps_are_taken_for_shocks(run_job, job, sensor, data, is_shock):
    run = run_job(job, {"/initial/u": data, "/equation/sensor": sensor})
    assert (run.summary["limited"]["shock"] > 0) == is_shock


@pytest.mark.parametrize("degree", [1, 2, 4])
def test_a_small_jump_stands_out_from_a_wave_at_every_degree(run_job, degree):
    changes = {"/initial/u": "1000 + sin(2*pi*x) + (x > 0.265)*(1 - x)", "/boundary": "outflow"}
    blend, sharp = (
        run_job(ADVECTION, {**changes, "/scheme": {"degree": degree, "limiter": limiter}}).frame(0)[
            "alpha"
        ][:: degree + 1]
        for limiter in ("blend", "sharp")
    )
    # A jump across a face is one of both its elements.
    assert sharp[8] > 0 and not sharp[:6].any() and not sharp[11:].any()
    assert blend[8] > 0.5 and not blend[:7].any() and not blend[10:].any()


def test_the_default_sensor_sees_a_variable_that_no_constraint_uses(run_job):
    changes = {"/equation/flux_x": ["u", "w"], "/equation/constraints": ["u"]}
    run = run_job(SOUND, {**changes, "/initial": {"u": 1, "w": SQUARE}})
    assert run.frame(0)["alpha"].max() > 0.9


def test_units_do_not_matter_even_where_the_data_are_zero(run_job):
    def solve(unit):
        inflow = {"type": "state", "state": {"u": f"{unit}*(t > 0.02)", "w": 0}}
        changes = {"/initial/u": 0, "/boundary": {"left": inflow, "right": "outflow"}}
        run = run_job(SOUND, changes)
        assert run.summary["limited"]["shock"] > 0
        return run.frame()["w"] / unit

    np.testing.assert_allclose(solve(2.0**-80), solve(2.0**80), rtol=0, atol=1e-13)


@pytest.mark.parametrize("data", [SQUARE, 0, 1])
def test_data_may_touch_its_bounds(run_job, data):
    changes = {"/equation/constraints": ["u", "room", "2 - u"], "/parameters/room": "1 - u"}
    run = run_job(ADVECTION, {**changes, "/initial/u": data})
    minima = run.summary["minima"]
    assert list(minima) == ["u", "room", "constraint_3"] and "min_constraint_3" in run.history
    assert min(minima.values()) > -1e-12 and run.summary["rejected_steps"] == 0


@pytest.mark.parametrize(("height", "data"), [("u - 1", f"1 + ({SQUARE})"), ("-u", f"-({SQUARE})")])
def test_a_flux_needs_no_value_past_a_bound(run_job, height, data):
    equation = {"flux_x": ["d^1.5"], "speed_x": "1.5*sqrt(d)", "constraints": ["d"]}
    changes = {f"/equation/{key}": value for key, value in equation.items()}
    summary = run_job(ADVECTION, {**changes, "/parameters/d": height, "/initial/u": data}).summary
    assert summary["minima"]["d"] > -1e-12 and summary["rejected_steps"] == 0
    assert summary["totals"]["final"] == pytest.approx(summary["totals"]["initial"], rel=1e-13)


def test_no_waves_leave_every_file_strict(run_job):
    changes = {"/equation/flux_x": [0], "/equation/speed_x": 0, "/exact/u": "sin(2*pi*x)"}
    run = run_job(ADVECTION, changes)
    assert run.summary["errors"]["u"]["linf"] < 1e-5 and run.summary["minima"] == {}
    assert run.events and all(math.isfinite(dt) for dt in run.history["dt"])


def test_parameters_tables_and_sources_use_the_variables(run_job):
    changes = {
        "/tables/twice": {"x": [-9, 9], "values": [-18, 18]},
        "/parameters/f": "twice(u)",
        "/equation/flux_x": ["f"],
        "/equation/speed_x": 2,
        "/equation/outputs": {"f": "f"},
        "/source/terms/u": "-f",
        "/exact/f": "2*exp(-2*t)*sin(2*pi*(x - 2*t))",
    }
    errors = run_job(ADVECTION, changes).summary["errors"]
    assert list(errors) == ["f"] and errors["f"]["linf"] < 1e-5


def test_outputs_are_in_every_result(run_job, lwfr):
    changes = {
        **PLANE,
        "/domain/cells": [16, 2],
        "/equation/odd_y": [],
        "/equation/outputs/U": "x + 10*y + 100*t",
        "/exact/U": "x + 10*y + 100*t + 1",
        "/output/formats": ["csv", "vtk"],
        "/output/probes": {"gauge": [0.45, 0.3]},
    }
    run = run_job(WATER, changes)
    frame, table, summary = run.frame(), run.table("frame-0001.csv"), run.summary
    assert list(table) == ["x", "y", "h", "hu", "u", "U", "alpha"]
    assert table["u"] == list(frame["u"].flat) == list((frame["hu"] / frame["h"]).flat)
    np.testing.assert_allclose(frame["U"], frame["x"] + 10 * frame["y"][:, None] + 5)
    grid = (run.folder / "frame-0001.vtr").read_bytes()
    assert b'Name="u"' in grid and frame["u"].tobytes() in grid
    assert summary["range"]["u"] == [frame["u"].min(), frame["u"].max()]
    assert summary["errors"]["U"] == pytest.approx({"l1": 1, "l2": 1, "linf": 1})
    gauge = summary["probes"]["gauge"]
    assert gauge["u"] == gauge["hu"] / gauge["h"] == run.history["gauge.u"][-1] > 0
    assert gauge["U"] == pytest.approx(8.45)

    view = strict_json(lwfr("frame", run.folder, "last", "--x", "0.45", "--y", "0.3").stdout)
    assert {name: view["fields"][name][0] for name in gauge} == pytest.approx(gauge)
    assert view["fields"]["alpha"] == [frame["alpha"][0, 28]]
    assert view["exact"] == {"U": [pytest.approx(9.45)]}


def test_an_output_that_is_not_finite_does_not_end_the_run(run_job, lwfr):
    changes = {"/equation/outputs": {"root": "sqrt(u)", "wild": "1/(x > 2)"}}
    run = run_job(ADVECTION, {**changes, "/output/probes": {"a": 0.8}})
    assert np.array_equal(np.isnan(run.table("frame-0001.csv")["root"]), run.frame()["u"] < 0)
    summary = run.summary
    assert summary["range"]["root"][1] == pytest.approx(1, abs=1e-3)
    assert summary["range"]["wild"] == [None, None] and summary["probes"]["a"]["root"] is None
    assert "The output root is not finite" in summary["warnings"][0]
    assert None in strict_json(lwfr("frame", run.folder, "last").stdout)["fields"]["root"]


def test_the_most_and_longest_names_fit(run_job):
    variables = [f"v{i:062}" for i in range(64)]
    equation = {
        "type": "custom",
        "variables": variables,
        "flux_x": variables,
        "speed_x": 1,
        "constraints": variables[:16],
        "outputs": {f"o{i:062}": f"-{name}" for i, name in enumerate(variables[:16])},
    }
    initial = {name: i + 1 for i, name in enumerate(variables)}
    probes = {f"{i:063}": i / 63 for i in range(64)}
    changes = {"/equation": equation, "/initial": initial, "/output/probes": probes}
    history = run_job(ADVECTION, {**changes, "/time/end": 1e-3}).history
    assert len(history) == 2 + 64 + 16 + 64 * 80
    assert history[f"{63:063}.o{15:062}"][-1] == pytest.approx(-16)
