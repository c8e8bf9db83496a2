"""3-D, radial, stretched and partly solid domains: how they are read, stored, viewed and left."""

import json
import re

import netCDF4
import numpy as np
import pytest
from conftest import ROOT, overridden

LINE = {
    "equation": "euler",
    "domain": {"x": [0, 2], "cells": 5},
    "parameters": {"profile": "1 + x^2"},
    "initial": {"rho": "profile", "p": 1},
    "exact": {"rho": "profile + x"},
    "boundary": "wall",
    "scheme": {"degree": 2, "limiter": "none"},
    "time": {"end": 1e-13},
    "output": {"frames": 1, "integrals": {"volume": 1, "mass": "rho"}},
}
PLANE = overridden(LINE, {"/domain/y": [-1, 1], "/domain/cells": [4, 4]})
SPACE = overridden(
    PLANE,
    {
        "/domain": {"x": [0, 2], "y": [-1, 1], "z": [1, 4], "cells": [3, 2, 5]},
        "/domain/spacing": {"z": "z"},
        "/parameters/profile": "9 + x^2 + x*y*z",
        "/output/formats": ["csv", "vtk"],
        "/output/fields": {"slope": "grad_z(profile)", "height": "z"},
        "/output/probes": {"corner": ["2/3", 0, 1], "inside": [0.3, 0.4, 2.5]},
    },
)
STEP = overridden(
    PLANE,
    {
        "/domain/solid": "x > 1 && y < 0",
        "/initial/p": "x > 1 && y < 0 ? -1 : 1",
        "/output/fields": {"T": "p/rho"},
        "/output/probes": {"corner": [1, 0], "face": [1, -0.3]},
    },
)


def space_profile(x, y, z):
    return 9 + x**2 + x * y * z


@pytest.fixture(scope="module")
def space(run_job):
    return run_job(SPACE)


@pytest.fixture(scope="module")
def step(run_job):
    return run_job(STEP)


@pytest.fixture
def view(lwfr):
    def call(run, *options):
        process = lwfr("frame", run.folder, "0", *options)
        return json.loads(process.stdout) if process.returncode == 0 else process.stderr

    return call


def following(run, job, changes):
    start = {"/from": {"file": str(run.frame_paths[0])}, "/initial": None}
    return overridden(overridden(job, start), changes)


def test_a_3d_frame_has_every_point_in_every_format(space):
    f = space.frame(0)
    z, y, x = np.meshgrid(f["z"], f["y"], f["x"], indexing="ij")
    assert f["rho"] == pytest.approx(space_profile(x, y, z), rel=1e-14)
    assert np.array_equal(f["height"], z) and f["slope"] == pytest.approx(x * y)
    table = space.table("frame-0000.csv")
    assert list(table)[:4] == ["x", "y", "z", "rho"]
    assert table["z"] == list(z.flat) and table["rho"] == list(f["rho"].flat)
    vtk = (space.folder / "frame-0000.vtr").read_bytes()
    assert b'WholeExtent="0 8 0 5 0 14"' in vtk and f["rho"].data.tobytes() in vtk
    weights = np.einsum("k,j,i->kji", f["weight_z"], f["weight_y"], f["weight_x"])
    assert (weights * f["rho"]).sum() == pytest.approx(124, rel=1e-14)


def test_3d_integrals_probes_and_errors(space):
    summary = space.summary
    assert summary["integrals"] == pytest.approx({"volume": 12, "mass": 124}, rel=1e-13)
    assert summary["probes"]["corner"]["rho"] == pytest.approx(9 + 4 / 9)
    assert summary["probes"]["inside"]["rho"] == pytest.approx(space_profile(0.3, 0.4, 2.5))
    assert summary["errors"]["rho"]["l1"] == pytest.approx(1)
    assert summary["errors"]["rho"]["l2"] == pytest.approx((4 / 3) ** 0.5)


