"""What a run leaves in its folder, read back with the tools that users have."""

import json
import resource

import numpy as np
import pytest
import xarray

LINE = {
    "equation": "euler",
    "domain": {"x": [0, 2], "cells": 5},
    "initial": {"rho": "2 + sin(pi*x)", "v1": 1, "p": 1},
    "boundary": "periodic",
    "scheme": {"degree": 2, "limiter": "none"},
    "time": {"end": 0.2},
    "output": {"frames": 2},
}
PLANE = {
    **LINE,
    "domain": {"x": [0, 2], "y": [-1, 2], "cells": [5, 3]},
    "initial": {"rho": "4 + x*y", "v1": "x/10", "v2": "y/10", "p": "1 + x"},
    "boundary": "outflow",
    "time": {"end": 1e-6},
}
FIELDS = ["rho", "v1", "v2", "p", "alpha"]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_folder_holds_just_the_results(run_job):
    run = run_job(LINE)
    frames = {f"frame-000{i}.{kind}" for i in range(3) for kind in ("nc", "csv")}
    others = {"job.json", "summary.json", "history.csv", "log.txt", "events.jsonl"}
    assert set(contents(run.folder)) == frames | others
    events = [event for event in run.events if event["event"] != "progress"]
    assert [event["event"] for event in events] == ["started", *["frame"] * 3, "succeeded"]
    assert [(event["index"], event["time"]) for event in events[1:-1]] == [
        (0, 0),
        (1, 0.1),
        (2, 0.2),
    ]
    assert "succeeded" in run.log.splitlines()[-1]


def test_xarray_joins_the_frames(run_job):
    run = run_job(PLANE)
    assert run.frame_paths[0].read_bytes()[:4] == b"CDF\x02"
    with xarray.open_mfdataset(f"{run.folder}/frame-*.nc") as data:
        assert list(data.data_vars) == FIELDS
        assert data.rho.dims == ("time", "y", "x") and data.rho.shape == (3, 9, 15)
        assert list(data.time) == [0, 5e-7, 1e-6]
        assert data.weight_x.dims == ("x",) and data.weight_y.dims == ("y",)
        assert float(data.weight_x.sum()) == pytest.approx(2, rel=1e-15)
        assert float(data.weight_y.sum()) == pytest.approx(3, rel=1e-15)
        mass = (data.rho * data.weight_x * data.weight_y).sum(("x", "y")).values
        assert mass[0] == pytest.approx(27, rel=1e-14)
        assert mass[-1] == pytest.approx(run.summary["totals"]["final"]["rho"], rel=1e-14)
        assert data.attrs["job"] == (run.folder / "job.json").read_text()
        assert data.attrs["version"] == run.summary["version"]


@pytest.mark.parametrize("cells", [[11000], [70, 61]], ids=["1-D", "2-D"])
def test_frames_of_several_strips_are_in_order_in_both_formats(run_job, cells):
    plane = len(cells) == 2
    changes = {"/domain/cells": cells, "/time/end": 1e-9, "/output/frames": 1}
    run = run_job(PLANE if plane else LINE, {**changes, "/output/formats": ["netcdf", "csv"]})
    frame, table = run.frame(0), run.table("frame-0000.csv")
    x, y = np.meshgrid(frame["x"], frame.get("y", [0]))
    expected = 4 + x * y if plane else 2 + np.sin(np.pi * x[0])
    np.testing.assert_allclose(frame["rho"], expected, rtol=1e-11)
    assert list(table) == ["x", "y"][: len(cells)] + FIELDS
    for name, values in {**frame, "x": x, "y": y}.items():
        assert name not in table or table[name] == values.ravel().tolist()


