"""Tables, against numpy's interpolation and against the same profiles typed as formulas."""

import json

import numpy as np
import pytest
from conftest import overridden

JOB = {
    "equation": "euler",
    "domain": {"x": [0, 1], "cells": 8},
    "initial": {"rho": 1, "p": 1},
    "boundary": "outflow",
    "scheme": {"degree": 2, "limiter": "none"},
    "time": {"end": 0.05},
    "output": {"frames": 1, "formats": []},
}
PAIR = {"x": [0, 1], "values": [1, 2]}


def table(x, values):
    return {"x": list(x), "values": list(values)}


def test_values_are_those_of_numpy(run_job):
    chance = np.random.default_rng(7)
    even = np.linspace(0.1, 0.9, 100_000).round(8)
    clustered = np.geomspace(1e-9, 0.8, 300)
    rho, v1 = chance.uniform(1, 1.1, even.size).round(3), chance.uniform(0, 0.1, clustered.size)
    tables = {
        "even": table(even, rho),
        "falling": table(clustered[::-1], v1[::-1]),
        "one": table([5], ["3*L"]),
    }
    run = run_job(
        JOB,
        {
            "/domain/cells": 300,
            "/parameters": {"L": 1, "speed": "falling(x^4)"},
            "/tables": tables,
            "/initial": {"rho": 1, "v2": "falling(0.5)", "p": "one(x)"},
            "/output/fields": {"a": "even(x)", "b": "speed"},
            "/time/end": 1e-6,
        },
    )
    frame = run.frame(0)
    x = frame["x"]
    assert frame["a"] == pytest.approx(np.interp(x, even, rho), abs=1e-13)
    assert frame["b"] == pytest.approx(np.interp(x**4, clustered, v1), abs=1e-13)
    assert frame["v2"] == pytest.approx(np.interp(0.5, clustered, v1), abs=1e-13)
    assert frame["p"] == pytest.approx(3, abs=1e-13)


def test_tables_drive_a_run_as_the_same_formulas_do(run_job):
    def drive(hat, ramp):
        return {
            "/source": {
                "potential": f"{hat('x')}*{ramp('t')} + {ramp('x/9 - t')} + {hat('x + t')}",
                "terms": {"E": ramp("p - 0.98")},
            },
            "/boundary": {"type": "state", "state": {"rho": f"1 + {ramp('t')}", "p": 1}},
            "/time/step": 0.005,
        }

    # The peak is on a solution point, where both take the mean of the two slopes.
    tables = {"f": table([0.3125, 0.5625, 0.8125], [0, 0.25, 0]), "a": table([0.04, 0], [0.08, 0])}
    tabled = run_job(JOB, {"/tables": tables, **drive("f({})".format, "a({})".format)}).frame()
    typed = drive("max(0, 0.25 - abs({} - 0.5625))".format, "2*min(max({}, 0), 0.04)".format)
    expected = run_job(JOB, typed).frame()
    assert np.abs(expected["v1"]).max() > 0.01
    for name in ("rho", "v1", "p"):
        assert tabled[name] == pytest.approx(expected[name], abs=1e-12)


def test_two_arguments_are_bilinear_with_exact_slopes(run_job):
    x, y = np.array([0.9, 0.5, 0.3, 0.1]), np.array([0.2, 0.25, 0.8])
    values = np.random.default_rng(3).uniform(1, 2, (3, 4))
    fields = {"fx": "grad_x(f(x, y))", "fy": "grad_y(f(x, y))", "fxy": "grad_x(grad_y(f(x, y)))"}
    changes = {
        "/domain": {"x": [0, 1], "y": [0, 1], "cells": 7},
        "/scheme/degree": 3,
        "/tables": {"f": {"x": list(x), "y": list(y), "values": values.tolist()}},
        "/initial": {"rho": "f(x, y)", "p": "f(0.4, 0.3)"},
        "/time/end": 1e-6,
        "/output/fields": fields,
    }
    frame = run_job(JOB, changes).frame(0)

    def f(shift_x=0, shift_y=0):
        rows = np.array([np.interp(frame["x"] + shift_x, x[::-1], row[::-1]) for row in values])
        return np.array([np.interp(frame["y"] + shift_y, y, column) for column in rows.T]).T

    h = 1e-4
    assert frame["rho"] == pytest.approx(f(), abs=1e-14)
    assert frame["p"] == pytest.approx(np.interp(0.3, y, values[:, 1:3].mean(axis=1)))
    assert frame["fx"] == pytest.approx((f(h, 0) - f()) / h, abs=1e-9)
    assert frame["fy"] == pytest.approx((f(0, h) - f()) / h, abs=1e-9)
    assert frame["fxy"] == pytest.approx((f(h, h) - f(h, 0) - f(0, h) + f()) / h**2, abs=1e-6)


