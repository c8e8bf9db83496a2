"""The initial data of a job that has not been submitted."""

import numpy as np


def preview(daemon, job, status=200):
    return daemon.post("/v1/preview", job, status).json


def test_a_line_is_sampled_evenly_and_nothing_is_queued(shared, example):
    frame = preview(shared, example("euler-sod", {"/domain/cells": 3}))
    x = np.array(frame["x"])
    np.testing.assert_allclose(x, (np.arange(1000) + 0.5) / 1000, rtol=0, atol=1e-15)
    assert (frame["index"], frame["time"], frame["exact"]) == (0, 0, {}) and "y" not in frame
    assert list(frame["fields"]) == ["rho", "v1", "v2", "p"]
    assert frame["fields"]["rho"] == [1] * 500 + [0.125] * 500
    assert shared.get("/v1/jobs").json["jobs"] == []


def test_a_plane_has_a_row_for_each_y_whatever_the_mesh(shared, example):
    def plane(cells):
        domain = {"x": [0, 1], "y": [2, 5], "cells": cells}
        changes = {"/domain": domain, "/initial/rho": "1 + x + 10*y"}
        return preview(shared, example("ten-moment-laser", changes))

    frame = plane([2, 300])
    x, y = np.meshgrid(frame["x"], frame["y"])
    np.testing.assert_allclose(frame["y"], 2 + (np.arange(96) + 0.5) / 32, rtol=1e-15)
    np.testing.assert_allclose(frame["fields"]["rho"], 1 + x + 10 * y, rtol=1e-15)
    assert {**plane(7), "mesh": None} == {**frame, "mesh": None}


def test_a_value_that_is_not_finite_is_null(shared, example):
    changes = {"/domain/cells": 2, "/initial/v1": "sqrt(x - 0.001)"}
    velocity = preview(shared, example("euler-sod", changes))["fields"]["v1"]
    assert velocity[0] is None and None not in velocity[1:]


def test_a_bad_job_is_refused_as_by_validate(shared, example):
    job = example("euler-sod", {"/initial/rho": "1 + q"})
    problem = preview(shared, job, 422)
    assert [mistake["pointer"] for mistake in problem["errors"]] == ["/initial/rho"]
    assert problem == shared.post("/v1/validate", job, 422).json


def test_the_mesh_and_the_body_are_shown_in_the_middle_of_z(shared):
    domain = {"x": [1, 4], "y": [0, 1], "z": [0, 2], "cells": [2, 1000, 1]}
    job = {
        "equation": "euler",
        "domain": {**domain, "spacing": {"x": "x"}, "solid": "x > 2"},
        "initial": {"rho": "1 + z", "p": 1},
        "boundary": "wall",
        "time": {"end": 1},
    }
    frame = shared.post("/v1/preview", job).json
    assert frame["z"] == [1] and frame["fields"]["rho"][0] == [2] * 32 + [None] * 64
    assert [round(face, 6) for face in frame["mesh"]["x"]["faces"]] == [1, 2, 4]
    assert frame["mesh"]["y"]["every"] == 4 and frame["mesh"]["y"]["faces"][-2:] == [0.996, 1]
