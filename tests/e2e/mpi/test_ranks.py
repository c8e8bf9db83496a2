"""Ranks change nothing but the time that a run takes."""

import json
import os
import signal

import pytest

from resume.worker import TIMINGS, wait_for

EXIT_BAD_INPUT = 2

# At the widest vectors: three slabs, and a last block of one cell.
CELLS_1D = 3 * 16 * 8 + 1

SHALLOW_WATER = {
    "type": "custom",
    "variables": ["h", "hu", "hv"],
    "flux_x": ["hu", "hu^2/h + (2 + y)*h^2/2", "hu*hv/h"],
    "flux_y": ["hv", "hu*hv/h", "hv^2/h + (2 + y)*h^2/2"],
    "speed_x": "abs(hu/h) + sqrt((2 + y)*h)",
    "speed_y": "abs(hv/h) + sqrt((2 + y)*h)",
    "constraints": ["h"],
    "sensor": "h",
    "odd_x": ["hu"],
    "odd_y": ["hv"],
    "outputs": {"u": "hu/h"},
}


def shocks(dimensions, **changes):
    """Jumps near every cut between slabs, for a few steps. The probes lie on cuts too."""
    flat = dimensions == 1
    domain = {"x": [0, 1], "y": [0, 1], "cells": [9, 7]}
    return {
        "equation": "euler",
        "domain": {"x": [0, 1], "cells": CELLS_1D} if flat else domain,
        "parameters": {"s": "sin(200*pi*x)" if flat else "sin(2*pi*x + 5*pi*y)"},
        "initial": {"rho": "s > 0.3 ? 1 : 1e-3", "v1": "s > 0 ? 2 : -2", "p": "s > 0.3 ? 1 : 1e-6"},
        "exact": {"rho": "1 + x"},
        "boundary": "periodic",
        "scheme": {"degree": 2},
        "time": {"end": 4e-4 if flat else 0.016},
        "output": {
            "frames": 1,
            "formats": ["netcdf", "csv", "vtk"],
            "probes": {
                "cut": [128 / CELLS_1D] if flat else [1 / 3, 2 / 7],
                "end": [1] * dimensions,
            },
        },
        **changes,
    }


def results(folder):
    files = {path.name: path.read_bytes() for path in folder.glob("frame*")}
    summary = json.loads((folder / "summary.json").read_text())
    return {
        **files,
        "history": (folder / "history.csv").read_bytes(),
        **{key: value for key, value in summary.items() if key not in TIMINGS},
    }


