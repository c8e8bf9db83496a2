"""Ranks change no bit of fields, integrals or a start from a frame."""

import pytest

from .test_ranks import results, shocks


@pytest.mark.parametrize("dimensions, cells", [(1, 100), (2, [4, 11])])
def test_ranks_change_nothing(launch, run_job, dimensions, cells):
    job = shocks(dimensions)
    source = run_job(job, {"/domain/cells": cells, "/scheme/degree": 3}).frame_paths[-1]
    job.update({"from": {"file": str(source)}, "initial": {"v2": "v1*x"}})
    job["time"]["end"] *= 1.2
    job["output"].update(fields={"T": "p/rho"}, integrals={"entropy": "rho*log(T) + x"})
    assert results(launch(job, 3).finish().folder) == results(run_job(job).folder)
