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
            "/initial": {"rho": "even(x)", "v1": "speed", "v2": "falling(0.5)", "p": "one(x)"},
            "/time/end": 1e-6,
        },
    )
    frame = run.frame(0)
    x = frame["x"]
    assert frame["rho"] == pytest.approx(np.interp(x, even, rho), abs=1e-13)
    assert frame["v1"] == pytest.approx(np.interp(x**4, clustered, v1), abs=1e-13)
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
        "/initial/rho": "1/unsorted(x) + half(0)",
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