@pytest.mark.parametrize("cut", ["--x=0.7", "--y=1", "--z=3.3"])
def test_a_slice_lies_across_any_axis(view, space, cut):
    frame = view(space, cut, "--points", "4,3")
    z, y, x = np.meshgrid(frame["z"], frame["y"], frame["x"], indexing="ij")
    assert np.shape(frame["fields"]["rho"]) == (3, 4)
    assert np.array(frame["fields"]["rho"]) == pytest.approx(space_profile(x, y, z).squeeze())
    assert np.array(frame["exact"]["rho"]) == pytest.approx((space_profile(x, y, z) + x).squeeze())


def test_a_volume_is_sliced_through_its_middle(view, space, step):
    assert view(space)["z"] == [2.5]
    assert np.shape(view(space, "--x=1", "--y=0", "--points=solution")["fields"]["p"]) == (15,)
    assert "at most a plane" in view(space, "--z=1,2")
    assert "z was given, but the job is 2-D" in view(step, "--z=0")


@pytest.mark.parametrize(
    "geometry, volume, mass",
    [("cylindrical", 4, 12), ("spherical", 32 / 3, 32 / 3 + 128 / 5)],
)
def test_radial_results_are_over_the_true_volume(run_job, geometry, volume, mass):
    run = run_job(LINE, {"/domain/geometry": geometry, "/domain/spacing": {"x": "1 + x"}})
    expected = {"volume": np.pi * volume, "mass": np.pi * mass}
    assert run.summary["integrals"] == pytest.approx(expected, rel=1e-12)
    assert run.summary["totals"]["initial"]["rho"] == pytest.approx(expected["mass"], rel=1e-13)
    assert run.frame()["weight_x"].sum() == pytest.approx(expected["volume"], rel=1e-13)
    assert run.summary["errors"]["rho"]["l1"] == pytest.approx(1)


@pytest.mark.parametrize(
    "ends, spacing, faces",
    [
        ([1e-6, 1], "5*x", np.geomspace(1e-6, 1, 7)),
        ([0, 9], "x < 3 ? 1 : 2", [0, 1, 2, 3, 5, 7, 9]),
        ([-1, 1], "1 + x^2", np.tan(np.linspace(-np.pi / 4, np.pi / 4, 7))),
        ([0, 6], 7, range(7)),
    ],
)
def test_widths_are_proportional_to_the_spacing(run_job, ends, spacing, faces):
    domain = {"x": ends, "cells": 6, "spacing": {"x": spacing}}
    frame = run_job(LINE, {"/domain": domain, "/initial/p": "dx"}).frame(0)
    widths = np.diff(faces)
    assert frame["weight_x"].reshape(6, 3).sum(axis=1) == pytest.approx(widths, rel=1e-3)
    assert frame["p"] == pytest.approx(widths.min(), rel=1e-3)


def test_a_solid_is_left_out_of_all_results(view, step):
    f = step.frame()
    inside = np.outer(f["y"] < 0, f["x"] > 1)
    assert all(np.array_equal(np.isnan(f[name]), inside) for name in ("rho", "T", "alpha"))
    with netCDF4.Dataset(step.frame_paths[-1]) as stored:
        assert np.array_equal(stored["rho"][0].mask, inside)
    summary = step.summary
    assert summary["integrals"] == pytest.approx({"volume": 3, "mass": 6})
    assert summary["errors"]["rho"]["l1"] == pytest.approx(2.5 / 3)
    assert summary["range"]["p"] == pytest.approx([1, 1]) and summary["warnings"] == []
    assert [probe["rho"] for probe in summary["probes"].values()] == pytest.approx([2, 2])
    frame = view(step, "--points=2")
    assert frame["fields"]["rho"] == [[pytest.approx(1.25), None], pytest.approx([1.25, 3.25])]
    assert frame["exact"]["rho"][0][1] is None


def test_a_3d_frame_starts_a_job_on_another_mesh(run_job, space):
    changes = {"/domain/cells": [4, 3, 2], "/domain/spacing": {"x": "3 - x"}}
    f = run_job(following(space, SPACE, changes)).frame(0)
    z, y, x = np.meshgrid(f["z"], f["y"], f["x"], indexing="ij")
    assert f["rho"] == pytest.approx(space_profile(x, y, z), rel=1e-12)


