"""Frames as JSON, through HTTP and through the command."""

import json

import netCDF4
import numpy as np
import pytest


@pytest.fixture(scope="module")
def line(shared, example):
    job = example("ten-moment-convergence", {"/time/end": 0.1, "/output/frames": 2})
    return shared.run(job)


@pytest.fixture(scope="module")
def plane(shared, example):
    changes = {"/domain/cells": [12, 9], "/time/end": 0.02, "/output/frames": 1}
    return shared.run(example("ten-moment-wave-2d", changes))


def values(daemon, job, name="last", status=200, **query):
    return daemon.get(f"{job['links']['frames']}/{name}", status, **query).json


def wave(x, y, t):
    return 2 + np.sin(2 * np.pi * (np.array(x) - t)) * np.sin(2 * np.pi * (np.array(y) - 2 * t))


def test_the_list_has_times_and_fields(shared, line):
    listing = shared.get(line["links"]["frames"]).json
    assert [(frame["index"], frame["time"]) for frame in listing["frames"]] == [
        (0, 0),
        (1, 0.05),
        (2, 0.1),
    ]
    assert listing["fields"] == ["rho", "v1", "v2", "p11", "p12", "p22", "alpha"]
    assert shared.get(listing["frames"][2]["url"]).json == values(shared, line)


def test_a_line_is_evaluated_from_the_polynomials(shared, line):
    frame = values(shared, line, 1, fields="rho, alpha", points=1000, x="-0.25,0.25")
    x = np.array(frame["x"])
    np.testing.assert_allclose(x, -0.25 + (np.arange(1000) + 0.5) / 2000, atol=1e-15)
    exact = 2 + np.sin(2 * np.pi * (x - 0.05))
    np.testing.assert_allclose(frame["fields"]["rho"], exact, rtol=0, atol=2e-6)
    np.testing.assert_allclose(frame["exact"]["rho"], exact, rtol=0, atol=1e-14)
    assert frame["fields"]["alpha"] == [0] * 1000
    assert list(frame["fields"]) == ["rho", "alpha"] and list(frame["exact"]) == ["rho"]


def test_a_plane_is_rows_by_y(shared, plane):
    frame = values(shared, plane, fields="rho", points="50,30", y="0.1,0.8")
    assert np.shape(frame["fields"]["rho"]) == (30, 50)
    exact = wave(frame["x"], np.c_[frame["y"]], 0.02)
    np.testing.assert_allclose(frame["fields"]["rho"], exact, rtol=0, atol=3e-4)


@pytest.mark.parametrize("cut", [{"x": 0.3}, {"y": 0.3}, {"y": 1}, {"x": 0.3, "y": 0}], ids=str)
def test_a_cut_is_a_list(shared, plane, cut):
    frame = values(shared, plane, fields="rho", **cut)
    assert all(frame[axis] == [place] for axis, place in cut.items())
    exact = wave(frame["x"], frame["y"], 0.02)
    np.testing.assert_allclose(frame["fields"]["rho"], exact, rtol=0, atol=3e-4)


@pytest.mark.parametrize("cells", [[2500], [3, 2]], ids=str)
def test_solution_points_give_the_stored_values(shared, example, cells):
    name = "ten-moment-convergence" if len(cells) == 1 else "ten-moment-wave-2d"
    changes = {"/domain/cells": cells, "/time/end": 1e-5, "/output/frames": 1}
    job = shared.run(example(name, {**changes, "/scheme/limiter": "blend"}))
    frame = values(shared, job, points="solution")
    with netCDF4.Dataset(shared.folder(job) / "frame-0001.nc") as stored:
        assert frame["x"] == list(stored["x"][:])
        for field, numbers in frame["fields"].items():
            np.testing.assert_allclose(numbers, stored[field][0], rtol=0, atol=1e-12)


def test_values_between_the_points_are_admissible(shared, tiny):
    jump = {"rho": "x < 0.03 ? 1 : 1e-8", "p11": "x < 0.03 ? 1 : 1e-8", "p22": 1}
    job = shared.run(tiny(initial=jump, source=None, exact=None, scheme={"degree": 4}))
    fields = values(shared, job, 0, points=5000)["fields"]
    assert min(fields["rho"]) > 0 and min(fields["p11"]) > 0


def test_an_exact_solution_with_no_value_is_null(shared, tiny):
    job = shared.run(tiny(exact={"rho": "sqrt(x)"}))
    assert values(shared, job, points=2)["exact"] == {"rho": [None, 0.5]}


@pytest.mark.parametrize(
    "query, words",
    [
        ({"fields": "rho,p"}, 'has "p", but a frame holds rho, v1'),
        ({"fields": "--help"}, 'has "--help"'),
        ({"points": "0"}, "positive whole number"),
        ({"points": "2.5"}, "positive whole number"),
        ({"points": "3,4"}, "on a plane"),
        ({"points": "nan"}, "positive whole number"),
        ({"points": "1e300"}, "the limit is 8000000"),
        ({"x": "0.7"}, "within the domain, which is -0.5 to 0.5"),
        ({"x": "0.2,0.1"}, "rising range"),
        ({"x": "0,1e-9", "points": "solution"}, "no solution point"),
        ({"y": "0"}, "1-D"),
    ],
    ids=str,
)
def test_bad_selections_are_refused(shared, line, query, words):
    assert words in values(shared, line, status=400, **query)["detail"]


@pytest.mark.parametrize("name", ["3", "-1", "first", "99999999999999999999"])
def test_a_missing_frame_is_not_found(shared, line, name):
    assert "no frame" in values(shared, line, name, status=404)["detail"]


def test_a_queued_job_has_no_frames_yet(daemon, endless, tiny):
    daemon.submit(endless)
    job = daemon.submit(tiny())
    assert daemon.get(job["links"]["frames"]).json["frames"] == []
    values(daemon, job, status=404)


def test_a_damaged_frame_is_reported(shared, tiny):
    job = shared.run(tiny())
    (shared.folder(job) / "frame-0000.nc").write_text("not netCDF")
    assert "frame-0000.nc" in values(shared, job, 0, status=500)["detail"]


def test_many_requests_take_turns(shared, line):
    path = line["links"]["frames"] + "/0"
    requests = [shared.send("GET", path, points=n, fields="rho") for n in range(1, 13)]
    requests[3].hang_up()
    lengths = [len(request.reply(200).json["x"]) for request in requests[4:]]
    assert lengths == list(range(5, 13))
    for request in requests[:3]:
        request.reply(200)


def test_the_command_gives_the_same(shared, plane, lwfr):
    printed = lwfr("frame", shared.folder(plane), "last", "--x", "0.5", "--fields", "p11")
    assert json.loads(printed.stdout) == values(shared, plane, x=0.5, fields="p11")
    assert lwfr("frame", shared.folder(plane), "7").returncode == 2


@pytest.mark.parametrize("points", ["7,5", "8,5", "solution"])
def test_binary_holds_the_same_values(shared, plane, lwfr, points):
    words = ["frame", shared.folder(plane), "last", "--fields=rho,alpha", f"--points={points}"]
    answer = lwfr(*words, "--binary", input=b"").stdout
    first_line, _, rest = answer.partition(b"\n")
    assert (len(first_line) + 1) % 8 == 0
    frame = values(shared, plane, fields="rho,alpha", points=points)
    assert json.loads(first_line) == {**frame, "fields": ["rho", "alpha"], "exact": ["rho"]}
    arrays = np.frombuffer(rest, "<f8").reshape(-1, len(frame["y"]), len(frame["x"]))
    assert arrays.tolist() == [*frame["fields"].values(), *frame["exact"].values()]