def test_errors_are_those_of_the_conserved_polynomials(run_job):
    run = run_job(PLANE, {"/exact": {"v1": "sin(x + 2*y)/9"}})
    frame = run.frame()
    nodes = np.polynomial.legendre.leggauss(3)[0]
    samples, weights = np.polynomial.legendre.leggauss(5)
    lagrange = np.vander(samples, 3) @ np.linalg.inv(np.vander(nodes))
    along_x, along_y = np.kron(np.eye(5), lagrange), np.kron(np.eye(3), lagrange)
    rho, momentum = (along_y @ u @ along_x.T for u in (frame["rho"], frame["rho"] * frame["v1"]))
    x, y = np.meshgrid(along_x @ frame["x"], along_y @ frame["y"])
    gap = abs(momentum / rho - np.sin(x + 2 * y) / 9)
    weight = np.outer(np.tile(weights, 3), np.tile(weights, 5))
    expected = {
        "l1": np.average(gap, weights=weight),
        "l2": np.average(gap**2, weights=weight) ** 0.5,
        "linf": gap.max(),
    }
    assert run.summary["errors"] == {"v1": pytest.approx(expected, rel=1e-12)}


def test_summary_history_and_frames_agree(run_job):
    run = run_job(LINE)
    summary, history, frame = run.summary, run.history, run.frame()
    assert (summary["time"], summary["errors"], summary["warnings"]) == (0.2, {}, [])
    assert summary["range"] == {name: [frame[name].min(), frame[name].max()] for name in FIELDS[:4]}
    assert summary["steps"] == sum(summary["step_limited_by"].values()) == len(history["t"]) - 1
    assert summary["step_limited_by"]["output"] == 2
    assert set(summary["limited"]) == {"flux", "source", "scaling", "shock"}
    np.testing.assert_allclose(np.cumsum(history["dt"]), history["t"], rtol=1e-14)
    for name, total in summary["totals"]["final"].items():
        assert history[f"total_{name}"][0] == summary["totals"]["initial"][name]
        assert history[f"total_{name}"][-1] == total
    for name, least in summary["minima"].items():
        assert min(history[f"min_{name}"]) == least


def test_the_history_of_a_long_run_is_thinned(run_job):
    small = {"/domain/cells": 2, "/scheme/degree": 1, "/output/frames": 1}
    run = run_job(LINE, {**small, "/time": {"end": 1, "step": 2**-15}})
    times = run.history["t"]
    assert run.summary["steps"] == 2**15
    assert 8000 < len(times) < 10000
    assert (times[0], times[-1]) == (0, 1)
    assert 0 < min(np.diff(times)) and max(np.diff(times)) < 2e-4


def test_each_output_time_is_written_once(run_job):
    times = [0.1, 0.1000001, 0.1999999]
    run = run_job(LINE, {"/output": {"times": times}})
    assert [run.frame(i)["time"] for i in range(len(run.frame_paths))] == [0, *times, 0.2]
    assert run.summary["warnings"] == []


def test_more_frames_than_one_sync_takes(run_job):
    run = run_job(LINE, {"/output/frames": 70})
    assert [event["index"] for event in run.events if event["event"] == "frame"] == [*range(71)]
    assert len(run.frame_paths) == 71 and run.frame()["time"] == 0.2


def test_job_json_runs_again_to_the_same_bytes_in_a_folder_of_any_name(run_job, lwfr, tmp_path):
    first = run_job(LINE, {"/initial/p": "1/3", "/time/end": "pi/20"})
    again = tmp_path / "new" / "a\\b #mode=zarr π"
    assert lwfr("run", first.folder / "job.json", "--out", again).returncode == 0
    for name in ("job.json", "frame-0002.nc", "frame-0002.csv", "history.csv"):
        assert (again / name).read_bytes() == (first.folder / name).read_bytes()


def test_an_earlier_run_is_never_overwritten(run_job, lwfr):
    folder = run_job(LINE).folder
    before = contents(folder)
    process = lwfr("run", folder / "job.json", "--out", folder)
    assert process.returncode == 2
    assert "holds an earlier run" in process.stderr
    assert contents(folder) == before


