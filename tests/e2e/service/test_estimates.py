"""A study's estimates of errors without `exact`, held against the true errors."""

import json
import math
import shutil

import numpy
import pytest

from reference import laws
from reference.riemann import Gas, Riemann

from .harness import PATIENCE_SECONDS
from .test_studies import run, submit, table

CELLS = "/domain/cells"
WAVE = {
    "equation": "euler",
    "domain": {"x": [0, 1]},
    "initial": {"rho": "1 + 0.5*sin(2*pi*x)", "v1": 1, "p": 1},
    "boundary": "periodic",
    "scheme": {"degree": 2, "limiter": "none"},
    "time": {"end": 1},
    "output": {"frames": 1, "formats": ["netcdf"]},
}
SOD = Gas(1, 0, 1), Gas(0.125, 0, 0.1), 0.2
LAX = Gas(0.445, 0.698, 3.528), Gas(0.5, 0, 0.571), 0.13


def tube(left, right, end, **scheme):
    initial = {key: f"x < 0.5 ? {a} : {b}" for key, a, b in zip(["rho", "v1", "p"], left, right)}
    return {
        **WAVE,
        "initial": initial,
        "boundary": "outflow",
        "scheme": scheme,
        "time": {"end": end},
    }


def with_output(job, **output):
    return {**job, "output": {**job["output"], **output}}


def assert_within_a_factor_of_2(estimate, truth, where=None):
    assert estimate is not None and 0.5 < estimate / truth < 2, (where, estimate, truth)


def check_against(daemon, study, solution):
    """solution(x) has the true values by name."""
    for row in study["rows"]:
        frame = daemon.get(f"/v1/jobs/{row['job']}/frames/last", points=9973).json
        for name, values in solution(numpy.array(frame["x"])).items():
            error = abs(frame["fields"][name] - values)
            for norm, truth in [("l1", error.mean()), ("l2", math.sqrt((error**2).mean()))]:
                where = row["cells"], name, norm
                assert_within_a_factor_of_2(row["estimates"][name][norm], truth, where)


@pytest.mark.parametrize(
    "name, changes, vary",
    [
        ("ten-moment-convergence", {}, {"/scheme/degree": [1, 2, 3, 4], CELLS: [16, 32, 64]}),
        ("ten-moment-convergence", {}, {CELLS: [50, 12, 31, 30, 20], "/scheme/degree": [2, 3]}),
        ("ten-moment-wave-2d", {"/time/end": 0.1}, {CELLS: [[6, 8], [9, 12], [15, 20]]}),
    ],
)
def test_estimates_on_smooth_flow(shared, example, name, changes, vary):
    changes = {**changes, "/scheme/limiter": "none", "/output": WAVE["output"]}
    known = run(shared, example(name, changes), vary)
    study = run(shared, example(name, {**changes, "/exact": None}), vary)
    for row, true in zip(study["rows"], known["rows"]):
        assert true["estimates"] is None and row["note"] is None
        for variable in ["rho"] if name.endswith("2d") else ["rho", "p11"]:
            for norm, estimate in row["estimates"][variable].items():
                truth = true["summary"]["errors"][variable][norm]
                assert_within_a_factor_of_2(estimate, truth, (row["values"], variable, norm))
                if true["orders"] and vary[CELLS] == sorted(vary[CELLS]):
                    order = true["orders"][variable][norm]
                    assert row["orders"][variable][norm] == pytest.approx(order, abs=0.5)


@pytest.mark.parametrize("case", [SOD, LAX])
@pytest.mark.parametrize("degree, limiter", [(3, "sharp"), (3, "blend"), (2, "tvb")])
def test_estimates_on_shock_tubes(shared, case, degree, limiter):
    study = run(shared, tube(*case, degree=degree, limiter=limiter), {CELLS: [50, 100, 200]})
    exact = Riemann(*case[:2], 1.4, jump=0.5)
    check_against(shared, study, lambda x: dict(zip(["rho", "v1", "p"], exact.sample(x, case[2]))))
    finest = study["rows"][-1]
    assert 0.6 < finest["orders"]["rho"]["l1"] < 1.2 and finest["note"] is None
    assert finest["estimates"]["v2"] == {"l1": 0, "l2": 0}
    assert finest["orders"]["v2"] == {"l1": None, "l2": None}


def test_the_shipped_example_has_every_figure(shared):
    example = shared.get("/v1/study-examples/sod-by-mesh").json
    study = run(shared, example["job"], example["vary"])
    exact = Riemann(*SOD[:2], 1.4, jump=0.5)
    check_against(shared, study, lambda x: {"rho": exact.density(x, 0.2)})
    assert [row["note"] for row in study["rows"]] == [None] * 4


def test_estimates_on_a_typed_law_with_a_shock(shared, example):
    job = example("custom-burgers", {"/scheme/limiter": "blend"})
    study = run(shared, job, {CELLS: [40, 80, 160, 320]})
    check_against(shared, study, lambda x: {"u": laws.burgers(x, 2)})


