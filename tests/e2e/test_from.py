"""A run that starts from another's frame."""

import json
import re
import subprocess

import numpy as np
import pytest
from conftest import ROOT, Run, overridden

WAVE = {
    "equation": "euler",
    "domain": {"x": [0, 1], "y": [-1, 1], "cells": [12, 10]},
    "parameters": {"wave": "2 + sin(2*pi*(x - t))*cos(pi*y)"},
    "initial": {"rho": "wave", "v1": 1, "p": 1},
    "exact": {"rho": "wave"},
    "boundary": "periodic",
    "scheme": {"degree": 3, "limiter": "none"},
    "time": {"end": 0.05},
    "output": {"frames": 2, "formats": []},
}
BLAST = {
    "equation": "ten_moment",
    "domain": {"x": [0, 1], "cells": 21},
    "parameters": {"hot": "x < 0.4 ? 1 : 1e-8"},
    "initial": {"rho": "x < 0.4 ? 1 : 1e-5", "v2": "x > 0.7", "p11": "hot", "p22": "hot"},
    "boundary": "wall",
    "time": {"end": 0.01},
    "output": {"frames": 1},
}


def following(run, job, changes=None, index=-1):
    """The job, for an instant after that frame of the run."""
    start = {
        "/from": {"file": str(run.frame_paths[index])},
        "/initial": None,
        "/time": {"end": float(run.frame(index)["time"]) + 1e-9},
    }
    return overridden(overridden(job, start), changes)


@pytest.fixture(scope="module")
def wave(run_job):
    return run_job(WAVE)


@pytest.fixture(scope="module")
def blast(run_job):
    return run_job(BLAST)


def assert_conserved(before, after):
    expected = before.summary["totals"]["final"]
    assert after.summary["totals"]["initial"] == pytest.approx(expected, rel=1e-13, abs=1e-14)


def test_on_the_same_mesh_the_run_goes_on_as_it_would_have(run_job, wave):
    run = run_job(following(wave, WAVE, {"/time/end": 0.05, "/output/frames": 1}, index=1))
    assert [run.frame(i)["time"] for i in (0, 1)] == [0.025, 0.05]
    assert np.array_equal(run.frame(0)["rho"], wave.frame(1)["rho"])
    assert run.frame()["rho"] == pytest.approx(wave.frame()["rho"], abs=1e-13)


@pytest.mark.parametrize("cells, degree", [([24, 20], 3), ([17, 13], 4), ([131, 37], 2), (9, 4)])
def test_a_smooth_solution_keeps_its_totals_and_accuracy(run_job, wave, cells, degree):
    run = run_job(following(wave, WAVE, {"/domain/cells": cells, "/scheme/degree": degree}))
    assert_conserved(wave, run)
    error, before = (each.summary["errors"]["rho"]["l2"] for each in (run, wave))
    assert error < 1.2 * before < 1e-4


@pytest.mark.parametrize("cells, degree", [(21, 3), (21, 4), (400, 3), (50, 4), (8, 2), (1, 1)])
def test_a_shock_into_a_near_vacuum_stays_admissible(run_job, blast, cells, degree):
    run = run_job(following(blast, BLAST, {"/domain/cells": cells, "/scheme/degree": degree}))
    assert_conserved(blast, run)
    assert min(run.summary["minima"].values()) > 0


def test_a_finer_mesh_gets_no_overshoots_from_a_shock(example, run_job):
    job = example("euler-sod", {"/domain/cells": 20, "/time/end": 0.1, "/output": {"frames": 1}})
    coarse = run_job(job)
    fine = run_job(following(coarse, job, {"/domain/cells": 200})).frame(0)["rho"]
    old = coarse.frame()["rho"]
    assert old.min() - 2e-3 < fine.min() and fine.max() < old.max() + 2e-3


def test_a_typed_equation_keeps_its_bounds(run_job):
    equation = {"type": "custom", "variables": ["u"], "flux_x": ["u"], "speed_x": 1}
    job = {
        "equation": {**equation, "constraints": ["u", "1 - u"]},
        "domain": {"x": [0, 1], "cells": 10},
        "initial": {"u": "abs(x - 0.4) < 0.2"},
        "boundary": "periodic",
        "time": {"end": 0.03},
    }
    coarse = run_job(job)
    run = run_job(following(coarse, job, {"/domain/cells": 33}))
    assert_conserved(coarse, run)
    assert -2e-10 < run.frame(0)["u"].min() and run.frame(0)["u"].max() < 1 + 2e-10


