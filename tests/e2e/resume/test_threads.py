"""Threads change nothing but the time that a run takes."""

import json
import os
import resource
import signal

import pytest

from .worker import TIMINGS, wait_for

EXIT_BAD_INPUT = 2


def outcome(run):
    frames = [run.frame(index) for index in range(len(run.frame_paths))]
    return (
        [{name: values.tobytes() for name, values in frame.items()} for frame in frames],
        (run.folder / "history.csv").read_bytes(),
        {key: value for key, value in run.summary.items() if key not in TIMINGS},
        run.events[-1],
    )


@pytest.fixture
def agreed(run_job):
    """agreed(job) runs it on 1, 2 and 5 threads, compares all, and returns the first run."""

    def run(job, overrides=None, status=0):
        first, *others = (
            run_job(job, {**(overrides or {}), "/resources/threads": n}, status=status)
            for n in (1, 2, 5)
        )
        for other in others:
            assert outcome(other) == outcome(first)
        return first

    return run


def shocks(dimensions, boundary="outflow"):
    """Jumps and near vacuum all over a mesh that is worth five threads, for about ten steps. On two
    threads there are more tiles than threads, and the last block of a row is not full."""
    wave = "sin(40*pi*x)" if dimensions == 1 else "sin(2*pi*x + 0.6*pi*y)"
    domain = {"x": [0, 1], "cells": 8203}
    if dimensions == 2:
        domain = {"x": [0, 1], "y": [0, 20], "cells": [11, 259]}
    return {
        "equation": "euler",
        "domain": domain,
        "parameters": {"s": wave},
        "initial": {"rho": "s > 0.3 ? 1 : 1e-3", "v1": "s > 0 ? 2 : -2", "p": "s > 0.3 ? 1 : 1e-6"},
        "exact": {"rho": "1 + x"},
        "boundary": boundary,
        "scheme": {"degree": 2},
        "time": {"end": 4e-5 if dimensions == 1 else 0.015},
        "output": {"frames": 1, "formats": ["netcdf"]},
    }


@pytest.mark.parametrize("dimensions", [1, 2])
@pytest.mark.parametrize(
    "limiter, boundary",
    [
        ("none", "wall"),
        ("tvb", "outflow"),
        ("blend", "periodic"),
        ("sharp", "wall"),
        ("sharp", "periodic"),
    ],
)
def test_each_limiter_gives_the_same_bits(agreed, dimensions, limiter, boundary):
    summary = agreed(shocks(dimensions, boundary), {"/scheme/limiter": limiter}).summary
    assert summary["steps"] > 3 and any(summary["limited"].values())


@pytest.mark.parametrize("dimensions", [1, 2])
@pytest.mark.parametrize(
    "rule, term", [("source_pulse", "exp(-(20*t/end - 10)^2)"), ("source_stiffness", "9*(0.5 - p)")]
)
def test_a_source_in_one_corner_sets_the_same_steps(agreed, dimensions, rule, term):
    job = shocks(dimensions)
    corner = "x > 0.9" if dimensions == 1 else "y > 19"
    job["parameters"]["end"] = job["time"]["end"] = job["time"]["end"] / 4
    job["initial"] = {"rho": 1, "p": 1}
    job["scheme"]["degree"], job["domain"]["cells"] = 4, 1027 if dimensions == 1 else [7, 29]
    job["source"] = {"potential": "sin(x)", "terms": {"E": f"({corner}) * {term} / end"}}
    assert agreed(job).summary["step_limited_by"][rule] > 0


@pytest.mark.parametrize("dimensions, where", [(1, "x > 0.55"), (2, "y > 11")])
def test_a_failure_in_later_tiles_names_the_same_first_cell(agreed, dimensions, where):
    source = {"terms": {"E": f"{where} ? sqrt(-t) : 0"}}
    run = agreed(shocks(dimensions), {"/source": source}, status=1)
    assert run.summary["steps"] > 0 and "not a finite number in the cell" in run.process.stderr


def test_bad_initial_data_names_the_same_first_point(run_job):
    # Too narrow for the check of the job to find, and in tiles of different threads.
    job = shocks(1)
    job["initial"]["rho"] = "abs(x - 308.5/1023) < 1e-4 || abs(x - 819.5/1023) < 1e-4 ? -1 : 1"
    for threads in (1, 2, 5):
        run = run_job(job, {"/resources/threads": threads}, status=EXIT_BAD_INPUT)
        assert run.events[-1]["event"] == "failed"
        assert "not admissible at x = 0.301" in run.process.stderr


@pytest.mark.parametrize("dimensions", [1, 2])
def test_a_run_is_resumed_with_other_counts(lwfr, run_job, dimensions):
    job = shocks(dimensions)
    run = run_job(job, {"/resources": {"threads": 3, "wall_seconds": 1e-9}}, status=1)
    for resources, status in [({"wall_seconds": 1e-9}, 1), ({"threads": 2}, 0)]:
        text = json.dumps({**job, "resources": resources})
        process = lwfr("run", "-", "--out", run.folder, "--resume", input=text)
        assert process.returncode == status, process.stderr
    assert outcome(run) == outcome(run_job(job))


@pytest.mark.parametrize("cells, threads", [(100, 1), (8203, 8)])
def test_threads_follow_the_mesh_and_stop_under_a_memory_limit(new_case, cells, threads):
    job = {**shocks(1, "periodic"), "time": {"end": 1e6}, "resources": {"threads": 8}}
    job["domain"]["cells"] = cells
    case = new_case(job)
    process = case.start("--max-memory", "20M")
    try:
        wait_for(lambda: case.read("frame-0000.nc") or process.poll() is not None)
        assert len(os.listdir(f"/proc/{process.pid}/task")) == threads
    finally:
        process.send_signal(signal.SIGTERM)
        status = case.finish(process)
    assert (status, case.events[-1]["event"]) == (1, "stopped")


def test_threads_count_in_the_estimate_of_memory(lwfr, tmp_path):
    text = json.dumps({**shocks(1), "resources": {"threads": 8}})
    process = lwfr("run", "-", "--out", tmp_path, "--max-memory", "10M", input=text)
    assert process.returncode == 1 and "the job needs about" in process.stderr


def test_threads_that_cannot_start_fail_the_run(build, run_job):
    if b"__asan_init" in (build / "lwfr").read_bytes():
        pytest.skip("ASan cannot start under a limit on memory")

    def limit():
        resource.setrlimit(resource.RLIMIT_DATA, (64 << 20, 64 << 20))

    overrides = {"/domain/cells": 100000, "/resources/threads": 100}
    run = run_job(shocks(1), overrides, status=1, preexec_fn=limit)
    assert "could not start 100 threads" in run.process.stderr
    assert run.events[-1]["event"] == "failed"


def test_waiting_threads_spin_only_briefly(run_job):
    run = run_job(shocks(1), {"/domain/cells": 8}, env={"OMP_DISPLAY_ENV": "verbose"})
    assert "GOMP_SPINCOUNT = '1000'" in run.process.stderr