def check_limit(study, path, truth):
    """Returns for each row whether it has an error."""
    given = []
    for row in study["rows"]:
        own, limit = row["summary"], row["extrapolated"]
        for key in path:
            own, limit = own[key], limit[key]
        assert abs(limit["value"] - truth) <= limit["uncertainty"], (path, limit)
        given.append(limit["error"] is not None)
        if given[-1]:
            assert_within_a_factor_of_2(limit["error"], abs(own - truth), (path, row["cells"]))
    return given


def test_probes_and_integrals_of_a_smooth_flow(shared):
    places = {"face": 0.25, "inside": 0.3137}
    probes = {name: [x] for name, x in places.items()}
    job = with_output(WAVE, probes=probes, integrals={"square": "rho^2", "mass": "rho"})
    study = run(shared, job, {CELLS: [8, 16, 32, 64, 128]})
    assert all(check_limit(study, ["integrals", "square"], 1.125))
    for name, x in places.items():
        given = check_limit(study, ["probes", name, "rho"], 1 + 0.5 * math.sin(2 * math.pi * x))
        assert all(given[:3])
    finest = study["rows"][-1]
    square, mass = finest["extrapolated"]["integrals"].values()
    assert abs(square["value"] - 1.125) < 0.1 * abs(
        finest["summary"]["integrals"]["square"] - 1.125
    )
    assert mass["value"] == pytest.approx(1, abs=1e-12) and mass["order"] is None
    line = table(shared, study)[-1]
    assert float(line["integrals.square"]) == finest["summary"]["integrals"]["square"]
    assert float(line["extrapolated.integrals.square.value"]) == square["value"]
    assert float(line["estimates.rho.l1"]) == finest["estimates"]["rho"]["l1"]
    assert float(line["orders.rho.l2"]) == finest["orders"]["rho"]["l2"]


def test_a_probe_and_an_integral_among_shocks(shared):
    job = tube(*SOD, degree=2, limiter="blend")
    job = with_output(job, probes={"fan": [0.4]}, integrals={"square": "rho^2"})
    study = run(shared, job, {CELLS: [25, 50, 100, 200]})
    exact = Riemann(*SOD[:2], 1.4, jump=0.5)
    square = (exact.density((numpy.arange(10**6) + 0.5) / 10**6, 0.2) ** 2).mean()
    assert all(check_limit(study, ["integrals", "square"], square)[:3])
    assert all(check_limit(study, ["probes", "fan", "rho"], exact.density([0.4], 0.2)[0])[:2])


@pytest.mark.parametrize(
    "rho, cells",
    [
        ("1 + 0.5*sin(60*pi*x)", [5, 10, 20]),
        ("1 + 0.01*sin(2*pi*x)*(dx < 0.05 ? 3 : 1)", [8, 16, 32]),
    ],
)
def test_meshes_that_are_not_converging_get_no_figure(shared, rho, cells):
    job = {**WAVE, "initial": {**WAVE["initial"], "rho": rho}, "time": {"end": 0.05}}
    study = run(shared, job, {CELLS: cells})
    for row, line in zip(study["rows"], table(shared, study)):
        assert row["estimates"]["rho"] == {"l1": None, "l2": None}
        assert "Not yet converging" in row["note"] and ": rho." in row["note"]
        assert (line["estimates.rho.l2"], line["note"]) == ("", row["note"])


def test_only_the_meshes_that_are_too_coarse_go_without(shared):
    job = {**WAVE, "initial": {**WAVE["initial"], "rho": "1 + 0.5*sin(30*pi*x)"}}
    rows = run(shared, {**job, "time": {"end": 0.05}}, {CELLS: [4, 8, 16, 32, 64, 128]})["rows"]
    assert rows[0]["estimates"]["rho"]["l2"] is None and "rho" in rows[0]["note"]
    assert all(row["estimates"]["rho"]["l2"] > 0 and row["note"] is None for row in rows[3:])


def test_a_probe_that_does_not_settle_gets_no_value(shared):
    initial = {**WAVE["initial"], "rho": "1 + 1e-4/dx"}
    job = with_output({**WAVE, "initial": initial, "exact": {"rho": 1}}, probes={"a": [0.3]})
    row = run(shared, job, {CELLS: [4, 8, 16]})["rows"][-1]
    assert set(row["extrapolated"]["probes"]["a"]["rho"].values()) == {None}
    assert row["extrapolated"]["probes"]["a"]["p"]["value"] == pytest.approx(1)
    assert "probes.a.rho." in row["note"]


PLANE = {**WAVE, "domain": {"x": [0, 1], "y": [0, 1]}, "time": {"end": 0.01}}