def test_a_plane_starts_a_3d_job_that_sets_the_third_velocity(lwfr, run_job):
    job = following(run_job(PLANE), SPACE, {})
    assert '/initial/v3: "v3" is required' in lwfr("check", "-", input=json.dumps(job)).stderr
    f = run_job(job, {"/initial": {"v3": "z*rho/100"}}).frame(0)
    assert 100 * f["v3"][:, 0] == pytest.approx(np.outer(f["z"], 1 + f["x"] ** 2), rel=1e-12)


@pytest.mark.parametrize("geometry", ["cylindrical", "spherical"])
def test_a_radial_frame_keeps_its_totals(lwfr, run_job, geometry):
    job = overridden(LINE, {"/domain/geometry": geometry, "/initial/rho": "1e-3 + exp(-9*x^2)"})
    old = run_job(job)
    new = run_job(following(old, job, {"/domain/cells": 13, "/domain/spacing": {"x": "1 + x"}}))
    totals = old.summary["totals"]["initial"]
    assert new.summary["totals"]["initial"] == pytest.approx(totals, rel=1e-13)
    assert new.frame(0)["p"] == pytest.approx(1, rel=1e-13)
    flat = lwfr("check", "-", input=json.dumps(following(old, LINE, {})))
    assert f"the frame is {geometry}, and cannot start a cartesian job" in flat.stderr


def test_a_frame_with_a_body_starts_a_job_with_nearly_that_body(run_job, step):
    finer = run_job(following(step, STEP, {"/domain/cells": 8}))
    assert finer.summary["integrals"] == pytest.approx(step.summary["integrals"], rel=1e-12)
    smaller = {"/domain/cells": 8, "/domain/solid": "x > 1.25 && y < -0.25"}
    assert run_job(following(step, STEP, smaller)).summary["range"]["p"] == pytest.approx([1, 1])
    bare = run_job(following(step, STEP, {"/domain/solid": None}), status=2)
    assert "the frame is solid near x = 1.5" in bare.process.stderr


def test_frames_are_compared_as_errors_are_measured(lwfr, run_job, space):
    other = run_job(SPACE, {"/domain/cells": 2, "/initial/rho": "profile + z"})
    found = json.loads(lwfr("compare", space.folder, other.folder).stdout)["rho"]
    assert found["l1"] == pytest.approx(2.5) and found["mean"][0] == pytest.approx(124 / 12)
    sphere = overridden(LINE, {"/domain/geometry": "spherical"})
    runs = [run_job(sphere, {"/initial/rho": rho}).folder for rho in ("1", "1 + x")]
    assert json.loads(lwfr("compare", *runs).stdout)["rho"]["l1"] == pytest.approx(1)


def test_outside_3d_the_third_axis_lends_its_names(run_job):
    changes = {"/parameters": {"z": 2, "dz": 3}, "/initial/rho": "z*dz", "/exact": None}
    run = run_job(PLANE, {**changes, "/output/fields": {"weight_z": "z"}})
    assert run.summary["range"]["rho"] == pytest.approx([6, 6])


def test_the_manuals_sphere_stops_the_stream(run_job):
    page = (ROOT / "docs/using/geometry.md").read_text(encoding="utf-8")
    run = run_job(json.loads(re.search(r"```json\n(.*?)```", page, re.DOTALL)[1]))
    assert run.summary["warnings"] == [] and run.summary["range"]["p"][1] > 5


def test_a_body_that_no_cell_sees_warns(lwfr):
    job = overridden(PLANE, {"/domain/solid": "abs(x - 1) < 0.1"})
    process = lwfr("check", "-", input=json.dumps(job))
    assert process.returncode == 0 and "warning: /domain/solid: no cell is solid" in process.stderr


