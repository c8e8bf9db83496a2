"""Ranks that share a 3-D mesh along y and z."""

import json

from reference.flows import obstacle_course

from .test_ranks import results

OUTPUT = {
    "frames": 1,
    "formats": ["netcdf", "csv", "vtk"],
    "probes": {"corner": [0, 0, 1]},
    "integrals": {"moment": "rho*z"},
}


def test_results_are_those_of_one_process(launch, run_job):
    """Four ranks are two by two, and six have the same neighbour on both sides along one axis."""
    job = {**obstacle_course([5, 6, 7], 0.015), "output": OUTPUT}
    alone = run_job(job)
    assert alone.summary["steps"] > 2
    for ranks in 4, 6:
        assert results(launch(job, ranks).finish().folder) == results(alone.folder)


def test_a_checkpoint_passes_between_grids_of_ranks(launch, lwfr, run_job):
    inflow = {"type": "state", "state": {"rho": "1 + x*z + t", "v2": 1, "p": 1}}
    job = obstacle_course([3, 5, 4], 0.04)
    job["boundary"] = dict.fromkeys(["left", "right", "top", "back"], "wall")
    job["boundary"] |= {"bottom": inflow, "front": "outflow"}
    brief = {**job, "resources": {"wall_seconds": 1e-9}}
    folder = run_job(brief, status=1).folder
    launch(brief, 5, "--resume", folder=folder).finish(1)
    assert lwfr("run", "-", "--out", folder, "--resume", input=json.dumps(job)).returncode == 0
    resumed, unbroken = results(folder), results(run_job(job).folder)
    # It names the resources of the first start.
    del resumed["frame-0000.nc"], unbroken["frame-0000.nc"]
    assert resumed == unbroken