INFLOW = {"type": "state", "state": {"rho": "1 + t + y", "v1": 1, "p": 1}}
CASES = {
    "1-D, blending, periodic": (shocks(1), [1, 2, 3]),
    "2-D, blending, periodic": (shocks(2), [2, 3]),
    "1-D, TVB, walls, a stiff source at one end": (
        shocks(
            1,
            scheme={"degree": 1, "limiter": "tvb"},
            boundary="wall",
            source={"potential": "sin(9*x)", "terms": {"E": "(x > 0.9) * 2e4 * (0.5 - p)"}},
        ),
        [3],
    ),
    "2-D, TVB, Ten Moment, a moving source": (
        shocks(
            2,
            equation="ten_moment",
            initial={"rho": "s > 0.3 ? 1 : 0.1", "v2": "s", "p11": "2 + s", "p22": 1},
            scheme={"degree": 3, "limiter": "tvb"},
            source={"potential": "sin(2*pi*(x + y - t))", "terms": {"E11": "rho*exp(-y)"}},
            time={"end": 0.015},
        ),
        [2, 3],
    ),
    "2-D, no limiter, mixed sides, a rank too many": (
        shocks(
            2,
            domain={"x": [0, 1], "y": [0, 1], "cells": [3, 5]},
            scheme={"degree": 4, "limiter": "none"},
            boundary={
                "left": [{**INFLOW, "where": "y < 0.6"}, "wall"],
                "right": "outflow",
                "bottom": "wall",
                "top": INFLOW,
            },
        ),
        [3],
    ),
    "2-D, a custom equation": (
        shocks(
            2,
            equation=SHALLOW_WATER,
            initial={"h": "s > 0.3 ? 1 : 0.5", "hu": 0, "hv": 0.1},
            exact={"h": 1},
            boundary="wall",
            time={"end": 0.03},
        ),
        [2, 3],
    ),
    "2-D, threads in each rank": (
        shocks(
            2,
            domain={"x": [0, 1], "y": [0, 1], "cells": [17, 56]},
            time={"end": 0.005},
            output={"frames": 1},
            resources={"threads": 2},
        ),
        [2],
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_results_are_those_of_one_process(launch, run_job, name):
    job, counts = CASES[name]
    alone = run_job(job)
    assert alone.summary["steps"] > 2
    for ranks in counts:
        run = launch(job, ranks).finish()
        assert results(run.folder) == results(alone.folder)
        assert [event["event"] for event in run.events].count("started") == 1


@pytest.mark.parametrize("dimensions, counts", [(1, [3]), (2, [2, 3])])
def test_a_checkpoint_resumes_on_another_count(launch, lwfr, run_job, dimensions, counts):
    job = shocks(dimensions)
    job["time"]["end"] *= 2
    brief = {**job, "resources": {"wall_seconds": 1e-9}}
    folder = run_job(brief, status=1).folder
    for ranks in counts:
        run = launch(brief, ranks, "--resume", folder=folder).finish(1)
        assert run.stderr.count("wall_seconds") == 1
    assert lwfr("run", "-", "--out", folder, "--resume", input=json.dumps(job)).returncode == 0
    assert (folder / "log.txt").read_text().count("resumed from") == len(counts) + 1
    resumed, unbroken = results(folder), results(run_job(job).folder)
    # It names the resources of the first start.
    del resumed["frame-0000.nc"], unbroken["frame-0000.nc"]
    assert resumed == unbroken


def test_all_ranks_take_the_narrowest_vectors(launch, run_job):
    narrow = {"LWFR_SIMD": "baseline"}
    run = launch(shocks(1), [{}, narrow]).finish()
    assert results(run.folder) == results(run_job(shocks(1), env=narrow).folder)


def test_a_failed_step_in_the_last_rank_ends_all(launch, run_job):
    job = shocks(2, source={"terms": {"E": "y > 0.8 ? sqrt(-t) : 0"}})
    run, alone = launch(job, 3).finish(1), run_job(job, status=1)
    assert run.stderr.count("not a finite number in the cell") == 1
    assert run.events[-1] == alone.events[-1]
    assert results(run.folder) == results(alone.folder)


def test_a_failure_that_only_one_rank_sees_ends_all(launch):
    run = launch(shocks(2), [{}, {"LWFR_SIMD": "abacus"}]).finish(EXIT_BAD_INPUT)
    assert run.stderr.count("abacus") == 1 and "abacus" in json.dumps(run.events[-1])


def test_a_frame_that_does_not_fit_ends_all(launch):
    run = launch(shocks(2), 2, "--max-output", "1K").finish(1)
    assert run.stderr.count("--max-output") == 1 and not list(run.folder.glob("frame*"))


def test_a_bad_job_is_reported_once(launch):
    run = launch(shocks(2, equation="oiler"), 2).finish(EXIT_BAD_INPUT)
    assert run.stderr.count("oiler") == 1


def test_the_limit_on_memory_counts_all_ranks(launch):
    run = launch(shocks(2), 2, "--max-memory", "30M").finish(1)
    assert run.stderr.count("the job needs about") == 1


def test_a_signal_to_one_rank_makes_all_checkpoint(launch):
    run = launch(shocks(2, time={"end": 1e6}), 2, "--max-memory", "40M")
    wait_for(lambda: (run.folder / "frame-0000.nc").exists() or run.process.poll() is not None)
    assert run.events[0]["pid"] == run.pid_of(0)
    os.kill(run.pid_of(1), signal.SIGTERM)
    run.finish(1)
    assert run.events[-1]["event"] == "stopped" and (run.folder / "checkpoint.nc").exists()


def test_one_process_says_that_it_is_not_the_ranks_asked_for(run_job):
    run = run_job(shocks(2, resources={"ranks": 2}))
    assert "mpirun -n 2 lwfr-mpi" in run.process.stderr
