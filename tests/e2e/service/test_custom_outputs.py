"""A typed equation's variables and outputs, as the service shows them."""

import numpy as np

JOB = {
    "equation": {
        "type": "custom",
        "variables": ["c"],
        "flux_x": [0],
        "speed_x": 0,
        "outputs": {"moment": "c*x + t"},
    },
    "domain": {"x": [0, 1], "cells": 4},
    "initial": {"c": "1 - x"},
    "boundary": "outflow",
    "time": {"end": 2},
    "output": {"frames": 1},
}


def assert_fields(frame, time):
    x = np.array(frame["x"])
    np.testing.assert_allclose(frame["fields"]["c"], 1 - x, atol=1e-14)
    np.testing.assert_allclose(frame["fields"]["moment"], (1 - x) * x + time, atol=1e-14)


def test_the_preview_has_the_outputs(shared):
    assert_fields(shared.post("/v1/preview", JOB).json, 0)


def test_the_frames_have_the_outputs(daemon):
    frames = f"/v1/jobs/{daemon.run(JOB)['id']}/frames"
    assert daemon.get(frames).json["fields"] == ["c", "moment", "alpha"]
    assert_fields(daemon.get(f"{frames}/last", fields="moment,c", points=7).json, 2)