@pytest.mark.parametrize(
    "job, vary, words, has_figures",
    [
        (WAVE, {CELLS: [8, 16]}, "three meshes", False),
        (WAVE, {CELLS: [10, 11, 12, 12]}, "three meshes", False),
        (PLANE, {CELLS: [[2, 8], [8, 4], [16, 16]]}, "every direction", False),
        (WAVE, {"/domain": [{"x": [0, n], "cells": 4 * n} for n in (1, 2, 4)]}, "domains", False),
        ({**WAVE, "time": {"end": "dx"}}, {CELLS: [4, 8, 16]}, "different times", False),
        (PLANE, {CELLS: [[8, 2], [16, 2], [32, 2]]}, "cells along y stay", True),
        ({**WAVE, "time": {"end": 0.1, "step": 1e-3}}, {CELLS: [8, 16, 32]}, "step stays", True),
    ],
)
def test_a_note_says_what_stands_in_the_way(shared, job, vary, words, has_figures):
    for row in run(shared, job, vary)["rows"]:
        assert words in row["note"] and (row["estimates"] is not None) == has_figures


def test_differences_are_kept_and_follow_the_members(daemon):
    study = submit(daemon, WAVE, {CELLS: [4, 8, 16, 32]}, wait=PATIENCE_SECONDS, rows=0)
    folders = [daemon.folder({"id": id}) for id in range(1, 5)]
    assert daemon.sql("SELECT * FROM differences") == []
    folders[3].rename(daemon.data / "aside")
    assert "cannot be compared" in daemon.read(study)["rows"][0]["note"]
    (daemon.data / "aside").rename(folders[3])
    racing = [daemon.send("GET", study["links"]["self"]) for _ in range(4)]
    rows, *others = [pending.reply(200).json["rows"] for pending in racing]
    assert others == [rows] * 3 and rows[3]["estimates"]["rho"]["l2"] > 0

    daemon.delete("/v1/jobs/2")
    after = daemon.read(study)["rows"]
    assert after[1]["estimates"] is None
    assert_within_a_factor_of_2(*(row[3]["estimates"]["rho"]["l2"] for row in (after, rows)))
    daemon.stop()
    shutil.rmtree(folders[0])
    assert daemon.start().read(study)["rows"] == after
    daemon.delete(study["links"]["self"])
    assert daemon.sql("SELECT * FROM differences") == []


def test_more_meshes_than_one_comparison_takes(shared):
    cells = [3, 4, 6, 8, 11, 15, 20, 27, 36, 48, 64]
    rows = run(shared, {**WAVE, "time": {"end": 0.01}}, {CELLS: cells})["rows"]
    assert rows[-1]["orders"]["rho"]["l2"] == pytest.approx(3, abs=0.3)
    assert all(row["estimates"]["rho"]["l2"] > 0 for row in rows[1:])


@pytest.mark.parametrize("cells", [[[7], [20000], [3]], [[5, 70], [61, 3], [4, 4]]])
def test_the_command_integrates_the_polynomials_on_any_meshes(lwfr, run_job, cells):
    is_plane = len(cells[0]) == 2
    folders = []
    for index, mesh in enumerate(cells):
        initial = {"rho": f"1 + {index}*x^2" + "*y" * is_plane, "p": 1}
        job = {**(PLANE if is_plane else WAVE), "initial": initial, "boundary": "wall"}
        changes = {CELLS: mesh, "/scheme/degree": 2 + index, "/time/end": 1e-15}
        folders.append(run_job(job, changes).folder)
    lines = [json.loads(line) for line in lwfr("compare", *folders).stdout.splitlines()]
    mean, square = (1 / 6, 1 / 15) if is_plane else (1 / 3, 1 / 5)
    assert len(lines) == 2
    for index, line in enumerate(lines):
        assert [line["rho"]["l1"], line["rho"]["l2"] ** 2] == pytest.approx(
            [mean, square], rel=1e-9
        )
        assert line["rho"]["mean"] == pytest.approx([1 + index * mean, 1 + (index + 1) * mean])
        assert line["rho"]["deviation"][1] == pytest.approx(
            (index + 1) * math.sqrt(square - mean**2)
        )
        assert 0.98 < line["rho"]["linf"] < 1


def test_the_command_refuses_what_it_cannot_compare(lwfr, run_job, tmp_path):
    first = run_job(WAVE, {CELLS: 4}).folder
    other = run_job(
        WAVE, {CELLS: 4, "/equation": "ten_moment", "/initial": dict(rho=1, p11=1, p22=1)}
    )
    unfinished = run_job(WAVE, {CELLS: 4})
    unfinished.frame_paths[-1].unlink()
    for rest, words in [
        ([], "two runs"),
        ([tmp_path], "job.json"),
        ([other.folder], "different variables"),
        ([unfinished.folder], "no frame at"),
    ]:
        process = lwfr("compare", first, *rest)
        assert (process.returncode, process.stdout) == (2, "") and words in process.stderr