def test_initial_changes_the_frame_on_the_new_mesh(run_job, wave):
    finer = {"/domain/cells": [40, 10], "/exact": None}
    plain = run_job(following(wave, WAVE, finer)).frame(0)
    changes = {"rho": "p", "v2": "rho*sin(40*x) + t"}
    changed = run_job(following(wave, WAVE, {**finer, "/initial": changes})).frame(0)
    assert changed["rho"] == pytest.approx(plain["p"], rel=1e-13)
    assert changed["v2"] == pytest.approx(plain["rho"] * np.sin(40 * plain["x"]) + 0.05, abs=1e-13)
    assert changed["v1"] == pytest.approx(plain["v1"], rel=1e-13)


def test_a_part_of_the_domain_can_be_taken_with_a_new_clock(run_job, wave):
    changes = {
        "/domain": {"x": [0.2, 0.3], "y": [0, 1], "cells": 4},
        "/time": {"start": 0, "end": 1e-9},
    }
    frame = run_job(following(wave, WAVE, changes)).frame(0)
    expected = 2 + np.outer(np.cos(np.pi * frame["y"]), np.sin(2 * np.pi * (frame["x"] - 0.05)))
    assert frame["time"] == 0 and frame["rho"] == pytest.approx(expected, abs=3e-4)


def test_a_1d_frame_holds_at_every_y(run_job, blast):
    run = run_job(following(blast, BLAST, {"/domain/y": [3, 5], "/domain/cells": [21, 2]}))
    assert run.frame(0)["rho"] == pytest.approx(np.tile(blast.frame()["rho"], (8, 1)), rel=1e-13)


def test_the_run_keeps_its_own_copy(lwfr, run_job, wave, tmp_path):
    source = tmp_path / "source.nc"
    source.write_bytes(wave.frame_paths[-1].read_bytes())
    job = following(wave, WAVE, {"/from/file": str(source), "/domain/cells": 7, "/time/end": 0.1})
    unbroken = run_job(job)
    stopped = run_job(job, {"/resources/wall_seconds": 1e-30}, status=1)
    source.unlink()
    process = lwfr("run", "-", "--out", stopped.folder, "--resume", input=json.dumps(job))
    assert process.returncode == 0, process.stderr
    assert stopped.history == unbroken.history
    assert (
        lwfr("frame", stopped.folder, "last").stdout == lwfr("frame", unbroken.folder, "2").stdout
    )
    assert (stopped.folder / "start-frame.nc").read_bytes() == wave.frame_paths[-1].read_bytes()


@pytest.mark.parametrize(
    "changes, words",
    [
        ({"/from/file": "missing.nc"}, "/from/file: the frame cannot be opened (No such file"),
        ({"/from/file": "."}, "/from/file: this is not a file"),
        ({"/from/file": __file__}, "/from/file: the frame cannot be read"),
        ({"/from": {"job": 1}}, "/from/job: only the service"),
        ({"/from/frame": 2}, '/from/frame: a "file" is one frame'),
        ({"/from": "a.nc"}, '/from: expected {"job"'),
        ({"/domain/x": [0, 1.5]}, "/from: the frame covers x from 0 to 1, but"),
        ({"/domain": {"x": [0, 1], "cells": 4}, "/exact": None}, "/from: the frame is 2-D"),
        ({"/equation": "ten_moment"}, '/from: the frame has no "p11"'),
        ({"/time/end": 0.05}, '/time/end: "end" must be after the time of the frame'),
        ({"/initial": {"p": "E"}}, "/initial/p: this may use the frame's primitive"),
        ({"/initial": {"p": "p - rho"}}, "/initial: the initial data is not admissible"),
    ],
)
def test_mistakes(lwfr, wave, changes, words):
    process = lwfr("check", "-", input=json.dumps(following(wave, WAVE, changes)))
    (line,) = process.stderr.splitlines()
    assert process.returncode == 2 and words in line


def test_a_frame_that_is_cut_short_is_refused(lwfr, wave, tmp_path):
    whole = wave.frame_paths[-1].read_bytes()
    (tmp_path / "cut.nc").write_bytes(whole[: len(whole) * 3 // 4])
    job = following(wave, WAVE, {"/from/file": "cut.nc"})
    assert "cut short" in lwfr("check", "-", input=json.dumps(job), cwd=tmp_path).stderr


def test_the_manuals_coarse_run_goes_on_on_a_fine_mesh(build, tmp_path):
    page = (ROOT / "docs/using/restarts.md").read_text(encoding="utf-8")
    (tmp_path / "build").symlink_to(build)
    script = re.search(r"```sh\n(.*?)```", page, re.DOTALL)[1]
    subprocess.run(["bash", "-ec", script], cwd=tmp_path, check=True, capture_output=True)
    coarse, fine = (Run(tmp_path / name, None) for name in ("coarse", "fine"))
    assert_conserved(coarse, fine)
    assert fine.summary["time"] == 0.2 and len(fine.frame()["x"]) == 4 * len(coarse.frame()["x"])