def test_a_folder_may_hold_this_job_but_no_other(lwfr, tmp_path):
    text = json.dumps(LINE)
    (tmp_path / "job.json").write_text(text)
    other = lwfr("run", "-", "--out", tmp_path, input=json.dumps(PLANE))
    assert other.returncode == 2 and "holds another job.json" in other.stderr
    assert list(contents(tmp_path)) == ["job.json"]
    assert lwfr("run", tmp_path / "job.json", "--out", tmp_path).returncode == 0
    assert (tmp_path / "job.json").read_text() == text


def test_a_folder_that_cannot_be_made_is_named(lwfr, tmp_path):
    (tmp_path / "file").touch()
    process = lwfr("run", "-", "--out", tmp_path / "file/out", input=json.dumps(LINE))
    assert process.returncode == 1
    assert "file/out: Not a directory" in process.stderr


@pytest.mark.parametrize(
    "changes, name",
    [
        ({"/domain/cells": 100}, "frame-0000.csv"),
        ({"/domain/cells": 100, "/output/formats": ["netcdf"]}, "frame-0000.nc"),
        ({"/domain/cells": 2000, "/output/formats": ["netcdf"]}, "frame-0000.nc"),
        ({"/time/step": 0.001}, "history.csv"),
    ],
)
def test_a_failed_write_fails_the_run_and_leaves_no_part_of_a_file(run_job, changes, name):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (8000, 8000))

    run = run_job(LINE, changes, status=1, preexec_fn=limit_file_size)
    failure = {"code": "storage", "message": f"cannot write {name}: File too large"}
    assert run.events[-1] == {"event": "failed", **failure}
    assert run.summary["failure"] == failure
    assert name == "history.csv" or not (run.folder / name).exists()
    assert list(run.folder.glob(".*")) == []
    assert (run.folder / "history.csv").read_text()[-1:] in ("", "\n")


def test_a_failed_run_says_why_and_keeps_its_last_good_state(run_job):
    run = run_job(LINE, {"/source/terms/E": "sqrt(0.15 - t)"}, status=1)
    summary, frame = run.summary, run.frame()
    assert run.events[-1] == {"event": "failed", **summary["failure"]}
    assert summary["failure"]["code"] == "no_admissible_step"
    assert summary["failure"]["message"] in run.log
    assert summary["failure"]["message"] in run.process.stderr
    assert 0 < summary["time"] == frame["time"] == run.history["t"][-1] < 0.2
    assert all(np.isfinite(frame[name]).all() for name in FIELDS)
    assert run.frame_paths[-1].name in run.process.stderr


def test_data_refused_by_the_worker_is_bad_input(run_job):
    spike = {"/domain/cells": 100000, "/initial/p": "x > 0.70002 && x < 0.70004 ? -1 : 1"}
    run = run_job(LINE, spike, status=2)
    assert run.events[-1]["code"] == "invalid_input"
    assert run.frame_paths == []


def only_warning(run):
    (warning,) = run.summary["warnings"]
    assert run.log.count(warning) == run.process.stderr.count(warning) == 1
    return warning


def test_a_fixed_step_beyond_the_stable_one_is_warned_of_once(run_job):
    uniform = {"/initial/rho": 1, "/output/frames": 1}
    run = run_job(LINE, {**uniform, "/time/step": 0.04})
    assert "fixed time step 0.04 exceeds the stable one" in only_warning(run)
    assert run_job(LINE, {**uniform, "/time/step": 0.03}).summary["warnings"] == []


def test_a_collapsed_step_is_warned_of_once_with_its_rule(run_job):
    heating = {"/initial/rho": 1, "/source/terms/E": "5*E", "/time/end": 2.8}
    warning = only_warning(run_job(LINE, heating))
    assert "collapsed" in warning and "(rule cfl)" in warning


def test_an_exact_solution_that_is_not_finite_gives_null_and_a_warning(run_job):
    run = run_job(LINE, {"/exact": {"rho": "sqrt(x - t)", "v1": 1}})
    assert run.summary["errors"]["rho"] == {"l1": None, "l2": None, "linf": None}
    assert run.summary["errors"]["v1"]["linf"] < 1e-12
    assert "error of rho is unknown" in only_warning(run)