def test_a_table_of_two_arguments_is_a_compiled_flux(run_job):
    def run(flux):
        equation = {"type": "custom", "variables": ["u"], "flux_x": [flux], "speed_x": 2}
        product = {"x": [0, 4], "y": [-1, 3], "values": [[0, 0], [0, 16]]}
        changes = {"/equation": equation, "/tables": {"f": product}, "/initial": {"u": "1 + x^2"}}
        return run_job(JOB, changes).frame()["u"]

    assert run("f(u, x)") == pytest.approx(run("u*(1 + x)"), abs=1e-12)


def test_the_cooling_example_radiates_what_it_loses(example, run_job):
    history = run_job(example("euler-tabulated-cooling", {"/time/end": 0.3})).history
    radiated = np.trapz(history["integral_radiated_power"], history["t"])
    assert history["total_E"][0] - history["total_E"][-1] == pytest.approx(radiated, rel=1e-4)
    assert radiated > 0.1


def test_the_example_reads_its_table_at_its_probes(example, run_job):
    run = run_job(example("ten-moment-tables-probes", {"/domain/cells": 20, "/time/end": 0.1}))
    assert run.history["front.rho"][0] == pytest.approx(0.725)
    probes = run.summary["probes"]
    assert probes["front"]["v1"] < 0 < probes["rear"]["v1"] and probes["centre"]["rho"] < 1


def assert_mistakes(lwfr, changes, expected):
    process = lwfr("check", "-", input=json.dumps(overridden(JOB, changes)))
    lines = [line for line in process.stderr.splitlines() if " /" in f" {line}"]
    assert process.returncode == 2 and len(lines) == len(expected), process.stderr
    for pointer, words in expected.items():
        assert any(pointer in line and words in line for line in lines), process.stderr


def test_every_wrong_table_is_named_once(lwfr):
    wrong = {
        "unsorted/x/2": (table([0, 2, 1, 3], [1] * 4), "1 follows 2"),
        "twice/x/2": (table([0, 1, 1], [1] * 3), "x = 1 is repeated"),
        "uneven/values": (table([0, 1], [1] * 3), '"x" has 2 numbers but "values" has 3'),
        "gap/values/0": (table([0, 1], [None, None]), "not null"),
        "empty/x": (table([], [1]), "at least one row"),
        "half/values": ({"x": [1]}, "is required"),
        "early/values/0": (table([0], ["late(0)"]), "before it is complete"),
        "turned/values": ({**PAIR, "y": [0, 1, 2], "values": [[1] * 3] * 2}, "transpose"),
        "short/values/1": ({**PAIR, "y": [0, 1], "values": [[1, 1], [1]]}, "this row has 1"),
        "flat/values/0": ({**PAIR, "y": [0, 1]}, "expected a row"),
        "rows/y": ({**PAIR, "values": [[1, 1]] * 2}, "is required"),
        "y0": (PAIR, "built-in function"),
        "t": (PAIR, "built-in name"),
        "rho": (PAIR, "variable of euler"),
        "L": (PAIR, "is a parameter too"),
        "n e": (PAIR, "cannot name a table"),
    }
    tables = {place.split("/")[0]: case[0] for place, case in wrong.items()}
    changes = {
        "/tables": {**tables, "late": PAIR},
        "/parameters": {"L": 1},
        "/initial/rho": "1/unsorted(x) + half(0) + flat(x, t)",
    }
    assert_mistakes(lwfr, changes, {f"/tables/{place}": case[1] for place, case in wrong.items()})


def test_wrong_calls_are_explained(lwfr):
    changes = {
        "/tables": {"density": PAIR},
        "/initial": {"rho": "density", "v1": "density(x, t)", "p": "densty(x)"},
    }
    expected = {
        "/initial/rho": "as in density(x)",
        "/initial/v1": "density takes 1 argument but has 2",
        "/initial/p": 'did you mean "density"?',
    }
    assert_mistakes(lwfr, changes, expected)


def test_the_rows_are_limited(lwfr):
    changes = {"/tables": {"long": table([0] * 200_001, [0] * 200_001)}}
    assert_mistakes(lwfr, changes, {"/tables/long": "at most 200000"})
