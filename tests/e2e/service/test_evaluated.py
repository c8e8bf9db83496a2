"""A job's formulas as plain numbers."""

import math

import pytest


@pytest.fixture
def job(example):
    changes = {"/domain": {"x": [0, "2*pi"], "y": ["-L", "L"], "cells": [4, 2]}, "/exact": None}
    changes |= {"/parameters/L": "1/4", "/time": {"end": "L/100"}}
    changes |= {"/output": {"probes": {"a": ["pi", 0]}}, "/resources/wall_seconds": "10*60"}
    return example("ten-moment-convergence", changes)


def test_formulas_are_given_as_numbers_and_stay_in_the_spec(shared, job):
    ended = shared.run(job)
    assert ended["spec"]["domain"]["x"] == [0, "2*pi"]
    assert ended["evaluated"] == {
        "domain": {
            "x": [0, 2 * math.pi],
            "y": [-0.25, 0.25],
            "cells": [4, 2],
            "geometry": "cartesian",
        },
        "time": {"start": 0, "end": 0.0025},
        "wall_seconds": 600,
        "probes": {"a": [math.pi, 0]},
        "fields": shared.get(ended["links"]["frames"]).json["fields"],
        "constraints": shared.get(ended["links"]["frames"]).json["constraints"],
    }
    assert shared.post("/v1/validate", job).json["evaluated"] == ended["evaluated"]


def test_a_job_stored_without_them_gets_them_when_it_is_read(shared, job):
    ended = shared.run(job)
    shared.sql("UPDATE job_specs SET evaluated = NULL WHERE job = ?", ended["id"])
    assert shared.read(ended) == ended
    assert not shared.sql("SELECT job FROM job_specs WHERE evaluated IS NULL")
