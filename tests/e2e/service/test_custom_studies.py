"""A study of an equation that is typed in."""

import pytest

from .test_studies import run, table

SOUND = {
    "equation": {
        "type": "custom",
        "variables": ["push", "drift"],
        "flux_x": ["drift", "push"],
        "speed_x": 1,
    },
    "domain": {"x": [0, "2*pi"], "cells": 8},
    "initial": {"push": "cos(x)", "drift": 0},
    "exact": {"push": "cos(x)*cos(t)", "drift": "sin(x)*sin(t)"},
    "boundary": "periodic",
    "scheme": {"degree": 2, "limiter": "none"},
    "time": {"end": 1},
    "output": {"frames": 1},
}


def test_errors_and_orders_have_the_names_of_the_variables(daemon):
    study = run(daemon, SOUND, {"/domain/cells": [16, 32]})
    row, line = study["rows"][1], table(daemon, study)[1]
    assert list(row["orders"]) == ["push", "drift"]
    for name, orders in row["orders"].items():
        assert orders["l2"] == pytest.approx(3, abs=0.15)
        assert float(line[f"orders.{name}.l2"]) == orders["l2"]
        assert float(line[f"errors.{name}.l2"]) == row["summary"]["errors"][name]["l2"]