def test_a_mesh_beyond_the_machines_memory_fails_at_once(run_job):
    changes = {"/equation": "ten_moment", "/domain/cells": 400, "/scheme/degree": 4}
    state = {"/initial": {"rho": 1, "p11": 1, "p22": 1, "p33": 1}}
    run = run_job(SPACE, {**changes, **state}, status=1)
    assert run.events[-1]["code"] == "out_of_memory" and "this machine has" in run.process.stderr


ROUND = {"/domain/geometry": "cylindrical"}
SIDES = dict.fromkeys(["left", "right", "bottom", "top"], "wall")


@pytest.mark.parametrize(
    "job, changes, words",
    [
        (LINE, {"/domain/z": [0, 1]}, '/domain/y: "y" is required'),
        (SPACE, {"/domain/cells": [2, 2]}, "/domain/cells: the domain is 3-D"),
        (SPACE, {"/domain/cells": 500}, "/domain/cells: 500 by 500 by 500 cells is too many"),
        (SPACE, {"/parameters/z": 1}, '/parameters/z: "z" is a built-in name'),
        (SPACE, {"/output/fields/weight_z": 1}, "/output/fields: in 3-D"),
        (SPACE, {"/boundary": {**SIDES, "back": "wall"}}, '/boundary/front: "front" is required'),
        (SPACE, {"/output/probes/inside": [0, 0, 0]}, "/inside/2: the probe is outside"),
        (SPACE, ROUND, "/domain/geometry: a cylindrical domain has"),
        (
            PLANE,
            {"/initial/p": "z"},
            '/initial/p: "z" is not available here: the domain is not 3-D',
        ),
        (PLANE, {"/boundary": {**SIDES, "back": "wall"}}, "/boundary/back: a 2-D domain"),
        (PLANE, {"/domain/geometry": "spherical"}, "/domain/geometry: a spherical domain is 1-D"),
        (PLANE, {**ROUND, "/domain/x": [-1, 1]}, "/domain/x: in cylindrical geometry x is the"),
        (PLANE, {**ROUND, "/boundary": "outflow"}, "/boundary: the left side is at radius 0"),
        (PLANE, {**ROUND, "/boundary": {**SIDES, "top": "axis"}}, '/boundary/top: "axis" is only'),
        (PLANE, {"/boundary": {**SIDES, "left": "axis"}}, '/boundary/left: "axis" is only'),
        (LINE, {**ROUND, "/domain/x": [1, 2], "/boundary": "periodic"}, "cannot be periodic"),
        (LINE, {"/domain/spacing": {"x": "x"}}, "/domain/spacing/x: a spacing must be positive"),
        (LINE, {"/domain/spacing": {"x": -1}}, "/domain/spacing/x: a spacing must be positive"),
        (LINE, {"/domain/spacing": {"x": "abs(x - 0.77)"}}, "/domain/spacing/x: "),
        (LINE, {"/domain/spacing": {"x": "dx"}}, "cannot depend on the cell size"),
        (LINE, {"/domain/spacing": {"y": 1}}, "/domain/spacing/y: the domain is 1-D"),
        (PLANE, {"/domain/spacing": {"x": "2 + y"}}, "may depend only on x"),
        (PLANE, {"/domain/solid": "x > 0"}, "/domain/solid: every cell is solid"),
        (PLANE, {"/domain/solid": "sqrt(y)"}, "/domain/solid: this is not a number at x ="),
        (PLANE, {"/domain/solid": "x < t"}, '/domain/solid: "t" is not available'),
        (PLANE, {"/boundary": {**SIDES, "solid": "wall"}}, "/boundary/solid: there is no body"),
        (STEP, {"/boundary": {**SIDES, "solid": "outflow"}}, "/boundary/solid: unknown value"),
        (STEP, {"/output/probes/face": [1.5, -0.5]}, "/face: the probe is inside a solid"),
    ],
)
def test_mistakes(lwfr, job, changes, words):
    process = lwfr("check", "-", input=json.dumps(overridden(job, changes)))
    assert process.returncode == 2 and words in process.stderr.splitlines()[0], process.stderr
